import { describe, expect, it } from 'vitest';
import { bytesSource } from '../../../src/formats/files.js';
import { DiskEditor } from '../../../src/formats/floppy/editor.js';
import { LAYOUTS } from '../../../src/formats/floppy/layout.js';
import { open, write } from '../../formats/mega-drive/support.js';
import { fileOf, tinyMasterSystemGame } from '../../support/files.js';
import { fill, noiseRom } from '../../support/ucon64.js';
import { boot, floppy, join, Menu, poke, runFrames, State, same, start } from './support.js';

const smdOf = (rom) => write(open({ rom }), 'smd').files['x.smd'];
const header = (...bytes) => poke(new Uint8Array(512), 0, bytes);
const SMALL = smdOf(noiseRom(0x8000));
/** A set of two parts of one block each. */
const PARTS = {
  'SET.1': join(header(1, 3, 0x40), SMALL.subarray(512, 512 + 0x4000)),
  'SET.2': join(header(1, 3), SMALL.subarray(512 + 0x4000)),
};

/** Boots `input` both ways, and gives the firmware's machine. */
function expectSameAsDirect(input, settings = {}) {
  const direct = start(input, settings);
  const booted = boot(start(input, { ...settings, boot: 'firmware' }));
  expect(same(booted.board.dram, direct.board.dram)).toBe(true);
  expect(booted.view()).toEqual(direct.view());
  return booted;
}

describe('the firmware loads a game as a direct start does', () => {
  it.each(['720', '800', '1440', '1600'])('from a %s KB disk', (disk) => {
    const { console } = expectSameAsDirect(noiseRom(0x8000), { disk });
    expect([...console.markIii.ram.subarray(0x1c00, 0x1c0b)]).toEqual([2, 3, 0, 0, 0, 0, 0, 0, 0xaa, 0xbb, 6]);
    // Below $DA00 there is only what the console model leaves at $C000.
    expect(console.markIii.ram.subarray(1, 0x1a00).every((byte) => byte === 0)).toBe(true);
  });

  it('a set whose first disk is not the one in the drive, past other files', () => {
    const others = Object.fromEntries(Array.from({ length: 20 }, (_, n) => [`N${n}.TXT`, fill(9, n)]));
    expectSameAsDirect([
      floppy({ 'SET.2': PARTS['SET.2'] }, '720', 'a'),
      floppy({ ...others, 'SET.1': PARTS['SET.1'] }, '1440', 'b'),
    ]);
  });

  it('a set whose parts are not all of one size', () => {
    const body = smdOf(noiseRom(0x14000)).subarray(512);
    const [first, second] = [
      join(header(3, 3, 0x40), body.subarray(0, 0xc000)),
      join(header(2, 3), body.subarray(0xc000)),
    ];
    expectSameAsDirect([floppy({ 'SET.1': first }, '1440', 'a'), floppy({ 'SET.2': second }, '1440', 'b')]);
  });

  it('a fragmented file', () => {
    const editor = new DiskEditor(
      floppy({ A: fill(700, 1), B: fill(9, 2), C: fill(5000, 3), D: fill(9, 4) }),
      LAYOUTS[1440],
    );
    for (const name of ['A', 'C']) editor.remove(name);
    editor.put('GAME.SMD', bytesSource('GAME.SMD', SMALL));
    expectSameAsDirect([bytesSource('holes.img', editor.image)]);
  });

  it("a ragged file, with uCON64's plain tail", () => {
    const rom = noiseRom(0x8000 + 1000);
    const { board } = boot(
      start(
        [floppy({ R: join(SMALL.subarray(0, 512), smdOf(rom).subarray(512, 512 + 0x8000), rom.subarray(0x8000)) })],
        { boot: 'firmware' },
      ),
    );
    const direct = start(rom).board.dram;
    for (const from of [0x8000, 0xa000])
      expect(same(board.dram.subarray(from, from + 500), direct.subarray(from, from + 500))).toBe(true);
  });

  it.each([
    ['byte 1 = 1', tinyMasterSystemGame()],
    ['byte 1 = 2', [floppy({ Z80: join(header(1, 2), tinyMasterSystemGame().subarray(0, 0x4000)) })]],
  ])('a Z80 game with %s, which then plays', (_, input) => {
    const booted = runFrames(expectSameAsDirect(input), 3, 0x05);
    const direct = runFrames(start(input), 3, 0x05);
    expect(booted.console.picture.pixels[9999]).not.toBe(0xff000000);
    expect(
      same(Buffer.from(booted.console.picture.pixels.buffer), Buffer.from(direct.console.picture.pixels.buffer)),
    ).toBe(true);
  });

  it('and a snapshot taken in mid-sector goes on the same way', () => {
    const settings = { boot: 'firmware', dram: 8 };
    const first = runFrames(start(noiseRom(0x10000), settings), 300);
    expect(first.board.dram[0]).not.toBe(0xff);
    const second = start(noiseRom(0x10000), settings);
    State.load(second, State.save(first));
    expect(boot(second).console.frame).toBe(boot(first).console.frame);
    expect(same(second.board.dram, first.board.dram)).toBe(true);
  });
});

