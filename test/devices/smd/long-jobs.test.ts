// Minutes of floppy time each, so these go through the built command, which is several times faster.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { bytesSource } from '../../../src/formats/files.js';
import { readSnapshot } from '../../../src/formats/snapshot.js';
import { open, write } from '../../formats/mega-drive/support.js';
import { cartwright } from '../../support/cli.js';
import { contentsOf } from '../../support/files.js';
import { lacksRom, lacksTool, romPath } from '../../support/needs.js';
import { scratch } from '../../support/scratch.js';
import { fill, noiseRom } from '../../support/ucon64.js';
import { filesOn } from './dos.js';
import { floppy, same } from './support.js';

const read = (cwd, name) => readFileSync(join(cwd, name));
const converted = (rom, format) => Object.values(write(open({ rom }), format).files);

function run(cwd, line) {
  const result = cartwright(cwd, ...line.split(' '));
  expect(result.status, result.stderr).toBe(0);
  return result;
}

/** An input script with a tap every 20 frames from `frame` on. */
const taps = (frame, ...buttons) => buttons.map((button, index) => `${frame + index * 20} ${button}\n`).join('');

describe('--boot firmware', () => {
  /** The copier's DRAM and mode, as a snapshot holds them. */
  function stateAfter(cwd, options) {
    run(cwd, `run game.md -d smd --snapshot s ${options}`);
    const { fields } = readSnapshot(bytesSource('s', read(cwd, 's')));
    return ['dram', 'control'].map((name) => fields.get(`machine.markIii.cartridge.${name}`));
  }

  it.each([
    ['512 KiB within 3,000 frames', 0x80000, '--disk 1440 --frames 1000', 3],
    ['over 2 MiB from two disks', 0x204000, '--dram 24 --frames 3500', 7],
  ])('loads %s', (_, size, options, control) => {
    const cwd = scratch({ 'game.md': noiseRom(size) });
    const booted = stateAfter(cwd, `--boot firmware ${options}`);
    const direct = stateAfter(cwd, options.replace(/\d+$/, '1'));
    expect([same(booted[0], direct[0]), booted[1], direct[1]]).toEqual([true, control, control]);
  });
});

describe.skipIf(lacksTool('mdir', 'fsck.fat'))('--write-disks keeps what the firmware wrote', () => {
  const MENU = 'run a.img -d smd --boot firmware --cartridge cart.md --input in.txt';

  it('a cartridge in parts, over two disks', () => {
    const rom = noiseRom(0x88000 - 1000);
    const cwd = scratch({
      'cart.md': rom,
      'a.img': contentsOf(floppy({ 'KEEP.BIN': fill(920000, 1) })),
      'b.img': contentsOf(floppy({}, '720')),
      'in.txt': `${taps(200, 'down', 'down', 'b', 'b')}2000 disk 2\n2010 b\n`,
    });
    run(cwd, `${MENU} --floppy b.img --frames 2500 --write-disks`);
    const parts = [filesOn(read(cwd, 'a.img'))['CARTWRIG.1'], filesOn(read(cwd, 'b.img'))['CARTWRIG.2']];
    expect(converted(rom, 'smd-split').map((part, index) => same(part, parts[index]))).toEqual([true, true]);
  });

  it('a disk formatted to another size, and then written', () => {
    const rom = noiseRom(0x8000);
    const script = taps(60, 'up', 'b', 'down', 'b', 'b') + taps(4300, 'down', 'down', 'down', 'b', 'b');
    const before = contentsOf(floppy({ OLD: fill(9999, 1) }, '720'));
    const cwd = scratch({ 'cart.md': rom, 'a.img': before, 'in.txt': script });
    run(cwd, `${MENU} --frames 400`);
    expect(same(read(cwd, 'a.img'), before)).toBe(true);

    run(cwd, `${MENU} --frames 4900 --write-disks`);
    const image = read(cwd, 'a.img');
    expect([image.length, same(image.subarray(0, 512), floppy({}, '1600').read(0, 512))]).toEqual([1638400, true]);
    const files = filesOn(image);
    expect([Object.keys(files), same(files.CARTWRIG, converted(rom, 'smd')[0])]).toEqual([['CARTWRIG'], true]);
  });
});

describe.each([
  ['bombonbasiccity', 16],
  ['goldrush', 24],
])('%s', (name, dram) => {
  const path = `retrobrews/md-games/${name}.bin`;

  it.skipIf(lacksRom(path))('goes from ROM to disks, and plays from them as on its cartridge', () => {
    const cwd = scratch({ [`${name}.md`]: readFileSync(romPath(path)) });
    run(cwd, `prepare ${name}.md -d smd -o out`);
    run(cwd, `run ${name}.md -d cart --screenshot cart.png --wav cart.wav`);
    run(cwd, `run out/${name}-2.img --dram ${dram} --screenshot smd.png --wav smd.wav`);
    for (const kind of ['png', 'wav']) expect(same(read(cwd, `smd.${kind}`), read(cwd, `cart.${kind}`))).toBe(true);
  });
});
