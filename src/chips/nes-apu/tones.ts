/** The four channels that make their own waves. Each takes writes to its registers 0-3. */
import type { State } from '../common/state.js';
import { Channel, Envelope, LengthCounter } from './units.js';

/** Eight steps each, read from the lowest bit. */
const DUTY_CYCLES = [0b00000010, 0b00000110, 0b00011110, 0b11111001];

const SWEEP_ENABLE = 0x80;
const SWEEP_DOWN = 0x08;

export class Pulse extends Channel {
  readonly length = new LengthCounter();
  readonly envelope = new Envelope();

  private period = 0;
  private step = 0;
  /** EPPP NSSS. */
  private sweep = 0;
  private sweepDivider = 0;
  private sweepReload = false;

  /** `borrow`: 1 for the first pulse, whose sweep subtracts in ones' complement; 0 for the second. */
  constructor(private readonly borrow: number) {
    super();
    // A pulse steps on put cycles.
    this.countdown = 1;
  }

  get audible(): boolean {
    return this.length.count > 0 && this.envelope.volume > 0 && !this.muted;
  }

  get output(): number {
    return (DUTY_CYCLES[this.envelope.setting >> 6] >> this.step) & 1 && this.audible ? this.envelope.volume : 0;
  }

  write(register: number, value: number): void {
    if (register === 0) {
      this.envelope.setting = value;
      this.length.halted = (value & 0x20) !== 0;
    } else if (register === 1) {
      this.sweep = value;
      this.sweepReload = true;
    } else if (register === 2) {
      this.setPeriod((this.period & 0x700) | value);
    } else {
      this.setPeriod(((value & 7) << 8) | (this.period & 0xff));
      this.length.load(value);
      this.envelope.restart = true;
      this.step = 0;
    }
  }

  clockSweep(): void {
    if (this.sweepDivider === 0 && this.sweep & SWEEP_ENABLE && this.sweep & 7 && !this.muted) {
      this.setPeriod(this.target);
    }
    this.sweepDivider = this.sweepDivider === 0 || this.sweepReload ? (this.sweep >> 4) & 7 : this.sweepDivider - 1;
    this.sweepReload = false;
  }

  override sync(state: State): void {
    super.sync(state);
    state.part('length', this.length);
    state.part('envelope', this.envelope);
    this.period = state.number('period', this.period);
    this.step = state.number('step', this.step);
    this.sweep = state.number('sweep', this.sweep);
    this.sweepDivider = state.number('sweepDivider', this.sweepDivider);
    this.sweepReload = state.flag('sweepReload', this.sweepReload);
  }

  protected tick(times: number): void {
    this.step = (this.step + times) & 7;
  }

  private get target(): number {
    const change = this.period >> (this.sweep & 7);
    return this.sweep & SWEEP_DOWN ? this.period - change - this.borrow : this.period + change;
  }

  /** The sweep's adder works, and mutes the channel on a carry, even while the sweep is off. */
  private get muted(): boolean {
    return this.period < 8 || this.target > 0x7ff;
  }

  private setPeriod(period: number): void {
    this.period = period;
    this.interval = 2 * (period + 1);
  }
}

/** Below this period the wave is above 27 kHz, and all that reaches the speaker is its mean. */
const LEAST_HEARD_PERIOD = 2;

export class Triangle extends Channel {
  readonly length = new LengthCounter();

  private period = 0;
  private step = 0;
  private linear = 0;
  private linearSetting = 0;
  private linearReload = false;

  get audible(): boolean {
    return this.running && this.period >= LEAST_HEARD_PERIOD;
  }

  /** A stopped triangle holds its level. */
  get output(): number {
    if (this.running && this.period < LEAST_HEARD_PERIOD) return 7;
    return this.step < 16 ? 15 - this.step : this.step - 16;
  }

  write(register: number, value: number): void {
    if (register === 0) {
      this.linearSetting = value & 0x7f;
      this.length.halted = (value & 0x80) !== 0;
    } else if (register === 2) {
      this.period = (this.period & 0x700) | value;
    } else if (register === 3) {
      this.period = ((value & 7) << 8) | (this.period & 0xff);
      this.length.load(value);
      this.linearReload = true;
    }
    this.interval = this.period + 1;
  }

  clockLinear(): void {
    if (this.linearReload) this.linear = this.linearSetting;
    else if (this.linear > 0) this.linear--;
    if (!this.length.halted) this.linearReload = false;
  }

  override sync(state: State): void {
    super.sync(state);
    state.part('length', this.length);
    this.period = state.number('period', this.period);
    this.step = state.number('step', this.step);
    this.linear = state.number('linear', this.linear);
    this.linearSetting = state.number('linearSetting', this.linearSetting);
    this.linearReload = state.flag('linearReload', this.linearReload);
  }

  protected tick(times: number): void {
    if (this.running) this.step = (this.step + times) & 31;
  }

  private get running(): boolean {
    return this.length.count > 0 && this.linear > 0;
  }
}

export class Noise extends Channel {
  readonly length = new LengthCounter();
  readonly envelope = new Envelope();

  private shifter = 1;
  /** The bit fed back with bit 0: 1 for the long sequence, 6 for the short. */
  private tap = 1;

  constructor(private readonly intervals: readonly number[]) {
    super();
    this.interval = intervals[0];
  }

  get audible(): boolean {
    return this.length.count > 0 && this.envelope.volume > 0;
  }

  get output(): number {
    return this.shifter & 1 || this.length.count === 0 ? 0 : this.envelope.volume;
  }

  write(register: number, value: number): void {
    if (register === 0) {
      this.envelope.setting = value;
      this.length.halted = (value & 0x20) !== 0;
    } else if (register === 2) {
      this.tap = value & 0x80 ? 6 : 1;
      this.interval = this.intervals[value & 15];
    } else if (register === 3) {
      this.length.load(value);
      this.envelope.restart = true;
    }
  }

  override sync(state: State): void {
    super.sync(state);
    state.part('length', this.length);
    state.part('envelope', this.envelope);
    this.shifter = state.number('shifter', this.shifter);
    this.tap = state.number('tap', this.tap);
  }

  /** A bit fed back takes nine shifts to reach either tap, so up to that many can be made together. */
  protected tick(times: number): void {
    for (let left = times; left > 0; left -= 9) {
      const shifts = Math.min(left, 9);
      const feedback = (this.shifter ^ (this.shifter >> this.tap)) & ((1 << shifts) - 1);
      this.shifter = (this.shifter >> shifts) | (feedback << (15 - shifts));
    }
  }
}
