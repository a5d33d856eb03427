import { describe, expect, it } from 'vitest';
import { asciiBytes } from '../../../../src/formats/bytes.js';
import { check } from '../../../../src/jobs/check.js';
import { assemble68000 } from '../../../support/assemble.js';
import { folderWith } from '../../../support/cd.js';
import { cartwright } from '../../../support/cli.js';
import { fileOf } from '../../../support/files.js';
import { audioTrack, dataTrack, mainWords, openPack, packFiles, packOf, play } from '../../../support/mega-cd.js';
import { megaDriveRom } from '../../../support/mega-drive.js';
import { lacksTool } from '../../../support/needs.js';
import { scratch } from '../../../support/scratch.js';

/** Kosinski, from A0 to A1. */
const UNPACK = `
    .macro flags; move.b 1(a0),d5; lsl.w #8,d5; move.b (a0),d5; addq.l #2,a0; moveq #15,d4; .endm
    .macro flag; lsr.w #1,d5; move sr,d6; dbra d4,9f; flags; 9: move d6,ccr; .endm
    flags
1:  flag; bcc.s 2f
    move.b (a0)+,(a1)+; bra.s 1b
2:  flag; bcc.s .           | The stand-in has no matches, only the mark of the end.
    cmpi.b #0xF0,1(a0); bne.s .
    tst.b 2(a0); bne.s .`;

/** The usual start of a mode 1 game: find the packed BIOS, unpack it, add a program, and interrupt it each frame. */
function modeOneGame(userMain) {
  const program = assemble68000(
    `.ascii "MAIN-SUBCPU"; .org 0x18; .long 0x20, 0
0:  .word init-0b, main-0b, level2-0b, init-0b, 0
init: addq.w #1,0xFFFF8020.w; rts
level2: addq.w #1,0xFFFF8022.w; rts
main: addq.w #1,0xFFFF8024.w; ${userMain}; rts`,
    0x6000,
  );
  return megaDriveRom(
    `cmpi.b #'S',0x41606D; bne.s .
    cmpi.l #0x45474100,0x41606E; bne.s .
    lea 0x416000,a0; lea 0x420000,a1
    ${UNPACK}
    lea 0x8000,a0; lea 0x426000,a1; moveq #63,d0; 3: move.l (a0)+,(a1)+; dbra d0,3b
    move.b #0x2A,0xA12002; move.b #1,0xA12001
    moveq #4,d1
4:  move.w #999,d0; dbra d0,.; move.b #1,0xA12000; dbra d1,4b
    move.w #999,d0; dbra d0,.
    move.l 0xA12020,(a6)+; move.w 0xA12024,(a6)+`,
    { system: 'SEGA MEGASD', at: { 32768: program } },
  );
}

describe.skipIf(lacksTool('m68k-linux-gnu-as'))('the stand-in BIOS', () => {
  it("starts a game's own sub program, and calls it at each interrupt", () => {
    const session = openPack(modeOneGame('nop'));
    play(session, 3);
    expect(mainWords(session, 3)).toEqual([1, 5, 5]);
  });

  it.each([
    [0x5f22, '_CDBIOS'],
    [0x5f16, '_BURAM'],
    [0x5f1c, '_CDBOOT'],
  ])('tells check of a call to %d, %s', (entry, name) => {
    const { findings } = check(packOf(modeOneGame(`moveq #0x10,d0; jsr ${entry}.w`)), { device: 'megasd', frames: 5 });
    const needed = findings.filter(({ code }) => code === 'mega-cd-bios-needed');
    expect(needed.map(({ message }) => message)).toEqual([expect.stringContaining(`${name} function 0010h`)]);
  });

  it('ends a run that needs the real one with a message', () => {
    const folder = scratch(packFiles(modeOneGame('moveq #0x10,d0; jsr 0x5F22.w')));
    const { status, stderr } = cartwright(folder, 'run', 'game.md');
    expect(status).toBe(2);
    expect(stderr).toMatch(/game.md: it needs Sega's Mega CD BIOS.*returning to 006040h.*--bios/);
  });
});

describe.skipIf(lacksTool('m68k-linux-gnu-as'))('--bios', () => {
  /** A header, and the region's letter as its last byte. */
  function biosFor(letter, serial = 'BR') {
    const image = new Uint8Array(0x20000).fill(0x20);
    for (const [at, text] of [
      [0x100, 'SEGA'],
      [0x180, serial],
      [0x1f0, letter],
      [0x1ffff, letter[0]],
    ]) {
      image.set(asciiBytes(text), at);
    }
    return image;
  }

  function chosen(bios, tracks) {
    const session = openPack(megaDriveRom('move.b 0x41FFFF,(a6)', { system: 'SEGA MEGASD' }), tracks, {
      settings: { bios },
    });
    play(session, 1);
    return String.fromCharCode(session.machine.console.ram[0]);
  }

  function bootable(securityByte) {
    const track = dataTrack(2);
    track.iso[0x20b] = securityByte;
    return [track];
  }

  it("is chosen from a folder by the disc's security sector, and is European without one", () => {
    const files = { a: biosFor('JUE', 'GM'), b: biosFor('U'), c: biosFor('E'), d: biosFor('J'), 'notes.txt': 'hello' };
    const discs = [bootable(0xa1), bootable(0x7a), bootable(0x64), bootable(0), [audioTrack(2, 0)], []];
    expect(discs.map((tracks) => chosen(folderWith(files), tracks)).join('')).toBe('JUEEEE');
  });

  it('is taken as it is from a file', () => {
    expect(chosen(fileOf('bios.bin', biosFor('J')), bootable(0x7a))).toBe('J');
  });

  it.each([
    [folderWith({ a: biosFor('E') }), /card: it holds no American Mega CD BIOS/],
    [fileOf('short.bin', biosFor('U').subarray(0, 0x10000)), /short.bin: it holds 64 KiB/],
    [fileOf('blank.bin', new Uint8Array(0x20000)), /blank.bin: it has no "SEGA"/],
    [fileOf('swapped.bin', Buffer.from(biosFor('U')).swap16()), /swapped.bin: its bytes are swapped/],
  ])('is refused with the cause: %#', (bios, message) => {
    expect(() => chosen(bios, bootable(0x7a))).toThrow(message);
  });
});
