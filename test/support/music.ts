// Sound for the tests of packs: tones, a generated tune, and WAV files written without the code under test.
import { chunk, formatChunk, rawOf, riff } from './cd.js';

/** Interleaved stereo from `at(frame, channel)`, which gives -1 to 1. */
export function render(frames, at, Type = Int16Array) {
  const samples = new Type(frames * 2);
  for (let i = 0; i < samples.length; i++) {
    const value = at(i >> 1, i & 1) * 32767;
    samples[i] = Type === Int16Array ? Math.round(value) : value;
  }
  return samples;
}

export const tone =
  (hertz, rate = 44100, level = 0.5, phase = 0) =>
  (frame) =>
    level * Math.sin((2 * Math.PI * hertz * frame) / rate + phase);

export function random(seed) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

/** `frames` of plucked notes that never repeat, as mono numbers. `touch` seeds their phases and the hiss of their attacks. */
export function melody(frames, seed, rate = 44100, touch = seed) {
  const [pick, hand] = [random(seed), random(touch + 99)];
  const mono = new Float32Array(frames);
  const note = Math.round(rate / 6);
  for (let start = 0; start < frames; start += note) {
    for (const lowest of [110, 440]) {
      const step = (2 * Math.PI * lowest * 2 ** (Math.floor(pick() * 24) / 12)) / rate;
      const phase = hand() * 7;
      const length = Math.min(note, frames - start);
      for (let i = 0; i < length; i++) {
        const envelope = Math.min(1, i / 100) * (1 - i / length);
        mono[start + i] += 0.2 * envelope * (Math.sin(phase + i * step) + (hand() - 0.5) * 0.2 * envelope ** 8);
      }
    }
  }
  return mono;
}

/** Mono `parts`, one after another, as 16-bit stereo. */
export function sequence(parts, gainAt = () => 1) {
  const mono = new Float32Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    mono.set(part, at);
    at += part.length;
  }
  return render(mono.length, (frame) => mono[frame] * gainAt(frame, mono.length));
}

function words(...values) {
  return Buffer.from(Uint32Array.from(values).buffer);
}

/** A sampler chunk with one loop. `last` is the last frame that is played. */
export const smpl = (first, last, type = 0) =>
  chunk('smpl', words(0, 0, 0, 60, 0, 0, 0, 1, 0, 0, type, first, last, 0, 0));

/** 16-bit, or from a Float32Array floating point. */
export function wavFile(samples, { rate = 44100, channels = 2, before = [], after = [] } = {}) {
  const float = samples instanceof Float32Array;
  const format = formatChunk({ rate, channels, ...(float && { tag: 3, bits: 32 }) });
  const data = chunk('data', rawOf(float ? samples.map((sample) => sample / 32768) : samples));
  return riff(format, ...before, data, ...after);
}

export const msuFile = (samples, loop) => Buffer.concat([Buffer.from('MSU1'), words(loop), rawOf(samples)]);

/** The samples of a WAV with a 44-byte header. */
export const samplesOf = (bytes) => new Int16Array(new Uint8Array(bytes.subarray(44)).buffer);

export const wholeOf = (source) => Buffer.from(source.read(0, source.size));

/** The largest change from one frame to the next, from frame `from` up to `to`. */
export function largestStep(samples, from = 0, to = samples.length / 2) {
  let largest = 0;
  for (let i = Math.max(1, from) * 2; i < to * 2; i++)
    largest = Math.max(largest, Math.abs(samples[i] - samples[i - 2]));
  return largest;
}

export function largestDifference(a, b, from = 0, to = a.length / 2) {
  let largest = 0;
  for (let i = from * 2; i < to * 2; i++) largest = Math.max(largest, Math.abs(a[i] - b[i]));
  return largest;
}
