/**
 * The MegaSD's CD audio: one stream with a position, an end, a loop point, a volume and a fade. There is no drive, so
 * a loop takes no time. It runs only when asked, up to a given sample of the frame, and reads from disk as it goes.
 */
import type { SampleSource } from '../../chips/common/sound-buffer.js';
import type { State, Stateful } from '../../chips/common/state.js';

/** 44.1 kHz stereo, with random access. */
export interface AudioStream {
  /** Fills `samples`, left then right, from sample frame `frame` on. */
  readAudio(frame: number, samples: Int16Array): void;
}

/** In sample frames of a stream. `end` is the first that is not played. */
export interface Passage {
  readonly start: number;
  readonly end: number;
  /** Where later passes start, before `end`. Undefined to play once. */
  readonly loop: number | undefined;
}

export type PlayerStatus = 'stopped' | 'playing' | 'paused';

export const FULL_VOLUME = 0xff;
const NO_LOOP = -1;
/** Sample frames read from disk at a time: about a fifth of a second. */
const BLOCK_FRAMES = 8192;
/** Two PAL frames and more, as the last instruction or DMA of a frame may end well after it. */
const MIX_FRAMES = 4096;

/** A 10-bit attenuator like the Mega CD's, which drops its two low bits. The cartridge's own curve is not known. */
function gainOf(volume: number): number {
  const steps = Math.floor((volume * 1024) / FULL_VOLUME);
  return (steps & ~3) / 1024;
}

export class Player implements SampleSource, Stateful {
  status: PlayerStatus = 'stopped';
  /** During a fade, the volume that comes back after it. */
  volume = FULL_VOLUME;
  /** Whoever chose it puts it back after a snapshot is loaded. */
  stream: AudioStream | undefined;
  position = 0;

  private end = 0;
  private loop = NO_LOOP;
  private fadeLength = 0;
  private fadeLeft = 0;
  private fadeVolume = 0;
  /** This frame's samples, of which `rendered` are made. */
  private readonly output = new Int16Array(MIX_FRAMES * 2);
  private rendered = 0;
  private readonly block = new Int16Array(BLOCK_FRAMES * 2);
  private blockStream: AudioStream | undefined;
  private blockStart = 0;

  /** `level`: the cartridge's own CD level, from 0 to 1. */
  constructor(private readonly level: number) {}

  get fading(): boolean {
    return this.fadeLeft > 0;
  }

  get looping(): boolean {
    return this.loop !== NO_LOOP;
  }

  play(stream: AudioStream, { start, end, loop }: Passage): void {
    this.stream = stream;
    this.position = start;
    this.end = end;
    this.loop = loop ?? NO_LOOP;
    this.enter(start < end ? 'playing' : 'stopped');
  }

  /** The music runs on while it fades. A second fade starts again from the full volume. */
  pause(fadeFrames: number): void {
    if (this.status !== 'playing') return;
    if (fadeFrames === 0) this.enter('paused');
    this.fadeLength = fadeFrames;
    this.fadeLeft = fadeFrames;
    this.fadeVolume = this.volume;
  }

  resume(): void {
    if (this.status === 'paused') this.enter('playing');
  }

  stop(): void {
    this.enter('stopped');
  }

  /** Plays up to sample `target` of this frame. Call it before anything that changes what is heard. */
  runTo(target: number): void {
    const last = Math.min(target, MIX_FRAMES);
    while (this.rendered < last && this.status === 'playing' && this.stream) {
      const inBlock = this.load(this.stream);
      const count = Math.min(
        last - this.rendered,
        this.end - this.position,
        inBlock,
        this.fading ? this.fadeLeft : inBlock,
      );
      this.render(count);
      this.rendered += count;
      this.position += count;
      if (this.fading) {
        this.fadeLeft -= count;
        if (!this.fading) this.enter('paused');
      }
      if (this.position < this.end) continue;
      if (this.looping) this.position = this.loop;
      else this.stop();
    }
    this.rendered = Math.max(this.rendered, last);
  }

  mixInto(mix: Int32Array, count: number): void {
    this.runTo(count);
    const { output, rendered } = this;
    for (let at = 0; at < count * 2; at++) mix[at] += output[at];
    output.copyWithin(0, count * 2, rendered * 2).fill(0, (rendered - count) * 2, rendered * 2);
    this.rendered -= count;
  }

  sync(state: State): void {
    this.status = state.text('status', this.status);
    this.volume = state.number('volume', this.volume);
    this.position = state.number('position', this.position);
    this.end = state.number('end', this.end);
    this.loop = state.number('loop', this.loop);
    this.fadeLength = state.number('fadeLength', this.fadeLength);
    this.fadeLeft = state.number('fadeLeft', this.fadeLeft);
    this.fadeVolume = state.number('fadeVolume', this.fadeVolume);
    this.rendered = state.number('rendered', this.rendered);
    state.array('output', this.output);
    if (state.loading && this.status !== 'stopped' && !(this.position < this.end && this.loop < this.end)) this.stop();
  }

  private enter(status: PlayerStatus): void {
    this.status = status;
    this.fadeLeft = 0;
  }

  /** Brings `position` into the block, and returns how many frames the block holds from there. */
  private load(stream: AudioStream): number {
    const into = this.position - this.blockStart;
    if (stream === this.blockStream && into >= 0 && into < BLOCK_FRAMES) return BLOCK_FRAMES - into;
    stream.readAudio(this.position, this.block);
    this.blockStream = stream;
    this.blockStart = this.position;
    return BLOCK_FRAMES;
  }

  private render(count: number): void {
    const { block, output, fading, fadeLeft, fadeLength } = this;
    const steady = gainOf(fading ? this.fadeVolume : this.volume) * this.level;
    let from = (this.position - this.blockStart) * 2;
    let to = this.rendered * 2;
    for (let frame = 0; frame < count; frame++) {
      const gain = fading ? (steady * (fadeLeft - frame)) / fadeLength : steady;
      output[to++] = Math.round(block[from++] * gain);
      output[to++] = Math.round(block[from++] * gain);
    }
  }
}
