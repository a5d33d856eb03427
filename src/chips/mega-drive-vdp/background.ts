/**
 * The planes of every row, merged by priority, and kept from frame to frame. A row is drawn again only if its scroll
 * values differ, or something that it was drawn from has changed.
 */
import { ALL, cellIndex, LAYER_SIZE, MAX_ROWS, opaque, PALETTES, PRIORITY_BIT, select } from './layer.js';
import type { VdpMemory } from './memory.js';
import type { Planes } from './planes.js';

/** A merged attribute has `PRIORITY_BIT` where the pixel hides low sprites, and this bit where no shadow falls. */
export const LIT_BIT = 3;

/** No scroll values look like this. */
const UNDRAWN = -1;

export class Background {
  /** A layer for each row. */
  readonly rows = new Int32Array(MAX_ROWS * LAYER_SIZE);

  /** For each row, the scroll values of plane A and of plane B with which it was drawn. */
  private readonly drawnWith = new Int32Array(MAX_ROWS * 2).fill(UNDRAWN);

  constructor(
    private readonly memory: VdpMemory,
    private readonly planes: Planes,
  ) {}

  /** Brings row `y` up to date, and tells whether that took any drawing. */
  update(y: number, rowBits: number): boolean {
    const { drawnWith, planes } = this;
    if (this.memory.staleStrips !== 0) this.forgetStaleRows(rowBits);
    if (drawnWith[y * 2] === planes.scroll[0] && drawnWith[y * 2 + 1] === planes.scroll[1]) return false;
    drawnWith[y * 2] = planes.scroll[0];
    drawnWith[y * 2 + 1] = planes.scroll[1];
    planes.draw(y, rowBits);
    this.merge(y * LAYER_SIZE);
    return true;
  }

  private forgetStaleRows(rowBits: number): void {
    for (let strips = this.memory.staleStrips; strips !== 0; strips &= strips - 1) {
      const strip = 31 - Math.clz32(strips & -strips);
      this.drawnWith.fill(UNDRAWN, (strip << rowBits) * 2, ((strip + 1) << rowBits) * 2);
    }
    this.memory.staleStrips = 0;
  }

  private merge(row: number): void {
    const { rows } = this;
    const { a, b } = this.planes;
    for (let at = cellIndex(0), end = cellIndex(this.memory.cells); at < end; at += 2) {
      const colorsA = a[at];
      const colorsB = b[at];
      const attributesA = a[at + 1];
      const attributesB = b[at + 1];
      const solidA = opaque(colorsA);
      const frontA = solidA & (attributesA >> PRIORITY_BIT);
      const frontB = opaque(colorsB) & (attributesB >> PRIORITY_BIT);
      const showA = frontA | (solidA & ~frontB);
      // A high-priority cell lights its place even where it is transparent.
      const lit = ((attributesA | attributesB) >> PRIORITY_BIT) & ALL;
      rows[row + at] = select(showA, colorsA, colorsB);
      rows[row + at + 1] =
        (select(showA, attributesA, attributesB) & PALETTES) | ((frontA | frontB) << PRIORITY_BIT) | (lit << LIT_BIT);
    }
  }
}
