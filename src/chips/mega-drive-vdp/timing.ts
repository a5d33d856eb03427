/**
 * What happens when within a line. Positions are given as the H counter's nine bits, one count a pixel, and turned
 * into master clocks from the moment at which the V counter steps.
 */

export const LINE_CLOCKS = 3420;

interface LineLayout {
  readonly width: number;
  readonly pixelClocks: number;
  /** Where the V counter steps. */
  readonly start: number;
  /** The counter jumps from the first of these to the second. */
  readonly jump: readonly [number, number];
  /** Pixels that take 10 clocks. The wide mode slows down during sync, to keep the line's length. */
  readonly slow: readonly [number, number];
  readonly blank: readonly [number, number];
  /** Memory slots are two pixels long, and go by the counter's upper eight bits. These are free outside the picture. */
  readonly borderSlots: readonly number[];
}

const H32: LineLayout = {
  width: 256,
  pixelClocks: 10,
  start: 0x10a,
  jump: [0x127, 0x1d2],
  slow: [0, 0],
  blank: [0x126, 0x00a],
  borderSlots: [0x81, 0x82, 0x90, 0xf3],
};

const H40: LineLayout = {
  width: 320,
  pixelClocks: 8,
  start: 0x14a,
  jump: [0x16c, 0x1c9],
  slow: [0x1cd, 0x1eb],
  blank: [0x166, 0x00b],
  borderSlots: [0xa1, 0xa2, 0xe8],
};

const VERTICAL_INTERRUPT_AT = 0x001;
/** Blanked lines have one more refresh than drawn ones. */
const BLANK_REFRESH_SLOT = 0xfa;

/** By clock within the line: the first slot after it, or a time past the line's end. */
export type SlotTable = Uint16Array;

export class LineTiming {
  readonly width: number;
  readonly slotClocks: number;
  /** By clock: the eight bits that a program can read. */
  readonly hCounter = new Uint8Array(LINE_CLOCKS);
  readonly blankStart: number;
  readonly blankEnd: number;
  readonly verticalInterrupt: number;
  /** The slots that drawing leaves to the ports: 16 or 18. */
  readonly drawnSlots: SlotTable;
  /** All but the refreshes: 166 or 204. */
  readonly blankSlots: SlotTable;
  /** When DMA can read the 68000's bus. A refresh costs it two slots, which leaves 161 or 198. */
  readonly busSlots: SlotTable;

  constructor(layout: LineLayout) {
    const clockOf = new Map<number, number>();
    for (let clock = 0, pixel = layout.start; clock < LINE_CLOCKS; ) {
      clockOf.set(pixel, clock);
      this.hCounter.fill(pixel >> 1, clock);
      clock += pixel >= layout.slow[0] && pixel < layout.slow[1] ? 10 : layout.pixelClocks;
      pixel = pixel === layout.jump[0] ? layout.jump[1] : (pixel + 1) & 0x1ff;
    }
    const at = (pixel: number): number => clockOf.get(pixel) ?? 0;
    this.width = layout.width;
    this.slotClocks = layout.pixelClocks * 2;
    this.blankStart = at(layout.blank[0]);
    this.blankEnd = at(layout.blank[1]);
    this.verticalInterrupt = at(VERTICAL_INTERRUPT_AT);

    const table = (isFree: (slot: number) => boolean): SlotTable => {
      const next = new Uint16Array(LINE_CLOCKS + 1).fill(LINE_CLOCKS + 1);
      let from = 0;
      for (const [pixel, clock] of clockOf) {
        if (!(pixel & 1 && isFree(pixel >> 1))) continue;
        next.fill(clock, from, clock);
        from = clock;
      }
      return next;
    };
    // Each two cells of picture have one spare slot, and every fourth of those refreshes the memory.
    const isSpare = (slot: number): boolean => slot < layout.width / 2 && slot % 8 === 2;
    const isRefresh = (slot: number): boolean => (isSpare(slot) && slot % 32 === 26) || slot === BLANK_REFRESH_SLOT;
    this.drawnSlots = table((slot) => (isSpare(slot) && !isRefresh(slot)) || layout.borderSlots.includes(slot));
    this.blankSlots = table((slot) => !isRefresh(slot));
    this.busSlots = table((slot) => !isRefresh(slot) && !isRefresh(slot - 1));
  }
}

let timings: readonly [LineTiming, LineTiming] | undefined;

export function lineTiming(wide: boolean): LineTiming {
  timings ??= [new LineTiming(H32), new LineTiming(H40)];
  return timings[wide ? 1 : 0];
}
