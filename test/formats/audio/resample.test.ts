import { describe, expect, it } from 'vitest';
import { sixteenBit, wavSource } from '../../../src/formats/audio/pcm.js';
import { resampled } from '../../../src/formats/audio/resample.js';
import { outline, soundOf } from '../../../src/formats/audio/sound.js';
import { largestDifference, render, samplesOf, tone, wavFile, wholeOf } from '../../support/music.js';

/** The worst error, in dB of the tone, against the same tone worked out at the new times. */
function errorOf(rate, hertz, expectedLevel) {
  const [origin, step, frames] = [500.37, rate / 44100, 2000];
  const source = soundOf(rate, render(Math.ceil(frames * step) + 1000, tone(hertz, rate, 1), Float32Array));
  const made = resampled(source, { origin, step, frames, rate: 44100 }).read(0, frames);
  const ideal = render(frames, (frame) => tone(hertz, rate, expectedLevel)(origin + frame * step), Float32Array);
  return 20 * Math.log10(largestDifference(made, ideal) / 32767);
}

describe('resampling', () => {
  it.each([
    [48000, 1000],
    [48000, 19000],
    [96000, 19000],
    [192000, 10000],
    [44125, 19000],
    [32000, 13500],
    [8000, 3000],
  ])('from %i Hz is within -85 dB of an ideal %i Hz tone', (rate, hertz) => {
    expect(errorOf(rate, hertz, 1)).toBeLessThan(-85);
  });

  it.each([25200, 30000, 47000])('removes a %i Hz tone that would alias', (hertz) => {
    expect(errorOf(96000, hertz, 0)).toBeLessThan(-85);
  });
});

describe('16-bit output', () => {
  it('is the same however it is read', () => {
    const source = soundOf(48000, render(3000, tone(440, 48000), Float32Array));
    const course = { origin: 100, step: 48000 / 44100, frames: 2000, rate: 44100 };
    const file = wavSource('a.wav', sixteenBit(resampled(source, course), true));
    const pieces = Array.from({ length: Math.ceil(file.size / 37) + 1 }, (_, i) => file.read(i * 37, 37));
    expect(Buffer.concat(pieces).equals(wholeOf(file))).toBe(true);
    expect(wholeOf(file).equals(wavFile(samplesOf(wholeOf(file))))).toBe(true);
  });

  it('keeps a level below one step by dither, leaves whole numbers alone, and clips without wrapping', () => {
    const written = (value, dither) =>
      sixteenBit(soundOf(44100, new Float32Array(40000).fill(value)), dither).read(0, 20000);
    const mean = (samples) => samples.reduce((sum, sample) => sum + sample, 0) / samples.length;
    expect(mean(written(0.3, true))).toBeCloseTo(0.3, 1);
    expect(new Set(written(0.3, false))).toEqual(new Set([0]));
    expect(new Set(written(7, true))).toEqual(new Set([7]));
    expect([written(4e4, true)[0], written(-4e4, true)[0]]).toEqual([32767, -32768]);
  });

  it('has an outline to draw', () => {
    const sound = soundOf(44100, Int16Array.of(0, 16384, -8192, 0, 0, 0, -32768, 0));
    expect([...outline(sound, 2)]).toEqual([-0.25, 0.5, -1, 0]);
  });
});
