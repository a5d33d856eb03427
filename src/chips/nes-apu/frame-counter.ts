import type { State, Stateful } from '../common/state.js';
import { getFrom, NO_CYCLE, rebased } from './cycles.js';

/** What a step does: clock envelopes and the linear counter; clock lengths and sweeps; set the flag; begin again. */
export const QUARTER = 1;
export const HALF = 2;
const FLAG = 4;
const WRAP = 8;

const FIVE_STEPS = 0x80;
const INHIBIT = 0x40;

type Step = readonly [cycle: number, actions: number];

/** $4017's sequencer, which clocks the channels' slow parts and raises the frame IRQ. */
export class FrameCounter implements Stateful {
  /** The value last written. */
  setting = 0;
  /** Bit 6 of $4015. It rises for two cycles even when the IRQ is inhibited. */
  flag = false;

  private readonly sequences: readonly (readonly Step[])[];
  private mode = 0;
  private index = 0;
  private origin = 0;
  private restartAt = NO_CYCLE;
  private clearAt = NO_CYCLE;

  /** `times`: the cycles of the five steps. */
  constructor(times: readonly number[]) {
    const [first, second, third, fourth, fifth] = times;
    const both = QUARTER | HALF;
    // biome-ignore format: a sequence a line
    const common: Step[] = [[first, QUARTER], [second, both], [third, QUARTER]];
    // biome-ignore format: a sequence a line
    this.sequences = [
      [...common, [fourth - 1, FLAG], [fourth, both | FLAG], [fourth + 1, FLAG | WRAP]],
      [...common, [fifth, both], [fifth + 1, WRAP]],
    ];
  }

  get irq(): boolean {
    return this.flag && (this.setting & INHIBIT) === 0;
  }

  get nextEvent(): number {
    return Math.min(this.origin + this.sequences[this.mode][this.index][0], this.restartAt, this.clearAt);
  }

  clocksLengthsAt(cycle: number): boolean {
    const [time, actions] = this.sequences[this.mode][this.index];
    return cycle === this.origin + time && (actions & HALF) !== 0;
  }

  write(value: number, now: number): void {
    this.setting = value;
    this.restartAt = getFrom(now + 3);
    if (value & INHIBIT) this.flag = false;
  }

  /** $4015 is read. The flag falls as the next get cycle begins. */
  acknowledge(now: number): void {
    this.clearAt = getFrom(now + 1);
  }

  /** Does what is due at `nextEvent`, and returns which of `QUARTER` and `HALF` that includes. */
  fire(now: number): number {
    if (now === this.clearAt) {
      this.flag = false;
      this.clearAt = NO_CYCLE;
    }
    const [cycle, due] = this.sequences[this.mode][this.index];
    let actions = 0;
    if (now === this.origin + cycle) {
      actions = due;
      this.index++;
      if (actions & FLAG) this.flag = !(actions & WRAP && this.setting & INHIBIT);
    }
    if (now === this.restartAt) {
      this.restartAt = NO_CYCLE;
      this.mode = this.setting & FIVE_STEPS ? 1 : 0;
      if (this.setting & INHIBIT) this.flag = false;
      actions |= this.mode === 1 ? WRAP | QUARTER | HALF : WRAP;
    }
    if (actions & WRAP) {
      this.origin = now;
      this.index = 0;
    }
    return actions;
  }

  rebase(cycles: number): void {
    this.origin -= cycles;
    this.restartAt = rebased(this.restartAt, cycles);
    this.clearAt = rebased(this.clearAt, cycles);
  }

  sync(state: State): void {
    this.setting = state.number('setting', this.setting);
    this.flag = state.flag('flag', this.flag);
    this.mode = state.number('mode', this.mode);
    this.index = state.number('index', this.index);
    this.origin = state.number('origin', this.origin);
    this.restartAt = state.number('restartAt', this.restartAt);
    this.clearAt = state.number('clearAt', this.clearAt);
  }
}
