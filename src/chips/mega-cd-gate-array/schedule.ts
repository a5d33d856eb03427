/** Time on the Mega CD, in clocks of the sub processor from the start of the frame, and the things that are due in it. */
import type { State, Stateful } from '../common/state.js';

export const SUB_CLOCK_RATE = 12_500_000;
export const NEVER = 0x3fff_ffff;

export class Alarm {
  due = NEVER;

  constructor(
    readonly name: string,
    /** Given the time at which it was due. */
    readonly ring: (time: number) => void,
    private readonly changed: () => void,
  ) {}

  set(due: number): void {
    this.due = due;
    this.changed();
  }

  cancel(): void {
    this.due = NEVER;
  }
}

export class Schedule implements Stateful {
  /** No alarm is due before this. */
  next = NEVER;

  private readonly alarms: Alarm[] = [];

  /** `replan` is called when an alarm is set, so that a processor on its way to a later time can stop short. */
  constructor(private readonly replan: () => void) {}

  alarm(name: string, ring: (time: number) => void): Alarm {
    const alarm: Alarm = new Alarm(name, ring, () => {
      this.next = Math.min(this.next, alarm.due);
      this.replan();
    });
    this.alarms.push(alarm);
    return alarm;
  }

  ringUntil(time: number): void {
    if (time < this.next) return;
    for (const alarm of this.alarms) {
      const due = alarm.due;
      if (due > time) continue;
      alarm.cancel();
      alarm.ring(due);
    }
    this.findNext();
  }

  endFrame(clocks: number): void {
    for (const alarm of this.alarms) {
      if (alarm.due !== NEVER) alarm.due -= clocks;
    }
    this.findNext();
  }

  sync(state: State): void {
    for (const alarm of this.alarms) alarm.due = Math.max(0, state.number(alarm.name, alarm.due)) | 0;
    this.findNext();
  }

  private findNext(): void {
    this.next = NEVER;
    for (const alarm of this.alarms) this.next = Math.min(this.next, alarm.due);
  }
}
