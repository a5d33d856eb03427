/** Sega's 3- and 6-button pads. The console's TH line chooses which buttons the other six lines show, low if held. */
import type { State, Stateful } from '../../chips/common/state.js';
import { BUTTONS } from '../../chips/common/system.js';

const { up, down, left, right, a, b, c, start, x, y, z, mode } = BUTTONS;
/** Stand-ins for a line that is always low, or always high. */
const LOW = 1 << 30;
const HIGH = 0;

const TH_HIGH = [up, down, left, right, b, c];
const TH_LOW = [up, down, LOW, LOW, a, start];
/** A 6-button pad counts TH's rises. By that count, then by TH: what it shows instead. */
const EXTRA_ROWS: readonly (readonly (readonly number[])[] | undefined)[] = [
  undefined,
  undefined,
  [[LOW, LOW, LOW, LOW, a, start], TH_HIGH],
  [
    [HIGH, HIGH, HIGH, HIGH, a, start],
    [z, y, x, mode, b, c],
  ],
  undefined,
];
/** It forgets the count when TH has not risen for about 1.5 ms. */
const TIMEOUT_CLOCKS = 80_000;

export class Pad implements Stateful {
  buttons = 0;

  private th = 1;
  private rises = 0;
  private forgetsAt = 0;

  constructor(private readonly sixButton: boolean) {}

  setTh(th: number, clock: number): void {
    if (this.sixButton && th > this.th) {
      this.rises = Math.min(this.risesAt(clock) + 1, EXTRA_ROWS.length - 1);
      this.forgetsAt = clock + TIMEOUT_CLOCKS;
    }
    this.th = th;
  }

  /** Six bits. */
  read(clock: number): number {
    const row = EXTRA_ROWS[this.risesAt(clock)]?.[this.th] ?? (this.th ? TH_HIGH : TH_LOW);
    let lines = 0;
    for (let line = 0; line < row.length; line++) if (!((this.buttons | LOW) & row[line])) lines |= 1 << line;
    return lines;
  }

  endFrame(clocks: number): void {
    this.forgetsAt = Math.max(this.forgetsAt - clocks, 0);
  }

  sync(state: State): void {
    this.buttons = state.number('buttons', this.buttons);
    this.th = state.number('th', this.th);
    this.rises = state.number('rises', this.rises);
    this.forgetsAt = state.number('forgetsAt', this.forgetsAt);
  }

  private risesAt(clock: number): number {
    return clock < this.forgetsAt ? this.rises : 0;
  }
}
