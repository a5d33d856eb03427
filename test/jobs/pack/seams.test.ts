// Packs that we build, played by a 68000 program on the MegaSD model.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { megaSd } from '../../../src/devices/megasd/device.js';
import { lacksAssembler, loadOf, romOf } from '../../devices/megasd/rig.js';
import { largestStep, render, smpl, wavFile } from '../../support/music.js';
import { pack } from './support.js';

/** Two sines, each channel with its own phase. They run at an even level, so a hole would show. */
const music =
  (rate, [low, high]) =>
  (frame, channel) =>
    0.5 * Math.cos((2 * Math.PI * low * frame) / rate + channel) + 0.1 * Math.cos((2 * Math.PI * high * frame) / rate);

/** The steepest that this music ever is, from one 44.1 kHz sample to the next. */
const ownStep = ([low, high]) =>
  32767 * 2 * (0.5 * Math.sin((Math.PI * low) / 44100) + 0.1 * Math.sin((Math.PI * high) / 44100));

let rom: Uint8Array;

/** Track 1, from its first sample until a little after its second seam. The game asks for it once only. */
function play({ output, reports: [{ sectors, loopSector }] }) {
  rom ??= romOf('command 0x1101');
  const { 'Game.cue': cue, 'Game.md': _, ...tracks } = output;
  const { console } = megaSd.start(loadOf(rom, { files: { ...tracks, 'game.cue': cue } }), { region: 'usa' });
  const wanted = (2 * sectors - loopSector + 2) * 588 * 2;
  const heard = new Int16Array(wanted + 20000);
  for (let at = 0; at < wanted + 10000; at += console.sound.length) {
    console.runFrame();
    heard.set(console.sound, at);
  }
  const first = heard.findIndex((sample) => sample !== 0) & ~1;
  return heard.subarray(first, first + wanted);
}

function quietest(samples, window) {
  let least = Infinity;
  for (let at = 0; at + window * 2 <= samples.length; at += window) {
    least = Math.min(
      least,
      samples.subarray(at, at + window * 2).reduce((most, sample) => Math.max(most, Math.abs(sample)), 0),
    );
  }
  return least;
}

const loops = fc.record({
  rate: fc.constantFrom(44100, 44100, 48000, 32000, 22050, 96000, 11025, 32728),
  start: fc.oneof(fc.constantFrom(0, 1, 587, 588, 589), fc.nat(20000)),
  length: fc.integer({ min: 3000, max: 30000 }),
  hertz: fc.tuple(fc.integer({ min: 100, max: 400 }), fc.integer({ min: 500, max: 2000 })),
});

const RUNS = Number(process.env.CARTWRIGHT_SEAM_RUNS ?? 6);

describe.skipIf(lacksAssembler)('a loop on the MegaSD', () => {
  async function expectSeamless({ rate, start, length }, hertz) {
    const source = wavFile(render(start + length + 500, music(rate, hertz)), {
      rate,
      after: [smpl(start, start + length - 1)],
    });
    const built = await pack({ '1.wav': source });
    const heard = play(built);
    const [report] = built.reports;
    // The first frames hold the ringing of the onset. Rounding and dither add a few units, and a blend may add 1%.
    expect(largestStep(heard, 200)).toBeLessThanOrEqual(ownStep(hertz) * 1.01 + 6);
    expect(quietest(heard, 588)).toBeGreaterThan(4000);
    expect(Math.abs(report.cents)).toBeLessThanOrEqual(1);
    const sectorsMeant = (report.repeats * length * 75) / rate;
    expect(Math.abs(report.sectors - report.loopSector - sectorsMeant)).toBeLessThanOrEqual(0.5);
    return report;
  }

  it("has no step larger than the music's own, and no hole, whatever its start, length and rate", async () => {
    const property = fc.asyncProperty(loops, async (loop) => {
      const wholeCycles = loop.hertz.map(
        (hertz) => (Math.round((hertz * loop.length) / loop.rate) * loop.rate) / loop.length,
      );
      expect((await expectSeamless(loop, wholeCycles)).blended).toBe(0);
    });
    await fc.assert(property, { numRuns: RUNS });
  });

  it('has none either where the loop points were careless', async () => {
    await fc.assert(
      fc.asyncProperty(loops, async (loop) => {
        await expectSeamless(loop, loop.hertz);
      }),
      { numRuns: RUNS },
    );
  });

  it('would have, if the loop point were only rounded to a sector', () => {
    const hertz = [150, 750];
    const naive = {
      'Game.cue': 'FILE "1.wav" WAVE\nTRACK 01 AUDIO\nINDEX 01 00:00:00\nREM LOOP 2',
      '1.wav': wavFile(render(1000 + 294 * 10, music(44100, hertz))),
    };
    expect(largestStep(play({ output: naive, reports: [{ sectors: 7, loopSector: 2 }] }), 200)).toBeGreaterThan(
      ownStep(hertz) * 5,
    );
  });
});
