import type { State, Stateful } from '../common/state.js';

/** Bits 2-4 of a sprite's attribute byte have no cells. */
const ATTRIBUTE_BITS = 0xe3;
const SECONDARY_SIZE = 32;
const ROW_SIZE = 8;
const VISIBLE_LINES = 240;

/** Sprite memory, and the search that copies the next line's first eight sprites into secondary OAM. */
export class Oam implements Stateful {
  readonly primary = new Uint8Array(256);
  readonly secondary = new Uint8Array(SECONDARY_SIZE).fill(0xff);
  /** $2003, which is also the search's own pointer. */
  address = 0;
  /** The byte last moved, which is what $2004 shows during rendering. */
  buffer = 0;
  /** 8 or 16 lines. */
  spriteHeight = 8;
  overflow = false;
  /** The first sprite that the search looked at is in range, and so counts as sprite 0. */
  foundFirst = false;
  /** The row that will be overwritten when rendering resumes. */
  damagedRow = 0;

  private filled = 0;
  /** Bytes still to come of a sprite that is in range. */
  private toCopy = 0;
  private finished = false;
  /** By line: how many sprites are in range. Worked out when first wanted after a change. */
  private readonly crowd = new Uint8Array(256 + 16);
  private crowdHeight = 0;

  write(value: number): void {
    this.primary[this.address] = (this.address & 3) === 2 ? value & ATTRIBUTE_BITS : value;
    this.address = (this.address + 1) & 0xff;
    this.crowdHeight = 0;
  }

  inRange(y: number, line: number): boolean {
    return line >= y && line < y + this.spriteHeight;
  }

  /** One of dots 1-256: secondary OAM is wiped, then filled. Odd dots read, even dots write. */
  searchDot(dot: number, line: number): void {
    if (dot <= 64) {
      this.buffer = 0xff;
      if ((dot & 1) === 0) this.secondary[(dot - 1) >> 1] = 0xff;
      this.endSearch();
    } else if (dot & 1) {
      this.buffer = this.primary[this.address];
    } else {
      this.examine(dot, line);
    }
  }

  /** From the odd dot `from` up to the odd dot `to`. */
  searchSpan(from: number, to: number, line: number): void {
    if (to - from === 256 && this.address === 0) {
      this.searchLine(line);
      return;
    }
    for (let dot = from + 1; dot < to; dot += 2) {
      if (dot <= 64) {
        this.searchDot(dot, line);
      } else {
        this.buffer = this.primary[this.address];
        this.examine(dot, line);
      }
    }
  }

  /** A whole search from address 0. It leaves out the pointers and the buffer, which the next dot resets. */
  private searchLine(line: number): void {
    const { primary, secondary } = this;
    secondary.fill(0xff);
    this.foundFirst = this.inRange(primary[0], line);
    let filled = 0;
    let at = 0;
    const wanted = 4 * Math.min(8, this.crowds()[line]);
    for (; filled < wanted; at += 4) {
      if (!this.inRange(primary[at], line)) continue;
      for (let byte = 0; byte < 4; byte++) secondary[filled++] = primary[at + byte];
    }
    if (filled < SECONDARY_SIZE) {
      // Each Y is written before it is judged, so the last one stays behind.
      if (at < 256) secondary[filled] = primary[252];
      return;
    }
    for (; at < 256 && !this.overflow; at = faultyStep(at)) this.overflow = this.inRange(primary[at], line);
  }

  endSearch(): void {
    this.filled = 0;
    this.toCopy = 0;
    this.finished = false;
  }

  /** The first line from `line` on whose search could set the overflow flag or, if that matters, find sprite 0. */
  nextEventLine(line: number, spriteZero: boolean): number {
    const crowd = this.crowds();
    for (; line < VISIBLE_LINES; line++) {
      if ((crowd[line] >= 8 && !this.overflow) || (spriteZero && this.inRange(this.primary[0], line))) break;
    }
    return line;
  }

  /** Rendering stops before `dot`. The row select is left at secondary OAM's address, which shares it. */
  interrupt(dot: number): void {
    if (dot === 0 || dot > 320) this.damagedRow = 0;
    else if (dot <= 64) this.damagedRow = (dot - 1) >> 1;
    else if (dot <= 256) this.damagedRow = (this.filled + 3) & 0x1c;
    else this.damagedRow = fetchedByte(dot);
  }

  /** Rendering resumes, and row 0 is copied over that row. */
  resume(): void {
    this.primary.copyWithin(this.damagedRow * ROW_SIZE, 0, ROW_SIZE);
    this.secondary[this.damagedRow] = this.secondary[0];
    this.damagedRow = 0;
    this.crowdHeight = 0;
  }

  sync(state: State): void {
    state.array('primary', this.primary);
    state.array('secondary', this.secondary);
    this.address = state.number('address', this.address);
    this.buffer = state.number('buffer', this.buffer);
    this.overflow = state.flag('overflow', this.overflow);
    this.foundFirst = state.flag('foundFirst', this.foundFirst);
    this.damagedRow = state.number('damagedRow', this.damagedRow);
    this.filled = state.number('filled', this.filled);
    this.toCopy = state.number('toCopy', this.toCopy);
    this.finished = state.flag('finished', this.finished);
    this.crowdHeight = 0;
  }

  /** An even dot of the search proper, which judges or copies the byte just read. */
  private examine(dot: number, line: number): void {
    const inRange = this.inRange(this.buffer, line);
    if (dot === 66) this.foundFirst = inRange;
    const full = this.filled === SECONDARY_SIZE;
    // Once there is nothing to store, the write turns into a read.
    if (full || this.finished) this.buffer = this.secondary[this.filled % SECONDARY_SIZE];
    else this.secondary[this.filled] = this.buffer;

    let next = this.address + 1;
    if (this.finished || (this.toCopy === 0 && !inRange)) {
      next = full && !this.finished ? faultyStep(this.address) : (this.address + 4) & ~3;
    } else {
      this.toCopy = (this.toCopy - 1) & 3;
      if (full) this.overflow = true;
      else this.filled++;
      // X goes through the same comparison as Y, which matters only to a search that is out of step.
      if (this.toCopy === 0 && (full || !inRange)) next &= ~3;
      if (this.toCopy === 0 && full) this.finished = true;
    }
    if (next > 0xff) this.finished = true;
    this.address = next & 0xff;
  }

  private crowds(): Uint8Array {
    const { crowd, primary, spriteHeight } = this;
    if (this.crowdHeight === spriteHeight) return crowd;
    this.crowdHeight = spriteHeight;
    crowd.fill(0);
    for (let at = 0; at < 256; at += 4) {
      for (let row = 0; row < spriteHeight; row++) crowd[primary[at] + row]++;
    }
    return crowd;
  }
}

/** With eight sprites found, the search steps to the next sprite and, wrongly, to its next byte as well. */
function faultyStep(address: number): number {
  return ((address + 4) & ~3) | ((address + 1) & 3);
}

/** The byte of secondary OAM that is read on one of dots 257-320: Y, tile, attributes, then X five times. */
export function fetchedByte(dot: number): number {
  return ((dot - 257) >> 3) * 4 + Math.min((dot - 257) & 7, 3);
}
