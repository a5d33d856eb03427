/**
 * A uPD765 floppy controller behind the PC-AT registers, as in the Motorola MCS3201 (Super Magic Drive) and the
 * Intel 82077A (Super Magic Card), with one drive, polled.
 *
 * It has specify, sense drive status, recalibrate, seek, sense interrupt, read, write, read ID and format, with real
 * timing. It leaves out DMA and terminal count, which neither copier is known to wire, and the 82077's FIFO; the
 * deleted-data, read-track, scan and 82077-only commands are answered as invalid.
 */
import type { State, Stateful } from '../common/state.js';
import { type FloppyDisk, TURN_MICROSECONDS } from './disk.js';
import type { FloppyDrive } from './drive.js';
import { MSR, ST0, ST3 } from './status.js';
import { type Operation, type Surface, Transfer } from './transfer.js';

/** Offsets from the PC's 3F0h. Main status is rate select when written, and digital input is configuration. */
const FDC_REGISTER = { statusA: 0, digitalOutput: 2, mainStatus: 4, data: 5, digitalInput: 7 } as const;

const NOT_RESET = 0x04;
const MOTOR_0 = 0x10;
const RATES = [500, 300, 250, 1000];
const INDEX_PULSE_MICROSECONDS = 2000;
/** Recalibrate gives up after this many steps. */
const RECALIBRATE_STEPS = 79;

type Command = Operation | 'specify' | 'senseDrive' | 'recalibrate' | 'senseInterrupt' | 'seek';

/** By the opcode's low five bits: the command, and its length with the opcode. */
const COMMANDS: Readonly<Record<number, readonly [Command, number] | undefined>> = {
  3: ['specify', 3],
  4: ['senseDrive', 2],
  5: ['write', 9],
  6: ['read', 9],
  7: ['recalibrate', 2],
  8: ['senseInterrupt', 1],
  10: ['readId', 2],
  13: ['format', 6],
  15: ['seek', 3],
};

export class Upd765 implements Stateful, Surface {
  private digitalOutput = 0;
  private rateCode = 2;
  private stepCode = 0;
  private polled = false;

  private phase: 'command' | 'execution' | 'result' = 'command';
  private readonly command = new Uint8Array(9);
  private received = 0;
  private result: Uint8Array = new Uint8Array(0);
  private resultInterrupt = false;
  private readonly transfer = new Transfer(this);

  /** For each unit: the cylinder as counted, the ST0 that sense interrupt will give (0 for none), and from when. */
  private readonly presentCylinder = new Uint8Array(4);
  private readonly pendingStatus = new Uint8Array(4);
  private readonly pendingFrom = new Float64Array(4);

  /** `now`: microseconds since power-on. */
  constructor(
    private readonly drive: FloppyDrive,
    private readonly now: () => number,
  ) {}

  get disk(): FloppyDisk | undefined {
    return this.selected ? this.drive.disk : undefined;
  }

  get cylinder(): number {
    return this.drive.cylinder;
  }

  get rate(): number {
    return RATES[this.rateCode];
  }

  /** The INT pin: a seek or a command has ended, or a byte is wanted. */
  get interrupt(): boolean {
    const now = this.advance();
    return this.resultInterrupt || this.wantsByte(now) || this.pendingUnit(now) >= 0;
  }

  /** The drive's index line, which pulses only while a disk turns. */
  get index(): boolean {
    return this.disk !== undefined && this.now() % TURN_MICROSECONDS < INDEX_PULSE_MICROSECONDS;
  }

  /** The RESET pin. The controller stays in reset until the digital output register lets it go. */
  reset(): void {
    this.digitalOutput = 0;
    this.rateCode = 2;
    this.stop();
  }

  read(register: number): number {
    switch (register) {
      case FDC_REGISTER.statusA:
        return this.interrupt ? 0x80 : 0;
      case FDC_REGISTER.digitalOutput:
        return this.digitalOutput;
      case FDC_REGISTER.mainStatus:
        return this.mainStatus();
      case FDC_REGISTER.data:
        return this.readData();
      case FDC_REGISTER.digitalInput:
        return this.selected && this.drive.diskChanged ? 0x80 : 0;
      default:
        return 0xff;
    }
  }

  write(register: number, value: number): void {
    const now = this.advance();
    if (register === FDC_REGISTER.data) this.writeData(value, now);
    if (register === FDC_REGISTER.mainStatus || register === FDC_REGISTER.digitalInput) this.rateCode = value & 3;
    if (register === FDC_REGISTER.digitalOutput) {
      const released = value & ~this.digitalOutput & NOT_RESET;
      this.digitalOutput = value;
      if (!(value & NOT_RESET)) this.stop();
      // It polls four drives whose "ready" lines are tied high, and finds that each has just become ready.
      if (released) this.pendingStatus.set([0, 1, 2, 3].map((unit) => ST0.afterReset | unit));
    }
  }

  sync(state: State): void {
    this.digitalOutput = state.number('digitalOutput', this.digitalOutput);
    this.rateCode = state.number('rateCode', this.rateCode);
    this.stepCode = state.number('stepCode', this.stepCode);
    this.polled = state.flag('polled', this.polled);
    this.phase = state.text('phase', this.phase);
    state.array('command', this.command);
    this.received = state.number('received', this.received);
    this.result = state.bytes('result', this.result);
    this.resultInterrupt = state.flag('resultInterrupt', this.resultInterrupt);
    state.part('transfer', this.transfer);
    state.array('presentCylinder', this.presentCylinder);
    state.array('pendingStatus', this.pendingStatus);
    state.array('pendingFrom', this.pendingFrom);
  }

