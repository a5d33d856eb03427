// Public programs that were written against real units.
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { check } from '../../../../src/jobs/check.js';
import { fileOf } from '../../../support/files.js';
import { audioTrack, dataTrack, memoryOf, openPack, packOf, play } from '../../../support/mega-cd.js';
import { lacksRom, romPath } from '../../../support/needs.js';
import { stretches } from '../rig.js';

const VERIFICATOR = 'krikzz/MEGA-PRO/mcd-verificator/mcd-verificator.bin';
const MSU_SAMPLE = 'krikzz/msu-md/msu-md-sample/msu-md-sample.bin';
const settings = { 'mega-cd': true };

describe.skipIf(lacksRom(VERIFICATOR))('mcd-verificator', () => {
  it('runs to its end, and passes all but the timer count', { timeout: 120_000 }, () => {
    const session = openPack(readFileSync(romPath(VERIFICATOR)), [dataTrack(300)], { settings });
    for (let frame = 0; frame < 1450; frame++) session.runFrame();
    // Its tiles are numbered in ASCII.
    const cells = memoryOf(session, '.vram').filter((_, at) => at >= 0xb000 && at % 2 === 1);
    const lines = Buffer.from(cells).toString('latin1').split(/\0+/);
    expect(lines).toContain('Diagnostics complete.');
    expect(lines.filter((line) => line.endsWith(' OK'))).toHaveLength(17);
    expect(lines.filter((line) => line.includes('ERROR'))).toEqual(['REG 8030....1282  ERROR: 07']);
  });
});

describe.skipIf(lacksRom(MSU_SAMPLE))('msu-md-sample', () => {
  // Its driver subtracts 2 from a track's end in BCD, and so overshoots where that time's last digit is 0 or 1.
  const TRACKS = [audioTrack(33, 1000), audioTrack(40, 2000), audioTrack(920, 16000), audioTrack(10, 4000)];
  const rom = () => readFileSync(romPath(MSU_SAMPLE));

  const hear = (script, frames) =>
    play(openPack(rom(), TRACKS, { settings, script: fileOf('keys.txt', script) }), frames);

  /** Each unbroken run of sound, in sectors from the start of its track. */
  const passes = (left) =>
    stretches(left).flatMap(([first, last]) => (first === 0 ? [] : [[(first - 1) / 588, last / 588]]));

  it('plays a track once', () => {
    const { left, right } = hear('120 right\n130 start\n140 a', 300);
    expect([passes(left), [...new Set(right)]]).toEqual([[[0, 40]], [0, 2000]]);
  });

  it('loops with a seek, or with none', () => {
    expect(passes(hear('120 right\n140 a', 300).left).slice(0, 2)).toEqual([
      [0, 40],
      [0, 40],
    ]);
    const { right } = hear('120 right\n130 up\n140 a', 300);
    expect(new Set(right.slice(right.indexOf(2000)))).toEqual(new Set([2000]));
  });

  it('loops from an offset', () => {
    const { right } = hear('110 right\n120 right\n130 down\n140 a', 1050);
    const lengths = right
      .join()
      .split(/(?:,0)+/)
      .filter((run) => run.length > 1);
    expect(lengths.slice(0, 3).map((run) => (run.split(',').length - 1) / 588)).toEqual([920, 20, 20]);
  });

  it('fades in a straight line over a second, and resumes', () => {
    const { right } = hear('110 right\n120 right\n140 a\n240 b\n340 c', 360);
    const fade = right.slice(right.lastIndexOf(16000, 300 * 735), 335 * 735);
    expect(Math.abs(fade.indexOf(0) / 44100 - 1)).toBeLessThan(0.03);
    for (const part of [0.25, 0.5, 0.75]) expect(fade[part * 44100] / 16000).toBeCloseTo(1 - part, 1);
    expect(right.at(-1)).toBe(16000);
  });

  it('is understood by check', () => {
    const script = fileOf('keys.txt', `${[110, 120, 130, 140].map((frame) => `${frame} right\n`).join('')}150 a`);
    const { findings } = check(packOf(rom(), TRACKS), { device: 'megasd', settings, script, frames: 200 });
    expect(findings.filter(({ severity }) => severity === 'error')).toMatchObject([
      { code: 'track-not-in-cue', track: 5 },
    ]);
  });
});
