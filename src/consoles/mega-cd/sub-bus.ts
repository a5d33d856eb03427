/**
 * What the sub processor sees. Only 20 address lines are decoded, so all of it repeats every megabyte.
 *
 *     00000h  program RAM
 *     80000h  word RAM in 2M mode; in 1M mode, its bank as one dot a byte
 *     C0000h  word RAM in 1M mode
 *     E0000h  backup RAM, on odd bytes
 *     F0000h  the PCM chip, on odd bytes
 *     F8000h  the gate array
 */
import type { State, Stateful } from '../../chips/common/state.js';
import { AUTOVECTOR, type M68000Bus, PAGE_SIZE } from '../../chips/m68000/bus.js';
import { M68000 } from '../../chips/m68000/m68000.js';
import {
  BOTH_LANES,
  type GateArray,
  HIGH_LANE,
  LOW_LANE,
  Register,
} from '../../chips/mega-cd-gate-array/gate-array.js';
import { NEVER } from '../../chips/mega-cd-gate-array/schedule.js';
import { WORD_RAM_SIZE } from '../../chips/mega-cd-gate-array/word-ram.js';
import type { Rf5c164 } from '../../chips/rf5c164.js';
import { byteOf } from '../mega-drive/slot.js';

export const PROGRAM_RAM_SIZE = 0x8_0000;
export const BACKUP_RAM_SIZE = 0x2000;

const ADDRESS_MASK = 0xf_ffff;
const WORD_RAM = 0x8_0000;
const WORD_RAM_BANK = 0xc_0000;
const BACKUP_RAM = 0xe_0000;
const PCM = 0xf_0000;
const GATE_ARRAY = 0xf_8000;
const PROTECTION_UNIT = 512;
/** The most words that one instruction writes, with an exception's frame on top. */
const MAX_HELD_WRITES = 40;

export const lanesOf = (address: number): number => (address & 1 ? LOW_LANE : HIGH_LANE);

export interface SubMemories {
  readonly programRam: Uint8Array;
  readonly backupRam: Uint8Array;
  readonly gateArray: GateArray;
  /** The PCM chip, brought up to the present. */
  pcmNow(): Rf5c164;
}

export class SubBus implements M68000Bus, Stateful {
  readonly cpu: M68000 = new M68000(this);
  /**
   * The processor has touched word RAM that the main processor has, and gets no answer until it is handed over. Here
   * the instruction finishes first: its writes are held back, but a read sees the memory as it was.
   */
  waiting = false;

  /** Address, value and lanes of each. */
  private readonly heldWrites = new Int32Array(MAX_HELD_WRITES * 3);
  private heldLength = 0;

  constructor(private readonly unit: SubMemories) {}

  remap(): void {
    const { programRam, gateArray } = this.unit;
    const { wordRam } = gateArray;
    const { reads, writes } = this.cpu.map;
    const guarded = Math.ceil((gateArray.protection * PROTECTION_UNIT) / PAGE_SIZE) * PAGE_SIZE;
    reads.map(0, PROGRAM_RAM_SIZE, programRam);
    writes.map(0, PROGRAM_RAM_SIZE, programRam);
    writes.unmap(0, guarded);
    for (const table of [reads, writes]) {
      if (wordRam.givenToSub && !wordRam.split) table.map(WORD_RAM, WORD_RAM_SIZE, wordRam.bytes);
      else table.unmap(WORD_RAM, WORD_RAM_SIZE);
    }
    if (!this.waiting || !wordRam.subHasAccess) return;
    const held = this.heldWrites;
    for (let at = 0; at < this.heldLength; at += 3) this.write(held[at], held[at + 1], held[at + 2]);
    this.stopWaiting();
  }

  stopWaiting(): void {
    this.waiting = false;
    this.heldLength = 0;
  }

  read8(address: number): number {
    return byteOf(this.read(address & ADDRESS_MASK & ~1, lanesOf(address)), address);
  }

