import { describe, expect, it } from 'vitest';
import { megaSdDemo } from '../../../src/devices/megasd/demo.js';
import { loopSector, TUNES } from '../../../src/devices/megasd/demo-music.js';
import { cartwright } from '../../support/cli.js';
import { scratch } from '../../support/scratch.js';

const files = megaSdDemo.files().map((file) => [file.name, file.read(0, file.size)]);

describe('Night Drive', () => {
  it('passes check with its script, and plays the jingle, a tune, a fade, a resume and another tune', () => {
    const cwd = scratch({ ...Object.fromEntries(files), 'input.txt': megaSdDemo.script });
    const [{ findings, facts }] = cartwright(
      cwd,
      'check',
      'night-drive.md',
      '--input',
      'input.txt',
      '--frames',
      '720',
      '--json',
    ).json;
    expect(findings.filter(({ severity }) => severity !== 'note')).toEqual([]);
    const music = facts.commands.filter(({ name }) => name !== 'status');
    expect(music.map(({ command, parameter }) => command * 256 + parameter)).toEqual([
      0x1101, 0x1202, 0x134b, 0x1400, 0x1203,
    ]);
  });

  it.each([1, 2])('has the same sound before the end of tune %i as before its loop point', (index) => {
    const wav = files[2 + index][1];
    const loop = 44 + loopSector(TUNES[index]) * 2352;
    const beforeEnd = wav.subarray(-40_000);
    expect(new Set(beforeEnd).size).toBe(256);
    expect(Buffer.compare(beforeEnd, wav.subarray(loop - 40_000, loop))).toBe(0);
  });
});
