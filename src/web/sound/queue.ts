/** The sound that waits to be played. It never repeats or resamples: the emulator is paced to keep it filled. */
import type { Batch } from './messages.js';

const FULL_SCALE = 32768;
/** Sound that starts or stops at once is a click, so it takes this many frames to do either: 3 ms. */
const RAMP_FRAMES = 128;

export class SoundQueue {
  spent = 0;
  underruns = 0;

  private batches: Int16Array[] = [];
  /** In the first batch. */
  private position = 0;
  private waiting = 0;
  private playing = false;
  private ramp = 0;
  private left = 0;
  private right = 0;

  add({ samples, startAt }: Batch): void {
    if (samples.length > 0) this.batches.push(samples);
    this.waiting += samples.length / 2;
    if (this.waiting >= startAt) this.playing = true;
  }

  hush(): void {
    this.spent += this.waiting;
    this.batches = [];
    this.position = 0;
    this.waiting = 0;
    this.playing = false;
  }

  fill(left: Float32Array, right: Float32Array): void {
    for (let i = 0; i < left.length; i++) {
      if (this.playing && this.waiting === 0) {
        this.playing = false;
        this.underruns++;
      }
      if (this.playing) this.take();
      this.ramp = Math.max(0, Math.min(RAMP_FRAMES, this.ramp + (this.playing ? 1 : -1)));
      const gain = this.ramp / RAMP_FRAMES / FULL_SCALE;
      left[i] = this.left * gain;
      right[i] = this.right * gain;
    }
  }

  private take(): void {
    const batch = this.batches[0];
    this.left = batch[this.position++];
    this.right = batch[this.position++];
    this.waiting--;
    this.spent++;
    if (this.position < batch.length) return;
    this.batches.shift();
    this.position = 0;
  }
}
