/**
 * The renderer works on a cell's eight pixels at once, held as VRAM holds them: a nibble each, the leftmost on top.
 * A layer is one line of such cells, two words to a cell: the pixels' colours, then their attributes.
 */

/** An attribute nibble has the palette in bits 0-1, and the priority in this bit. */
export const PRIORITY_BIT = 2;
/** Bit 0 of every pixel. A set of pixels is a subset of these bits. */
export const ALL = 0x11111111;
export const PALETTES = 0x33333333;

/** 240 lines, at double height. */
export const MAX_ROWS = 480;
export const MAX_CELLS = 40;

/** Drawing a plane spoils the cell to the left of its first. */
const MARGIN = 1;
export const LAYER_SIZE = (MARGIN + MAX_CELLS) * 2;

export type Layer = Int32Array;

export function newLayer(): Layer {
  return new Int32Array(LAYER_SIZE);
}

export function cellIndex(cell: number): number {
  return (cell + MARGIN) * 2;
}

/** The pixels whose colour is not 0. */
export function opaque(colors: number): number {
  const pairs = colors | (colors >>> 2);
  return (pairs | (pairs >>> 1)) & ALL;
}

/** The nibbles of `chosen` for `pixels`, and of `other` for the rest. */
export function select(pixels: number, chosen: number, other: number): number {
  return other ^ ((chosen ^ other) & Math.imul(pixels, 15));
}

/** A name is a word of a name table or a sprite: priority, palette (2 bits), two flips, and a pattern (11 bits). */
export const FLIP_X = 0x0800;
export const FLIP_Y = 0x1000;

export function attributesOf(name: number): number {
  return Math.imul(name >> 13, ALL);
}

/** The row of a pattern at `address`, mirrored if `name` says so. */
export function patternRow(vram: DataView, address: number, name: number): number {
  if (!(name & FLIP_X)) return vram.getInt32(address);
  const reversed = vram.getInt32(address, true);
  return ((reversed & 0x0f0f0f0f) << 4) | ((reversed >>> 4) & 0x0f0f0f0f);
}

/** What moves into the next cell when `word` is shifted right by `bits`, which may be 0. */
export function spill(word: number, bits: number): number {
  return (word << 1) << (31 - bits);
}
