import type { PageTable } from '../../chips/common/page-table.js';
import { PagePairs, type Stretch } from './page-pairs.js';
import type { NesSlot } from './slot.js';

export interface BusAccess {
  readonly frame: number;
  readonly pc: number;
  readonly address: number;
  readonly value: number;
}

/** $8000-$FFFF and $6000-$7FFF of the CPU; $0000-$1FFF and $2000-$3FFF of the PPU. */
export type Area = 'cpu-rom' | 'cpu-ram' | 'pattern' | 'nametable';

export interface Difference {
  readonly bus: 'CPU' | 'PPU';
  readonly area: Area;
  /** The read, with the device's answer. On the PPU's bus, `pc` is only near the moment of the fetch. */
  readonly access: BusAccess;
  /** The reference's answer. */
  readonly expected: number;
  /** The write that the two took differently. Absent if they differed from the start. */
  readonly cause?: BusAccess;
  /** Which bus that write was on. A PPU write's `pc` is that of the store to $2007. */
  readonly causeBus?: 'CPU' | 'PPU';
}

export type Cause = Required<Pick<Difference, 'cause' | 'causeBus'>>;

interface SuspectWrite {
  readonly order: number;
  /** It left the same byte at its own address on both sides. */
  readonly alike: boolean;
  readonly blame: Cause;
}

/** One bus of two cartridges: the page table that the console sees, and the writes that could explain a difference. */
export class ComparedBus {
  private pairs: PagePairs;
  /** Areas that are no longer compared. What lies in no area never is. */
  private reported = new Set<Area | undefined>([undefined]);
  /** By page: the last write that mapped it anew on either side. */
  private readonly remappedBy: (Cause | undefined)[] = [];
  /** By byte of either side's memory: the last write to it, where that could have made a difference. */
  private readonly writtenBy = new Map<Stretch, SuspectWrite[]>();
  private suspects = 0;

  constructor(
    private readonly name: 'CPU' | 'PPU',
    private readonly pages: PageTable,
    private readonly device: PageTable,
    private readonly reference: PageTable,
    private readonly areaOf: (address: number) => Area | undefined,
    private readonly onDifference: (difference: Difference) => void,
  ) {
    this.pairs = new PagePairs(device, reference);
  }

  /** Takes up again the areas that have differed, from the next `restart` on. */
  compareAll(): void {
    this.reported = new Set([undefined]);
  }

  /** Forgets every verdict, after memory has changed behind the bus. */
  restart(): void {
    this.pairs = new PagePairs(this.device, this.reference);
    this.remappedBy.length = 0;
    this.writtenBy.clear();
    this.follow();
  }

  /** Rises when either side maps a page anew. */
  get revision(): number {
    return this.device.revision + this.reference.revision;
  }

  /** Takes up any change in either page table. */
  follow(by?: Cause): void {
    const changed = this.pairs.update();
    for (let page = 0; changed >> page !== 0; page++) {
      if (((changed >> page) & 1) === 0) continue;
      this.remappedBy[page] = by;
      this.route(page);
    }
  }

  /** Changes when either side's byte at `address` does. */
  glance(address: number): number {
    return this.pairs.glance(address);
  }

  /** A write has changed what `glance` gives. */
  stored(slot: NesSlot, address: number, value: number): void {
    const alike = this.pairs.alikeAt(address);
    const page = address >> this.pages.pageBits;
    if (!this.pairs.written(page, alike)) return;
    // A write that both sides took alike can show at another address only because they are mapped differently.
    const blame = (alike && this.remappedBy[page]) || causeOf(slot, this.name, address, value);
    const write = { order: this.suspects++, alike, blame };
    for (const stretch of this.pairs.stretchesAt(page)) {
      const writes = this.writtenBy.get(stretch) ?? [];
      writes[address % stretch.bytes.length] = write;
      this.writtenBy.set(stretch, writes);
    }
    this.routeAll();
  }

  differs(slot: NesSlot, address: number, value: number, expected: number): void {
    const area = this.areaOf(address);
    if (area === undefined || this.reported.has(area)) return;
    this.reported.add(area);
    this.routeAll();
    const access = accessOf(slot, address, value);
    this.onDifference({ bus: this.name, area, access, expected, ...this.blame(address) });
  }

  private blame(address: number): Cause | undefined {
    const page = address >> this.pages.pageBits;
    const [write] = this.pairs
      .stretchesAt(page)
      .flatMap((stretch) => this.writtenBy.get(stretch)?.[address % stretch.bytes.length] ?? [])
      .sort((a, b) => b.order - a.order);
    return write && !write.alike ? write.blame : (this.remappedBy[page] ?? write?.blame);
  }

  private routeAll(): void {
    for (let page = 0; page < this.pages.memory.length; page++) this.route(page);
  }

  private route(page: number): void {
    const size = 1 << this.pages.pageBits;
    if (this.reported.has(this.areaOf(page * size)) || this.pairs.same(page)) {
      this.pages.copy(this.device, page * size, size);
    } else {
      this.pages.unmap(page * size, size);
    }
  }
}

function accessOf({ frame, pc }: NesSlot, address: number, value: number): BusAccess {
  return { frame, pc, address, value };
}

export function causeOf(slot: NesSlot, causeBus: 'CPU' | 'PPU', address: number, value: number): Cause {
  return { cause: accessOf(slot, address, value), causeBus };
}
