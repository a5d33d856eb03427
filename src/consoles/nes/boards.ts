/** The games' own cartridges: boards whose whole mapper is one latch, written anywhere in ROM. */
import type { State } from '../../chips/common/state.js';
import { cpuPageTable, type Mirroring, mapNametables, type NesCartridge, type NesSlot, ppuPageTable } from './slot.js';

const PRG_BANK = 0x4000;
const CHR_BANK = 0x2000;
const WORK_RAM_START = 0x6000;
const WORK_RAM_SIZE = 0x2000;
const TRAINER_OFFSET = 0x1000;
const ROM_START = 0x8000;

export interface BoardSpec {
  /** As iNES numbers them. */
  readonly mapper: number;
  readonly submapper?: number;
  readonly prg: Uint8Array;
  /** Empty for a board with 8 KiB of CHR RAM. */
  readonly chr: Uint8Array;
  /** How the board is soldered. */
  readonly mirroring: Mirroring;
  readonly trainer?: Uint8Array;
}

/** What a value of the latch selects: 16 KiB banks at $8000 and $C000, and an 8 KiB bank of CHR. */
interface Selection {
  readonly low: number;
  readonly high: number;
  readonly chr?: number;
  readonly mirroring?: Mirroring;
}

interface Board {
  /** The latch takes writes from here up to `latchEnd`. */
  readonly latchStart: number;
  readonly latchEnd: number;
  /** The ROM stays enabled during a write, and a 0 from either side wins. */
  readonly busConflicts: boolean;
  select(latch: number, lastBank: number): Selection;
}

const ANYWHERE = { latchStart: ROM_START, latchEnd: 0x10000, busConflicts: true };

const BOARDS: Readonly<Record<number, Board>> = {
  // NROM
  0: { latchStart: 0, latchEnd: 0, busConflicts: false, select: () => ({ low: 0, high: 1 }) },
  // UxROM
  2: { ...ANYWHERE, select: (latch, last) => ({ low: latch, high: last }) },
  // CNROM
  3: { ...ANYWHERE, select: (latch) => ({ low: 0, high: 1, chr: latch }) },
  // GxROM
  66: {
    ...ANYWHERE,
    select: (latch) => ({ low: (latch >> 3) & 6, high: ((latch >> 3) & 6) + 1, chr: latch & 3 }),
  },
  // Camerica BF909x
  71: {
    latchStart: 0xc000,
    latchEnd: 0x10000,
    busConflicts: false,
    select: (latch, last) => ({ low: latch & 15, high: last }),
  },
  // UN1ROM
  94: { ...ANYWHERE, select: (latch, last) => ({ low: (latch >> 2) & 7, high: last }) },
  // Irem TAM-S1
  97: {
    latchStart: ROM_START,
    latchEnd: 0xc000,
    busConflicts: false,
    select: (latch, last) => ({ low: last, high: latch & 31, mirroring: latch & 0x80 ? 'vertical' : 'horizontal' }),
  },
  // UNROM with a 74HC08
  180: { ...ANYWHERE, select: (latch) => ({ low: 0, high: latch & 7 }) },
};

export const BOARD_MAPPERS: readonly number[] = Object.keys(BOARDS).map(Number);

export function hasBoard(mapper: number): boolean {
  return mapper in BOARDS;
}

/** `image` in whole banks: a chip smaller than a bank repeats within it, and so does what an odd size leaves over. */
function inWholeBanks(image: Uint8Array, bank: number): Uint8Array {
  if (image.length > 0 && image.length % bank === 0) return image;
  const size = Math.max(1, Math.ceil(image.length / bank)) * bank;
  return Uint8Array.from({ length: size }, (_, at) => image[at % image.length]);
}

/** Every board is given 8 KiB of RAM at $6000, since an iNES header cannot say that there is none. */
export class BoardCartridge implements NesCartridge {
  readonly cpuPages = cpuPageTable();
  readonly ppuPages = ppuPageTable();
  readonly prg: Uint8Array;
  readonly chr: Uint8Array;
  readonly chrIsRam: boolean;
  readonly workRam = new Uint8Array(WORK_RAM_SIZE);
  readonly fourScreenRam: Uint8Array | undefined;
  readonly busConflicts: boolean;
  latch = 0;
  mirroring: Mirroring;

