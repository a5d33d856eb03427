/**
 * Two cartridges in one slot. The device answers the console; the reference, the game's own cartridge, hears the
 * same accesses, has nametable RAM of its own, and is only compared with. Fetches that the PPU throws away are not.
 */
import type { PageTable } from '../../chips/common/page-table.js';
import type { State } from '../../chips/common/state.js';
import { PagePairs, type Stretch } from './page-pairs.js';
import { cpuPageTable, type NesCartridge, type NesSlot, type PpuWatcher, ppuPageTable } from './slot.js';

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

type Cause = Required<Pick<Difference, 'cause' | 'causeBus'>>;

/** Below this on the CPU's bus an ordinary cartridge has nothing, and a device has its registers. */
const CPU_COMPARED_FROM = 0x6000;
const PATTERNS_SIZE = 0x2000;
const UNMAPPED = -1;

const cpuArea = (address: number): Area | undefined =>
  address >= 0x8000 ? 'cpu-rom' : address >= CPU_COMPARED_FROM ? 'cpu-ram' : undefined;
const ppuArea = (address: number): Area => (address < PATTERNS_SIZE ? 'pattern' : 'nametable');

/** One bus: the page table that the console sees, and the writes that could explain a difference. */
class ComparedBus {
  private pairs: PagePairs;
  private readonly reported = new Set<Area | undefined>([undefined]);
  /** By page: the last write that mapped it anew on either side. */
  private readonly remappedBy: (Cause | undefined)[] = [];
  /** By byte of the device's memory: the last write to it, where that could have made a difference. */
  private readonly writtenBy = new Map<Stretch | undefined, Map<number, { by: Cause; alike: boolean }>>();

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

  /** Forgets every verdict, after memory has changed behind the bus. */
  restart(): void {
    this.pairs = new PagePairs(this.device, this.reference);
    this.remappedBy.length = 0;
    this.writtenBy.clear();
    this.follow();
  }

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

  glance(address: number): number {
    return this.pairs.glance(address);
  }

  /** A write has changed what `glance` gives. */
  stored(slot: NesSlot, address: number, value: number): void {
    const alike = this.pairs.alikeAt(address);
    if (!this.pairs.written(address >> this.pages.pageBits, alike)) return;
    const [memory, index] = this.deviceByte(address);
    const writes = this.writtenBy.get(memory) ?? new Map();
    this.writtenBy.set(memory, writes.set(index, { by: causeOf(slot, this.name, address, value), alike }));
    this.routeAll();
  }

  differs(slot: NesSlot, address: number, value: number, expected: number): void {
    const area = this.areaOf(address);
    if (area === undefined || this.reported.has(area)) return;
    this.reported.add(area);
    this.routeAll();
    // A write that both sides took alike shows up at another address only because they are mapped differently.
    const [memory, index] = this.deviceByte(address);
    const write = this.writtenBy.get(memory)?.get(index);
    const by = write && !write.alike ? write.by : (this.remappedBy[address >> this.pages.pageBits] ?? write?.by);
    this.onDifference({ bus: this.name, area, access: accessOf(slot, address, value), expected, ...by });
  }

