/**
 * The Sanyo LC7883 converter, which is the Mega CD's fader: CD audio passes through a 10-bit attenuator that moves one
 * step a sample towards the value asked for.
 *
 * Left out: de-emphasis and the oversampling filter.
 */
import type { SampleSource } from './common/sound-buffer.js';
import type { State, Stateful } from './common/state.js';

export const FULL_VOLUME = 0x400;
/** Sample frames. The processors can run some way past the end of a frame, and the drive a sector ahead of them. */
const CAPACITY = 8192;

export class Lc7883 implements SampleSource, Stateful {
  target = FULL_VOLUME;

  private volume = FULL_VOLUME;
  /** From the start of the frame: `queued` sample frames, of which `played` have been through the attenuator. */
  private readonly samples = new Int16Array(CAPACITY * 2);
  private queued = 0;
  private played = 0;

  /** `level`: how loud the output is in the console's mix, from 0 to 1. */
  constructor(private readonly level: number) {}

  /** Takes the next stretch of the stream, left then right. */
  feed(samples: Int16Array): void {
    if (this.queued * 2 + samples.length > this.samples.length) return;
    this.samples.set(samples, this.queued * 2);
    this.queued += samples.length / 2;
  }

  /** Heads for `volume` from sample `at` of this frame on. */
  setVolume(at: number, volume: number): void {
    this.playTo(at);
    this.target = Math.min(volume, FULL_VOLUME);
  }

  mixInto(mix: Int32Array, wanted: number): void {
    const count = Math.min(wanted, this.queued);
    const samples = this.samples;
    this.playTo(count);
    for (let at = 0; at < count * 2; at++) mix[at] += samples[at];
    samples.copyWithin(0, count * 2, this.queued * 2);
    this.queued -= count;
    this.played -= count;
  }

  sync(state: State): void {
    state.array('samples', this.samples);
    this.target = state.number('target', this.target);
    this.volume = state.number('volume', this.volume);
    this.queued = state.number('queued', this.queued) & (CAPACITY * 2 - 1);
    this.played = state.number('played', this.played) & (CAPACITY * 2 - 1);
  }

  private playTo(sample: number): void {
    const { samples, target, level } = this;
    const end = Math.min(sample, this.queued);
    for (; this.played < end; this.played++) {
      this.volume += Math.sign(target - this.volume);
      // The multiplier has eight bits: the low two of the ten count only when the others are zero.
      const gain = ((this.volume & ~3 || this.volume) * level) / FULL_VOLUME;
      const at = this.played * 2;
      samples[at] = Math.round(samples[at] * gain);
      samples[at + 1] = Math.round(samples[at + 1] * gain);
    }
  }
}
