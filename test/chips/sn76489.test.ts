import { expect, it } from 'vitest';
import { SoundBuffer } from '../../src/chips/common/sound-buffer.js';
import { Sn76489 } from '../../src/chips/sn76489.js';

const CLOCK = 3579545;

/** The left channel after `bytes` are written: half a second, once the coupling capacitor has settled. */
function listen(...bytes) {
  const buffer = new SoundBuffer(CLOCK);
  const psg = new Sn76489(buffer, 16, 4000);
  for (const byte of bytes) psg.write(0, byte);
  const samples = [];
  while (samples.length < 4410 + 22050) {
    psg.endFrame(50_000);
    buffer.endFrame(50_000);
    samples.push(...buffer.samples.filter((_, at) => at % 2 === 0));
  }
  return samples.slice(4410, 4410 + 22050);
}

const rms = (samples) => Math.sqrt(samples.reduce((sum, sample) => sum + sample ** 2, 0) / samples.length);
const hertz = (samples) => 2 * samples.filter((sample, at) => sample >= 1000 && samples[at - 1] < 1000).length;

it.each([0, 1, 2])('sounds channel %i at the clock over 32 times its period', (channel) => {
  const samples = listen(0x8e | (channel << 5), 0x0f, 0x90 | (channel << 5));
  expect(Math.abs(hertz(samples) - CLOCK / (32 * 0xfe))).toBeLessThan(2);
  expect(rms(samples) / 2000).toBeCloseTo(1, 1);
});

it('loses 2 dB a step, is silent at 15, and takes a volume from a data byte too', () => {
  const level = (...volume) => rms(listen(0x8e, 0x0f, ...volume));
  expect(20 * Math.log10(level(0x95) / level(0x90))).toBeCloseTo(-10, 1);
  expect(level(0x9f, 0x05)).toBe(level(0x95));
  expect(level(0x9f)).toBe(0);
});

it.each([
  [512, [0xe0]],
  [2048, [0xe2]],
  [32 * 40, [0xc8, 0x02, 0xe3]],
])('pulses periodic noise once in 16 shifts of %i clocks', (divider, control) => {
  expect(Math.abs(hertz(listen(...control, 0xf0)) - CLOCK / divider / 16)).toBeLessThan(2);
});

it("repeats white noise after 57,337 shifts, as Sega's taps do", () => {
  const edges = [];
  const psg = new Sn76489({ clockRate: CLOCK, step: (clock, change) => edges.push([clock, change]) }, 16, 1);
  for (const byte of [0xe4, 0xf0]) psg.write(0, byte);
  const period = 57337 * 512;
  psg.endFrame(period + 200_000);
  const from = (start) =>
    edges.filter(([clock]) => clock >= start && clock < start + 200_000).map(([clock]) => clock - start);
  expect(from(0).length).toBeGreaterThan(50);
  expect(from(period)).toEqual(from(0));
});

it('holds a tone above hearing steady, so that its volume can play samples', () => {
  const steps = [];
  const psg = new Sn76489({ clockRate: CLOCK, step: (clock, change) => steps.push([clock, change]) }, 16, 4000);
  psg.write(100, 0x90);
  psg.write(900, 0x9f);
  psg.endFrame(5000);
  expect(steps.join(' ')).toBe('100,2000 900,-2000');
});
