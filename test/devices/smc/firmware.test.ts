// Our firmware at work on the modelled card: its menus, its floppy loader and its real-time saves.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { bytesSource } from '../../../src/formats/files.js';
import { DiskEditor } from '../../../src/formats/floppy/editor.js';
import { blankImage, capacity, LAYOUTS } from '../../../src/formats/floppy/layout.js';
import { identify } from '../../../src/formats/identify.js';
import { contentsOf, fileOf, noise } from '../../support/files.js';
import { lacksTool } from '../../support/needs.js';
import { ffeFile, hexOf, inesFile, KIB, numberedBanks, same } from '../../support/nes-files.js';
import { scratch } from '../../support/scratch.js';
import {
  atLaunch,
  film,
  freeze,
  idle,
  JOYRIDE,
  loadOf,
  playing,
  press,
  restlessGame,
  runFrames,
  runUntil,
  smc,
  start,
} from './support.js';

const FIRMWARE = { boot: 'firmware' };

function diskOf(files, size = '1440') {
  const editor = new DiskEditor(bytesSource('disk.img', blankImage(LAYOUTS[size])), LAYOUTS[size]);
  for (const [name, bytes] of Object.entries(files)) editor.put(name, fileOf(name, bytes));
  return editor.image;
}

const withDisk = (image, settings = {}) => idle({ floppy: fileOf('disk.img', image), ...settings });
const booted = (machine) => runUntil(machine, () => playing(machine));

/** Both plays show the same at each frame that the game counts. */
function expectSamePlay(machine, straight, counter = 0) {
  const seen = film(runFrames(machine, 3), 15, counter);
  expect(seen.size).toBe(15);
  for (const [frame, picture] of seen) expect(picture, `frame ${frame}`).toBe(straight.get(frame));
}

describe.skipIf(lacksTool('ca65'))('booting from a floppy', () => {
  // Stores $99 at $6000, which the game stirs into every frame, and then returns or starts the game.
  const trainer = (...code) => Buffer.concat([Buffer.from(code), noise(512 - code.length)]);
  const called = trainer(0, 0, 0, 0xa9, 0x99, 0x8d, 0x00, 0x60, 0x60);
  const entered = trainer(0xa9, 0x99, 0x8d, 0x00, 0x60, 0x6c, 0xfc, 0xff);
  const game = (mapper, submapper, prgKib, chrKib, more) =>
    inesFile({ mapper, submapper, prg: restlessGame(prgKib / 8), chr: noise(chrKib * KIB), ...more });

  it.each([
    ['mode 0 with a trainer', () => game(6, 0, 128, 0, { trainer: called }), '1600'],
    ['mode 1', () => game(6, 1, 256, 0, { flags: 1 }), '1440'],
    ['mode 2', () => game(6, 2, 256, 0), '1440'],
    ['mode 3', () => game(6, 3, 256, 0), '1440'],
    ['mode 4', () => game(8, undefined, 128, 32), '1440'],
    ['mode 5', () => game(6, 5, 32, 32), '720'],
    ['mode 6', () => game(6, 6, 32, 16), '800'],
    ['NROM', () => game(0, undefined, 16, 8), '1440'],
    ['a 4M game of 128 + 256 KiB', () => game(12, 1, 128, 256), '1440'],
    ['a Super Magic Card game with a trainer at $5F00', () => game(17, 3, 48, 40, { trainer: entered }), '1440'],
    ['a 512 KiB game on a 720 KB disk', () => game(17, 0, 256, 256), '720'],
  ])('%s leaves what a direct start does, and plays', (_, make, disk) => {
    const file = smc.prepare(loadOf(make(), { disk })).files[1];
    const direct = start(contentsOf(file));
    const machine = start(contentsOf(file), FIRMWARE, { region: disk === '1600' ? 'europe' : 'usa' });
    const launched = atLaunch(machine);
    expect(machine.console.frame).toBeLessThan(3000);

    // The one difference: the firmware sends every game's NMI through its hook, for the red button.
    const unhooked = ({ prg, scratch }) => {
      const copy = Buffer.from(prg);
      for (let at = 0x1ffa; at < copy.length; at += 0x2000) {
        if (copy.readUInt16LE(at) === 0x5032) copy.set(scratch.subarray(0x4f, 0x51), at);
      }
      return copy;
    };
    const memories = (card) => [unhooked(card), card.chr, card.workRam, card.scratch.subarray(0xd00)];
    expect(memories(launched).map((memory, at) => same(memory, memories(direct.card)[at]))).toEqual([
      true,
      true,
      true,
      true,
    ]);
    const banks = ({ banking }) => ({ ...banking });
    expect(banks(launched)).toEqual(banks(direct.card));
    expect(hexOf(launched.scratch.subarray(0x20, 0x28))).toBe(hexOf(direct.card.scratch.subarray(0x20, 0x28)));
    expectSamePlay(runFrames(machine, 5), film(direct, 40));
  });

  it.skipIf(lacksTool('mformat', 'mcopy', 'mdel'))("finds a fragmented file on the second page of mtools' disk", () => {
    const file = ffeFile([0x80, 0xe0], restlessGame(4), noise(8 * KIB));
    const names = Array.from({ length: 24 }, (_, index) => `F${index}.TXT`);
    const cwd = scratch({ ...Object.fromEntries(names.map((name) => [name, noise(3000)])), 'A long name.smc': file });
    const mtools = (tool, ...args) => execFileSync(tool, ['-i', 'disk.img', ...args], { cwd });
    mtools('mformat', '-C', '-f', '720', '-v', 'LABEL', '::');
    mtools('mcopy', ...names, '::');
    mtools('mdel', ...names.filter((_, index) => index % 2).map((name) => `::${name}`));
    mtools('mcopy', 'A long name.smc', '::');
    const machine = booted(start(readFileSync(join(cwd, 'disk.img')), FIRMWARE));
    expectSamePlay(runFrames(machine, 5), film(start(file), 40));
  });
});

