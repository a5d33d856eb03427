// Pieces of 68000 source that the console's tests share.
import { megaDriveRom } from '../../support/mega-drive.js';

/** A0 is the VDP's data port and A1 its control port. The display is on, in mode 5 and 320 pixels wide. */
const PRELUDE = `
    .macro reg number, value
    move.w #0x8000 | ((\\number) << 8) | (\\value), (a1)
    .endm
    .macro command code, address
    move.l #(((\\code) & 3) << 30) | (((\\address) & 0x3FFF) << 16) | (((\\code) & 0x3C) << 2) | ((\\address) >> 14), (a1)
    .endm
    .macro dma length, source, mode
    reg 19, (\\length) & 0xFF
    reg 20, ((\\length) >> 8) & 0xFF
    reg 21, (\\source) & 0xFF
    reg 22, ((\\source) >> 8) & 0xFF
    reg 23, (\\mode) | (((\\source) >> 16) & 0x7F)
    .endm
    .macro awaitBit bit, branch
.Lwait\\@:
    btst #\\bit, 1(a1)
    \\branch .Lwait\\@
    .endm
    .macro awaitPicture
    awaitBit 3, beq.s
    awaitBit 3, bne.s
    .endm
    .macro awaitBlank
    awaitBit 3, bne.s
    awaitBit 3, beq.s
    .endm
    .macro delay loops
    move.w #\\loops, d7
.Ldelay\\@:
    dbra d7, .Ldelay\\@
    .endm
    .macro takeZ80
    move.w #0x100, 0xA11100
    move.w #0x100, 0xA11200
    .endm
    .set VRAM, 1
    .set CRAM, 3
    .set VSRAM, 5
    .set READ_VRAM, 0
    .set READ_VSRAM, 4
    .set READ_CRAM, 8
    .set DMA, 0x20
    lea 0xC00000, a0
    lea 4(a0), a1
    reg 0, 0x04
    reg 1, 0x54
    reg 12, 0x81
    reg 15, 2
`
  // A bar would start a comment, and none of these fields overlap.
  .replaceAll(' | ', ' + ');

export const program = (source, options) => megaDriveRom(PRELUDE + source, options);

/** Has the Z80 run `bytes` from address 0. */
export const startZ80 = (bytes) => `
    takeZ80
    ${[...bytes].map((byte, at) => `move.b #${byte}, ${0xa00000 + at}`).join('\n')}
    move.w #0, 0xA11200
    move.w #0, 0xA11100
    delay 20
    move.w #0x100, 0xA11200`;

/** A seeded source of whole numbers below `limit`. */
export function dice(seed) {
  let state = seed;
  return (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
}
