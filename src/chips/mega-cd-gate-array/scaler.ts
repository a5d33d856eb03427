/**
 * The graphics scaler. For each line of an image it follows a vector across a map of stamps, and stores the dots that
 * it meets as VDP cells. Map, stamps, vectors and image all lie in word RAM, in 2M mode. It works a line at a time.
 */
import type { State, Stateful } from '../common/state.js';
import { type Interrupts, Level } from './interrupts.js';
import type { Alarm, Schedule } from './schedule.js';
import { WORD_RAM_SIZE, type WordRam } from './word-ram.js';

/** Words from FF8058h on. The addresses in them are in units of four bytes. */
enum Register {
  StampSize,
  StampMap,
  ImageCellsHigh,
  ImageStart,
  ImageOffset,
  ImageWidth,
  /** Counts down as lines are drawn. */
  LinesLeft,
  /** Counts up likewise. Writing it starts the work. */
  Vectors,
}

const REGISTER_MASKS = [0x0007, 0xffe0, 0x001f, 0xfff8, 0x003f, 0x01ff, 0x00ff, 0xfffe];

/** The stamp size register. */
const REPEAT = 0x0001;
const LARGE_STAMPS = 0x0002;
const LARGE_MAP = 0x0004;
const BUSY = 0x8000;

/** An entry of the stamp map, above its stamp number. */
const MIRROR = 0x8000;
const HALF_TURN = 0x4000;
const QUARTER_TURN = 0x2000;

/** Positions have 13 whole bits and these. */
const FRACTION_BITS = 11;
/** An estimate: no document gives it. */
const CLOCKS_PER_ACCESS = 3;

export class Scaler implements Stateful {
  private readonly registers = new Uint16Array(REGISTER_MASKS.length);
  private busy = false;
  private line = 0;
  private readonly lineDone: Alarm;

  constructor(
    schedule: Schedule,
    private readonly wordRam: WordRam,
    private readonly interrupts: Interrupts,
  ) {
    this.lineDone = schedule.alarm('scaler', (time) => this.finishLine(time));
  }

  reset(): void {
    this.registers.fill(0);
    this.busy = false;
    this.lineDone.cancel();
  }

  read(register: number): number {
    return this.registers[register] | (register === Register.StampSize && this.busy ? BUSY : 0);
  }

  write(time: number, register: number, value: number): void {
    this.registers[register] = value & REGISTER_MASKS[register];
    if (register !== Register.Vectors || this.wordRam.split) return;
    this.busy = true;
    this.line = 0;
    this.beginLine(time);
  }

  sync(state: State): void {
    state.array('registers', this.registers);
    this.busy = state.flag('busy', this.busy);
    this.line = state.number('line', this.line);
  }

  /** Four accesses fetch the vector; each dot takes two, for the map and the stamp; and every four dots are stored. */
  private beginLine(time: number): void {
    const width = this.registers[Register.ImageWidth];
    this.lineDone.set(time + CLOCKS_PER_ACCESS * (4 + 2 * width + ((width + 3) >> 2)));
  }

  private finishLine(time: number): void {
    const { registers, wordRam } = this;
    if (registers[Register.LinesLeft] > 0 && wordRam.givenToSub && !wordRam.split) {
      this.drawLine();
      this.line++;
      registers[Register.LinesLeft]--;
      registers[Register.Vectors] += 2;
    }
    this.busy = registers[Register.LinesLeft] > 0;
    if (this.busy) this.beginLine(time);
    else this.interrupts.request(Level.Graphics);
  }

  private word(address: number): number {
    const bytes = this.wordRam.bytes;
    const at = address & (WORD_RAM_SIZE - 1);
    return (bytes[at] << 8) | bytes[at + 1];
  }

  private drawLine(): void {
    const { registers, wordRam } = this;
    const format = registers[Register.StampSize];
    const stampBits = format & LARGE_STAMPS ? 5 : 4;
    const mapBits = format & LARGE_MAP ? 12 : 8;
    const mapMask = (1 << mapBits) - 1;
    const outside = format & REPEAT ? 0 : 0x1fff & ~mapMask;
    const rowBits = mapBits - stampBits;
    // A map starts at a multiple of its own size.
    const map = (registers[Register.StampMap] << 2) & (-2 << (2 * rowBits));

    const vector = registers[Register.Vectors] << 2;
    let x = this.word(vector) << (FRACTION_BITS - 3);
    let y = this.word(vector + 2) << (FRACTION_BITS - 3);
    const stepX = (this.word(vector + 4) << 16) >> 16;
    const stepY = (this.word(vector + 6) << 16) >> 16;

    // The image is columns of cells, 8 dots to a line of a cell.
    const offset = registers[Register.ImageOffset];
    const lineStart = (registers[Register.ImageStart] + (offset >> 3) + this.line) << 3;
    const columnDots = (registers[Register.ImageCellsHigh] + 1) << 6;
    const end = (offset & 7) + registers[Register.ImageWidth];

    for (let dot = offset & 7; dot < end; dot++, x += stepX, y += stepY) {
      const mapX = x >> FRACTION_BITS;
      const mapY = y >> FRACTION_BITS;
      let colour = 0;
      if (((mapX | mapY) & outside) === 0) {
        const place = (((mapY & mapMask) >> stampBits) << rowBits) | ((mapX & mapMask) >> stampBits);
        colour = this.stampDot(this.word(map + place * 2), stampBits, mapX, mapY);
      }
      wordRam.writeDot(lineStart + (dot >> 3) * columnDots + (dot & 7), colour);
    }
  }

  /** Stamps are numbered in units of 128 bytes, and made of columns of cells too. Stamp 0 is always empty. */
  private stampDot(entry: number, stampBits: number, mapX: number, mapY: number): number {
    const stamp = entry & (stampBits === 5 ? 0x7fc : 0x7ff);
    if (stamp === 0) return 0;
    const last = (1 << stampBits) - 1;
    const turned = entry & HALF_TURN ? last : 0;
    const across = (mapX & last) ^ (entry & MIRROR ? last : 0) ^ turned;
    const down = (mapY & last) ^ turned;
    const x = entry & QUARTER_TURN ? down ^ last : across;
    const y = entry & QUARTER_TURN ? across : down;
    const byte = this.wordRam.bytes[(stamp << 7) + ((((x >> 3) << stampBits) + y) << 2) + ((x & 7) >> 1)];
    return x & 1 ? byte & 15 : byte >> 4;
  }
}
