/**
 * A parallel port with a modelled copier at its far end, which runs its firmware, a few microseconds at a time, as the
 * registers are used. Time is the console's, so the same calls always give the same answers.
 */
import type { FfePort } from '../../chips/ffe-port.js';
import { InputError } from '../../formats/errors.js';
import type { ByteSource } from '../../formats/files.js';
import { CONTROL_IDLE, CONTROL_STROBE, type Port } from '../../link/port.js';
import { Session, type SessionOptions } from '../session.js';

export interface VirtualOptions extends Pick<SessionOptions, 'region' | 'save' | 'script' | 'settings'> {
  /** `smd` or `smc`. */
  readonly device: string;
  /** Starts from a snapshot of an earlier virtual port's session, and not from power-on. */
  readonly snapshot?: ByteSource;
}

/** A register access on the ISA bus takes a microsecond or more, and a system call about as long again. */
const ACCESS_MICROSECONDS = 2;
/** A BIOS measures its cartridge before it listens, which can take some seconds. */
const MOST_BOOT_FRAMES = 1200;

export class VirtualPort implements Port {
  /** Since the port was opened. */
  microseconds = 0;

  private readonly session: Session;
  private readonly lines: FfePort;
  private readonly beginSteps: () => Iterator<number, void>;
  /** The frame under way, if one is. */
  private steps: Iterator<number, void> | undefined;
  /** How far the console has been run, on our clock. */
  private consoleTime = 0;
  private control = CONTROL_IDLE;

  /** Switches the console on, and runs it until its copier listens. */
  constructor({ snapshot, ...options }: VirtualOptions) {
    this.session = Session.idle(options);
    const { copier, console } = this.session.machine;
    if (!copier || !console.frameInSteps) {
      throw new InputError('--device', `${this.session.device} has no cable`, 'Use smd or smc');
    }
    this.lines = copier.port;
    this.beginSteps = console.frameInSteps.bind(console);
    if (snapshot) this.session.restore(snapshot);
    else this.awaitMenu();
  }

  writeData(byte: number): void {
    this.access();
    this.lines.data = byte & 0xff;
  }

  readStatus(): number {
    this.access();
    return this.lines.status;
  }

  writeControl(bits: number): void {
    this.access();
    this.control = bits & 0xff;
    this.lines.strobe = (bits & CONTROL_STROBE) !== 0;
  }

  readControl(): number {
    this.access();
    return (this.control & ~CONTROL_STROBE) | (this.lines.strobe ? CONTROL_STROBE : 0);
  }

  wait(microseconds: number): void {
    this.microseconds += microseconds;
    const frameTime = 1e6 / this.session.frameRate;
    while (this.consoleTime < this.microseconds) {
      if (this.steps || this.microseconds - this.consoleTime < frameTime) this.step();
      else {
        this.session.runFrame();
        this.consoleTime += frameTime;
      }
    }
  }

  /** Finishes the frame under way, and gives the session: to look at, or to run on, until the port is next used. */
  settle(): Session {
    while (this.steps) this.step();
    this.microseconds = Math.max(this.microseconds, this.consoleTime);
    return this.session;
  }

  private access(): void {
    this.microseconds += ACCESS_MICROSECONDS;
    while (this.consoleTime < this.microseconds) this.step();
  }

  private step(): void {
    if (!this.steps) {
      this.session.beginFrame();
      this.steps = this.beginSteps();
    }
    const step = this.steps.next();
    if (step.done) this.steps = undefined;
    else this.consoleTime += step.value;
  }

  /** Any BIOS shows that it listens by taking a byte. The second one puts the strobe back. */
  private awaitMenu(): void {
    const { lines, session } = this;
    for (const level of [true, false]) {
      lines.strobe = level;
      while (lines.pending && session.frame < MOST_BOOT_FRAMES) session.runFrame();
    }
  }
}
