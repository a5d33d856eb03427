import type { Stateful } from '../chips/common/state.js';
import type { ConsoleKind, Picture } from '../chips/common/system.js';

/** What every console offers, whatever is in its slot. Its snapshot includes the cartridge's. */
export interface GameConsole extends Stateful {
  readonly kind: ConsoleKind;
  /** Frames a second. */
  readonly frameRate: number;
  /** Frames finished since power-on, and so the number of the one being run. */
  readonly frame: number;
  /** Where the instruction being executed begins. It is right during that instruction's bus accesses. */
  readonly pc: number;
  /** The last finished frame. Valid until the next `runFrame`. */
  readonly picture: Picture;
  /** The last finished frame's sound: 44.1 kHz, left then right. Valid until the next `runFrame`. */
  readonly sound: Int16Array;

  /** Holds `buttons` (bits of `BUTTONS`) on pad 0 or 1 until the next call. */
  setButtons(pad: number, buttons: number): void;
  runFrame(): void;
  /** `runFrame`, a few instructions at a time, for the far end of a cable. Each step gives its microseconds. */
  frameInSteps?(): Generator<number, void>;
  /** The console's reset button. */
  reset(): void;
}
