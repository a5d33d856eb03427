/**
 * The Mega CD's gate array: the registers at A12000h for the main processor and at FF8000h for the sub processor, and
 * the parts behind them.
 *
 * A 68000 puts a byte on both halves of its data bus, and many of these registers ignore which half was meant. So a
 * write arrives here as a word, with `lanes` as the mask of the halves that were meant.
 *
 * Left out: subcode and its interrupt, and the time that the serial links to the drive and the fader take.
 */
import type { State, Stateful } from '../common/state.js';
import { Lc8951 } from '../lc8951.js';
import { Interrupts, Level } from './interrupts.js';
import { Scaler } from './scaler.js';
import { type Alarm, NEVER, type Schedule, SUB_CLOCK_RATE } from './schedule.js';
import { Timers } from './timers.js';
import { Destination, type DmaTargets, Transfer } from './transfer.js';
import { WordRam } from './word-ram.js';

export const HIGH_LANE = 0xff00;
export const LOW_LANE = 0x00ff;
export const BOTH_LANES = 0xffff;

/** Offsets. Up to `Status`, both processors have a register at each, though not always the same one. */
export enum Register {
  Reset = 0x00,
  MemoryMode = 0x02,
  DecoderMode = 0x04,
  /** For the main processor, the low word of its line interrupt's vector. */
  DecoderData = 0x06,
  HostData = 0x08,
  DmaAddress = 0x0a,
  Stopwatch = 0x0c,
  Flags = 0x0e,
  /** Eight words from the main processor, then eight from the sub processor. */
  Command = 0x10,
  Status = 0x20,
  Timer = 0x30,
  InterruptMask = 0x32,
  Fader = 0x34,
  DriveControl = 0x36,
  /** Ten digits from the drive, then ten to it, a byte each. */
  DriveStatus = 0x38,
  DriveCommand = 0x42,
  FontColour = 0x4c,
  FontBits = 0x4e,
  FontData = 0x50,
  Scaler = 0x58,
  End = 0x68,
}

/** The main processor's reset register. */
const SUB_RUNS = 0x01;
const BUS_REQUEST = 0x02;
/** With all of program RAM protected, these three values in turn reset the gate array itself. */
const RESET_SEQUENCE = 0x030200;
/** The drive control register. */
const HOST_CLOCK = 0x004;
const NOT_MUSIC = 0x100;

const PERIPHERAL_RESET_CLOCKS = SUB_CLOCK_RATE / 10;

/** The rest of the unit. */
export interface GateArrayWiring extends DmaTargets {
  /** The time of the access being made. */
  now(): number;
  setInterruptLevel(level: number): void;
  /** The sub processor is let out of reset. */
  startSub(): void;
  /** Who may reach which memory may have changed. */
  remap(): void;
  resetPeripherals(): void;
  setFader(volume: number): void;
  sendToDrive(command: Uint8Array): void;
}

export class GateArray implements Stateful {
  readonly wordRam = new WordRam();
  readonly interrupts: Interrupts;
  readonly decoder: Lc8951;
  /** Program RAM below this many times 512 bytes cannot be written by the sub processor. */
  protection = 0;
  /** Which 128 KB of program RAM the main processor's window shows. */
  programBank = 0;
  lineVector = 0xffff;

  private readonly timers: Timers;
  private readonly scaler: Scaler;
  private readonly transfer: Transfer;
  /** The registers that simply hold what was put there, by half their offset. */
  private readonly held = new Uint16Array(Register.FontData >> 1);
  private readonly peripheralsReady: Alarm;
  private control = BUS_REQUEST;
  private controlHistory = 0;
  private leds = 0;

  constructor(
    schedule: Schedule,
    private readonly wiring: GateArrayWiring,
  ) {
    this.interrupts = new Interrupts((level) => wiring.setInterruptLevel(level));
    this.decoder = new Lc8951({
      interrupt: () => this.interrupts.request(Level.Decoder),
      transferBegins: () => this.transfer.begin(wiring.now()),
    });
    this.timers = new Timers(schedule, this.interrupts);
    this.scaler = new Scaler(schedule, this.wordRam, this.interrupts);
    this.transfer = new Transfer(schedule, this.decoder, wiring);
    this.peripheralsReady = schedule.alarm('peripheralReset', () => {});
  }

  /** Otherwise the main processor has program RAM. */
  get subHasBus(): boolean {
    return this.control === SUB_RUNS;
  }

