import { readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { counting, cueEntry, wavOf } from '../../support/cd.js';
import { cartwright } from '../../support/cli.js';
import { scratch } from '../../support/scratch.js';
import { lacksAssembler, pack, romOf } from './rig.js';

const traceIn = (cwd) =>
  readFileSync(join(cwd, 'trace.jsonl'), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
const WAV = wavOf(counting(588, 1));

describe.skipIf(lacksAssembler)('the SD card as a real folder', () => {
  function opens(cwd, rom, paths, ...options) {
    const source = paths.map((path) => `path 0, "${path}" \n send 0x1C00`).join('\n');
    writeFileSync(join(cwd, rom), romOf(`open \n ${source}`));
    expect(cartwright(cwd, 'run', rom, '--frames', '3', '--trace', 'trace.jsonl', ...options).status).toBe(0);
    return traceIn(cwd).flatMap(({ path, result }) => (result ? [path] : []));
  }

  it('cannot be left by .., by a path of the host or by a link', () => {
    const cwd = scratch({ 'outside/b.bin': 'b', 'card/a.bin': 'a' });
    symlinkSync('../outside/b.bin', join(cwd, 'card/file-link'));
    symlinkSync('../outside', join(cwd, 'card/folder-link'));
    symlinkSync('a.bin', join(cwd, 'card/inner-link'));
    const ways = [
      '../outside/b.bin',
      './../outside/b.bin',
      join(cwd, 'outside/b.bin'),
      'file-link',
      'folder-link/b.bin',
    ];
    expect(opens(cwd, 'card/game.md', ['a.bin', ...ways, 'inner-link'])).toEqual(['a.bin', 'inner-link']);

    writeFileSync(join(cwd, 'card/game.md'), romOf('path 0, "./file-link" \n path 0, "./inner-link"'));
    cartwright(cwd, 'prepare', 'card/game.md', '--device', 'megasd', '-o', 'out');
    expect(readdirSync(join(cwd, 'out')).sort()).toEqual(['game.md', 'inner-link']);
  });

  it("finds the ROM's own folder within --sd-root", () => {
    const cwd = scratch({ 'card/top.bin': '', 'card/a/pack/other.bin': '', 'card/b/pack/own.bin': '' });
    const paths = ['top.bin', './top.bin', './own.bin', './other.bin'];
    opens(cwd, 'card/a/pack/game.md', paths);
    expect(opens(cwd, 'card/b/pack/game.md', paths, '--sd-root', 'card')).toEqual(['top.bin', './own.bin']);
  });

  it('takes ./ from the root for a ROM outside --sd-root, and check says so', () => {
    const cwd = scratch({ 'card/top.bin': '', 'beside.bin': '' });
    expect(opens(cwd, 'game.md', ['./top.bin', './beside.bin'], '--sd-root', 'card')).toEqual(['./top.bin']);
    const [{ findings }] = cartwright(cwd, 'check', 'game.md', '--sd-root', 'card', '--frames', '0', '--json').json;
    expect(findings.map(({ code }) => code)).toContain('rom-outside-sd-root');
  });
});

describe.skipIf(lacksAssembler)('prepare', () => {
  const prepared = (files, input) => {
    const cwd = scratch({
      ...files,
      'game.bin': romOf('command 0x1201 \n bra rom_end \n .asciz "./Data/LEVELS.DAT", "./1.wav"'),
    });
    const { status, stderr } = cartwright(cwd, 'prepare', input, '--device', 'megasd', '-o', 'sd');
    return { cwd, status, stderr };
  };

  it('copies a pack as it is, with the ROM as .md, and the copy passes check', () => {
    const files = pack({ rem: 'LOOP' });
    const { cwd } = prepared(files, 'game.bin');
    expect(readdirSync(join(cwd, 'sd'))).toEqual(['1.wav', 'game.cue', 'game.md']);
    for (const [name, contents] of Object.entries(files))
      expect(readFileSync(join(cwd, 'sd', name))).toEqual(Buffer.from(contents));
    expect(cartwright(cwd, 'check', 'sd', '--frames', '3', '--json').json).toMatchObject([
      { ok: true, device: 'megasd' },
    ]);
  });

  it('rewrites a sheet that the cartridge could not follow, and names it after the ROM', () => {
    const sheet = cueEntry(1, 'C:\\me\\A.WAV', 'REM LOOP') + cueEntry(2, 'music\\b.wav') + cueEntry(3, 'a.wav');
    const { cwd } = prepared(
      { 'other.cue': Buffer.from(`\ufeff${sheet}`, 'utf16le'), 'a.wav': WAV, 'music/b.wav': WAV },
      'other.cue',
    );
    expect(readdirSync(join(cwd, 'sd'), { recursive: true }).sort()).toEqual([
      'a.wav',
      'game.cue',
      'game.md',
      'music',
      'music/b.wav',
    ]);
    expect(readFileSync(join(cwd, 'sd/game.cue'), 'utf8')).toBe(
      cueEntry(1, 'a.wav', 'REM LOOP') + cueEntry(2, 'music/b.wav') + cueEntry(3, 'a.wav'),
    );
  });

  it('takes along the files that the ROM names, and no others', () => {
    const { cwd } = prepared({ 'Data/levels.dat': 'a', 'Data/spare.dat': 'b' }, 'game.bin');
    expect(readdirSync(join(cwd, 'sd'), { recursive: true }).sort()).toEqual(['Data', 'Data/levels.dat', 'game.md']);
  });

  it('writes nothing when a track is missing', () => {
    const { cwd, status, stderr } = prepared({ 'game.cue': cueEntry(1, 'gone.wav') }, 'game.bin');
    expect([status, readdirSync(cwd)]).toEqual([2, ['game.bin', 'game.cue']]);
    expect(stderr).toContain('game.cue: line 1 names "gone.wav", which is missing');
  });
});
