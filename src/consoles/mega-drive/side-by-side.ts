/**
 * Puts a device and the game's own cartridge on the same bus. Both take every write; the device answers the reads, and
 * those that the cartridge would have answered otherwise are reported. A page is read directly, at no cost, for as long
 * as both show the same bytes there. The expansion port's addresses are the device's alone.
 */
import type { SampleSource } from '../../chips/common/sound-buffer.js';
import type { State } from '../../chips/common/state.js';
import {
  type BusMaster,
  CARTRIDGE_END,
  type MegaDriveCartridge,
  PAGE_BITS,
  PAGE_SIZE,
  PageTable,
  SLOT_END,
  SLOT_PAGES,
  type SlotHost,
  TIME_REGISTERS,
} from './slot.js';

/** Four times the words of the largest save RAM. A game that uses its ROM area as RAM can write far more. */
const REMEMBERED_WRITES = 0x20000;

interface SlotAccess {
  readonly frame: number;
  readonly pc: number;
  readonly address: number;
  readonly value: number;
}

/** A read to which the device gave `value`, and the game's own cartridge `expected`. */
export interface Difference extends SlotAccess {
  /** In bytes. */
  readonly size: 1 | 2;
  readonly master: BusMaster;
  readonly expected: number;
  /** The write that stored something at this address, or that changed what one of the two shows there. */
  readonly cause?: SlotAccess;
}

interface SideBySideOptions {
  /** Asked when a read differs: whether the device is meant to answer in its own way there, now. */
  ignores?(address: number): boolean;
  /** Gets the first difference in each 64 KiB page, and another for each further instruction that causes one there. */
  onDifference(difference: Difference): void;
}

export class SideBySide implements MegaDriveCartridge {
  readonly pages = new PageTable();

  private host!: SlotHost;
  /** By page: one side has changed since the two were last compared. */
  private readonly stale = new Uint8Array(SLOT_PAGES).fill(1);
  /** By page: the write during which one side last changed. */
  private readonly remappedBy: (SlotAccess | undefined)[] = new Array(SLOT_PAGES).fill(undefined);
  /** By the address of a word: the last write to it. */
  private readonly writtenBy = new Map<number, SlotAccess>();
  private writing: SlotAccess | undefined;
  /** Which pairs of pages hold the same bytes, so that switching banks does not compare them again. */
  private readonly verdicts = new Map<Uint8Array, Map<Uint8Array, Map<number, boolean>>>();
  private readonly reported = new Set<number>();

  constructor(
    private readonly device: MegaDriveCartridge,
    private readonly reference: MegaDriveCartridge,
    private readonly options: SideBySideOptions,
  ) {
    device.pages.onChange = reference.pages.onChange = (page) => {
      this.remappedBy[page] = this.writing;
      this.review(page);
    };
    for (let page = 0; page < SLOT_PAGES; page++) this.review(page);
  }

  get cdAttached(): boolean | undefined {
    return this.device.cdAttached;
  }

  get sampleSource(): SampleSource | undefined {
    return this.device.sampleSource;
  }

  connect(host: SlotHost): void {
    this.host = host;
    this.device.connect(host);
    this.reference.connect(host);
  }

  read8(address: number): number {
    return this.read(address, 1);
  }

  read16(address: number): number {
    return this.read(address, 2);
  }

  write8(address: number, value: number): void {
    this.beginWrite(address, value);
    this.device.write8(address, value);
    this.reference.write8(address, value);
    this.endWrite(address);
  }

  write16(address: number, value: number): void {
    this.beginWrite(address, value);
    this.device.write16(address, value);
    this.reference.write16(address, value);
    this.endWrite(address);
  }

  endFrame(clocks: number): void {
    this.device.endFrame?.(clocks);
    this.reference.endFrame?.(clocks);
  }

  reset(): void {
    this.device.reset();
    this.reference.reset();
  }

  sync(state: State): void {
    this.device.sync(state);
    state.part('reference', this.reference);
    if (state.loading) this.forgetVerdicts();
  }

  private read(address: number, size: 1 | 2): number {
    const value = readFrom(this.device, address, size);
    if (!isCompared(address)) return value;
    if (address < CARTRIDGE_END && this.stale[address >> PAGE_BITS]) this.compare(address >> PAGE_BITS);
    const expected = readFrom(this.reference, address, size);
    if (value !== expected && !this.options.ignores?.(address)) this.report(address, size, value, expected);
    return value;
  }

