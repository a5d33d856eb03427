/** The parts that the APU's channels have in common. */
import type { State, Stateful } from '../common/state.js';

/** A channel's divider, counted in CPU cycles so that any stretch of time can be passed over at once. */
export abstract class Channel implements Stateful {
  /** Cycles until the next tick: at least 1. */
  countdown = 2;
  /** Cycles from one tick to the next. */
  protected interval = 2;

  /** Whether a tick can change `output`. A channel that cannot is not followed tick by tick. */
  abstract get audible(): boolean;
  /** What its DAC is given. */
  abstract get output(): number;

  elapse(cycles: number): void {
    this.countdown -= cycles;
    if (this.countdown > 0) return;
    const ticks = -this.countdown < this.interval ? 1 : 1 + Math.floor(-this.countdown / this.interval);
    this.countdown += ticks * this.interval;
    this.tick(ticks);
  }

  sync(state: State): void {
    this.countdown = state.number('countdown', this.countdown);
    this.interval = state.number('interval', this.interval);
  }

  protected abstract tick(times: number): void;
}

// biome-ignore format: two rows of sixteen
const LENGTHS = [
  10, 254, 20, 2, 40, 4, 80, 6, 160, 8, 60, 10, 14, 12, 26, 14,
  12, 16, 24, 18, 48, 20, 96, 22, 192, 24, 72, 26, 16, 28, 32, 30,
];

export class LengthCounter implements Stateful {
  count = 0;
  halted = false;

  private enabled = false;
  /** The clock that ends this cycle has been taken ahead of a write, and it changed the count. */
  private clockedEarly = false;
  private countedEarly = false;

  enable(enabled: boolean): void {
    this.enabled = enabled;
    if (!enabled) this.count = 0;
  }

  /** From the top five bits of a channel's last register. */
  load(value: number): void {
    if (this.enabled && !this.countedEarly) this.count = LENGTHS[value >> 3];
  }

  clock(): void {
    if (this.count > 0 && !this.halted && !this.clockedEarly) this.count--;
    this.clockedEarly = false;
    this.countedEarly = false;
  }

  /** A write that meets a clock loses: its halt bit comes too late, and a count that steps is not reloaded. */
  clockBeforeWrite(): void {
    const before = this.count;
    this.clock();
    this.clockedEarly = true;
    this.countedEarly = this.count !== before;
  }

  sync(state: State): void {
    this.count = state.number('count', this.count);
    this.halted = state.flag('halted', this.halted);
    this.enabled = state.flag('enabled', this.enabled);
    this.clockedEarly = state.flag('clockedEarly', this.clockedEarly);
    this.countedEarly = state.flag('countedEarly', this.countedEarly);
  }
}

const LOOP = 0x20;
const CONSTANT = 0x10;

export class Envelope implements Stateful {
  /** A channel's first register: --LC VVVV. */
  setting = 0;
  restart = false;

  private divider = 0;
  private decay = 0;

  get volume(): number {
    return this.setting & CONSTANT ? this.setting & 15 : this.decay;
  }

  clock(): void {
    if (!this.restart && this.divider > 0) {
      this.divider--;
      return;
    }
    this.divider = this.setting & 15;
    if (this.restart) this.decay = 15;
    else if (this.decay > 0 || this.setting & LOOP) this.decay = (this.decay - 1) & 15;
    this.restart = false;
  }

  sync(state: State): void {
    this.setting = state.number('setting', this.setting);
    this.restart = state.flag('restart', this.restart);
    this.divider = state.number('divider', this.divider);
    this.decay = state.number('decay', this.decay);
  }
}
