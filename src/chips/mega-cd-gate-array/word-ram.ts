/**
 * The 256 KB that the two processors pass between them. In 2M mode one of them has all of it. In 1M mode each has one
 * of two banks, which are the even and the odd words, and sees it a second time in a form made for graphics: the main
 * processor as VDP cells, the sub processor as one dot a byte.
 */
import type { State, Stateful } from '../common/state.js';

export const WORD_RAM_SIZE = 0x4_0000;
export const BANK_SIZE = 0x2_0000;

/** The memory mode register. */
const RET = 0x01;
const DMNA = 0x02;
const MODE_1M = 0x04;

/** Which dots a write may replace. */
export enum Priority {
  Off,
  /** Only those that are 0. */
  Underwrite,
  /** Any, but not with 0. */
  Overwrite,
  Prohibited,
}

/**
 * The cell view shows a bank as five pictures, each 512 dots wide and 256, 128, 64, 32 and 32 lines high. Addresses
 * run down a column of cells, four bytes a line, as the VDP wants its patterns.
 */
function cellToLinear(offset: number): number {
  const lineBits = 8 - Math.min(3, Math.clz32(~offset << 15));
  const inPicture = (0x100 << lineBits) - 1;
  const line = (offset >> 2) & ((1 << lineBits) - 1);
  const column = (offset >> (2 + lineBits)) & 63;
  return (offset & ~inPicture) | (line << 8) | (column << 2) | (offset & 3);
}

const inBank = (bank: number, offset: number): number => ((offset & (BANK_SIZE - 2)) << 1) | (bank << 1) | (offset & 1);

export class WordRam implements Stateful {
  /** As 2M mode shows it. */
  readonly bytes = new Uint8Array(WORD_RAM_SIZE);
  split = false;
  priority = Priority.Off;
  /** Who has it in 2M mode. This goes on following DMNA and RET in 1M mode. */
  givenToSub = false;
  /** In 1M mode. */
  mainBank = 1;

  private swapRequested = false;

  get mainHasAccess(): boolean {
    return this.split || !this.givenToSub;
  }

  get subHasAccess(): boolean {
    return this.split || this.givenToSub;
  }

  /** The MODE, DMNA and RET bits, which both processors see alike. */
  get mode(): number {
    if (this.split) return MODE_1M | (this.swapRequested ? DMNA : 0) | this.mainBank;
    return this.givenToSub ? DMNA : RET;
  }

  /** In 1M mode it is a 0 in DMNA that asks for the swap. */
  writeModeFromMain(value: number): void {
    if (value & DMNA) this.givenToSub = true;
    else if (this.split) this.swapRequested = true;
  }

  writeModeFromSub(value: number): void {
    if ((value & RET) !== this.mainBank) this.swapRequested = false;
    if (value & RET) this.givenToSub = false;
    this.mainBank = value & RET;
    this.split = (value & MODE_1M) !== 0;
    this.priority = (value >> 3) & 3;
  }

  /** Where in `bytes` an offset into the main processor's 256 KB lies. */
  mainIndex(offset: number): number {
    if (!this.split) return offset;
    return inBank(this.mainBank, offset < BANK_SIZE ? offset : cellToLinear(offset - BANK_SIZE));
  }

  /** The same for the sub processor's plain view, in which DMA also writes. */
  subIndex(offset: number): number {
    return this.split ? inBank(this.mainBank ^ 1, offset) : offset & (WORD_RAM_SIZE - 1);
  }

  /** Dots are numbered two to a byte of the sub processor's plain view, the high half first. */
  readDot(dot: number): number {
    return (this.bytes[this.subIndex(dot >> 1)] >> (dot & 1 ? 0 : 4)) & 15;
  }

  writeDot(dot: number, colour: number): void {
    const index = this.subIndex(dot >> 1);
    const shift = dot & 1 ? 0 : 4;
    const byte = this.bytes[index];
    if (this.priority !== Priority.Off && !this.mayReplace((byte >> shift) & 15, colour)) return;
    this.bytes[index] = (byte & ~(15 << shift)) | (colour << shift);
  }

  sync(state: State): void {
    state.array('bytes', this.bytes);
    this.split = state.flag('split', this.split);
    this.priority = state.number('priority', this.priority);
    this.givenToSub = state.flag('givenToSub', this.givenToSub);
    this.mainBank = state.number('mainBank', this.mainBank) & 1;
    this.swapRequested = state.flag('swapRequested', this.swapRequested);
  }

  private mayReplace(old: number, colour: number): boolean {
    return this.priority === Priority.Underwrite ? old === 0 : this.priority === Priority.Overwrite && colour !== 0;
  }
}