describe('the menus', () => {
  const game = ffeFile([0x80, 0xe0], noise(40 * KIB));

  it('list files with their sizes, a page at a time', () => {
    const files = Object.fromEntries(
      Array.from({ length: 10 }, (_, index) => [`G${index}.FFE`, noise(index * 13 * KIB)]),
    );
    const machine = withDisk(diskOf({ 'OLD.RTS': [1], ...files }));
    expect(press(machine)).toBe('MAIN MENU|*LOAD A GAME FROM DISK|RUN THE CARTRIDGE|OR SEND ONE BY CABLE');
    expect(press(machine, 'a', 'down')).toMatch(
      /^CHOOSE A FILE MORE\|G0 .FFE 0K\|\*G1 .FFE 13K\|.*\|G8 .FFE 104K\|A: LOAD/,
    );
    expect(press(machine, ...Array(9).fill('down'))).toMatch(/^CHOOSE A FILE\|\*G9 .FFE 117K\|A: LOAD/);
    expect(press(machine, 'up')).toContain('|*G8 ');
    expect(press(machine, 'b')).toContain('MAIN MENU');
  });

  const brokenChain = () => {
    const image = diskOf({ 'GAME.FFE': game });
    return image.fill(0, 512 + 30, 512 + 33);
  };
  const megaDrivePart = Buffer.from(ffeFile([2, 3, 0x40], noise(32 * KIB))).fill(6, 10, 11);
  it.each([
    ['NO DISK IN THE DRIVE', () => idle(), ['a']],
    ['NO GAME ON THIS DISK', () => withDisk(diskOf({})), ['a']],
    ['THIS IS NO DOS DISK', () => withDisk(diskOf({}).fill(0, 0, 512)), ['a']],
    ['NO MAGIC CARD GAME', () => withDisk(diskOf({ 'SONIC.1': megaDrivePart })), ['a', 'a']],
    ['NO MAGIC CARD GAME', () => withDisk(diskOf({ 'README.TXT': noise(5000) })), ['a', 'a']],
    ['THE FILE IS CUT SHORT', () => withDisk(diskOf({ 'GAME.FFE': game.subarray(0, 40 * KIB) })), ['a', 'a']],
    ['THE DISK IS DAMAGED', () => withDisk(brokenChain()), ['a', 'a']],
    ['THE DISK HAS A BAD SECTOR', () => withDisk(diskOf({ 'GAME.FFE': game }).subarray(0, 25 * KIB)), ['a', 'a']],
    ['THERE IS NO CARTRIDGE', () => idle(), ['down', 'a']],
  ])('say %s, and come back', (message, make, keys) => {
    const machine = make();
    expect(press(machine, ...keys)).toBe(`${message}|PRESS A KEY`);
    expect(press(machine, 'b')).toContain('MAIN MENU');
  });

  it('notice a disk that is changed, or taken out in mid-file', () => {
    const machine = smc.start(loadOf(game, { ...FIRMWARE, floppy: fileOf('blank.img', diskOf({})) }), {
      region: 'usa',
      scripted: true,
    });
    press(machine, 'a');
    machine.copier.insert(1);
    expect(press(machine, 'a')).toContain('THAT FILE IS NOT HERE');
    machine.copier.insert(0);
    press(machine, 'a', 'a');
    runFrames(machine, 2).console.setButtons(0, 0x10);
    runUntil(machine, () => machine.card.banking.slots[3] === 13).copier.insert(undefined);
    expect(press(machine)).toContain('NO DISK IN THE DRIVE');
  });

  it.skipIf(lacksTool('ca65'))('run the cartridge through the card', () => {
    const cartridge = inesFile({ mapper: 0, prg: restlessGame(4), chr: numberedBanks(8, KIB, 0x50) });
    const machine = idle({ cartridge: fileOf('own.nes', cartridge) });
    press(machine, 'down', 'start');
    expect(machine.card.banking.map).toBe('pass-through');
    expectSamePlay(runFrames(machine, 5), film(start(cartridge), 40));
  });
});