  /** On a PC-AT the digital output register selects the drive, and only together with its motor. */
  private get selected(): boolean {
    const { unit } = this.drive;
    return (this.digitalOutput & 3) === unit && (this.digitalOutput & (MOTOR_0 << unit)) !== 0;
  }

  private stop(): void {
    this.phase = 'command';
    this.received = 0;
    this.resultInterrupt = false;
    this.presentCylinder.fill(0);
    this.pendingStatus.fill(0);
    this.pendingFrom.fill(0);
  }

  private advance(): number {
    const now = this.now();
    if (this.phase === 'execution') {
      this.transfer.advance(now);
      if (this.transfer.hasEnded(now)) {
        this.answer(this.transfer.result);
        this.resultInterrupt = true;
      }
    }
    return now;
  }

  /** In DMA mode the request goes to a pin that nothing answers, and the transfer overruns. */
  private wantsByte(now: number): boolean {
    return this.phase === 'execution' && this.polled && this.transfer.wantsByte(now);
  }

  private pendingUnit(now: number): number {
    for (let unit = 0; unit < 4; unit++) if (this.pendingStatus[unit] && now >= this.pendingFrom[unit]) return unit;
    return -1;
  }

  private mainStatus(): number {
    if (!(this.digitalOutput & NOT_RESET)) return 0;
    const now = this.advance();
    let status = 0;
    for (let unit = 0; unit < 4; unit++) if (this.pendingStatus[unit] & ST0.seekEnd) status |= 1 << unit;
    if (this.phase === 'command') return status | MSR.request | (this.received > 0 ? MSR.busy : 0);
    if (this.phase === 'result') return status | MSR.request | MSR.toCpu | MSR.busy;
    status |= MSR.busy | (this.polled ? MSR.execution : 0) | (this.transfer.operation === 'read' ? MSR.toCpu : 0);
    return this.wantsByte(now) ? status | MSR.request : status;
  }

  private readData(): number {
    const now = this.advance();
    if (this.wantsByte(now) && this.transfer.operation === 'read') return this.transfer.move(0);
    if (this.phase !== 'result') return 0xff;
    const [byte] = this.result;
    this.result = this.result.subarray(1);
    this.resultInterrupt = false;
    if (this.result.length === 0) this.phase = 'command';
    return byte;
  }

  private writeData(value: number, now: number): void {
    if (this.wantsByte(now) && this.transfer.operation !== 'read') this.transfer.move(value);
    if (this.phase !== 'command' || !(this.digitalOutput & NOT_RESET)) return;
    this.command[this.received++] = value;
    const known = COMMANDS[this.command[0] & 0x1f];
    if (known && this.received < known[1]) return;
    this.received = 0;
    if (known) this.execute(known[0], now);
    else this.answer([ST0.invalid]);
  }

  private answer(bytes: readonly number[]): void {
    this.result = Uint8Array.from(bytes);
    this.phase = 'result';
  }

  private execute(command: Command, now: number): void {
    const [, select, parameter] = this.command;
    switch (command) {
      case 'specify':
        this.stepCode = select >> 4;
        this.polled = (parameter & 1) !== 0;
        break;
      case 'senseDrive': {
        // An empty drive's sensor is covered by nothing, which reads as protected.
        const isProtected = this.selected && (this.drive.disk?.writeProtected ?? true);
        this.answer([
          ST3.tiedHigh | (isProtected ? ST3.writeProtected : 0) | (this.onTrackZero ? ST3.trackZero : 0) | (select & 7),
        ]);
        break;
      }
      case 'recalibrate':
        this.step(
          select & 3,
          -(this.selected ? Math.min(this.drive.cylinder, RECALIBRATE_STEPS) : RECALIBRATE_STEPS),
          0,
          now,
        );
        if (!this.onTrackZero) this.pendingStatus[select & 3] |= ST0.abnormal | ST0.equipmentCheck;
        break;
      case 'seek':
        this.step(select & 3, parameter - this.presentCylinder[select & 3], parameter, now);
        break;
      case 'senseInterrupt': {
        const unit = this.pendingUnit(now);
        this.answer(unit < 0 ? [ST0.invalid] : [this.pendingStatus[unit], this.presentCylinder[unit]]);
        if (unit >= 0) this.pendingStatus[unit] = 0;
        break;
      }
      default:
        this.phase = 'execution';
        this.transfer.begin(command, this.command, now);
    }
  }

  private get onTrackZero(): boolean {
    return this.selected && this.drive.cylinder === 0;
  }

  private step(unit: number, steps: number, cylinder: number, now: number): void {
    if (this.selected) this.drive.step(steps);
    this.presentCylinder[unit] = cylinder;
    this.pendingStatus[unit] = ST0.seekEnd | unit;
    // 16 ms down to 1 ms a step at 500 kbit/s, and slower in proportion at lower rates.
    this.pendingFrom[unit] = now + (Math.abs(steps) * (16 - this.stepCode) * 1000 * 500) / this.rate;
  }
}
