// What counts as an input, how it is named, and that it survives.
import { createHash } from 'node:crypto';
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { wavHeader } from '../../src/formats/wav.js';
import { prepare, Session } from '../../src/jobs/index.js';
import { cartwright } from '../support/cli.js';
import { contentsOf, fileOf, noise, tinyMasterSystemGame } from '../support/files.js';
import { ROOT } from '../support/needs.js';
import { scratch } from '../support/scratch.js';

const game = tinyMasterSystemGame();
const megaDriveGame = readFileSync(join(ROOT, 'examples/night-drive/night-drive.bin'));

describe('a file that was not named', () => {
  const large = fileOf('big.md', Buffer.concat([megaDriveGame, noise(0x100000)], 0x100000));
  const disks = prepare(large, { device: 'smd', settings: { disk: '720' } }).files;
  const cwd = scratch({
    'pack/g.md': megaDriveGame,
    'pack/g.cue': 'FILE "t.wav" WAVE\nTRACK 01 AUDIO\nINDEX 01 00:00:00\n',
    'pack/t.wav': Buffer.concat([wavHeader(588), noise(2352)]),
    'card/g.sms': game,
    'set/big.md': contentsOf(large),
    ...Object.fromEntries(disks.map((disk) => [`disks/${disk.name}`, contentsOf(disk)])),
  });
  cartwright(cwd, 'convert', 'set/big.md', '--to', 'smd-split', '-o', 'set/big.1');

  it.each([
    ['pack/t.wav', 'run pack/g.md --frames 1 --wav'],
    ['pack/g.cue', 'check pack/g.md --frames 1 --force --report'],
    ['pack/g.md', 'run pack/g.cue --frames 1 --snapshot'],
    ['card/g.sms', 'run card --frames 1 --screenshot'],
    ['set/big.2', 'convert set/big.1 --to md --force -o'],
    [`disks/${disks[1].name}`, `run disks/${disks[0].name} --frames 1 --trace`],
  ])('is an input all the same: %s in "%s"', (path, words) => {
    const before = readFileSync(join(cwd, path));
    const { status, stderr } = cartwright(cwd, ...words.split(' '), path);
    expect([status, stderr]).toEqual([2, expect.stringContaining(`${path}: it is an input`)]);
    expect(readFileSync(join(cwd, path)).equals(before)).toBe(true);
  });

  it("is no input if it is only an earlier run's output", () => {
    const words = ['run', 'pack', '--frames', '1', '--wav', 'pack/out.wav', '--snapshot', 's'];
    expect([cartwright(cwd, ...words).status, cartwright(cwd, ...words, '--load-snapshot', 's').status]).toEqual([
      0, 0,
    ]);
    expect(cartwright(cwd, 'run', 'pack', '--load-snapshot', 's', '--wav', 's').stderr).toMatch(/s: it is an input/);
  });
});

describe('a save', () => {
  const open = (name, bytes) => Session.open(fileOf('g.sms', game), { device: 'cart', save: fileOf(name, bytes) });

  it.each([
    ['other.sav', game, /it is not a save \(Master System game, 32 KiB\)/],
    ['bare.sms', game.subarray(0, 64), /it is not a save/],
    ['notes', 'Dear diary', /it is text/],
    ['fix.sav', 'PATCH\0\0\0\0\x01xEOF', /it is an IPS patch/],
    ['tune.wav', Buffer.concat([wavHeader(588), noise(2352)]), /it is not a save/],
  ])('cannot be %s, which the run would destroy', (name, bytes, message) => {
    expect(() => open(name, bytes)).toThrow(message);
  });

  it.each([
    ['slot1', noise(0x2000)],
    ['blank', Buffer.alloc(0x8000, 0xff)],
    ['names.sav', Buffer.from('ANNA BERT')],
  ])('can be %s', (name, bytes) => {
    expect(bytes.equals(open(name, bytes).save().subarray(0, bytes.length))).toBe(true);
  });
});

it('follows the links in a folder, names a broken one, and ends where they go round', () => {
  const cwd = scratch({ 'in/readme.txt': 'Hello', 'elsewhere/a.sms': game });
  symlinkSync('../elsewhere/a.sms', join(cwd, 'in/file.sms'));
  symlinkSync('../elsewhere', join(cwd, 'in/folder'));
  symlinkSync('../in', join(cwd, 'elsewhere/back'));
  symlinkSync('nowhere', join(cwd, 'in/gone.sms'));
  // To `check` these are one game, and it still may not pass over the bad file.
  for (const words of [['info'], ['check', '--frames', '1']]) {
    const { status, json } = cartwright(cwd, ...words, 'in', '--json');
    expect([status, json.map(({ file, error }) => [file, error !== undefined])]).toEqual([
      2,
      [
        ['in/file.sms', false],
        ['in/folder/a.sms', false],
        ['in/gone.sms', true],
      ],
    ]);
  }
});

it('names a file as the user typed it', () => {
  const cwd = scratch({ 'roms/empty.sms': '', 'roms/g.sms': game, 'keys/k.txt': '5 jump' });
  expect(cartwright(cwd, 'run', './roms/empty.sms', '--json').json).toEqual([
    { file: './roms/empty.sms', error: './roms/empty.sms: the file is empty.' },
  ]);
  expect(cartwright(cwd, 'check', 'roms/g.sms', '--input', 'keys/k.txt').stderr).toMatch(/^cartwright: keys\/k.txt: /);
  writeFileSync(join(cwd, 'g.sms'), 'old');
  expect(cartwright(cwd, 'convert', 'roms/g.sms', '-o', 'g.sms').stderr).toMatch(/^cartwright: g.sms: it exists/);
});

it('gives the SHA-1 of each of a few files', () => {
  const games = [game, tinyMasterSystemGame(1)];
  const { json } = cartwright(scratch({ a: games[0], b: games[1] }), 'info', 'a', 'b', '--json');
  expect(json.map(({ sha1 }) => sha1)).toEqual(games.map((rom) => createHash('sha1').update(rom).digest('hex')));
});

it('checks all of a folder in which nothing can be run', () => {
  const sheet = 'FILE "t.wav" WAVE\nTRACK 01 AUDIO\nINDEX 01 00:00:00\n';
  const cwd = scratch({ 'bad/a.sms': '', 'bad/b.sms': '', 'packs/a/a.cue': sheet, 'packs/b/b.cue': sheet });
  const checked = (folder) => cartwright(cwd, 'check', folder, '--json').json.map(({ file }) => file);
  expect([...checked('bad'), ...checked('packs')]).toEqual([
    'bad/a.sms',
    'bad/b.sms',
    'packs/a/a.cue',
    'packs/b/b.cue',
  ]);
});
