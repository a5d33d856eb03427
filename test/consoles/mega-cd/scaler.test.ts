import { describe, expect, it } from 'vitest';
import { crc32 } from '../../../src/formats/zlib.js';
import { mainWords, openPack, play, runBoth, subWords } from '../../support/mega-cd.js';
import { lacksTool } from '../../support/needs.js';
import { CASES, IMAGE_SIZE, scalerRom } from './scaler-program.js';

/** The CRC-32 of each image as Genesis Plus GX draws it, from the same ROM. */
const PEER = [
  0xc79fe1e8, 0x9a4e9fc7, 0x2ae475d3, 0xdc554bae, 0x49abb811, 0x05def03f, 0xc4697344, 0x685ab491, 0x0f1050de,
  0x16f13f37,
];

describe.skipIf(lacksTool('m68k-linux-gnu-as'))('the graphics scaler', () => {
  it('draws what Genesis Plus GX draws, in every size, turn and priority', () => {
    const session = openPack(scalerRom());
    play(session, 90);
    const { ram } = session.machine.console;
    const drawn = CASES.map(({ name }, at) => [name, crc32(ram.subarray(at * IMAGE_SIZE, (at + 1) * IMAGE_SIZE))]);
    expect(drawn).toEqual(CASES.map(({ name }, at) => [name, PEER[at]]));
  });

  it('is busy while it counts its lines down and its vectors up, and waits for word RAM', () => {
    const state = 'move.w 0x58(a5),(a6)+; move.l 0x64(a5),(a6)+';
    const session = runBoth({
      main: 'await 1; move.b #2,3(a5); await 2; move.w #1,(a6)',
      sub: `move.w #64,0x62(a5); move.w #10,0x64(a5); move.w #0x100,0x66(a5); pause 1000; ${state}
            signal 1; pause 1000; ${state}; signal 2`,
    });
    expect([...subWords(session, 6), ...mainWords(session, 1)]).toEqual([0x8000, 10, 0x100, 0, 0, 0x114, 1]);
  });
});
