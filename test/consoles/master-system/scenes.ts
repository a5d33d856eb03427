// Still pictures that try every drawing feature: seeded noise in VRAM and colour RAM, under one set of registers.
import { crc32 } from 'node:zlib';

const MODE_4 = { 0: 0x04, 1: 0xc0, 2: 0xff, 3: 0xff, 4: 0xff, 5: 0xff, 6: 0xfb, 7: 3, 8: 0, 9: 0 };
const LEGACY = { 0: 0x00, 1: 0xc0, 2: 0x05, 3: 0x80, 4: 0x01, 5: 0x20, 6: 0x03, 7: 0xc4, 8: 0, 9: 0 };
const FIRST_CHIP = { vdp: '315-5124' };

export const SCENES = {
  'mode 4': { registers: MODE_4 },
  'scrolled both ways': { registers: { ...MODE_4, 8: 77, 9: 230 } },
  'locked rows and columns': { registers: { ...MODE_4, 0: 0xc4, 8: 43, 9: 100 } },
  'hidden column, shifted tall sprites': { registers: { ...MODE_4, 0: 0x2c, 1: 0xc2, 6: 0xff, 8: 5 } },
  'zoomed sprites': { registers: { ...MODE_4, 1: 0xc3 } },
  'moved tables': { registers: { ...MODE_4, 2: 0xf4, 5: 0x42, 6: 0x04 } },
  'display off': { registers: { ...MODE_4, 1: 0x80 } },
  '224 lines': { registers: { ...MODE_4, 0: 0x06, 1: 0xd0, 9: 90 } },
  '240 lines': { registers: { ...MODE_4, 0: 0x06, 1: 0xc8, 9: 90 }, region: 'europe' },
  '315-5124: the last four sprites stay narrow': { registers: { ...MODE_4, 1: 0xc3 }, ...FIRST_CHIP },
  '315-5124: mirrored tables': { registers: { ...MODE_4, 2: 0xfe, 5: 0xfe, 6: 0xf9 }, ...FIRST_CHIP },
  'Graphics I': { registers: LEGACY },
  'Graphics II, large sprites': { registers: { ...LEGACY, 0: 0x02, 1: 0xc2, 3: 0xff, 4: 0x03 } },
  'Graphics II, mask bits clear': { registers: { ...LEGACY, 0: 0x02, 3: 0x9f, 4: 0x04 } },
  '315-5124: Graphics II, mask bits clear': { registers: { ...LEGACY, 0: 0x02, 3: 0x9f, 4: 0x04 }, ...FIRST_CHIP },
  'Multicolour, zoomed sprites': { registers: { ...LEGACY, 1: 0xcb } },
  Text: { registers: { ...LEGACY, 1: 0xd0 } },
};

export function sceneRom({ registers }) {
  const rom = new Uint8Array(0x8000);
  let seed = 1;
  for (let at = 0x3fe0; at < 0x8000; at++) {
    seed = (Math.imul(seed, 1664525) + 1013904223) | 0;
    rom[at] = seed >>> 24;
  }
  const setup = Object.entries(registers).flatMap(([number, value]) => [value, 0x80 | number]);
  rom.set(setup, 0x100);
  // biome-ignore format: a line an instruction group
  rom.set([
    0xf3, 0x21, 0xe0, 0x3f,                                     // di / ld hl,$3FE0
    0x3e, 0x04, 0xd3, 0xbf, 0x3e, 0x80, 0xd3, 0xbf,             // mode 4
    0xaf, 0xd3, 0xbf, 0x3e, 0xc0, 0xd3, 0xbf,                   // to colour RAM
    0x01, 0xbe, 0x20, 0xed, 0xb3,                               // 32 bytes
    0xaf, 0xd3, 0xbf, 0x3e, 0x40, 0xd3, 0xbf,                   // to VRAM
    0xed, 0xb3, 0x3d, 0x20, 0xfb,                               // 64 times 256 bytes
    0x21, 0x00, 0x01, 0x01, 0xbf, setup.length, 0xed, 0xb3,     // the registers
    0x76,
  ]);
  return rom;
}

/** The CRC-32 of a picture as one --BBGGRR byte a pixel, which is the same under any emulator's colour levels. */
export const pictureCrc = ({ pixels }) =>
  crc32(Uint8Array.from(pixels, (pixel) => ((pixel >> 6) & 3) | ((pixel >> 12) & 0x0c) | ((pixel >> 18) & 0x30)));
