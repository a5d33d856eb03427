import type { State, Stateful } from '../common/state.js';

/** One of the YM2612's two timers. Rather than count, it knows the sample at which it will next run out. */
export class Timer implements Stateful {
  /** In samples. A new value takes effect at the next reload. */
  period: number;
  running = false;
  /** Whether running out sets `flag`. */
  reports = false;
  flag = false;
  due = 0;

  constructor(period: number) {
    this.period = period;
  }

  runTo(sample: number): void {
    if (!this.running || sample < this.due) return;
    this.due += (Math.floor((sample - this.due) / this.period) + 1) * this.period;
    if (this.reports) this.flag = true;
  }

  /** `bits` has the timer's three bits of register 27h at 0, 2 and 4. A timer that starts counts from `sample`. */
  control(bits: number, sample: number): void {
    if (bits & 0x01 && !this.running) this.due = sample + this.period;
    this.running = (bits & 0x01) !== 0;
    this.reports = (bits & 0x04) !== 0;
    if (bits & 0x10) this.flag = false;
  }

  endFrame(samples: number): void {
    this.due = this.running ? this.due - samples : 0;
  }

  sync(state: State): void {
    this.period = state.number('period', this.period);
    this.running = state.flag('running', this.running);
    this.reports = state.flag('reports', this.reports);
    this.flag = state.flag('flag', this.flag);
    this.due = state.number('due', this.due);
  }
}
