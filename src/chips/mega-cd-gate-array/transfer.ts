/** The way out of the CD decoder: to a port that one of the processors reads, or by DMA into one of three memories. */
import type { State, Stateful } from '../common/state.js';
import type { Lc8951 } from '../lc8951.js';
import type { Alarm, Schedule } from './schedule.js';

export enum Destination {
  MainPort = 2,
  SubPort = 3,
  WaveRam = 4,
  ProgramRam = 5,
  WordRam = 7,
}

export interface DmaTargets {
  /** False while the main processor has that memory, and for a destination that is no memory. */
  accepts(destination: Destination): boolean;
  store(destination: Destination, address: number, byte: number): void;
}

/** The mode register's high byte. */
const END_OF_DATA = 0x80;
const DATA_READY = 0x40;

const ADDRESS_MASK = 0x7_ffff;
/** DMA is run in bursts. Its rate, four clocks a byte, is an estimate. */
const BURST_BYTES = 16;
const BURST_CLOCKS = BURST_BYTES * 4;

export class Transfer implements Stateful {
  private destination: Destination = 0 as Destination;
  private flags = 0;
  private address = 0;
  /** The word that waits in the port. The decoder is thus a word ahead, and finishes before the last is read. */
  private latch = 0;
  private readonly burst: Alarm;

  constructor(
    schedule: Schedule,
    private readonly decoder: Lc8951,
    private readonly targets: DmaTargets,
  ) {
    this.burst = schedule.alarm('dma', (time) => this.runBurst(time));
  }

  get mode(): number {
    return this.flags | this.destination;
  }

  /** In units of eight bytes. */
  get addressRegister(): number {
    return this.address >> 3;
  }

  set addressRegister(value: number) {
    this.address = value << 3;
  }

  /** Also clears the flags and the address. A transfer under way goes on, to the new destination. */
  setDestination(time: number, destination: number): void {
    this.destination = destination & 7;
    this.flags = 0;
    this.address = 0;
    if (this.decoder.transferring) this.begin(time);
  }

  begin(time: number): void {
    this.flags = 0;
    if (this.destination === Destination.MainPort || this.destination === Destination.SubPort) this.fillLatch();
    else this.burst.set(time + BURST_CLOCKS);
  }

  /** Any access, read or write. Both processors see the word, but only the chosen one takes it. */
  accessPort(port: Destination): number {
    const word = this.latch;
    if (port === this.destination) this.fillLatch();
    return word;
  }

  sync(state: State): void {
    this.destination = state.number('destination', this.destination);
    this.flags = state.number('flags', this.flags);
    this.address = state.number('address', this.address);
    this.latch = state.number('latch', this.latch);
  }

  private fillLatch(): void {
    const decoder = this.decoder;
    this.flags &= ~DATA_READY;
    if (!decoder.transferring) return;
    this.latch = (decoder.takeByte() << 8) | (decoder.transferring ? decoder.takeByte() : 0);
    this.flags = decoder.transferring ? DATA_READY : DATA_READY | END_OF_DATA;
  }

  private runBurst(time: number): void {
    const { decoder, destination, targets } = this;
    if (!decoder.transferring || destination < Destination.WaveRam) return;
    if (targets.accepts(destination)) {
      for (let moved = 0; moved < BURST_BYTES && decoder.transferring; moved += 2) this.moveWord();
    }
    if (decoder.transferring) this.burst.set(time + BURST_CLOCKS);
    else this.flags = END_OF_DATA;
  }

  /** Wave RAM takes one byte to a word of addresses. The others take whole words, so an odd last byte is lost. */
  private moveWord(): void {
    const { decoder, destination, targets, address } = this;
    const first = decoder.takeByte();
    if (destination === Destination.WaveRam) {
      targets.store(destination, address >> 1, first);
    } else if (decoder.transferring) {
      targets.store(destination, address, first);
      targets.store(destination, address + 1, decoder.takeByte());
    }
    this.address = (address + 2) & ADDRESS_MASK;
  }
}