  read16(address: number): number {
    return this.read(address & ADDRESS_MASK, BOTH_LANES);
  }

  write8(address: number, value: number): void {
    this.write(address & ADDRESS_MASK & ~1, value * 0x101, lanesOf(address));
  }

  write16(address: number, value: number): void {
    this.write(address & ADDRESS_MASK, value, BOTH_LANES);
  }

  acknowledge(level: number): number {
    this.unit.gateArray.interrupts.acknowledge(level);
    this.cpu.waitForEClock();
    return AUTOVECTOR;
  }

  sync(state: State): void {
    state.part('cpu', this.cpu);
    state.array('heldWrites', this.heldWrites);
    this.heldLength = Math.min(state.number('heldLength', this.heldLength), this.heldWrites.length);
    this.waiting = state.flag('waiting', this.waiting);
  }

  private read(address: number, lanes: number): number {
    const { programRam, backupRam, gateArray } = this.unit;
    const { wordRam } = gateArray;
    if (address >= GATE_ARRAY) {
      const offset = address & 0x1fe;
      // The others change only by an alarm or the main processor, and either ends the run.
      const changes = offset === Register.DecoderData || offset === Register.HostData || offset === Register.Stopwatch;
      if (!changes) this.cpu.steadyUntil(NEVER);
      return gateArray.readFromSub(offset, lanes);
    }
    if (address >= PCM) return this.unit.pcmNow().read((address >> 1) & 0x1fff);
    if (address >= BACKUP_RAM) return backupRam[(address >> 1) & (BACKUP_RAM_SIZE - 1)];
    if (address >= WORD_RAM_BANK) return wordRam.split ? wordAt(wordRam.bytes, wordRam.subIndex(address)) : 0;
    if (address < WORD_RAM) return wordAt(programRam, address);
    if (wordRam.split) return (wordRam.readDot(address) << 8) | wordRam.readDot(address + 1);
    if (!wordRam.givenToSub) this.wait();
    return wordAt(wordRam.bytes, wordRam.subIndex(address));
  }

  private write(address: number, value: number, lanes: number): void {
    const { programRam, backupRam, gateArray } = this.unit;
    const { wordRam } = gateArray;
    if (address >= GATE_ARRAY) {
      gateArray.writeFromSub(address & 0x1fe, value, lanes);
    } else if (address >= PCM) {
      if (lanes & LOW_LANE) this.unit.pcmNow().write((address >> 1) & 0x1fff, value & 0xff);
    } else if (address >= BACKUP_RAM) {
      if (lanes & LOW_LANE) backupRam[(address >> 1) & (BACKUP_RAM_SIZE - 1)] = value;
    } else if (address >= WORD_RAM_BANK) {
      if (wordRam.split) storeLanes(wordRam.bytes, wordRam.subIndex(address), value, lanes);
    } else if (address < WORD_RAM) {
      if (address >= gateArray.protection * PROTECTION_UNIT) storeLanes(programRam, address, value, lanes);
    } else if (wordRam.split) {
      if (lanes & HIGH_LANE) wordRam.writeDot(address, (value >> 8) & 15);
      if (lanes & LOW_LANE) wordRam.writeDot(address + 1, value & 15);
    } else if (wordRam.givenToSub) {
      storeLanes(wordRam.bytes, wordRam.subIndex(address), value, lanes);
    } else {
      this.wait();
      if (this.heldLength === this.heldWrites.length) return;
      this.heldWrites.set([address, value, lanes], this.heldLength);
      this.heldLength += 3;
    }
  }

  private wait(): void {
    this.waiting = true;
    this.cpu.endRun();
  }
}

export function wordAt(memory: Uint8Array, index: number): number {
  return (memory[index] << 8) | memory[index + 1];
}

export function storeLanes(memory: Uint8Array, index: number, value: number, lanes: number): void {
  if (lanes & HIGH_LANE) memory[index] = value >> 8;
  if (lanes & LOW_LANE) memory[index + 1] = value;
}