  /** Told of each write that the mapper takes, with the value that it saw. */
  onRegisterWrite: ((register: 'latch' | 'screen', address: number, value: number) => void) | undefined = undefined;

  private readonly board: Board;
  private slot!: NesSlot;

  constructor(private readonly spec: BoardSpec) {
    if (!hasBoard(spec.mapper)) throw new RangeError(`there is no board for mapper ${spec.mapper}`);
    this.board = BOARDS[spec.mapper];
    this.prg = inWholeBanks(spec.prg, PRG_BANK);
    this.chrIsRam = spec.chr.length === 0;
    this.chr = this.chrIsRam ? new Uint8Array(CHR_BANK) : inWholeBanks(spec.chr, CHR_BANK);
    // NES 2.0 gives submapper 1 of these two to boards that disable the ROM during a write.
    this.busConflicts = this.board.busConflicts && !([2, 3].includes(spec.mapper) && spec.submapper === 1);
    this.mirroring = spec.mirroring;
    this.fourScreenRam = spec.mirroring === 'four-screen' ? new Uint8Array(0x1000) : undefined;
    if (spec.trainer) this.workRam.set(spec.trainer, TRAINER_OFFSET);
  }

  connect(slot: NesSlot): void {
    this.slot = slot;
    this.cpuPages.map(WORK_RAM_START, WORK_RAM_SIZE, this.workRam, 0, true);
    this.mapAll();
  }

  cpuRead(_address: number, openBus: number): number {
    return openBus;
  }

  cpuWrite(address: number, value: number): void {
    if (address < WORK_RAM_START) return;
    if (address < ROM_START) {
      this.workRam[address - WORK_RAM_START] = value;
    } else if (address >= this.board.latchStart && address < this.board.latchEnd) {
      this.setLatch(this.busConflicts ? value & this.cpuPages.read(address, 0xff) : value);
      this.onRegisterWrite?.('latch', address, this.latch);
    } else if (this.switchesScreens(address)) {
      this.slot.syncPpu();
      this.mirroring = value & 0x10 ? 'one-screen-1' : 'one-screen-0';
      this.mapAll();
      this.onRegisterWrite?.('screen', address, value);
    }
  }

  ppuRead(_address: number, openBus: number): number {
    return openBus;
  }

  ppuWrite(address: number, value: number): void {
    this.ppuPages.write(address, value);
  }

  sync(state: State): void {
    this.latch = state.number('latch', this.latch);
    this.mirroring = state.text('mirroring', this.mirroring);
    state.array('workRam', this.workRam);
    if (this.chrIsRam) state.array('chrRam', this.chr);
    if (this.fourScreenRam) state.array('fourScreenRam', this.fourScreenRam);
    if (state.loading) this.mapAll();
  }

  /**
   * Camerica's BF9097, submapper 1, picks a single screen at $8000-$9FFF. Where the header does not name the chip,
   * only $9000-$9FFF counts, since games for the other chips write to $8000 as they start.
   */
  private switchesScreens(address: number): boolean {
    return this.spec.mapper === 71 && address < 0xa000 && (this.spec.submapper === 1 || address >= 0x9000);
  }

  private selection(): Selection {
    return this.board.select(this.latch, this.prg.length / PRG_BANK - 1);
  }

  private setLatch(value: number): void {
    const before = this.selection();
    this.latch = value;
    const after = this.selection();
    this.mapPrg(after);
    if (after.chr === before.chr && after.mirroring === before.mirroring) return;
    this.slot.syncPpu();
    this.mapVideo(after);
  }

  private mapAll(): void {
    this.mapPrg(this.selection());
    this.mapVideo(this.selection());
  }

  private mapPrg({ low, high }: Selection): void {
    this.cpuPages.map(ROM_START, PRG_BANK, this.prg, low * PRG_BANK);
    this.cpuPages.map(ROM_START + PRG_BANK, PRG_BANK, this.prg, high * PRG_BANK);
  }

  private mapVideo({ chr = 0, mirroring = this.mirroring }: Selection): void {
    this.ppuPages.map(0, CHR_BANK, this.chr, chr * CHR_BANK, this.chrIsRam);
    this.mirroring = this.fourScreenRam ? 'four-screen' : mirroring;
    mapNametables(this.ppuPages, this.fourScreenRam ?? this.slot.nametableRam, this.mirroring);
  }
}