describe.skipIf(lacksTool('ca65'))('the red button', () => {
  const unrom = () => ffeFile([0x80, 0x10], restlessGame(16, 'put $8000, 3'));
  const switchedTo =
    (...setup) =>
    () =>
      ffeFile([0x80, 0x20, 0x70, 16, 0, 15, 0, 0xaa], restlessGame(16, ['put $4500, $42', ...setup].join('\n')));

  it.each([
    ['a latch mode', unrom, {}, 0],
    [
      'a fixed ROM, booted through the firmware',
      () => ffeFile([0x80, 0xe0], restlessGame(4), noise(8 * KIB)),
      FIRMWARE,
      0,
    ],
    ['2M mode', switchedTo('put $43FE, 0', 'put $8000, 5 << 2', 'put $A000, 5 << 2', 'put $C000, 9 << 2 | 1'), {}, 0],
    ['locked CHR', switchedTo('put $42FE, $B0', 'aim $0000', 'sta $2007', 'put $42FF, $10'), {}, 0],
    ['the demo', () => JOYRIDE, {}, 4],
  ])(
    'freezes a game with %s, which goes on, and does so again from disk after a power cycle',
    (_, make, settings, counter) => {
      const straight = film(start(make()), 100, counter);
      const machine = runFrames(
        booted(start(diskOf({ 'GAME.FFE': contentsOf(smc.prepare(loadOf(make())).files[0]) }), settings)),
        50,
      );
      expect(freeze(machine)).toContain('THE GAME IS FROZEN|*CONTINUE');
      const frozenAt = machine.card.workRam[0x6000 + counter];
      expect(press(machine, 'down', 'a')).toBe('THE STATE IS STORED|PRESS A KEY');
      press(machine, 'a', 'a');
      expect(machine.console.ram[counter] - frozenAt).toBeLessThan(2);
      expectSamePlay(machine, straight, counter);

      const again = runFrames(booted(start(machine.copier.disks[0].image, settings)), 10);
      freeze(again);
      expect(press(again, 'down', 'down', 'a')).toContain('*GAME .RTS 44K');
      press(again, 'a');
      expect(again.console.ram[counter] - frozenAt).toBeLessThan(2);
      expectSamePlay(again, straight, counter);
    },
  );

  it("leaves an ordinary game its cartridge's NMI vector until it is pressed", () => {
    const machine = runFrames(start(unrom()), 10);
    const vector = () => machine.card.cpuPages.read(0xfffa, 0) | (machine.card.cpuPages.read(0xfffb, 0) << 8);
    expect(vector()).toBe(unrom().readUInt16LE(unrom().length - 6));
    machine.copier.setButton(true);
    expect(vector()).toBe(0x5032);
  });

  function frozenWith(image, settings = {}) {
    const machine = runFrames(start(JOYRIDE, { floppy: fileOf('disk.img', image), ...settings }), 10);
    freeze(machine);
    return machine;
  }

  it.skipIf(lacksTool('fsck.fat', 'mcopy')).each(['720', '800', '1440', '1600'])(
    'stores a state over an older one on a %s KB disk that fsck.fat and mtools accept',
    (size) => {
      const machine = frozenWith(diskOf({ 'KEEP.TXT': noise(700), 'GAME.RTS': noise(3000) }, size));
      expect(press(machine, 'down', 'a')).toContain('THE STATE IS STORED');
      const cwd = scratch({ 'disk.img': machine.copier.disks[0].image });
      expect(execFileSync('fsck.fat', ['-n', 'disk.img'], { cwd, encoding: 'utf8' })).toMatch(
        /^fsck.*\ndisk.img: 2 files/,
      );
      const taken = (name) => execFileSync('mcopy', ['-i', 'disk.img', `::${name}`, '-'], { cwd });
      expect(same(taken('KEEP.TXT'), noise(700))).toBe(true);

      const state = taken('GAME.RTS');
      expect([state.length, hexOf(state.subarray(8, 11))]).toEqual([45568, 'aabb01']);
      expect(same(state.subarray(0x3200, 0x7200), JOYRIDE.subarray(-16 * KIB))).toBe(true);
      const { cpu, ...facts } = identify(fileOf('GAME.RTS', state)).facts();
      expect(facts).toMatchObject({ ppuControl: 0x88, ppuMask: 0x1e, mode: 1, banking: '4M', slots: [0, 1, 2, 3] });
      // It was frozen in its main loop, a JMP to itself.
      expect([cpu.s, JOYRIDE.readUInt16LE(16 + cpu.pc - 0x8000 + 1)]).toEqual([0xff, cpu.pc]);
    },
  );

  const full = () => diskOf({ 'BIG.BIN': Buffer.alloc(capacity(LAYOUTS[720]) - 44 * KIB) }, '720');
  const fullDirectory = () => diskOf(Object.fromEntries(Array.from({ length: 112 }, (_, at) => [`F${at}`, []])), '720');
  const readOnly = () => diskOf({ 'GAME.RTS': [1] }).fill(1, 19 * 512 + 11, 19 * 512 + 12);
  it.each([
    ['THE DISK IS FULL', full, {}, ['down', 'a']],
    ['THE DISK IS FULL', fullDirectory, {}, ['down', 'a']],
    ['THE DISK IS PROTECTED', () => diskOf({}), { 'write-protect': true }, ['down', 'a']],
    ['THAT FILE IS READ-ONLY', readOnly, {}, ['down', 'a']],
    ['NO STATE ON THIS DISK', () => diskOf({}), {}, ['down', 'down', 'a']],
    ['NO REAL-TIME SAVE', () => diskOf({ 'X.RTS': noise(45568) }), {}, ['down', 'down', 'a', 'a']],
  ])('says %s, with the disk and the game unharmed', (message, make, settings, keys) => {
    const machine = frozenWith(make(), settings);
    expect(press(machine, ...keys)).toBe(`${message}|PRESS A KEY`);
    expect(machine.copier.disks[0].changed).toBe(false);
    expect(press(machine, 'a')).toContain('FROZEN');
    press(machine, 'a');
    expectSamePlay(machine, film(start(JOYRIDE), 40, 4), 4);
  });
});
