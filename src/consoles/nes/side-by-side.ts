/**
 * Two cartridges in one slot. The device answers the console; the reference, the game's own cartridge, hears the
 * same accesses, has nametable RAM of its own, and is only compared with. Fetches that the PPU throws away are not.
 */
import type { State } from '../../chips/common/state.js';
import { type Area, type Cause, ComparedBus, causeOf, type Difference } from './compared-bus.js';
import { cpuPageTable, type NesCartridge, type NesSlot, type PpuWatcher, ppuPageTable } from './slot.js';

export type { Area, BusAccess, Difference } from './compared-bus.js';

/** Below this on the CPU's bus an ordinary cartridge has nothing, and a device has its registers. */
const CPU_COMPARED_FROM = 0x6000;
const PATTERNS_SIZE = 0x2000;
const UNMAPPED = -1;

const cpuArea = (address: number): Area | undefined =>
  address >= 0x8000 ? 'cpu-rom' : address >= CPU_COMPARED_FROM ? 'cpu-ram' : undefined;
const ppuArea = (address: number): Area => (address < PATTERNS_SIZE ? 'pattern' : 'nametable');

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
    this.begin();
  }

  /** Compares afresh from here on, as when a BIOS hands over to the game. */
  begin(): void {
    this.referenceNametables.set(this.slot.nametableRam);
    // CHR RAM holds anything at power-on, so the reference's may as well hold what the device's does.
    for (let address = 0; address < PATTERNS_SIZE; address++) {
      this.reference.ppuPages.write(address, this.device.ppuPages.read(address, 0));
    }
    this.cpu.compareAll();
    this.ppu.compareAll();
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
