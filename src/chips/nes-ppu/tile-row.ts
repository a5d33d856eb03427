/**
 * Eight pixels travel as one 32-bit word, a nibble each, with the leftmost on top. A nibble is an index into one
 * half of palette RAM: two bits of pattern, and above them two bits of attribute.
 */

function spreadBits(place: (bit: number) => number): Int32Array {
  return Int32Array.from({ length: 256 }, (_, plane) => {
    let row = 0;
    for (let bit = 0; bit < 8; bit++) row |= ((plane >> bit) & 1) << (4 * place(bit));
    return row;
  });
}

const SPREAD = spreadBits((bit) => bit);
const SPREAD_FLIPPED = spreadBits((bit) => 7 - bit);

export function tileRow(lowPlane: number, highPlane: number): number {
  return SPREAD[lowPlane] | (SPREAD[highPlane] << 1);
}

export function flippedTileRow(lowPlane: number, highPlane: number): number {
  return SPREAD_FLIPPED[lowPlane] | (SPREAD_FLIPPED[highPlane] << 1);
}

/** The attribute bits of a row that is all in one of the four palettes. */
export function paletteRow(palette: number): number {
  return Math.imul(palette, 0x44444444);
}
