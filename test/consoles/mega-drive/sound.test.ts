import { describe, expect, it } from 'vitest';
import { runMegaDrive } from '../../support/mega-drive.js';
import { lacksTool } from '../../support/needs.js';
import { FM_PROGRAMS, fmRom } from './fm-programs.js';
import { recorded } from './peer.js';
import { program } from './programs.js';

const FRAMES = 48;
const peer = recorded('sound');

function record(rom, frames = FRAMES) {
  const console = runMegaDrive(rom, 0);
  const sound = [];
  for (let frame = 0; frame < frames; frame++) {
    console.runFrame();
    sound.push(...console.sound);
  }
  return sound;
}

/** Decibels above one step of 16 bits, and no lower than 20: below that the two resamplers differ. */
const decibels = (power) => Math.round(100 * Math.log10(Math.max(power, 100))) / 10;

/** A second-order band-pass filter, about an octave wide. */
function bandPass(samples, hertz) {
  const angle = (2 * Math.PI * hertz) / 44100;
  const alpha = Math.sin(angle) / 3;
  let [x1, x2, y1, y2] = [0, 0, 0, 0];
  return samples.map((x) => {
    const y = (alpha * (x - x2) + 2 * Math.cos(angle) * y1 - (1 - alpha) * y2) / (1 + alpha);
    [x1, x2, y1, y2] = [x, x1, y, y1];
    return y;
  });
}

/** The left side's level in each 50 ms and in each octave from 220 Hz up, and the right side's level. */
function measure(sound) {
  const side = (first) => Float64Array.from({ length: 15 * 2205 }, (_, at) => sound[at * 2 + first]);
  const level = (samples) => decibels(samples.reduce((sum, sample) => sum + sample * sample, 0) / samples.length);
  const left = side(0);
  const middle = bandPass(left, 700);
  return [
    ...Array.from({ length: 14 }, (_, slice) => level(middle.subarray((slice + 1) * 2205, (slice + 2) * 2205))),
    ...[220, 440, 880, 1760, 3520].map((hertz) => level(bandPass(left, hertz).subarray(2205))),
    level(bandPass(side(1), 700).subarray(2205)),
  ];
}

function expectLikePeer(name, rom) {
  const expected = peer(name, rom, FRAMES, ({ sound }) => measure(sound));
  const errors = measure(record(rom)).map((level, index) => Math.abs(level - expected[index]));
  expect(Math.max(...expected)).toBeGreaterThan(30);
  expect(Math.max(...errors)).toBeLessThan(1);
}

describe.skipIf(lacksTool('m68k-linux-gnu-as'))('sound', () => {
  it.each(Object.keys(FM_PROGRAMS))('is within 1 dB of Nuked OPN2: %s', (name) => {
    expectLikePeer(name, fmRom(FM_PROGRAMS[name]));
  });

  it('mixes the PSG at the level of Genesis Plus GX', () => {
    const writes = [0x9f, 0xbf, 0xdf, 0xff, 0x8e, 0x0f, 0x90].map((value) => `move.b #${value}, 0xC00011`);
    expectLikePeer('PSG', program(writes.join('\n')));
  });

  it("plays the data sheet's 440 Hz for block 4, F-number 1083", () => {
    const left = record(fmRom(FM_PROGRAMS['channel 5 on the left alone'])).filter((_, at) => at % 2 === 0);
    const rises = [];
    for (let at = 8000; at < 22000; at++)
      if (left[at - 1] < 0 && left[at] >= 0 && at > (rises.at(-1) ?? 0) + 50) rises.push(at);
    // F-number x 2^(block - 1) x (7,670,454 Hz / 144) / 2^20
    expect((44100 * (rises.length - 1)) / (rises.at(-1) - rises[0])).toBeCloseTo(440.13, 1);
  });
});
