/** Draws one line of the two scrolling planes and the window. */
import type { State, Stateful } from '../common/state.js';
import { attributesOf, cellIndex, FLIP_Y, type Layer, newLayer, patternRow, spill } from './layer.js';
import {
  BLOCK_BITS,
  COLUMN_SCROLL,
  MODE_3,
  PLANE_A_TABLE,
  PLANE_B_TABLE,
  PLANE_SIZE,
  SCROLL_TABLE,
  type VdpMemory,
  WINDOW_TABLE,
  WINDOW_X,
  WINDOW_Y,
} from './memory.js';

const A = 0;
const B = 1;

/** By the width field of `PLANE_SIZE`. The forbidden value 2 repeats the first row. */
const COLUMN_MASKS = [31, 63, 31, 127];
const ROW_BYTES = [64, 128, 0, 256];
/** By the low bits of `MODE_3`: the bits of the line number that choose an entry of the scroll table. */
const SCROLL_LINE_MASKS = [0x00, 0x07, 0xf8, 0xff];

export class Planes implements Stateful {
  /** Plane A, with the window in place of its share. */
  readonly a = newLayer();
  readonly b = newLayer();
  /** For each plane, this line's vertical scroll in the high word and its horizontal scroll in the low. */
  readonly scroll = new Int32Array(2);

  constructor(private readonly memory: VdpMemory) {}

  /** The chip takes a line's scroll values before a line interrupt's handler can change them. */
  latchScroll(line: number): void {
    const { registers, vramView, vsram } = this.memory;
    const entry = ((registers[SCROLL_TABLE] & 0x3f) << 10) + (line & SCROLL_LINE_MASKS[registers[MODE_3] & 3]) * 4;
    for (let plane = A; plane <= B; plane++) {
      this.scroll[plane] = (vsram[plane] << 16) | (vramView.getUint16(entry + plane * 2) & 0x3ff);
    }
  }

  /** `rowBits` is 3, or 4 where cells are 16 rows high and `y` counts the rows of both fields. */
  draw(y: number, rowBits: number): void {
    const { registers, cells } = this.memory;
    this.drawPlane(this.b, B, (registers[PLANE_B_TABLE] & 7) << 13, 0, cells, y, rowBits);

    const below = y >> rowBits >= (registers[WINDOW_Y] & 0x1f);
    if (below === registers[WINDOW_Y] >= 0x80) {
      this.drawWindow(0, cells, y, rowBits);
      return;
    }
    const table = (registers[PLANE_A_TABLE] & 0x38) << 10;
    const split = Math.min((registers[WINDOW_X] & 0x1f) * 2, cells);
    const right = registers[WINDOW_X] >= 0x80;
    this.drawPlane(this.a, A, table, right ? 0 : split, right ? split : cells, y, rowBits);
    this.drawWindow(right ? split : 0, right ? cells : split, y, rowBits);
  }

  sync(state: State): void {
    state.array('scroll', this.scroll);
  }

  /** Fills the screen's cells `from` up to `to`, and spoils the one before them. */
  private drawPlane(
    layer: Layer,
    plane: number,
    table: number,
    from: number,
    to: number,
    y: number,
    rowBits: number,
  ): void {
    const { registers, vramView, vsram, readers, wide } = this.memory;
    const size = registers[PLANE_SIZE];
    const columnMask = COLUMN_MASKS[size & 3];
    const rowBytes = ROW_BYTES[size & 3];
    const rowMask = ((size & 0x30) << 1) | 31;
    const lastRow = (1 << rowBits) - 1;
    const byColumn = (registers[MODE_3] & COLUMN_SCROLL) !== 0;
    const scrollX = this.scroll[plane] & 0x3ff;
    const strip = 1 << (y >> rowBits);
    const bits = (scrollX & 7) * 4;
    // Cells are fetched in pairs, which start up to 15 pixels to the right of the screen's own.
    const lag = (scrollX >> 3) & 1;

    let lastColors = 0;
    let lastAttributes = 0;
    for (let cell = from - 1; cell < to; ) {
      const pair = (cell - lag) >> 1;
      let scrollY = this.scroll[plane] >> 16;
      // The pair that is partly off the left edge has no scroll value of its own.
      if (byColumn) scrollY = pair >= 0 ? vsram[pair * 2 + plane] : wide ? vsram[38] & vsram[39] : 0;
      // The pair that is partly under a window on the left is not fetched, and shows the names of the next.
      const unfetched = from > 0 && pair * 2 < from;
      const end = byColumn || unfetched ? Math.min(pair * 2 + 2 + lag, to) : to;
      const firstColumn = (unfetched ? 2 : 0) - (scrollX >> 3);
      const names = table | (((((y + scrollY) >> rowBits) & rowMask) * rowBytes) & 0x1fff);
      const row = (y + scrollY) & lastRow;
      noteNames(readers, names, columnMask + 1, strip);

      for (let at = cellIndex(cell); cell < end; cell++, at += 2) {
        const name = vramView.getUint16(names + ((firstColumn + cell) & columnMask) * 2);
        const address = rowAddress(name, row, rowBits);
        readers[address >> BLOCK_BITS] |= strip;
        const colors = patternRow(vramView, address, name);
        const attributes = attributesOf(name);
        layer[at] = spill(lastColors, bits) | (colors >>> bits);
        layer[at + 1] = spill(lastAttributes, bits) | (attributes >>> bits);
        lastColors = colors;
        lastAttributes = attributes;
      }
    }
  }

  private drawWindow(from: number, to: number, y: number, rowBits: number): void {
    const { registers, vramView, readers, wide } = this.memory;
    const table = (registers[WINDOW_TABLE] & (wide ? 0x3c : 0x3e)) << 10;
    const names = table + (y >> rowBits) * (wide ? 128 : 64);
    const row = y & ((1 << rowBits) - 1);
    const strip = 1 << (y >> rowBits);
    const layer = this.a;
    if (from < to) noteNames(readers, names, to, strip);
    for (let cell = from, at = cellIndex(from); cell < to; cell++, at += 2) {
      const name = vramView.getUint16(names + cell * 2);
      const address = rowAddress(name, row, rowBits);
      readers[address >> BLOCK_BITS] |= strip;
      layer[at] = patternRow(vramView, address, name);
      layer[at + 1] = attributesOf(name);
    }
  }
}

function noteNames(readers: Int32Array, address: number, count: number, strip: number): void {
  for (let at = address; at < address + count * 2; at += 1 << BLOCK_BITS) readers[at >> BLOCK_BITS] |= strip;
}

function rowAddress(name: number, row: number, rowBits: number): number {
  const flipped = name & FLIP_Y ? row ^ ((1 << rowBits) - 1) : row;
  return (((name << rowBits) | flipped) << 2) & 0xffff;
}