  get driveLinked(): boolean {
    return (this.held[Register.DriveControl >> 1] & HOST_CLOCK) !== 0;
  }

  /** The console's reset line. */
  reset(): void {
    this.control = BUS_REQUEST;
    this.protection = 0;
    this.programBank = 0;
    this.leds = 0;
    this.held.fill(0);
    this.wordRam.writeModeFromSub(1);
    this.resetPeripherals();
    this.wiring.remap();
  }

  /** A byte of the communication or drive registers, which reading does not disturb. */
  communication(offset: number): number {
    return (this.held[offset >> 1] >> (offset & 1 ? 0 : 8)) & 0xff;
  }

  readFromMain(offset: number): number {
    switch (offset) {
      case Register.Reset: {
        const { enabled, pending } = this.interrupts;
        return (enabled & (1 << Level.Main) ? 0x8000 : 0) | (pending & (1 << Level.Main) ? 0x100 : 0) | this.control;
      }
      case Register.MemoryMode:
        return (this.protection << 8) | (this.programBank << 6) | this.wordRam.mode;
      case Register.DecoderMode:
        return this.transfer.mode << 8;
      case Register.DecoderData:
        return this.lineVector;
      case Register.HostData:
        return this.transfer.accessPort(Destination.MainPort);
      case Register.Stopwatch:
        return this.timers.stopwatch(this.wiring.now());
      default:
        return offset < Register.Timer ? this.held[offset >> 1] : 0;
    }
  }

  writeFromMain(offset: number, value: number, lanes: number): void {
    switch (offset) {
      case Register.Reset:
        if (value & lanes & 0x100) this.interrupts.request(Level.Main);
        if (lanes & LOW_LANE) this.setControl(value & 3);
        break;
      case Register.MemoryMode:
        if (lanes & HIGH_LANE) this.protection = value >> 8;
        if (lanes & LOW_LANE) {
          this.programBank = (value >> 6) & 3;
          this.wordRam.writeModeFromMain(value);
        }
        this.wiring.remap();
        break;
      case Register.DecoderData:
        this.lineVector = value;
        this.wiring.remap();
        break;
      case Register.HostData:
        this.transfer.accessPort(Destination.MainPort);
        break;
      case Register.Flags:
        this.hold(offset, value, HIGH_LANE);
        break;
      default:
        if (offset >= Register.Command && offset < Register.Status) this.hold(offset, value, lanes);
    }
  }

  readFromSub(offset: number, lanes: number): number {
    switch (offset) {
      case Register.Reset:
        return (this.leds << 8) | (this.peripheralsReady.due === NEVER ? 1 : 0);
      case Register.MemoryMode:
        return (this.protection << 8) | (this.wordRam.priority << 3) | this.wordRam.mode;
      case Register.DecoderMode:
        return (this.transfer.mode << 8) | this.decoder.address;
      case Register.DecoderData:
        return lanes & LOW_LANE ? this.decoder.read() : 0;
      case Register.HostData:
        return this.transfer.accessPort(Destination.SubPort);
      case Register.DmaAddress:
        return this.transfer.addressRegister;
      case Register.Stopwatch:
        return this.timers.stopwatch(this.wiring.now());
      case Register.Timer:
        return this.timers.interval;
      case Register.InterruptMask:
        return this.interrupts.enabled;
      default:
        if (offset < Register.FontData) return this.held[offset >> 1];
        if (offset < Register.Scaler) return this.fontData((offset - Register.FontData) >> 1);
        return offset < Register.End ? this.scaler.read((offset - Register.Scaler) >> 1) : 0;
    }
  }

