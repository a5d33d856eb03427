/** The stopwatch and the interval timer. Both count the ticks of one free-running divider: 30.72 microseconds each. */
import type { State, Stateful } from '../common/state.js';
import { type Interrupts, Level } from './interrupts.js';
import type { Alarm, Schedule } from './schedule.js';

const TICK = 384;
const STOPWATCH_TICKS = 0x1000;

export class Timers implements Stateful {
  /** One less than the ticks between interrupts; 0 stops the timer. */
  interval = 0;

  /** The time of a tick at which the stopwatch stood at 0. */
  private origin = 0;
  private readonly expiry: Alarm;

  constructor(schedule: Schedule, interrupts: Interrupts) {
    this.expiry = schedule.alarm('timer', (time) => {
      interrupts.request(Level.Timer);
      this.setInterval(time, this.interval);
    });
  }

  stopwatch(time: number): number {
    return Math.floor((time - this.origin) / TICK) & (STOPWATCH_TICKS - 1);
  }

  clearStopwatch(time: number): void {
    this.origin = this.lastTick(time);
  }

  setInterval(time: number, interval: number): void {
    this.interval = interval;
    if (interval === 0) this.expiry.cancel();
    else this.expiry.set(this.lastTick(time) + (interval + 1) * TICK);
  }

  endFrame(clocks: number): void {
    this.origin = ((this.origin - clocks) % (STOPWATCH_TICKS * TICK)) | 0;
  }

  sync(state: State): void {
    this.interval = state.number('interval', this.interval) & 0xff;
    this.origin = state.number('origin', this.origin);
  }

  private lastTick(time: number): number {
    return (this.origin + Math.floor((time - this.origin) / TICK) * TICK) | 0;
  }
}
