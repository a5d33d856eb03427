import type { State, Stateful } from '../common/state.js';
import type { Oam } from './oam.js';
import { flippedTileRow, tileRow } from './tile-row.js';

const PALETTE = 0x03;
const BEHIND = 0x20;
const FLIP_X = 0x40;
const FLIP_Y = 0x80;

/** A sprite's pixel is 0, or its index in palette RAM with these flags. */
export const PIXEL_INDEX = 0x1f;
export const PIXEL_BEHIND = BEHIND;
export const PIXEL_OF_SPRITE_ZERO = 0x40;

export const SPRITE_UNITS = 8;

/** The eight output units. Each counts down to its sprite's X, then shifts out a row of it. */
export class Sprites implements Stateful {
  /** $0000 or $1000, for sprites of eight lines. */
  patternTable = 0;
  /** Until this is set, late in each line, a unit acts as though its count had run out. */
  counting = false;

  private readonly x = new Uint8Array(SPRITE_UNITS);
  /** Tile rows, without their attribute bits. */
  readonly rows = new Int32Array(SPRITE_UNITS);
  /** What each unit adds to two bits of pattern to make a pixel. */
  readonly tags = new Uint8Array(SPRITE_UNITS);

  constructor(private readonly oam: Oam) {}

  /** Whether what secondary OAM holds for this unit will be drawn. Only eight bits of the line are compared. */
  wants(unit: number, line: number): boolean {
    return this.oam.inRange(this.oam.secondary[unit * 4], line & 0xff);
  }

  /** Where the unit's low plane is. An unused unit fetches as well, from tile $FF. */
  patternAddress(unit: number, line: number): number {
    const { secondary, spriteHeight } = this.oam;
    const tile = secondary[unit * 4 + 1];
    const down = line - secondary[unit * 4];
    const row = secondary[unit * 4 + 2] & FLIP_Y ? ~down : down;
    if (spriteHeight === 8) return this.patternTable | (tile << 4) | (row & 7);
    return ((tile & 1) << 12) | ((tile & 0xfe) << 4) | ((row & 8) << 1) | (row & 7);
  }

  load(unit: number, lowPlane: number, highPlane: number): void {
    const { secondary, foundFirst } = this.oam;
    const attributes = secondary[unit * 4 + 2];
    this.x[unit] = secondary[unit * 4 + 3];
    this.rows[unit] = attributes & FLIP_X ? flippedTileRow(lowPlane, highPlane) : tileRow(lowPlane, highPlane);
    this.tags[unit] =
      0x10 |
      ((attributes & PALETTE) << 2) |
      (attributes & BEHIND) |
      (unit === 0 && foundFirst ? PIXEL_OF_SPRITE_ZERO : 0);
  }

  /** One dot of the picture. The lowest unit with something to show wins, even from behind the background. */
  shift(): number {
    const { x, rows } = this;
    let pixel = 0;
    for (let unit = SPRITE_UNITS - 1; unit >= 0; unit--) {
      if (this.counting && x[unit] !== 0) {
        x[unit]--;
      } else if (rows[unit] !== 0) {
        const pattern = rows[unit] >>> 28;
        if (pattern !== 0) pixel = this.tags[unit] | pattern;
        rows[unit] <<= 4;
      }
    }
    return pixel;
  }

  /** Dots until the unit's next pixel. */
  waitOf(unit: number): number {
    return this.counting ? this.x[unit] : 0;
  }

  /** Leaves a unit as so many calls of `shift` would. */
  skip(unit: number, dots: number): void {
    const waited = Math.min(this.waitOf(unit), dots);
    this.x[unit] -= waited;
    this.rows[unit] = dots - waited < 8 ? this.rows[unit] << (4 * (dots - waited)) : 0;
  }

  /** With rendering off the counters still run, but nothing shifts. */
  wait(dots: number): void {
    if (!this.counting) return;
    for (let unit = 0; unit < SPRITE_UNITS; unit++) this.x[unit] = Math.max(0, this.x[unit] - dots);
  }

  sync(state: State): void {
    this.counting = state.flag('counting', this.counting);
    state.array('x', this.x);
    state.array('rows', this.rows);
    state.array('tags', this.tags);
  }
}
