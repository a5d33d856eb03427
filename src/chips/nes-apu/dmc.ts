import type { State } from '../common/state.js';
import { getFrom, NO_CYCLE, rebased } from './cycles.js';
import { Channel } from './units.js';

const IRQ_ENABLE = 0x80;
const LOOP = 0x40;
const EMPTY = -1;

/** The delta modulation channel: it plays bits from a one-byte buffer, which DMA refills. It ticks on get cycles. */
export class Dmc extends Channel {
  /** The cycle on which DMA is to halt the CPU. */
  dmaAt = NO_CYCLE;
  /** That DMA was asked for as the sample stopped, and gives up after the halt. */
  dmaAborts = false;
  /** The byte that DMA is to fetch. */
  address = 0xc000;
  remaining = 0;
  irq = false;
  /** The cycle that `countdown` counts from. */
  now = 0;

  private control = 0;
  private level = 0;
  private start = 0xc000;
  private size = 1;
  private buffer = EMPTY;
  private shifter = EMPTY;
  private bits = 8;
  /** Starting and stopping each take a few cycles to reach the DMA unit. */
  private startsAt = 0;
  private stopsAt = 0;

  constructor(private readonly intervals: readonly number[]) {
    super();
    this.interval = intervals[0];
  }

  get audible(): boolean {
    return this.shifter !== EMPTY || this.buffer !== EMPTY;
  }

  get output(): number {
    return this.level;
  }

  /** The next cycle on which the buffer is emptied or DMA begins. */
  get nextEvent(): number {
    return this.buffer === EMPTY ? this.dmaAt : this.now + this.countdown + (this.bits - 1) * this.interval;
  }

  write(register: number, value: number): void {
    if (register === 0) {
      this.control = value;
      this.interval = this.intervals[value & 15];
      if (!(value & IRQ_ENABLE)) this.irq = false;
    } else if (register === 1) {
      this.level = value & 0x7f;
    } else if (register === 2) {
      this.start = 0xc000 | (value << 6);
    } else {
      this.size = (value << 4) + 1;
    }
  }

  enable(enabled: boolean): void {
    this.irq = false;
    if (enabled && this.remaining === 0) {
      this.restart();
      this.startsAt = getFrom(this.now + 3);
      if (this.buffer === EMPTY) this.requestDma(this.startsAt, false);
    } else if (!enabled && this.remaining > 0) {
      this.stop();
    }
  }

  /** DMA has read a byte. */
  fill(value: number): void {
    this.buffer = value;
    this.dmaAt = NO_CYCLE;
    if (this.remaining === 0) return;
    this.address = 0x8000 | ((this.address + 1) & 0x7fff);
    if (--this.remaining > 0) return;
    if (this.control & LOOP) {
      this.restart();
    } else {
      this.stop();
      if (this.control & IRQ_ENABLE) this.irq = true;
    }
  }

  override elapse(cycles: number): void {
    this.now += cycles;
    super.elapse(cycles);
  }

  rebase(cycles: number): void {
    this.now -= cycles;
    this.dmaAt = rebased(this.dmaAt, cycles);
    this.startsAt = rebased(this.startsAt, cycles);
    this.stopsAt = rebased(this.stopsAt, cycles);
  }

  override sync(state: State): void {
    super.sync(state);
    this.dmaAt = state.number('dmaAt', this.dmaAt);
    this.dmaAborts = state.flag('dmaAborts', this.dmaAborts);
    this.address = state.number('address', this.address);
    this.remaining = state.number('remaining', this.remaining);
    this.irq = state.flag('irq', this.irq);
    this.now = state.number('now', this.now);
    this.control = state.number('control', this.control);
    this.level = state.number('level', this.level);
    this.start = state.number('start', this.start);
    this.size = state.number('size', this.size);
    this.buffer = state.number('buffer', this.buffer);
    this.shifter = state.number('shifter', this.shifter);
    this.bits = state.number('bits', this.bits);
    this.startsAt = state.number('startsAt', this.startsAt);
    this.stopsAt = state.number('stopsAt', this.stopsAt);
  }

  /** Only a silent channel is given several ticks at once. */
  protected tick(times: number): void {
    if (this.shifter !== EMPTY) {
      const level = this.level + (this.shifter & 1 ? 2 : -2);
      if (level >= 0 && level <= 0x7f) this.level = level;
      this.shifter >>= 1;
    }
    this.bits = (this.bits - times) & 7;
    if (this.bits > 0) return;
    this.bits = 8;
    this.shifter = this.buffer;
    if (this.buffer === EMPTY) return;
    this.buffer = EMPTY;
    if (this.remaining > 0) this.requestDma(Math.max(this.now + 1, this.startsAt), false);
    else if (this.now < this.stopsAt) this.requestDma(this.now + 1, true);
  }

  private requestDma(cycle: number, aborts: boolean): void {
    this.dmaAt = cycle;
    this.dmaAborts = aborts;
  }

  private restart(): void {
    this.address = this.start;
    this.remaining = this.size;
  }

  private stop(): void {
    this.remaining = 0;
    this.stopsAt = this.now + 3;
  }
}