  private report(address: number, size: 1 | 2, value: number, expected: number): void {
    const cause = this.causeOf(address);
    const key = (cause?.pc ?? 1) * 256 + (address >> PAGE_BITS);
    if (this.reported.has(key)) return;
    this.reported.add(key);
    const { frame, pc, master } = this.host;
    this.options.onDifference({ frame, pc, address, size, master, value, expected, cause });
  }

  /** Where one side shows plain memory and the other does not, a switch is the likelier cause; otherwise a store. */
  private causeOf(address: number): SlotAccess | undefined {
    const written = this.writtenBy.get(address & ~1);
    if (address >= SLOT_END) return written;
    const page = address >> PAGE_BITS;
    const alike = !this.device.pages.memory[page] === !this.reference.pages.memory[page];
    return alike ? (written ?? this.remappedBy[page]) : (this.remappedBy[page] ?? written);
  }

  private beginWrite(address: number, value: number): void {
    if (!isCompared(address)) return;
    this.writing = { frame: this.host.frame, pc: this.host.pc, address, value };
    if (this.writtenBy.size === REMEMBERED_WRITES) this.writtenBy.clear();
    this.writtenBy.set(address & ~1, this.writing);
  }

  /** A write may have landed in memory that one side shows directly. */
  private endWrite(address: number): void {
    this.writing = undefined;
    const page = address >> PAGE_BITS;
    if (address >= CARTRIDGE_END || !this.device.pages.memory[page] || !this.reference.pages.memory[page]) return;
    if (this.stale[page]) this.compare(page);
    if (!this.pages.memory[page]) return;
    if (readFrom(this.device, address & ~1, 2) !== readFrom(this.reference, address & ~1, 2)) this.forgetVerdicts();
  }

  private forgetVerdicts(): void {
    this.verdicts.clear();
    for (let page = 0; page < SLOT_PAGES; page++) this.review(page);
  }

  /** A cartridge page is taken off the direct path until the next read of it has compared the two sides. */
  private review(page: number): void {
    this.stale[page] = 1;
    this.show(page, page >= CARTRIDGE_END >> PAGE_BITS);
  }

  private show(page: number, direct: boolean): void {
    const memory = this.device.pages.memory[page];
    if (direct && memory) this.pages.map(page << PAGE_BITS, PAGE_SIZE, memory, this.device.pages.offset[page]);
    else this.pages.unmap(page << PAGE_BITS, PAGE_SIZE);
  }

  private compare(page: number): void {
    this.stale[page] = 0;
    const ours = this.device.pages.memory[page];
    const theirs = this.reference.pages.memory[page];
    if (!ours || !theirs) return;
    const from = this.device.pages.offset[page];
    const to = this.reference.pages.offset[page];
    const byMemory = entry(this.verdicts, ours, () => new Map<Uint8Array, Map<number, boolean>>());
    const byOffsets = entry(byMemory, theirs, () => new Map<number, boolean>());
    this.show(
      page,
      entry(byOffsets, from * theirs.length + to, () => samePage(ours, from, theirs, to)),
    );
  }
}

function isCompared(address: number): boolean {
  return address < CARTRIDGE_END || (address & ~0xff) === TIME_REGISTERS;
}

function readFrom(cartridge: MegaDriveCartridge, address: number, size: 1 | 2): number {
  const memory = address < SLOT_END ? cartridge.pages.memory[address >> PAGE_BITS] : undefined;
  if (!memory) return size === 1 ? cartridge.read8(address) : cartridge.read16(address);
  const at = cartridge.pages.offset[address >> PAGE_BITS] + (address & (PAGE_SIZE - 1));
  return size === 1 ? memory[at] : (memory[at] << 8) | memory[at + 1];
}

function samePage(a: Uint8Array, aOffset: number, b: Uint8Array, bOffset: number): boolean {
  for (let at = 0; at < PAGE_SIZE; at++) if (a[aOffset + at] !== b[bOffset + at]) return false;
  return true;
}

function entry<K, V>(map: Map<K, V>, key: K, make: () => V): V {
  const value = map.get(key) ?? make();
  map.set(key, value);
  return value;
}
