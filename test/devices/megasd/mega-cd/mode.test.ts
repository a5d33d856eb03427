import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../../../src/formats/errors.js';
import { check } from '../../../../src/jobs/check.js';
import { cartwright } from '../../../support/cli.js';
import { fileOf, noise } from '../../../support/files.js';
import {
  mainWords,
  megaCdRom,
  openPack,
  packFiles,
  packOf,
  play,
  runBoth,
  subWords,
} from '../../../support/mega-cd.js';
import { megaDriveRom } from '../../../support/mega-drive.js';
import { lacksTool } from '../../../support/needs.js';
import { scratch } from '../../../support/scratch.js';

const codesOf = (rom, settings) =>
  check(packOf(rom), { device: 'megasd', frames: 3, settings }).findings.map(({ code }) => code);

describe.skipIf(lacksTool('m68k-linux-gnu-as'))('the SEGA MEGASD mode', () => {
  it('comes with the header, or with --mega-cd and a warning', () => {
    const detects = (system, settings) => {
      const session = openPack(megaDriveRom('move.w 0x400100,(a6)', { system }), [], { settings });
      play(session, 1);
      return mainWords(session, 1)[0] === 0x5345;
    };
    const forced = { 'mega-cd': true };
    expect([detects('SEGA MEGASD'), detects('SEGA GENESIS'), detects('SEGA GENESIS', forced)]).toEqual([
      true,
      false,
      true,
    ]);
    expect(codesOf(megaDriveRom(''), forced)).toContain('mega-cd-not-in-header');
    expect(codesOf(megaCdRom({}), forced)).not.toContain('mega-cd-not-in-header');
  });

  it('is asked for by check where a game has MSU-MD code and an ordinary header', () => {
    expect(codesOf(megaDriveRom('addq.b #1,0xA1201F'))).toContain('mega-cd-not-in-header');
    expect(codesOf(megaDriveRom('addq.b #1,0xFF0000'))).not.toContain('mega-cd-not-in-header');
  });

  it('makes the ROM writable after 57h at A130FFh, which check takes as meant', () => {
    const attempt = (value) => `move.w #${value},0x10000; move.w 0x10000,(a6)+`;
    const main = `${attempt(1)}; move.b #0x57,0xA130FF; ${attempt(2)}; move.b #3,0x3FFFFF; move.w 0x3FFFFE,(a6)+
      move.b #0x56,0xA130FF; ${attempt(4)}`;
    expect(mainWords(runBoth({ main }), 4)).toEqual([0xffff, 2, 0xff03, 2]);
    expect(codesOf(megaCdRom({ main }))).not.toContain('megasd-read-differs');
  });

  it('refuses a ROM of over 4 MB', () => {
    expect(() => openPack(megaCdRom({}, { size: 0x480000 }))).toThrow(/game.md: it holds 4.5 MiB.*4 MiB/);
  });

  it('keeps the overlay, and warns a game that uses both', () => {
    const main = 'move.w #0xCD54,0x3F7FA; move.w 0x3F7F6,(a6); clr.w 0x3F7FA';
    expect(mainWords(runBoth({ main }), 1)).toEqual([0x5241]);
    expect(codesOf(megaCdRom({ main }))).toContain('overlay-with-mega-cd');
    expect(codesOf(megaCdRom({}))).not.toContain('overlay-with-mega-cd');
    expect(codesOf(megaDriveRom(main, { system: 'SEGA MEGASD' }))).not.toContain('overlay-with-mega-cd');
  });

  it('reports a drive that is turned on with no disc', () => {
    expect(codesOf(megaCdRom({ sub: 'move.b #4,0x37(a5)' }))).toContain('mega-cd-no-disc');
    expect(codesOf(megaCdRom({}))).not.toContain('mega-cd-no-disc');
  });

  it('shows its memory map and registers', () => {
    const { windows, registers } = runBoth({ main: 'move.b #0x82,3(a5)' }).view();
    expect(windows).toContainEqual(expect.objectContaining({ start: 0x420000, memory: 'program RAM', bank: 2 }));
    expect(registers).toContainEqual({ name: 'Word RAM', value: 2, meaning: '2M mode, with the sub CPU' });
  });

  it('survives random writes to the gate array from both sides', () => {
    const scribble = (from, mask) => `lea ${from},a0
      1: move.w (a0)+,d0; move.w (a0)+,d1; andi.w #${mask},d0; cmpi.w #2,d0; bcs.s 2f
      move.b d1,(a5,d0.w); bclr #0,d0; move.w (a5,d0.w),d2; 2: cmpa.l #${from + 0x6000},a0; bne.s 1b; st (a6)`;
    for (let seed = 1; seed <= 3; seed++) {
      const sub = `${scribble(0x1000, 0x7f)}; bra.s .; .org 0x1000; .byte ${[...noise(0x6000, seed)]}`;
      const session = openPack(megaCdRom({ main: scribble(0x9000, 0x3f), sub }));
      play(session, 10);
      expect([mainWords(session, 1), subWords(session, 1)]).toEqual([[0xff00], [0xff00]]);
    }
  });
});

describe.skipIf(lacksTool('m68k-linux-gnu-as'))('backup RAM', () => {
  const rom = () => megaCdRom({ sub: 'addq.b #1,0xFE0081' });

  it("is formatted when new, and kept by --save in the cartridge's own form", () => {
    const folder = scratch(packFiles(rom()));
    for (let run = 0; run < 2; run++) {
      expect(cartwright(folder, 'run', 'game.md', '--frames', '2', '--save', 'game.srm').status).toBe(0);
    }
    const file = readFileSync(join(folder, 'game.srm'));
    expect([file.length, file.toString('latin1', 0, 4), file[4 + 0x40]]).toEqual([8196, 'BUP2', 2]);
    expect(file.subarray(-64).toString('hex')).toBe(
      '5f5f5f5f5f5f5f5f5f5f5f0000000040007d007d007d007d0000000000000000' +
        '534547415f43445f524f4d000100000052414d5f4341525452494447455f5f5f',
    );
  });

  it("keeps an emulator's plain 8 KB file plain, and refuses another size", () => {
    const session = openPack(rom(), [], { save: fileOf('game.brm', new Uint8Array(8192).fill(7)) });
    play(session, 2);
    expect([session.save().length, ...session.save().subarray(0x3f, 0x41)]).toEqual([8192, 7, 8]);
    expect(() => openPack(rom(), [], { save: fileOf('game.srm', new Uint8Array(16384)) })).toThrow(InputError);
  });
});
