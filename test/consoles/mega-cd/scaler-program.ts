// A program that has the scaler draw each case below from random stamps, and copies the images to the console's RAM.
import { megaCdRom } from '../../support/mega-cd.js';

export const IMAGE_SIZE = 2048;

/** `size` and `offset` are the registers; `priority` is 1 to underwrite and 2 to overwrite. Steps are 5.11 bits. */
export const CASES = [
  { name: '16-dot stamps, one to one', size: 0, x: 8, y: 16, stepX: 0x800, stepY: 0 },
  { name: '32-dot stamps, one to one', size: 2, x: 40, y: 90, stepX: 0x800, stepY: 0 },
  { name: 'turned and shrunk, off the edge', size: 0, x: 200, y: 150, stepX: 0xc31, stepY: 0x655 },
  { name: 'the same, repeating', size: 1, x: 200, y: 150, stepX: 0xc31, stepY: 0x655 },
  { name: 'backwards past zero', size: 2, x: 30, y: 5, stepX: -0x9a0, stepY: -0x123 },
  { name: 'a large map of small stamps', size: 5, x: 4000, y: 3000, stepX: 0x3400, stepY: -0x700 },
  { name: 'a large map of large stamps', size: 6, x: 3900, y: 1234, stepX: 0x2100, stepY: 0x300 },
  { name: 'enlarged, at an offset', size: 1, x: 77, y: 33, stepX: 0x2b0, stepY: 0x40, offset: 0x1b },
  { name: 'underwriting', size: 1, x: 3, y: 99, stepX: 0x700, stepY: 0x100, priority: 1 },
  { name: 'overwriting', size: 0, x: 220, y: 60, stepX: 0x700, stepY: 0x100, priority: 2 },
];

/** Stamps and maps share the random bytes, which fill all of word RAM; vectors and images lie below the large map. */
const VECTORS = 0x10000;
const IMAGES = 0x11000;

function draw({ size, x, y, stepX, stepY, offset = 0, priority = 0 }, index) {
  return `
    lea ${0x80000 + VECTORS},a0
    move.w #${y * 8 + 3},d0
    moveq #55,d1
1:  move.w #${x * 8 + 5},(a0)+
    move.w d0,(a0)+
    move.w #${stepX},(a0)+
    move.w #${stepY},(a0)+
    addi.w #9,d0
    dbra d1,1b
    move.b #${priority << 3},3(a5)
    move.w #${size},0x58(a5)
    move.w #0x8000,0x5A(a5)
    move.w #7,0x5C(a5)
    move.w #${(IMAGES + index * IMAGE_SIZE) >> 2},0x5E(a5)
    move.w #${offset},0x60(a5)
    move.w #59,0x62(a5)
    move.w #56,0x64(a5)
    move.w #${VECTORS >> 2},0x66(a5)
    stop #0x2000`;
}

export const scalerRom = () =>
  megaCdRom(
    {
      main: `
    move.b #2,3(a5)
    signal 1
    await 1
    lea ${0x600000 + IMAGES},a0
    move.w #${(CASES.length * IMAGE_SIZE) / 4 - 1},d0
1:  move.l (a0)+,(a6)+
    dbra d0,1b`,
      sub: `
    await 1
    lea 0x80000,a0
    moveq #1,d0
1:  mulu #25173,d0
    addi.w #13849,d0
    move.w d0,d1
    ror.w #5,d1
    andi.w #0xF9FF,d1       | As a map entry, this keeps to stamps that the images do not overlap.
    move.w d1,(a0)+
    cmpa.l #0xC0000,a0
    bne.s 1b
    move.b #2,0x33(a5)
    ${CASES.map(draw).join('')}
    move.b #1,3(a5)
    signal 1
    bra.s .
level1:
    rte`,
    },
    { devices: 'JC', regions: 'U' },
  );
