/**
 * The way into the VDP's memories: the command, the four-word write FIFO and the three kinds of DMA.
 * All of them move data only in the memory slots that drawing leaves free.
 */
import type { State, Stateful } from '../common/state.js';
import {
  DMA_LENGTH,
  DMA_MODE,
  DMA_ON,
  DMA_SOURCE,
  INCREMENT,
  MODE_2,
  MODE_5,
  type VdpMemory,
  VRAM_128K,
  VSRAM_WORDS,
} from './memory.js';
import type { LineTiming, SlotTable } from './timing.js';

/** The 68000's bus, as DMA reads it. */
export interface DmaBus {
  readForDma(address: number, clock: number): number;
}

/** The command's code: a target in its low four bits. */
const TARGET = 0x0f;
const VRAM_READ = 0x0;
const VRAM_WRITE = 0x1;
const CRAM_WRITE = 0x3;
const VSRAM_READ = 0x4;
const VSRAM_WRITE = 0x5;
const CRAM_READ = 0x8;
const VRAM_BYTE_READ = 0xc;
const CODE_DMA = 0x20;

const NO_DMA = 0;
const TRANSFER = 1;
/** A fill waits for a write to the data port. */
const FILL_ARMED = 2;
const FILL = 3;
const COPY = 4;
/** By the top two bits of `DMA_MODE`. */
const DMA_KINDS = [TRANSFER, TRANSFER, FILL_ARMED, COPY];

const FIFO_SIZE = 4;
/** Slots before a word that entered the FIFO can leave it. */
const FIFO_LATENCY = 3;
/** Slots that the VDP takes to get the bus from the 68000. */
const TRANSFER_LATENCY = 6;

export class VdpAccess implements Stateful {
  /** Words in the FIFO. */
  queued = 0;
  /** When DMA last read the 68000's bus, and so when it gave the bus back. */
  busClock = 0;

  private code = 0;
  private address = 0;
  /** The address bits that a command's second word gave. */
  private addressHigh = 0;
  private awaitsSecondWord = false;
  private dma = NO_DMA;
  /** VRAM is a byte wide, so a word takes two slots; so does a copy's read and write. This says that one has passed. */
  private halfDone = false;

  /** A ring. Words stay in it after they are written, and show in reads and fills. */
  private readonly values = new Uint16Array(FIFO_SIZE);
  private readonly addresses = new Int32Array(FIFO_SIZE);
  private readonly targets = new Uint8Array(FIFO_SIZE);
  private readonly readyAt = new Int32Array(FIFO_SIZE);
  /** Where the next word goes. */
  private tail = 0;

  constructor(
    private readonly memory: VdpMemory,
    private readonly bus: DmaBus,
  ) {}

  get full(): boolean {
    return this.queued === FIFO_SIZE;
  }

  get dmaBusy(): boolean {
    return this.dma !== NO_DMA;
  }

  get holdsBus(): boolean {
    return this.dma === TRANSFER;
  }

  /** What is left to move. */
  get dmaLength(): number {
    const { registers } = this.memory;
    return registers[DMA_LENGTH] | (registers[DMA_LENGTH + 1] << 8) || 0x10000;
  }

  /** Whether `run` has anything to do. */
  get working(): boolean {
    return this.queued > 0 || (this.dma !== NO_DMA && this.dma !== FILL_ARMED);
  }

  /** Any access but a write to the control port drops a half-written command. */
  endCommand(): void {
    this.awaitsSecondWord = false;
  }

  writeControl(value: number, clock: number, timing: LineTiming): void {
    const { registers } = this.memory;
    if (!this.awaitsSecondWord) {
      // A register write passes through the command too, and leaves a code that selects nothing.
      this.code = (this.code & 0x3c) | (value >> 14);
      this.address = this.addressHigh | (value & 0x3fff);
      if (value >> 14 === 2) this.memory.writeRegister((value >> 8) & 0x1f, value & 0xff);
      else this.awaitsSecondWord = (registers[MODE_2] & MODE_5) !== 0;
      return;
    }
    this.awaitsSecondWord = false;
    this.addressHigh = (value & 7) << 14;
    this.address = this.addressHigh | (this.address & 0x3fff);
    const written = registers[MODE_2] & DMA_ON ? 0x3c : 0x1c;
    this.code = (this.code & ~written) | ((value >> 2) & written);
    if (!(this.code & CODE_DMA)) {
      this.dma = NO_DMA;
    } else if (registers[MODE_2] & DMA_ON) {
      this.dma = DMA_KINDS[registers[DMA_MODE] >> 6];
      this.busClock = clock + TRANSFER_LATENCY * timing.slotClocks;
    }
  }

  /** The FIFO must have room. */
  writeData(value: number, clock: number, timing: LineTiming): void {
    this.awaitsSecondWord = false;
    this.enqueue(value, clock, timing);
    if (this.dma === FILL_ARMED) this.dma = FILL;
  }

  /** The FIFO must be empty. Bits that the memory lacks come from the FIFO's oldest word. */
  readData(): number {
    const { vram, vramView, cram, vsram } = this.memory;
    const address = this.address & 0xffff;
    const index = (address >> 1) & 63;
    const stale = this.values[this.tail];
    this.awaitsSecondWord = false;
    this.advance();
    switch (this.code & TARGET) {
      case VRAM_READ:
        return vramView.getUint16(address & ~1);
      case VRAM_BYTE_READ:
        return (stale & 0xff00) | vram[address ^ 1];
      case CRAM_READ:
        return (stale & ~0xeee) | cram[index];
      case VSRAM_READ:
        return (stale & ~0x7ff) | vsram[index < VSRAM_WORDS ? index : 0];
      default:
        // A real console hangs here, waiting for data that never comes.
        return stale;
    }
  }

