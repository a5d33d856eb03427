import { expect, it } from 'vitest';
import { SoundBuffer } from '../../src/chips/common/sound-buffer.js';

const CLOCK = 3_579_545;
const FRAME = 59_736;

/** The left side of a square wave that swings by 16000, for 70 frames. */
function square(halfPeriod) {
  const buffer = new SoundBuffer(CLOCK);
  const samples = [];
  let [clock, change] = [0, 16000];
  for (let frame = 0; frame < 70; frame++, clock -= FRAME) {
    for (; clock < FRAME; clock += halfPeriod, change = -change) buffer.step(clock, change, 0);
    buffer.endFrame(FRAME);
    samples.push(...buffer.samples.filter((_, index) => index % 2 === 0));
  }
  return samples;
}

function amplitude(samples, hertz) {
  const tail = samples.slice(-32768);
  let [re, im] = [0, 0];
  for (const [i, sample] of tail.entries()) {
    const windowed = sample * (1 - Math.cos((2 * Math.PI * i) / tail.length));
    re += windowed * Math.cos((2 * Math.PI * hertz * i) / 44100);
    im += windowed * Math.sin((2 * Math.PI * hertz * i) / 44100);
  }
  return (2 * Math.hypot(re, im)) / tail.length;
}

it('gives 44,100 samples a second with no drift', () => {
  expect(square(1000)).toHaveLength(Math.floor((70 * FRAME * 44100) / CLOCK));
});

it("gives a square wave its Fourier series, and keeps out what lies above the samples' range", () => {
  const hertz = CLOCK / 2 / 256;
  const samples = square(256);
  const fundamental = (8000 * 4) / Math.PI;
  expect(amplitude(samples, hertz) / fundamental).toBeCloseTo(1, 1);
  // The fifth harmonic, at 35 kHz, would fold back to 9 kHz at a fifth of that.
  expect(amplitude(samples, 44100 - 5 * hertz) / fundamental).toBeLessThan(0.002);
});

it('lets a steady level die away, and passes 44.1 kHz sound untouched', () => {
  const buffer = new SoundBuffer(CLOCK);
  buffer.step(0, 20000, -20000);
  for (let frame = 0; frame < 30; frame++) buffer.endFrame(FRAME);
  buffer.endFrame(FRAME, { mixInto: (mix) => mix.set([mix[0] + 1234, mix[1] - 40000]) });
  expect([...buffer.samples.subarray(0, 4)]).toEqual([1234, -32768, 0, 0]);
});
