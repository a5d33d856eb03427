/**
 * The APU counts in pairs of CPU cycles. DMA can read only on the first of a pair, a "get" cycle, and write only on
 * the second, a "put" cycle. Cycles are numbered from about the start of the frame, and the even ones are gets.
 */

/** A cycle beyond any frame. It is small enough to stay an integer in every JavaScript engine. */
export const NO_CYCLE = 0x3fffffff;

export function isGet(cycle: number): boolean {
  return (cycle & 1) === 0;
}

/** The first get cycle from `cycle` on. */
export function getFrom(cycle: number): number {
  return (cycle + 1) & ~1;
}

/** `cycle` as it is numbered once `cycles` have been taken off the clock. The distant past stays where it is. */
export function rebased(cycle: number, cycles: number): number {
  return cycle === NO_CYCLE || cycle < -0x10000 ? cycle : cycle - cycles;
}
