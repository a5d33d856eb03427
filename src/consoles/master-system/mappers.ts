/** The cartridges that games were sold on. */
import type { State } from '../../chips/common/state.js';
import { chipSizeFor, mirrorRom } from '../../chips/mask-rom.js';
import { ASK, BANK_SIZE, type Cartridge, OPEN_BUS, PAGE_BITS, PAGE_SIZE, PageTable } from './slot.js';

export const CARTRIDGE_RAM_SIZE = 0x8000;

export const SLOT_1 = 0x4000;
export const SLOT_2 = 0x8000;

/** The Sega mapper's control register; those of slots 0, 1 and 2 follow it. */
export const SEGA_CONTROL = 0xfffc;
// Its bits
export const BANK_SHIFT = 0x03;
const SECOND_RAM_BANK = 0x04;
const RAM_IN_SLOT_2 = 0x08;
const RAM_OVER_WORK_RAM = 0x10;

export interface MapperRegister {
  readonly name: string;
  readonly powerOn: number;
  meaning(value: number): string;
}

function slotRegister(slot: number, powerOn: number): MapperRegister {
  return { name: `slot ${slot}`, powerOn, meaning: (value) => `bank ${value}` };
}

const CONTROL_REGISTER: MapperRegister = {
  name: 'control',
  powerOn: 0,
  meaning: (value) =>
    value & RAM_IN_SLOT_2 ? `RAM bank ${value & SECOND_RAM_BANK ? 1 : 0} in slot 2` : 'ROM in slot 2',
};

export abstract class MappedCartridge implements Cartridge {
  readonly connector = 'cartridge';
  /** Its memory is the ROM, then the RAM. */
  readonly pages: PageTable;
  readonly ram: Uint8Array;
  /** What each of `registers` holds. */
  readonly values: Uint8Array;
  /** Whether the game has written to cartridge RAM, which a cartridge without any would not show. */
  ramUsed = false;

  constructor(
    image: Uint8Array,
    readonly registers: readonly MapperRegister[],
  ) {
    const romSize = Math.max(BANK_SIZE, chipSizeFor(image.length));
    const memory = new Uint8Array(romSize + CARTRIDGE_RAM_SIZE);
    memory.set(mirrorRom(image, romSize));
    this.pages = new PageTable(memory, romSize);
    this.ram = memory.subarray(romSize);
    this.values = Uint8Array.from(registers, ({ powerOn }) => powerOn);
    this.remap();
  }

  /** Which of `registers` lies at `address`, or -1. */
  abstract registerAt(address: number): number;

  /** Which of `registers` decides what `address` shows, or -1. */
  abstract registerBehind(address: number): number;

  protected abstract remap(): void;

  showsRam(address: number): boolean {
    return this.pages.offsets[address >> PAGE_BITS] >= this.pages.romSize;
  }

  read(): number {
    return OPEN_BUS;
  }

  write(address: number, value: number): void {
    if (this.showsRam(address)) {
      this.pages.memory[this.pages.offsets[address >> PAGE_BITS] + (address & (PAGE_SIZE - 1))] = value;
      this.ramUsed = true;
    }
    const register = this.registerAt(address);
    if (register < 0 || this.values[register] === value) return;
    this.values[register] = value;
    this.remap();
  }

  sync(state: State): void {
    state.array('registers', this.values);
    state.array('ram', this.ram);
    this.ramUsed = state.flag('ramUsed', this.ramUsed);
    this.remap();
  }

  /** Where a bank lies in memory. A number beyond the ROM wraps. */
  protected bank(number: number): number {
    return (number * BANK_SIZE) & (this.pages.romSize - 1);
  }
}

/** The 315-5235: three slots, and two banks of RAM. */
class SegaCartridge extends MappedCartridge {
  constructor(image: Uint8Array) {
    super(image, [CONTROL_REGISTER, slotRegister(0, 0), slotRegister(1, 1), slotRegister(2, 2)]);
  }

  registerAt(address: number): number {
    return address >= SEGA_CONTROL ? address - SEGA_CONTROL : -1;
  }

  registerBehind(address: number): number {
    if (this.showsRam(address)) return 0;
    return address < PAGE_SIZE ? -1 : 1 + (address >> 14);
  }

  protected remap(): void {
    const { pages, values } = this;
    const control = values[0];
    // A shift of 1, 2 or 3 adds 24, 16 or 8 to every bank number.
    const shift = (-8 * (control & BANK_SHIFT)) & 31;
    const ram = pages.romSize + (control & SECOND_RAM_BANK ? BANK_SIZE : 0);
    // The interrupt vectors stay put, whatever slot 0 shows.
    pages.map(0, PAGE_SIZE, 0);
    pages.map(PAGE_SIZE, BANK_SIZE - PAGE_SIZE, this.bank(values[1] + shift) + PAGE_SIZE);
    pages.map(SLOT_1, BANK_SIZE, this.bank(values[2] + shift));
    pages.map(SLOT_2, BANK_SIZE, control & RAM_IN_SLOT_2 ? ram : this.bank(values[3] + shift));
    pages.map(0xc000, BANK_SIZE, control & RAM_OVER_WORK_RAM ? pages.romSize : ASK);
  }
}

/** Each slot is paged by a write to its first byte. Bit 7 of slot 1's register puts 8 KiB of RAM at $A000. */
class CodemastersCartridge extends MappedCartridge {
  constructor(image: Uint8Array) {
    super(image, [slotRegister(0, 0), slotRegister(1, 1), slotRegister(2, 0)]);
  }

  registerAt(address: number): number {
    return address % BANK_SIZE === 0 && address <= SLOT_2 ? address >> 14 : -1;
  }

  registerBehind(address: number): number {
    return this.showsRam(address) ? 1 : address >> 14;
  }

  protected remap(): void {
    const { pages, values } = this;
    const half = BANK_SIZE / 2;
    pages.map(0, BANK_SIZE, this.bank(values[0]));
    pages.map(SLOT_1, BANK_SIZE, this.bank(values[1] & 0x7f));
    pages.map(SLOT_2, half, this.bank(values[2]));
    pages.map(SLOT_2 + half, half, values[1] & 0x80 ? pages.romSize : this.bank(values[2]) + half);
  }
}

/** One register, at $A000, for slot 2. */
class KoreanCartridge extends MappedCartridge {
  constructor(image: Uint8Array) {
    super(image, [slotRegister(2, 2)]);
  }

  registerAt(address: number): number {
    return address === 0xa000 ? 0 : -1;
  }

  registerBehind(address: number): number {
    return address >= SLOT_2 ? 0 : -1;
  }

  protected remap(): void {
    this.pages.map(0, BANK_SIZE, 0);
    this.pages.map(SLOT_1, BANK_SIZE, this.bank(1));
    this.pages.map(SLOT_2, BANK_SIZE, this.bank(this.values[0]));
  }
}

const CARTRIDGES = { sega: SegaCartridge, codemasters: CodemastersCartridge, korean: KoreanCartridge };

export function ownCartridge(image: Uint8Array, mapper: keyof typeof CARTRIDGES): MappedCartridge {
  return new CARTRIDGES[mapper](image);
}
