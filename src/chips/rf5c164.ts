/**
 * The Ricoh RF5C164: eight channels of 8-bit samples from 64 KB of wave RAM, each with its own rate, loop, volume and
 * pan. It gives one stereo sample every 384 of its clocks. Its owner calls `run` before each access.
 *
 * Left out: the wait for wave RAM while sound is on, the converter's 10-bit resolution, and any filter after it.
 */
import type { SoundBuffer } from './common/sound-buffer.js';
import type { State, Stateful } from './common/state.js';

const CHANNELS = 8;
const CLOCK_RATE = 12_500_000;
const CLOCKS_PER_SAMPLE = 384;
/** Positions are wave addresses with this many bits of fraction. */
const FRACTION_BITS = 11;
const POSITION_MASK = (1 << (16 + FRACTION_BITS)) - 1;
/** In wave RAM this is no sample, but the order to go on from the loop address. */
const LOOP_MARK = 0xff;

/** Chip addresses. The first seven belong to the chosen channel. */
const ENV = 0;
const PAN = 1;
const FD = 2;
const LS = 4;
const ST = 6;
const CONTROL = 7;
const CHANNELS_OFF = 8;
const POSITIONS = 0x10;
const WINDOW = 0x1000;
const WINDOW_MASK = 0xfff;

const SOUND_ON = 0x80;
const CHOOSES_CHANNEL = 0x40;

const clamp = (level: number): number => Math.max(-32768, Math.min(32767, level));

export class Rf5c164 implements Stateful {
  readonly ram = new Uint8Array(0x1_0000);

  /** Eight bytes a channel. */
  private readonly registers = new Uint8Array(CHANNELS * 8);
  private readonly positions = new Int32Array(CHANNELS);
  private soundOn = false;
  private channelsOff = 0xff;
  private channel = 0;
  private bank = 0;
  private left = 0;
  private right = 0;
  /** When the next sample is due, in units of 1 / `CLOCK_RATE` console clocks, which keeps it whole. */
  private due = 0;
  private readonly period: number;

  /** All times are in the clocks of `sound`, from the start of its frame. `gain` scales the chip's full 16 bits. */
  constructor(
    private readonly sound: SoundBuffer,
    private readonly gain = 1,
  ) {
    this.period = CLOCKS_PER_SAMPLE * sound.clockRate;
  }

  /** Silences the chip. Wave RAM keeps its contents. */
  reset(): void {
    this.registers.fill(0);
    this.positions.fill(0);
    this.soundOn = false;
    this.channelsOff = 0xff;
    this.channel = 0;
    this.bank = 0;
  }

  /** `address`: the chip's own 13 bits. Registers other than the positions cannot be read, and give 0. */
  read(address: number): number {
    if (address & WINDOW) return this.ram[this.bank | (address & WINDOW_MASK)];
    if ((address & ~15) !== POSITIONS) return 0;
    return (this.positions[(address >> 1) & 7] >> (FRACTION_BITS + 8 * (address & 1))) & 0xff;
  }

  write(address: number, value: number): void {
    if (address & WINDOW) {
      this.ram[this.bank | (address & WINDOW_MASK)] = value;
    } else if (address === CONTROL) {
      this.soundOn = (value & SOUND_ON) !== 0;
      if (value & CHOOSES_CHANNEL) this.channel = value & 7;
      else this.bank = (value & 15) << 12;
    } else if (address <= CHANNELS_OFF) {
      if (address === CHANNELS_OFF) this.channelsOff = value;
      else this.registers[this.channel * 8 + address] = value;
      this.rewindIdleChannels();
    }
  }

  /** Plays every sample that is due before `clock`. */
  run(clock: number): void {
    const end = clock * CLOCK_RATE;
    while (this.due < end) {
      const playing = this.soundOn ? ~this.channelsOff & 0xff : 0;
      this.playSample(playing);
      this.due += playing ? this.period : Math.ceil((end - this.due) / this.period) * this.period;
    }
  }

  /** Call before the sound buffer's own `endFrame`. */
  endFrame(clocks: number): void {
    this.run(clocks);
    this.due -= clocks * CLOCK_RATE;
  }

  sync(state: State): void {
    state.array('ram', this.ram);
    state.array('registers', this.registers);
    state.array('positions', this.positions);
    this.soundOn = state.flag('soundOn', this.soundOn);
    this.channelsOff = state.number('channelsOff', this.channelsOff);
    this.channel = state.number('channel', this.channel);
    this.bank = state.number('bank', this.bank);
    this.left = state.number('left', this.left);
    this.right = state.number('right', this.right);
    this.due = state.number('due', this.due);
  }

  /** A channel that is off is held at its start address. */
  private rewindIdleChannels(): void {
    for (let channel = 0; channel < CHANNELS; channel++) {
      if (!(this.channelsOff & (1 << channel))) continue;
      this.positions[channel] = this.registers[channel * 8 + ST] << (8 + FRACTION_BITS);
    }
  }

  private playSample(playing: number): void {
    const { ram, registers, positions } = this;
    let left = 0;
    let right = 0;
    for (let channel = 0; playing >> channel !== 0; channel++) {
      if (!(playing & (1 << channel))) continue;
      const base = channel * 8;
      let sample = ram[positions[channel] >> FRACTION_BITS];
      if (sample === LOOP_MARK) {
        const loop = registers[base + LS] | (registers[base + LS + 1] << 8);
        positions[channel] = loop << FRACTION_BITS;
        sample = ram[loop];
        if (sample === LOOP_MARK) continue;
      }
      const step = registers[base + FD] | (registers[base + FD + 1] << 8);
      positions[channel] = (positions[channel] + step) & POSITION_MASK;

      // Sign and magnitude, with bit 7 set for the positive half.
      const level = (sample & 0x80 ? sample & 0x7f : -sample | 0) * registers[base + ENV];
      left += Math.imul(level, registers[base + PAN] & 15) >> 5;
      right += Math.imul(level, registers[base + PAN] >> 4) >> 5;
    }
    left = (clamp(left) * this.gain) | 0;
    right = (clamp(right) * this.gain) | 0;
    if (left === this.left && right === this.right) return;
    this.sound.step(Math.floor(this.due / CLOCK_RATE), left - this.left, right - this.right);
    this.left = left;
    this.right = right;
  }
}
