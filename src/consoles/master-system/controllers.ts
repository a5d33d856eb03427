/** The I/O chip: two pads, the reset button, and the two pins of each pad port that can be made outputs. */
import type { State, Stateful } from '../../chips/common/state.js';
import { BUTTONS } from '../../chips/common/system.js';

/** A pad's six wires, in the order of their port bits. */
const WIRES = [BUTTONS.up, BUTTONS.down, BUTTONS.left, BUTTONS.right, BUTTONS[1], BUTTONS[2]];

// The sixteen inputs: port $DC is the low byte, $DD the high.
const RESET_BUTTON = 1 << 12;
const TH_A = 1 << 14;
const TH_B = 1 << 15;
/** TR and TH of each port, as port $3F orders them: its low nibble makes them inputs, its high nibble drives them. */
const PROGRAMMABLE = [1 << 5, TH_A, 1 << 11, TH_B];

/** The reset button is only an input, which a game has to poll. A press lasts this many frames. */
const RESET_FRAMES = 6;

export class Controllers implements Stateful {
  private readonly buttons = new Uint16Array(2);
  private control = 0xff;
  private resetFrames = 0;
  private pauseWasDown = false;

  /** A Japanese console reads a TH pin that it drives as 0, which is how games tell the region. */
  constructor(private readonly japanese: boolean) {}

  setButtons(pad: number, buttons: number): void {
    this.buttons[pad] = buttons;
  }

  pressReset(): void {
    this.resetFrames = RESET_FRAMES;
  }

  /** Call it once a frame. True when Pause has gone down since the last call. */
  poll(): boolean {
    if (this.resetFrames > 0) this.resetFrames--;
    const wasDown = this.pauseWasDown;
    this.pauseWasDown = ((this.buttons[0] | this.buttons[1]) & BUTTONS.pause) !== 0;
    return this.pauseWasDown && !wasDown;
  }

  /** `half`: 0 for port $DC, 1 for $DD. */
  read(half: number): number {
    const unread = this.japanese ? (this.control & 2 ? 0 : TH_A) | (this.control & 8 ? 0 : TH_B) : 0;
    return ((this.levels() & ~unread) >> (half * 8)) & 0xff;
  }

  /** Port $3F. True if a TH pin rose. */
  writeControl(value: number): boolean {
    const before = this.levels();
    this.control = value;
    return (this.levels() & ~before & (TH_A | TH_B)) !== 0;
  }

  sync(state: State): void {
    state.array('buttons', this.buttons);
    this.control = state.number('control', this.control);
    this.resetFrames = state.number('resetFrames', this.resetFrames);
    this.pauseWasDown = state.flag('pauseWasDown', this.pauseWasDown);
  }

  /** Inputs are pulled high, and a button pulls its wire low. */
  private levels(): number {
    let low = this.resetFrames > 0 ? RESET_BUTTON : 0;
    for (let wire = 0; wire < WIRES.length; wire++) {
      if (this.buttons[0] & WIRES[wire]) low |= 1 << wire;
      if (this.buttons[1] & WIRES[wire]) low |= 0x40 << wire;
    }
    for (let pin = 0; pin < PROGRAMMABLE.length; pin++) {
      if (this.control & (1 << pin)) continue;
      low = this.control & (0x10 << pin) ? low & ~PROGRAMMABLE[pin] : low | PROGRAMMABLE[pin];
    }
    return ~low & 0xffff;
  }
}