  /** Uses the slots after `from`, up to `until`. Both lie in the line that began at `lineStart`. */
  run(from: number, until: number, lineStart: number, slots: SlotTable, timing: LineTiming): void {
    for (let clock = from; this.working; ) {
      clock = lineStart + slots[clock - lineStart];
      if (this.dma === TRANSFER) this.readBus(Math.min(clock, until), lineStart, timing);
      if (clock > until) return;
      if (this.queued > 0) this.dequeue(clock);
      else if (this.dma === FILL) this.fill();
      else if (this.dma === COPY) this.copy();
    }
  }

  endFrame(clocks: number): void {
    this.busClock = Math.max(this.busClock - clocks, -clocks);
    for (let entry = 0; entry < FIFO_SIZE; entry++) this.readyAt[entry] = Math.max(this.readyAt[entry] - clocks, 0);
  }

  sync(state: State): void {
    this.queued = state.number('queued', this.queued);
    this.busClock = state.number('busClock', this.busClock);
    this.code = state.number('code', this.code);
    this.address = state.number('address', this.address);
    this.addressHigh = state.number('addressHigh', this.addressHigh);
    this.awaitsSecondWord = state.flag('awaitsSecondWord', this.awaitsSecondWord);
    this.dma = state.number('dma', this.dma);
    this.halfDone = state.flag('halfDone', this.halfDone);
    state.array('values', this.values);
    state.array('addresses', this.addresses);
    state.array('targets', this.targets);
    state.array('readyAt', this.readyAt);
    this.tail = state.number('tail', this.tail);
  }

  private advance(): void {
    this.address = (this.address + this.memory.registers[INCREMENT]) & 0x1ffff;
  }

  private enqueue(value: number, clock: number, timing: LineTiming): void {
    const { tail } = this;
    this.values[tail] = value;
    this.addresses[tail] = this.address;
    this.targets[tail] = this.code & TARGET;
    this.readyAt[tail] = clock + FIFO_LATENCY * timing.slotClocks;
    this.tail = (tail + 1) & (FIFO_SIZE - 1);
    this.queued++;
    this.advance();
  }

  private dequeue(clock: number): void {
    const head = (this.tail - this.queued) & (FIFO_SIZE - 1);
    if (this.readyAt[head] > clock) return;
    const { memory } = this;
    const target = this.targets[head];
    const address = this.addresses[head];
    const value = this.values[head];
    if (target !== VRAM_WRITE) {
      this.writeWord(target, address, value);
    } else if (memory.registers[MODE_2] & VRAM_128K) {
      // The high byte goes to a second bank, which a Mega Drive does not have, and the address lines are shuffled.
      const low = ((~address >> 1) & 1) | ((address >> 9) & 2) | (address & 0x3fc);
      memory.writeVram(low | ((address >> 1) & 0xfc00), value & 0xff);
    } else {
      this.halfDone = !this.halfDone;
      if (this.halfDone) return;
      memory.writeVram(address & 0xffff, value >> 8);
      memory.writeVram((address & 0xffff) ^ 1, value & 0xff);
    }
    if (this.dma === TRANSFER && this.full) this.busClock = Math.max(this.busClock, clock - 1);
    this.queued--;
  }

  private writeWord(target: number, address: number, value: number): void {
    if (target === CRAM_WRITE) this.memory.writeCram(address, value);
    else if (target === VSRAM_WRITE) this.memory.writeVsram(address, value);
  }

  /** A transfer feeds the FIFO, as the 68000 would. Its source wraps within 128 KB. */
  private readBus(until: number, lineStart: number, timing: LineTiming): void {
    while (this.dma === TRANSFER && !this.full && this.busClock < until) {
      const clock = lineStart + timing.busSlots[Math.max(this.busClock - lineStart, 0)];
      if (clock > until) return;
      this.busClock = clock;
      const address = ((this.memory.registers[DMA_MODE] & 0x7f) << 17) | (this.source << 1);
      this.enqueue(this.bus.readForDma(address, clock), clock, timing);
      this.count();
    }
  }

  /** VRAM gets the high byte of the FIFO's newest word; the other memories get its oldest word. */
  private fill(): void {
    const newest = (this.tail - 1) & (FIFO_SIZE - 1);
    const target = this.code & TARGET;
    if (target === VRAM_WRITE) this.memory.writeVram((this.address & 0xffff) ^ 1, this.values[newest] >> 8);
    else this.writeWord(target, this.address, this.values[this.tail]);
    this.advance();
    this.count();
  }

  private copy(): void {
    this.halfDone = !this.halfDone;
    if (this.halfDone) return;
    this.memory.writeVram((this.address & 0xffff) ^ 1, this.memory.vram[this.source ^ 1]);
    this.advance();
    this.count();
  }

  private get source(): number {
    const { registers } = this.memory;
    return registers[DMA_SOURCE] | (registers[DMA_SOURCE + 1] << 8);
  }

  /** Every kind of DMA counts in the registers themselves, so a length of 0 means 65536. */
  private count(): void {
    const { registers } = this.memory;
    if (registers[DMA_SOURCE]++ === 0xff) registers[DMA_SOURCE + 1]++;
    if (registers[DMA_LENGTH]-- === 0) registers[DMA_LENGTH + 1]--;
    if ((registers[DMA_LENGTH] | registers[DMA_LENGTH + 1]) === 0) {
      this.dma = NO_DMA;
      this.code &= ~CODE_DMA;
    }
  }
}