  writeFromSub(offset: number, value: number, lanes: number): void {
    const now = this.wiring.now();
    switch (offset) {
      case Register.Reset:
        if (lanes & HIGH_LANE) this.leds = (value >> 8) & 3;
        if (lanes & LOW_LANE && !(value & 1)) {
          this.resetPeripherals();
          this.peripheralsReady.set(now + PERIPHERAL_RESET_CLOCKS);
        }
        break;
      case Register.MemoryMode:
        this.wordRam.writeModeFromSub(value);
        this.wiring.remap();
        break;
      case Register.DecoderMode:
        if (lanes & HIGH_LANE) this.transfer.setDestination(now, value >> 8);
        if (lanes & LOW_LANE) this.decoder.address = value & 31;
        break;
      case Register.DecoderData:
        if (lanes & LOW_LANE) this.decoder.write(value & 0xff);
        break;
      case Register.HostData:
        this.transfer.accessPort(Destination.SubPort);
        break;
      case Register.DmaAddress:
        this.transfer.addressRegister = value;
        break;
      case Register.Stopwatch:
        this.timers.clearStopwatch(now);
        break;
      case Register.Flags:
        this.hold(offset, value, LOW_LANE);
        break;
      case Register.Timer:
        this.timers.setInterval(now, value & 0xff);
        break;
      case Register.InterruptMask:
        if (lanes & LOW_LANE) this.interrupts.enable(value);
        break;
      case Register.Fader:
        this.wiring.setFader((value >> 4) & 0x7ff);
        break;
      case Register.DriveControl:
        this.hold(offset, value, lanes & HOST_CLOCK);
        break;
      case Register.FontColour:
        this.hold(offset, value, LOW_LANE);
        break;
      default:
        this.writeBlockFromSub(offset, value, lanes);
    }
  }

  /** Once a sector, the drive sends its ten digits and waits for the answer. */
  receiveFromDrive(status: Uint8Array, music: boolean): void {
    this.hold(Register.DriveControl, music ? 0 : NOT_MUSIC, NOT_MUSIC);
    if (!this.driveLinked) return;
    for (let at = 0; at < 10; at += 2) this.held[(Register.DriveStatus + at) >> 1] = (status[at] << 8) | status[at + 1];
    this.interrupts.request(Level.Drive);
  }

  endFrame(clocks: number): void {
    this.timers.endFrame(clocks);
  }

  sync(state: State): void {
    state.array('held', this.held);
    state.part('wordRam', this.wordRam);
    state.part('interrupts', this.interrupts);
    state.part('decoder', this.decoder);
    state.part('timers', this.timers);
    state.part('scaler', this.scaler);
    state.part('transfer', this.transfer);
    this.protection = state.number('protection', this.protection);
    this.programBank = state.number('programBank', this.programBank) & 3;
    this.lineVector = state.number('lineVector', this.lineVector);
    this.control = state.number('control', this.control);
    this.controlHistory = state.number('controlHistory', this.controlHistory);
    this.leds = state.number('leds', this.leds);
  }

  private hold(offset: number, value: number, mask: number): void {
    this.held[offset >> 1] = (this.held[offset >> 1] & ~mask) | (value & mask);
  }

  private writeBlockFromSub(offset: number, value: number, lanes: number): void {
    if ((offset >= Register.Status && offset < Register.Timer) || offset === Register.FontBits) {
      this.hold(offset, value, lanes);
    } else if (offset >= Register.DriveCommand && offset < Register.FontColour) {
      this.hold(offset, value, lanes & 0x0f0f);
      // The last digit, the checksum, sends all ten.
      if (offset !== Register.FontColour - 2 || !(lanes & LOW_LANE) || !this.driveLinked) return;
      const command = new Uint8Array(10).map((_, digit) => this.communication(Register.DriveCommand + digit));
      this.wiring.sendToDrive(command);
    } else if (offset >= Register.Scaler && offset < Register.End) {
      this.scaler.write(this.wiring.now(), (offset - Register.Scaler) >> 1, value);
    }
  }

  /** A processor in reset cannot be given the bus. */
  private setControl(value: number): void {
    const starts = value & ~this.control & SUB_RUNS;
    this.control = value & SUB_RUNS ? value : BUS_REQUEST;
    this.controlHistory = ((this.controlHistory << 8) | value) & 0xff_ffff;
    if (this.controlHistory === RESET_SEQUENCE && this.protection === 0xff) this.resetPeripherals();
    this.wiring.remap();
    if (starts) this.wiring.startSub();
  }

  private resetPeripherals(): void {
    const now = this.wiring.now();
    this.held.fill(0, Register.Timer >> 1);
    this.interrupts.enable(0);
    this.timers.setInterval(now, 0);
    this.scaler.reset();
    this.decoder.reset();
    this.transfer.setDestination(now, 0);
    this.wiring.resetPeripherals();
  }

  /** Four of the sixteen font bits, each turned into one of two colours. */
  private fontData(word: number): number {
    const colours = this.held[Register.FontColour >> 1];
    const bits = this.held[Register.FontBits >> 1] >> (12 - 4 * word);
    let dots = 0;
    for (let bit = 3; bit >= 0; bit--) dots = (dots << 4) | ((bits >> bit) & 1 ? colours >> 4 : colours & 15);
    return dots;
  }
}
