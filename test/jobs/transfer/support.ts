import { noise } from '../../support/files.js';

export const COUNTING_CHR = noise(0x2000);

/** A Famicom game that counts its frames at $00 and $01. */
export function countingGame() {
  const prg = Buffer.alloc(0x4000);
  prg.set([
    ...[0x78, 0xa9, 0x80, 0x8d, 0x00, 0x20, 0x4c, 0x01, 0xc0], // sei; again: lda #$80; sta $2000; jmp again
    ...[0xe6, 0x00, 0xd0, 0x02, 0xe6, 0x01, 0x40], // nmi: inc $00; bne +2; inc $01; rti
  ]);
  prg.set([0x09, 0xc0, 0x00, 0xc0], 0x3ffa);
  return Buffer.concat([Buffer.from('NES\x1a\x01\x01'), Buffer.alloc(10), prg, COUNTING_CHR]);
}
