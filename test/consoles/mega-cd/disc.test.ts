// A sub-processor program drives the drive, the decoder and the fader.
import { describe, expect, it } from 'vitest';
import { bytesSource } from '../../../src/formats/files.js';
import { stretches } from '../../devices/megasd/rig.js';
import {
  audioTrack,
  DRIVE_MACROS,
  dataByte,
  dataTrack,
  megaCdRom,
  memoryOf,
  openPack,
  play,
  runBoth,
  subWords,
} from '../../support/mega-cd.js';
import { lacksTool } from '../../support/needs.js';

const SECTOR_5 = Array.from({ length: 2048 }, (_, at) => dataByte(5, at));

/** Decodes until sector 5 (00:02:05) is in the ring, and sets up a transfer of its 2048 bytes. */
const readSector = (destination, address = 0) => `${DRIVE_MACROS}
    .macro cdc register; move.b #\\register,5(a5); .endm
    cdc 10; move.b #0x84,7(a5); move.b #0xE0,7(a5)
    drive 3,0, 0,0, 0,2, 0,3
2:  stop #0x2300
    cdc 6; cmpi.b #5,7(a5); bne.s 2b
    cdc 8; move.b 7(a5),d0; move.b 7(a5),d1; lsl.w #8,d1; move.b d0,d1; addq.w #4,d1
    cdc 10; move.b #0,7(a5)
    move.b #${destination},4(a5); move.w #${address >> 3},0xA(a5)
    cdc 1; move.b #0x42,7(a5); move.b #0xFF,7(a5); move.b #7,7(a5); move.b d1,7(a5); lsr.w #8,d1; move.b d1,7(a5)
    move.b #0,7(a5)`;

const DMA_ENDS = '3: tst.b 4(a5); bpl.s 3b; move.w 0xA(a5),(a6)+';
const run = (programs) => runBoth(programs, 45, [dataTrack(20)]);
const bytesOf = (session, memory, start) => [...memoryOf(session, memory).subarray(start, start + 2048)];

describe.skipIf(lacksTool('m68k-linux-gnu-as'))('CD data', () => {
  it.each([
    ['program RAM', 5, 0x21000, 'programRam', 0x21000, 0x21800],
    ['word RAM', 7, 0x8008, 'wordRam.bytes', 0x8008, 0x8808],
    ['wave RAM', 4, 0x200, 'pcm.ram', 0x100, 0x1200],
  ])('goes by DMA to %s', (_, destination, address, memory, start, end) => {
    const session = run({ main: 'move.b #2,3(a5)', sub: `${readSector(destination, address)}; ${DMA_ENDS}` });
    expect(bytesOf(session, memory, start)).toEqual(SECTOR_5);
    expect(subWords(session, 1)).toEqual([end >> 3]);
  });

  it("goes to the sub processor's bank in 1M mode", () => {
    const session = run({
      main: 'await 1; lea 0x600000,a0; move.w #511,d0; 1: move.l (a0)+,(a6)+; dbra d0,1b',
      sub: `move.b #4,3(a5); ${readSector(7)}; ${DMA_ENDS}; move.b #5,3(a5); signal 1`,
    });
    expect([...session.machine.console.ram.subarray(0, 2048)]).toEqual(SECTOR_5);
  });

  it('waits for word RAM, and interrupts at its end', () => {
    const session = run({
      main: 'await 1; move.b #2,3(a5)',
      sub: `${readSector(7)}; move.b #0x20,0x33(a5); move.w #0x2400,sr; pause 3000; move.w 0xA(a5),(a6)+; signal 1; bra.s .
            level5: move.w 0xA(a5),(a6)+; cdc 1; move.w 6(a5),(a6)+; rte`,
    });
    expect(subWords(session, 4)).toEqual([0, 0x100, 0xbf, 0]);
  });

  const READ_PORT = `lea 0x100(a6),a0; move.w #1021,d0; 4: move.w 8(a5),(a0)+; dbra d0,4b
    move.b 4(a5),(a6)+; move.w 8(a5),(a0)+; move.b 4(a5),(a6)+; move.w 8(a5),(a0)+; move.b 4(a5),(a6)+`;

  it("comes through the console's port, with the end flag a word early", () => {
    const { ram } = run({ main: `await 1; ${READ_PORT}`, sub: `${readSector(2)}; signal 1` }).machine.console;
    expect([...ram.subarray(0, 3), ...ram.subarray(0x100, 0x900)]).toEqual([0x42, 0xc2, 0x82, ...SECTOR_5]);
  });

  it("comes through the sub processor's port", () => {
    const session = run({ sub: `${readSector(3)}; ${READ_PORT}` });
    expect([subWords(session, 2), bytesOf(session, 'programRam', 0x70100)]).toEqual([[0x43c3, 0x8300], SECTOR_5]);
  });
});

describe.skipIf(lacksTool('m68k-linux-gnu-as'))('CD audio', () => {
  const TRACKS = [audioTrack(10, 1000), audioTrack(40, 20480)];
  const start = (more, options) =>
    openPack(megaCdRom({ sub: `${DRIVE_MACROS}; drive 3,0, 0,0, 0,2, 1,0; until 1; ${more}` }), TRACKS, options);

  it.each(['usa', 'europe'])('is heard sample for sample, in %s', (region) => {
    const { left } = play(start('', { region }), 80);
    expect(stretches(left)).toEqual([
      [0, 0],
      [1, 40 * 588],
      [0, 0],
    ]);
  });

  it('loses nothing over a pause', () => {
    const { left } = play(start('.rept 9; drive 0; .endr; drive 6; until 4; drive 0; drive 7'), 80);
    expect(stretches(left)).toEqual([
      [0, 0],
      [1, 8 * 588],
      [0, 0],
      [8 * 588 + 1, 40 * 588],
      [0, 0],
    ]);
  });

  it('moves the fader a step a sample, of which the top eight bits count', () => {
    const { right } = play(start('.rept 9; drive 0; .endr; move.w #0x1000,0x34(a5)'), 55);
    const levels = right.slice(right.indexOf(20480));
    const ramp = levels.slice(levels.lastIndexOf(20480) + 1, levels.indexOf(5120));
    expect(ramp).toEqual(Array.from({ length: 0x400 - 0x104 }, (_, step) => 20 * ((0x3ff - step) & ~3)));
    expect(levels.at(-1)).toBe(5120);
  });

  it('goes on the same from a snapshot, with the scaler, the timer and the PCM chip at work', () => {
    const busy = `move.b #0x80,0xFF000F; move.b #0xE0,0xFF2001; st 0xFF2021; st 0xFF0001; st 0xFF0003
      move.b #1,0xFF0007; move.b #0xFE,0xFF0011; move.w #77,0x30(a5); move.w #300,0x62(a5); move.w #200,0x64(a5)
      5: move.w 0xC(a5),d0; add.w d0,(a6); move.w d0,0x34(a5); move.w d0,0x66(a5); pause 99; bra.s 5b`;
    const [first, second] = [start(busy), start(busy)];
    play(first, 40);
    second.restore(bytesSource('snapshot', first.snapshot()));
    const heard = play(first, 10);
    expect(new Set(heard.left).size).toBeGreaterThan(1000);
    expect(play(second, 10)).toEqual(heard);
    expect(Buffer.from(second.snapshot()).equals(first.snapshot())).toBe(true);
  });
});
