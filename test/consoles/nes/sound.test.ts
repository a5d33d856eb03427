// Each channel is played and measured. Expected figures follow from the formulas on the NESdev wiki's APU pages.
import { describe, expect, it } from 'vitest';
import { idleConsole, record, rms } from './rig.js';

const RATE = 44100;
const NTSC = 1789773;
const PAL = 1662607;
const FULL_SCALE = 32000;

const registers = (start, ...values) => values.map((value, index) => [start + index, value]);
const pulse = (setting, period, sweep = 0x08, length = 1, start = 0x4000) =>
  registers(start, setting, sweep, period & 0xff, (length << 3) | (period >> 8));

function play(writes, frames = 20, region = 'usa', prg = undefined) {
  return record(idleConsole([[0x4015, 0x0f], ...writes], region, prg), frames);
}

/** From the rising edges, after the coupling capacitor has settled. */
function pitch(samples, from = 4000, to = samples.length) {
  const edges = [];
  const threshold = rms(samples.slice(from, to)) / 4;
  for (let at = from, low = false; at < to; at++) {
    if (low && samples[at] > threshold) edges.push(at);
    low = samples[at] < -threshold || (low && samples[at] <= threshold);
  }
  return (RATE * (edges.length - 1)) / (edges.at(-1) - edges[0]);
}

const loudness = (samples) => rms(samples.slice(4000));
/** The time of the last sharp change. */
const endOf = (samples) => samples.findLastIndex((sample, at) => Math.abs(sample - samples[at - 1]) > 100) / RATE;
const expectWithin = (share, actual, expected) => expect(Math.abs(actual / expected - 1)).toBeLessThan(share);
const pulseLevel = (sum) => (FULL_SCALE * 95.88) / (8128 / sum + 100);
const otherLevel = (t, n, d) => (FULL_SCALE * 159.79) / (1 / (t / 8227 + n / 12241 + d / 22638) + 100);

describe('pulses', () => {
  it.each([
    ['usa', NTSC],
    ['europe', PAL],
  ])('sound at the clock over 16 (period + 1) in %s', (region, clock) => {
    expectWithin(0.001, pitch(play(pulse(0xbf, 253), 20, region)), clock / 16 / 254);
  });

  it('are high for 1/8, 1/4, 1/2 and 3/4 of the time', () => {
    for (const [duty, share] of [1 / 8, 1 / 4, 1 / 2, 3 / 4].entries()) {
      const samples = play(pulse((duty << 6) | 0x3f, 400)).slice(4000);
      expect(samples.filter((sample) => sample > 0).length / samples.length).toBeCloseTo(share, 1.5);
    }
  });

  it('share a DAC that is not linear', () => {
    expectWithin(0.02, loudness(play(pulse(0xb5, 253))), pulseLevel(5) / 2);
    expectWithin(0.02, loudness(play([...pulse(0xbf, 253), ...pulse(0xbf, 253, 8, 1, 0x4004)])), pulseLevel(30) / 2);
  });

  it('are muted by a period below 8, and by a sweep that would overflow though it is off', () => {
    expect([loudness(play(pulse(0xbf, 7))), loudness(play(pulse(0xbf, 0x400, 0)))]).toEqual([0, 0]);
    expect(loudness(play(pulse(0xbf, 0x3ff, 0)))).toBeGreaterThan(2000);
  });

  it('end with their length counter, at 120 counts a second, or their envelope, in 15 steps', () => {
    expectWithin(0.02, endOf(play(pulse(0x9f, 100, 8, 4), 30)), 40 / 120);
    expectWithin(0.02, endOf(play(pulse(0x85, 100), 30)), (1 + 15 * 6) / 240);
  });

  it('sweep, the first subtracting one more than the second', () => {
    // One step, on the first half frame; the next is eight half frames later.
    const swept = (start) => pitch(play(pulse(0xbf, 100, 0xf9, 1, start), 5), 1500, 3200);
    expectWithin(0.005, swept(0x4000), NTSC / 16 / (49 + 1));
    expectWithin(0.005, swept(0x4004), NTSC / 16 / (50 + 1));
  });
});

describe('the triangle', () => {
  it('sounds an octave below a pulse, through sixteen levels', () => {
    const samples = play(registers(0x4008, 0xff, 0, 253, 0x08));
    expectWithin(0.001, pitch(samples), NTSC / 32 / 254);
    const levels = Array.from({ length: 16 }, (_, level) => otherLevel(level, 0, 0));
    const mean = levels.reduce((sum, level) => sum + level) / 16;
    expectWithin(0.02, loudness(samples), rms(levels.map((level) => level - mean)));
  });

  it('stops with its linear counter, at 240 counts a second', () => {
    expectWithin(0.02, endOf(play(registers(0x4008, 60, 0, 50, 0x08))), 61 / 240);
  });
});

describe('noise', () => {
  const likeness = (samples, lag) => {
    const [a, b] = [samples.slice(4000, 9000), samples.slice(4000 + lag, 9000 + lag)];
    return a.reduce((sum, sample, at) => sum + sample * b[at], 0) / a.length / rms(a) / rms(b);
  };

  it('repeats after 93 shifts in its short mode, and not in its long one', () => {
    const lag = Math.round((93 * 202 * RATE) / NTSC);
    expect(likeness(play(registers(0x400c, 0x3f, 0, 0x88, 0x08)), lag)).toBeGreaterThan(0.95);
    expect(likeness(play(registers(0x400c, 0x3f, 0, 0x08, 0x08)), lag)).toBeLessThan(0.2);
  });

  it('is quieter while the DMC holds a high level', () => {
    const under = (level) => loudness(play([[0x4011, level], ...registers(0x400c, 0x3f, 0, 0x08, 0x08)]));
    const swing = (level) => otherLevel(15, 15, level) - otherLevel(15, 0, level);
    expectWithin(0.02, under(127) / under(0), swing(127) / swing(0));
  });
});

describe('the DMC', () => {
  it.each([
    ['usa', NTSC / 54],
    ['europe', PAL / 50],
  ])('loops a sample at its bit rate in %s', (region, bitRate) => {
    // 33 bytes at $C040: 132 steps up, then 132 down.
    const prg = new Uint8Array(0x4000).fill(0xff, 0x40, 0x50).fill(0x0f, 0x50, 0x51);
    const samples = play([...registers(0x4010, 0x4f, 0, 1, 2), [0x4015, 0x10]], 20, region, prg);
    expectWithin(0.001, pitch(samples), bitRate / (33 * 8));
  });
});

it('a console left alone is silent, with 44,100 samples a second', () => {
  const samples = play([], 121);
  expect(rms(samples)).toBe(0);
  // The first frame is 21 lines short.
  expect(Math.abs(samples.length - (RATE * (121 - 21 / 262)) / 60.0985)).toBeLessThan(3);
});
