/** One of the YM2612's six voices: four operators, wired by one of eight algorithms. */
import type { State, Stateful } from '../common/state.js';
import { Operator } from './operator.js';
import { NOTES, TREMOLO_SHIFTS, VIBRATO } from './tables.js';

/** The most samples that one call of `render` makes. */
export const BLOCK = 256;

/** Rows of the work area: each operator's samples, led by the last one of the block before, and a row of zeros. */
const ROW = BLOCK + 1;
const late = (operator: number): number => (operator - 1) * ROW;
const now = (operator: number): number => late(operator) + 1;
const NONE = 4 * ROW;
/** Nothing is kept here from one call to the next, so all channels share it. */
const work = new Int32Array(5 * ROW);

/**
 * The two inputs of operators 2, 3 and 4, and what is heard. The chip works in the order 1, 3, 2, 4, and a result is not
 * ready for the very next operator, so some inputs are a sample late.
 */
const ALGORITHMS = [
  { inputs: [now(1), NONE, late(2), NONE, now(3), NONE], carriers: [NONE, NONE, NONE, now(4)] },
  { inputs: [NONE, NONE, late(1), late(2), now(3), NONE], carriers: [NONE, NONE, NONE, now(4)] },
  { inputs: [NONE, NONE, late(2), NONE, now(1), now(3)], carriers: [NONE, NONE, NONE, now(4)] },
  { inputs: [now(1), NONE, NONE, NONE, late(2), now(3)], carriers: [NONE, NONE, NONE, now(4)] },
  { inputs: [now(1), NONE, NONE, NONE, now(3), NONE], carriers: [NONE, NONE, now(2), now(4)] },
  { inputs: [now(1), NONE, late(1), NONE, now(1), NONE], carriers: [NONE, now(3), now(2), now(4)] },
  { inputs: [now(1), NONE, NONE, NONE, NONE, NONE], carriers: [NONE, now(3), now(2), now(4)] },
  { inputs: [NONE, NONE, NONE, NONE, NONE, NONE], carriers: [now(1), now(3), now(2), now(4)] },
];

const LEFT = 0x80;
const RIGHT = 0x40;

export class Channel implements Stateful {
  readonly operators = [new Operator(), new Operator(), new Operator(), new Operator()];
  /** Block and F-number: those of operators 1-3 in channel 3's special mode, then the channel's own. */
  readonly frequencies = new Uint16Array(4);
  separateFrequencies = false;
  /** Register B0h. */
  feedbackAlgorithm = 0;
  /** Register B4h: the two outputs, AMS and PMS. */
  panDepths = LEFT | RIGHT;
  /** From register 28h: a bit for each operator. */
  keys = 0;

  get silent(): boolean {
    const { operators } = this;
    return operators[0].finished && operators[1].finished && operators[2].finished && operators[3].finished;
  }

  get followsLfo(): boolean {
    return (this.panDepths & 0x37) !== 0;
  }

  /** Keys the operators by `keys`, or all of them on while timer A does so. */
  applyKeys(forced: boolean): void {
    this.tune(0);
    for (let index = 0; index < 4; index++) {
      // The chip takes in register 28h just as operator 1 has had its turn.
      this.operators[index].setKey(forced || ((this.keys >> index) & 1) === 1, index === 0 && !forced);
    }
  }

  /** Writes `count` nine-bit samples to `out`, from `at` on. `lfo` is the LFO's step, 0-127. */
  render(out: Int16Array, at: number, count: number, time: number, lfo: number): void {
    const { operators } = this;
    const { inputs, carriers } = ALGORITHMS[this.feedbackAlgorithm & 7];
    const tremolo = ((lfo & 64 ? lfo & 63 : lfo ^ 63) << 1) >> TREMOLO_SHIFTS[(this.panDepths >> 4) & 3];
    this.tune(lfo);
    for (let index = 0; index < 4; index++) {
      const first = index === 0 ? NONE : inputs[index * 2 - 2];
      const second = index === 0 ? NONE : inputs[index * 2 - 1];
      const feedback = index === 0 ? (this.feedbackAlgorithm >> 3) & 7 : 0;
      operators[index].render(work, index * ROW, first, second, feedback, count, time, tremolo);
    }

    // Each carrier is cut to nine bits, and the sum is clipped after each addition.
    const a = carriers[0];
    const b = carriers[1];
    const c = carriers[2];
    const d = carriers[3];
    if (c === NONE) {
      for (let i = 0; i < count; i++) out[at + i] = work[d + i] >> 5;
    } else {
      for (let i = 0; i < count; i++) {
        const two = clip((work[a + i] >> 5) + (work[b + i] >> 5));
        out[at + i] = clip(clip(two + (work[c + i] >> 5)) + (work[d + i] >> 5));
      }
    }
  }

  /**
   * Adds nine-bit samples to the stereo `mix`. The converter has a gap between -1 and 0, which shows even on a side that
   * is switched off, and makes quiet notes louder and rougher.
   */
  mix(samples: Int16Array, mix: Int32Array, from: number, to: number): void {
    const left = this.panDepths & LEFT ? -1 : 0;
    const right = this.panDepths & RIGHT ? -1 : 0;
    for (let at = from; at < to; at++) {
      const sample = samples[at];
      const negative = sample >> 31;
      mix[at * 2] += ((sample - negative) & left) + (negative << 3);
      mix[at * 2 + 1] += ((sample - negative) & right) + (negative << 3);
    }
  }

  sync(state: State): void {
    for (const [index, operator] of this.operators.entries()) state.part(`operator${index + 1}`, operator);
    state.array('frequencies', this.frequencies);
    this.separateFrequencies = state.flag('separateFrequencies', this.separateFrequencies);
    this.feedbackAlgorithm = state.number('feedbackAlgorithm', this.feedbackAlgorithm);
    this.panDepths = state.number('panDepths', this.panDepths);
    this.keys = state.number('keys', this.keys);
  }

  private tune(lfo: number): void {
    const depth = this.panDepths & 7;
    const quarters = VIBRATO[Math.min(depth, 5)][(lfo & 32 ? ~lfo >> 2 : lfo >> 2) & 7];
    for (let index = 0; index < 4; index++) {
      const frequency = this.frequencies[this.separateFrequencies ? index : 3];
      const number = frequency & 0x7ff;
      const block = frequency >> 11;
      const top = number >> 4;
      const sum = (quarters & 4 ? top : 0) + (quarters & 2 ? top >> 1 : 0) + (quarters & 1 ? top >> 2 : 0);
      const swing = (sum << Math.max(depth - 5, 0)) >> 2;
      const swung = (number * 2 + (lfo & 64 ? -swing : swing)) & 0xfff;
      this.operators[index].tune(swung, block, (block << 2) | NOTES[number >> 7]);
    }
  }
}

function clip(sample: number): number {
  return Math.max(-256, Math.min(sample, 255));
}
