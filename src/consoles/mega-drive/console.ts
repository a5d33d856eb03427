/**
 * The Mega Drive: a first model, without the licence screen. A frame runs from one vertical blank to the next, so the
 * buttons set before it are the ones that a game's frame interrupt reads.
 */
import { SoundBuffer } from '../../chips/common/sound-buffer.js';
import { State, type StateFields } from '../../chips/common/state.js';
import type { Picture, Region } from '../../chips/common/system.js';
import { LINE_CLOCKS } from '../../chips/mega-drive-vdp/timing.js';
import type { GameConsole } from '../console.js';
import { MainBus } from './main-bus.js';
import type { MegaDriveCartridge } from './slot.js';

const NTSC_CLOCK_RATE = 53_693_175;
const PAL_CLOCK_RATE = 53_203_424;

export interface MegaDriveOptions {
  readonly region: Region;
  /** Both pads have six buttons rather than three. */
  readonly sixButton?: boolean;
}

export class MegaDrive implements GameConsole {
  readonly kind = 'mega-drive';
  readonly frameRate: number;

  private readonly bus: MainBus;
  private readonly powerOn: StateFields;
  /** The 68000 has yet to fetch its first address. */
  private resetDue = true;

  constructor(
    private readonly cartridge: MegaDriveCartridge,
    { region, sixButton = false }: MegaDriveOptions,
  ) {
    const clockRate = region === 'europe' ? PAL_CLOCK_RATE : NTSC_CLOCK_RATE;
    this.bus = new MainBus(cartridge, region, sixButton, new SoundBuffer(clockRate));
    this.frameRate = clockRate / (this.bus.vdp.linesPerFrame * LINE_CLOCKS);
    this.powerOn = State.save(this.bus);
    cartridge.connect(this.bus);
  }

  get frame(): number {
    return this.bus.frame;
  }

  get pc(): number {
    return this.bus.pc;
  }

  get picture(): Picture {
    return this.bus.vdp.picture;
  }

  get sound(): Int16Array {
    return this.bus.soundBuffer.samples;
  }

  /** The 68000's 64 KiB, from FF0000h on. */
  get ram(): Uint8Array {
    return this.bus.ram;
  }

  setButtons(pad: number, buttons: number): void {
    this.bus.io.pads[pad].buttons = buttons;
  }

  runFrame(): void {
    const { bus, cartridge } = this;
    const { cpu, vdp } = bus;
    if (this.resetDue) cpu.reset();
    this.resetDue = false;

    bus.sound.interruptAt = vdp.frameInterruptAt;
    bus.runTo(vdp.frameInterruptAt);
    for (let clock = LINE_CLOCKS; clock <= vdp.frameEnd; clock += LINE_CLOCKS) bus.runTo(clock);

    const clocks = vdp.frameEnd;
    cartridge.endFrame?.(clocks);
    bus.endFrame(clocks);
    bus.soundBuffer.endFrame(clocks, cartridge.sampleSource);
  }

  /** The button reaches both processors, the YM2612 and the cartridge. The VDP, the ports and all memory keep their state. */
  reset(): void {
    const { bus } = this;
    bus.sound.setReset(true, bus.clock);
    bus.sound.requestBus(false);
    this.cartridge.reset();
    this.resetDue = true;
  }

  /** Between frames: as at power-on, but the cartridge and the count of frames are left alone. */
  restart(): void {
    State.load(this.bus, this.powerOn);
    this.resetDue = true;
  }

  sync(state: State): void {
    const { bus } = this;
    bus.sync(state);
    bus.frame = state.number('frame', bus.frame);
    this.resetDue = state.flag('resetDue', this.resetDue);
    state.part('soundBuffer', bus.soundBuffer);
    state.part('cartridge', this.cartridge);
  }
}
