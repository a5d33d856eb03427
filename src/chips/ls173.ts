/**
 * The 74LS173: four edge-triggered flip-flops with three-state outputs. Sets of pins are numbers, in which bit n is
 * pin n. Left out: propagation delay, and set-up and hold times.
 */

const OUTPUT_CONTROLS = (1 << 1) | (1 << 2);
/** Q1-Q4 are pins 3-6, and D1-D4 pins 14-11. */
const FIRST_Q = 3;
const FIRST_D = 14;
const CLOCK = 1 << 7;
const DATA_ENABLES = (1 << 9) | (1 << 10);
const CLEAR = 1 << 15;

export class Ls173 {
  /** The pins that it drives: its four outputs, or none. */
  outputs = 0;
  private clockWasHigh = true;

  /** `stored`: what it happens to hold at power-on. */
  constructor(private stored: number) {}

  /** Takes the levels on its pins, and gives those of its outputs. */
  evaluate(levels: number): number {
    const clockIsHigh = (levels & CLOCK) !== 0;
    if (clockIsHigh && !this.clockWasHigh && !(levels & DATA_ENABLES)) {
      this.stored = 0;
      for (let bit = 0; bit < 4; bit++) this.stored |= ((levels >> (FIRST_D - bit)) & 1) << bit;
    }
    this.clockWasHigh = clockIsHigh;
    if (levels & CLEAR) this.stored = 0;
    this.outputs = levels & OUTPUT_CONTROLS ? 0 : 15 << FIRST_Q;
    return this.stored << FIRST_Q;
  }
}
