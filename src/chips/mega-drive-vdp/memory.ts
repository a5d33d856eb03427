/** The VDP's registers and memories: what the ports write and the renderer reads. */
import type { State, Stateful } from '../common/state.js';

const REGISTER_COUNT = 24;
export const VSRAM_WORDS = 40;
const MAX_SPRITES = 80;

/** Register numbers. */
export const MODE_1 = 0;
export const MODE_2 = 1;
export const PLANE_A_TABLE = 2;
export const WINDOW_TABLE = 3;
export const PLANE_B_TABLE = 4;
export const SPRITE_TABLE = 5;
export const BACKDROP = 7;
export const LINE_INTERVAL = 10;
export const MODE_3 = 11;
export const MODE_4 = 12;
export const SCROLL_TABLE = 13;
export const INCREMENT = 15;
export const PLANE_SIZE = 16;
export const WINDOW_X = 17;
export const WINDOW_Y = 18;
export const DMA_LENGTH = 19;
export const DMA_SOURCE = 21;
export const DMA_MODE = 23;

/** Bits of `MODE_1`. */
export const LATCH_COUNTER = 0x02;
export const FULL_COLOR = 0x04;
export const LINE_INTERRUPT_ON = 0x10;
export const BLANK_LEFT_CELL = 0x20;
/** Bits of `MODE_2`. */
export const MODE_5 = 0x04;
export const V30 = 0x08;
export const DMA_ON = 0x10;
export const FRAME_INTERRUPT_ON = 0x20;
export const DISPLAY_ON = 0x40;
export const VRAM_128K = 0x80;
/** Bits of `MODE_3`. */
export const COLUMN_SCROLL = 0x04;
/** Bits of `MODE_4`. */
export const H40 = 0x01;
export const INTERLACE = 0x02;
export const DOUBLE_HEIGHT = 0x06;
export const SHADOW_HIGHLIGHT = 0x08;

/** The registers that the planes are drawn by, apart from their scroll values. */
const PLANE_REGISTERS = [PLANE_A_TABLE, WINDOW_TABLE, PLANE_B_TABLE, MODE_3, MODE_4, PLANE_SIZE, WINDOW_X, WINDOW_Y];
/** VRAM is watched for changes in blocks of one pattern's size. */
export const BLOCK_BITS = 5;
const EVERY_STRIP = -1;

export class VdpMemory implements Stateful {
  readonly registers = new Uint8Array(REGISTER_COUNT);
  readonly vram = new Uint8Array(0x10000);
  readonly vramView = new DataView(this.vram.buffer);
  /** As written: 0000 BBB0 GGG0 RRR0. */
  readonly cram = new Uint16Array(64);
  readonly vsram = new Uint16Array(VSRAM_WORDS);
  /**
   * The chip's own copy of each sprite's Y, size and link. It follows writes to the table, but not a move of the table.
   */
  readonly spriteCache = new Uint8Array(MAX_SPRITES * 4);
  /** Set here, and cleared by the renderer when it has caught up. */
  colorsChanged = true;
  spritesChanged = true;
  /** A strip is a cell's height of the picture. A bit for each whose planes would now come out differently. */
  staleStrips = EVERY_STRIP;
  /** By block of VRAM: the strips whose planes were drawn from it. The renderer adds them. */
  readonly readers = new Int32Array(0x10000 >> BLOCK_BITS);

  get wide(): boolean {
    return (this.registers[MODE_4] & H40) !== 0;
  }

  /** The picture's width. */
  get cells(): number {
    return this.wide ? 40 : 32;
  }

  get spriteTable(): number {
    return (this.registers[SPRITE_TABLE] & (this.wide ? 0x7e : 0x7f)) << 9;
  }

  get spriteCount(): number {
    return this.wide ? MAX_SPRITES : 64;
  }

  writeVram(address: number, value: number): void {
    if (this.vram[address] !== value) {
      this.vram[address] = value;
      this.staleStrips |= this.readers[address >> BLOCK_BITS];
      this.readers[address >> BLOCK_BITS] = 0;
    }
    const offset = address - this.spriteTable;
    if (offset < 0 || offset >= this.spriteCount * 8 || offset & 4) return;
    const cached = ((offset >> 3) << 2) | (offset & 3);
    this.spritesChanged ||= this.spriteCache[cached] !== value;
    this.spriteCache[cached] = value;
  }

  writeCram(address: number, value: number): void {
    const index = (address >> 1) & 63;
    this.colorsChanged ||= this.cram[index] !== (value & 0xeee);
    this.cram[index] = value & 0xeee;
  }

  writeVsram(address: number, value: number): void {
    const index = (address >> 1) & 63;
    if (index >= VSRAM_WORDS || this.vsram[index] === (value & 0x7ff)) return;
    this.vsram[index] = value & 0x7ff;
    if (this.registers[MODE_3] & COLUMN_SCROLL) this.staleStrips = EVERY_STRIP;
  }

  writeRegister(register: number, value: number): void {
    // Mode 4 has only the Master System's eleven.
    if (register >= (this.registers[MODE_2] & MODE_5 ? REGISTER_COUNT : 11)) return;
    if (this.registers[register] === value) return;
    this.registers[register] = value;
    if (PLANE_REGISTERS.includes(register)) this.staleStrips = EVERY_STRIP;
    if (register === BACKDROP || register === MODE_1) this.colorsChanged = true;
    if (register === MODE_4) this.spritesChanged = true;
  }

  sync(state: State): void {
    state.array('registers', this.registers);
    state.array('vram', this.vram);
    state.array('cram', this.cram);
    state.array('vsram', this.vsram);
    state.array('spriteCache', this.spriteCache);
    if (!state.loading) return;
    this.colorsChanged = this.spritesChanged = true;
    this.staleStrips = EVERY_STRIP;
  }
}