  private deviceByte(address: number): [Stretch | undefined, number] {
    const { pageBits } = this.pages;
    return [this.pairs.leftStretch(address >> pageBits), address & ((1 << pageBits) - 1)];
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

function causeOf(slot: NesSlot, causeBus: 'CPU' | 'PPU', address: number, value: number): Cause {
  return { cause: accessOf(slot, address, value), causeBus };
}

/** `slot` with some of its wires led elsewhere. */
function rewired(slot: NesSlot, wires: Partial<NesSlot>): NesSlot {
  return {
    nametableRam: slot.nametableRam,
    clockRate: slot.clockRate,
    get cycle() {
      return slot.cycle;
    },
    get frame() {
      return slot.frame;
    },
    get pc() {
      return slot.pc;
    },
    setIrq: (cycle) => slot.setIrq(cycle),
    syncPpu: () => slot.syncPpu(),
    watchPpu: (watcher) => slot.watchPpu(watcher),
    ...wires,
  };
}

export class SideBySide implements NesCartridge {
  readonly cpuPages = cpuPageTable();
  readonly ppuPages = ppuPageTable();

  private readonly cpu: ComparedBus;
  private readonly ppu: ComparedBus;
  private readonly referenceNametables = new Uint8Array(0x800);
  private slot!: NesSlot;

  /** `onDifference` is called for the first differing read in each area. The reference cannot watch or interrupt. */
  constructor(
    private readonly device: NesCartridge,
    private readonly reference: NesCartridge,
    onDifference: (difference: Difference) => void,
  ) {
    this.cpu = new ComparedBus('CPU', this.cpuPages, device.cpuPages, reference.cpuPages, cpuArea, onDifference);
    this.ppu = new ComparedBus('PPU', this.ppuPages, device.ppuPages, reference.ppuPages, ppuArea, onDifference);
  }

  connect(slot: NesSlot): void {
    this.slot = slot;
    this.device.connect(rewired(slot, { watchPpu: (watcher) => slot.watchPpu(watcher && this.followed(watcher)) }));
    this.reference.connect(
      rewired(slot, { nametableRam: this.referenceNametables, setIrq: () => {}, watchPpu: () => {} }),
    );
    // CHR RAM holds anything at power-on, so the reference's may as well hold what the device's does.
    for (let address = 0; address < PATTERNS_SIZE; address++) {
      this.reference.ppuPages.write(address, this.device.ppuPages.read(address, 0));
    }
    this.restart();
  }

  cpuRead(address: number, openBus: number): number {
    const value = readCpu(this.device, address, openBus);
    const expected = readCpu(this.reference, address, openBus);
    if (value !== expected) this.cpu.differs(this.slot, address, value, expected);
    return value;
  }

  cpuWrite(address: number, value: number): void {
    const { cpu, ppu } = this;
    const compared = address >= CPU_COMPARED_FROM;
    const before = compared ? cpu.glance(address) : 0;
    const cpuRevision = cpu.revision;
    const ppuRevision = ppu.revision;
    this.device.cpuWrite(address, value);
    this.reference.cpuWrite(address, value);
    if (compared && cpu.glance(address) !== before) cpu.stored(this.slot, address, value);
    if (cpu.revision !== cpuRevision || ppu.revision !== ppuRevision) {
      this.follow(causeOf(this.slot, 'CPU', address, value));
    }
  }

  ppuRead(address: number, openBus: number): number {
    const value = readPpu(this.device, address, openBus);
    const expected = readPpu(this.reference, address, openBus);
    if (value !== expected) this.ppu.differs(this.slot, address, value, expected);
    return value;
  }

  ppuWrite(address: number, value: number): void {
    const before = this.ppu.glance(address);
    this.device.ppuWrite(address, value);
    this.reference.ppuWrite(address, value);
    if (this.ppu.glance(address) !== before) this.ppu.stored(this.slot, address, value);
  }

  paletteWrite(address: number, value: number): void {
    this.device.paletteWrite?.(address, value);
  }

  reset(): void {
    this.device.reset?.();
    this.reference.reset?.();
    this.follow();
  }

  sync(state: State): void {
    state.part('device', this.device);
    state.part('reference', this.reference);
    state.array('referenceNametables', this.referenceNametables);
    if (state.loading) this.restart();
  }

  private restart(): void {
    this.cpu.restart();
    this.ppu.restart();
  }

  private follow(by?: Cause): void {
    this.cpu.follow(by);
    this.ppu.follow(by);
  }

  /** The device may switch banks on any address that it watches. */
  private followed(watcher: PpuWatcher): PpuWatcher {
    return {
      addressesToIrq: () => watcher.addressesToIrq(),
      ppuAddress: (address, read) => {
        watcher.ppuAddress(address, read);
        this.ppu.follow();
      },
    };
  }
}

function readCpu(cartridge: NesCartridge, address: number, openBus: number): number {
  const value = cartridge.cpuPages.read(address, UNMAPPED);
  return value === UNMAPPED ? cartridge.cpuRead(address, openBus) : value;
}

function readPpu(cartridge: NesCartridge, address: number, openBus: number): number {
  const value = cartridge.ppuPages.read(address, UNMAPPED);
  return value === UNMAPPED ? cartridge.ppuRead(address, openBus) : value;
}