it('calls a BIOS program at $8000', () => {
  // ld a,$5A; ld ($C123),a; jp $8008; ret
  const program = join(
    header(1, 2),
    poke(new Uint8Array(0x4000), 0, [0x3e, 0x5a, 0x32, 0x23, 0xc1, 0xc3, 0x08, 0x80, 0xc9]),
  );
  const menu = new Menu([floppy({ TOOL: program })]).choose('LOAD GAME', 'TOOL');
  expect([menu.ram[0x123], menu.inMenu]).toEqual([0x5a, true]);
});

describe('the firmware says what is wrong, and returns to its menu', () => {
  const expectMessage = (menu, message) => expect([menu.message, menu.inMenu]).toEqual([message, true]);

  it('with no disk', () => {
    expectMessage(new Menu().choose('LOAD GAME'), 'THERE IS NO DISK');
  });

  it('with the disk pulled out during a load', () => {
    const menu = new Menu([floppy({ GAME: smdOf(noiseRom(0x40000)) })]).choose('LOAD GAME').tap('b');
    runFrames(menu.machine, 200);
    expect(menu.text).toContain('LOADING GAME');
    menu.machine.copier.insert(undefined);
    expectMessage(menu.settle(), 'THERE IS NO DISK');
  });

  it('with the wrong part first', () => {
    expectMessage(new Menu([floppy(PARTS)]).choose('LOAD GAME', 'SET.2'), 'WRONG PART: START WITH .1');
  });

  it('with the wrong disk next', () => {
    const menu = new Menu([floppy({ 'SET.1': PARTS['SET.1'] })]).choose('LOAD GAME', 'SET.1');
    expect(menu.text).toContain('INSERT DISK WITH SET.2');
    expectMessage(menu.press('b'), 'WRONG DISK: NO SET.2');
  });

  it.each([
    ['TEXT IS NOT A GAME', { TEXT: fill(3000, 1).fill(0x41) }],
    ['EMPTY IS NOT A GAME', { EMPTY: new Uint8Array() }],
    ['SNES IS NOT A GAME', { SNES: poke(SMALL, 10, [4]) }],
    ['CUT IS DAMAGED', { CUT: SMALL.subarray(0, 9000) }],
    ['THE GAME IS TOO LARGE', { BIG: smdOf(noiseRom(0x104000)) }],
    ['WRONG PART: SET.2', { ...PARTS, 'SET.2': poke(PARTS['SET.2'], 1, [1]) }],
  ])('%s', (message, files) => {
    expectMessage(new Menu([floppy(files)], { dram: 8 }).choose('LOAD GAME').press('b'), message);
  });

  it('with a broken chain, or a cut image', () => {
    const image = floppy({ GAME: SMALL });
    const bytes = image.read(0, image.size);
    const menuOn = (damaged) => new Menu([fileOf('bad.img', damaged)]).choose('LOAD GAME', 'GAME');
    expectMessage(menuOn(poke(bytes, 512 + 15, [0, 0])), 'GAME IS DAMAGED');
    expectMessage(menuOn(bytes.subarray(0, 50 * 512)), 'THE DISK HAS A BAD SECTOR');
  });

  it('with no cartridge', () => {
    expectMessage(new Menu().choose('RUN CARTRIDGE'), 'THERE IS NO CARTRIDGE');
  });
});
