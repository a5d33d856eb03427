/**
 * Which pages of a bus show the same bytes on two cartridges. Those are read at full speed, and only the rest are
 * compared read by read. A verdict on two stretches of memory is kept until one of them is written, so switching
 * between banks that were seen before compares nothing.
 */
import type { PageTable } from '../../chips/common/page-table.js';

/** One page's worth of a memory. */
export class Stretch {
  readonly pairs = new Map<Stretch, Pair>();

  constructor(readonly bytes: Uint8Array) {}
}

class Pair {
  stale = true;
  /** Where they were last seen to differ, or -1. */
  private witness = -1;

  constructor(
    private readonly left: Uint8Array,
    private readonly right: Uint8Array,
  ) {}

  get same(): boolean {
    const { left, right } = this;
    if (this.stale && (this.witness < 0 || left[this.witness] === right[this.witness])) {
      let at = left.length - 1;
      while (at >= 0 && left[at] === right[at]) at--;
      this.witness = at;
    }
    this.stale = false;
    return this.witness < 0;
  }
}

/** One cartridge's page table, seen as stretches. */
class Side {
  /** By page. */
  readonly shown: (Stretch | undefined)[];
  revision = -1;

  private readonly known = new Map<Uint8Array, Map<number, Stretch>>();

  constructor(readonly table: PageTable) {
    this.shown = table.memory.map(() => undefined);
  }

  /** Looks at the table again, and returns a bit for each page that has changed. */
  update(): number {
    const { table, shown } = this;
    if (this.revision === table.revision) return 0;
    this.revision = table.revision;
    let changed = 0;
    for (let page = 0; page < shown.length; page++) {
      const memory = table.memory[page];
      const stretch = memory && this.stretchOf(memory, (page << table.pageBits) + table.bias[page]);
      if (stretch !== shown[page]) changed |= 1 << page;
      shown[page] = stretch;
    }
    return changed;
  }

  /** As the page was at the last `update`; $100 if it was unmapped. */
  byteAt(address: number): number {
    const { pageBits } = this.table;
    return this.shown[address >> pageBits]?.bytes[address & ((1 << pageBits) - 1)] ?? 0x100;
  }

  private stretchOf(memory: Uint8Array, offset: number): Stretch {
    const stretches = this.known.get(memory) ?? new Map<number, Stretch>();
    let stretch = stretches.get(offset);
    if (!stretch) {
      stretch = new Stretch(memory.subarray(offset, offset + (1 << this.table.pageBits)));
      this.known.set(memory, stretches.set(offset, stretch));
    }
    return stretch;
  }
}

export class PagePairs {
  private readonly left: Side;
  private readonly right: Side;

  constructor(left: PageTable, right: PageTable) {
    this.left = new Side(left);
    this.right = new Side(right);
  }

  /** Follows both tables, and returns a bit for each page that either has mapped anew. */
  update(): number {
    return this.left.update() | this.right.update();
  }

  same(page: number): boolean {
    return this.pairAt(page)?.same ?? false;
  }

  /** Both sides' bytes at `address`, as one number that changes when either is written. */
  glance(address: number): number {
    return (this.left.byteAt(address) << 9) | this.right.byteAt(address);
  }

  alikeAt(address: number): boolean {
    return this.left.byteAt(address) === this.right.byteAt(address);
  }

  /** What the page shows on the sides that have it mapped. */
  stretchesAt(page: number): Stretch[] {
    return [this.left.shown[page], this.right.shown[page]].filter((stretch) => stretch !== undefined);
  }

  /**
   * A byte of this page has changed, on one side or both, and is now `alike` on the two or not.
   * Returns whether any verdict may have changed with it.
   */
  written(page: number, alike: boolean): boolean {
    const pair = this.pairAt(page);
    const kept = alike && pair?.same ? pair : undefined;
    const left = forgetVerdicts(this.left.shown[page], kept);
    return forgetVerdicts(this.right.shown[page], kept) || left;
  }

  private pairAt(page: number): Pair | undefined {
    const left = this.left.shown[page];
    const right = this.right.shown[page];
    if (!left || !right) return undefined;
    let pair = left.pairs.get(right);
    if (!pair) {
      pair = new Pair(left.bytes, right.bytes);
      left.pairs.set(right, pair);
      right.pairs.set(left, pair);
    }
    return pair;
  }
}

function forgetVerdicts(stretch: Stretch | undefined, kept: Pair | undefined): boolean {
  if (!stretch || stretch.pairs.size === (kept ? 1 : 0)) return false;
  for (const pair of stretch.pairs.values()) if (pair !== kept) pair.stale = true;
  return true;
}
