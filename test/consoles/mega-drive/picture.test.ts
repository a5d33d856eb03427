// Each scene fills the VDP's memories with seeded noise, which makes every tile, flip, priority and scroll value count.
import { describe, expect, it } from 'vitest';
import { State } from '../../../src/chips/common/state.js';
import { viewOf } from '../../../src/formats/bytes.js';
import { crc32 } from '../../../src/formats/zlib.js';
import { runMegaDrive } from '../../support/mega-drive.js';
import { lacksTool } from '../../support/needs.js';
import { recorded } from './peer.js';
import { dice, program } from './programs.js';

const FRAMES = 8;
const peer = recorded('pictures');
const LEVELS = [0, 29, 52, 70, 87, 101, 116, 130, 144, 158, 172, 187, 206, 228, 255];
const SPRITES = 0xf000;
const REGISTERS = { 2: 0x30, 3: 0x2c, 4: 0x05, 5: SPRITES >> 9, 7: 0x25, 13: 0x3f, 16: 0x01 };

/** VRAM, with about half of all pixels transparent, then CRAM and VSRAM. */
function memories({ sprites = 40, spriteTop = 100, spriteRows = 280, masks = 0, seed = 1 }) {
  const next = dice(seed);
  const nibble = () => (next(2) ? next(16) : 0);
  const bytes = Uint8Array.from({ length: 0x10100 }, (_, at) => (at < 0x9000 ? (nibble() << 4) | nibble() : next(256)));
  const view = viewOf(bytes);
  for (let sprite = 0; sprite < 80; sprite++) {
    view.setUint16(SPRITES + sprite * 8, spriteTop + next(spriteRows));
    view.setUint16(SPRITES + sprite * 8 + 2, (next(16) << 8) | (sprite + 1 < sprites ? sprite + 1 : 0));
    view.setUint16(SPRITES + sprite * 8 + 6, masks && next(masks) === 0 ? 0 : 90 + next(380));
  }
  return bytes;
}

function scene({ registers = {}, code = '', regions, ...contents }) {
  const set = Object.entries({ ...REGISTERS, 1: 0x54, ...registers }).map(
    ([number, value]) => `reg ${number}, ${value}`,
  );
  return program(
    `
    ${set.join('\n')}
    reg 1, 0x14
    dma 0x8000, 0x10000, 0
    command VRAM + DMA, 0
    dma 64, 0x18000, 0
    command CRAM + DMA, 0
    dma 40, 0x18040, 0
    command VSRAM + DMA, 0
    reg 1, ${registers[1] ?? 0x54}
    ${code}`,
    { size: 0x40000, regions, at: { 131072: memories(contents) } },
  );
}

/** Runs `body` from the line interrupt, every `lines` lines, and `atBlank` from the frame interrupt. */
const raster = (lines, body, atBlank = '') => `
    reg 10, ${lines - 1}
    reg 0, 0x14
    reg 1, 0x74
    move #0x2000, sr
    bra rom_end
hblank:
    ${body}
    rte
vblank:
    moveq #0, d0
    ${atBlank}
    rte`;

const SCENES = {
  'planes and sprites, 320 wide': {},
  'planes and sprites, 256 wide': { registers: { 12: 0x00 } },
  '240 lines at 50 Hz': { regions: 'E', registers: { 1: 0x5c } },
  ...Object.fromEntries(
    [0x00, 0x03, 0x10, 0x11, 0x30, 0x33, 0x02, 0x21].map((size) => [
      `plane size ${size.toString(16)}h`,
      { registers: { 16: size } },
    ]),
  ),
  'scrolling by the first eight lines': { registers: { 11: 1 } },
  'scrolling by cell': { registers: { 11: 2 } },
  'scrolling by line': { registers: { 11: 3 } },
  'scrolling by line and column, 320 wide': { registers: { 11: 7 } },
  'scrolling by line and column, 256 wide': { registers: { 11: 7, 12: 0 } },
  'window at the top and left, with the glitch beside it': { registers: { 11: 3, 17: 0x05, 18: 0x04 } },
  'window at the bottom and right': { registers: { 11: 7, 17: 0x8c, 18: 0x94 } },
  'window, 256 wide': { registers: { 12: 0, 3: 0x2e, 11: 3, 17: 0x03, 18: 0x98 } },
  'window wider than the screen': { registers: { 17: 0x1f } },
  'shadow and highlight': { registers: { 12: 0x89 }, sprites: 80 },
  'too many sprites on a line, 320 wide': { sprites: 80, spriteTop: 180, spriteRows: 70 },
  'too many sprites on a line, 256 wide': { registers: { 12: 0 }, sprites: 80, spriteTop: 180, spriteRows: 70 },
  'sprites masked by one at X = 0': { sprites: 80, spriteTop: 150, spriteRows: 110, masks: 9 },
  'sprite table moved without a new cache': { code: 'reg 5, 0x50' },
  'interlace at double height': { registers: { 12: 0x87, 11: 3, 18: 0x02 }, spriteTop: 220, spriteRows: 500 },
  'left cell blanked': { registers: { 0: 0x24 } },
  'one bit a colour': { registers: { 0: 0x00 } },
  'display off': { registers: { 1: 0x14 } },
  'vertical scroll changed on each line': {
    code: raster(1, 'command VSRAM, 0\n addq.w #3, d0\n move.w d0, (a0)', 'command VSRAM, 0\n move.w d0, (a0)'),
  },
  'backdrop changed every 16 lines': {
    code: raster(16, 'move.w d1, (a1)\n addq.b #1, d1', 'move.w #0x8700, d1\n reg 7, 0x30'),
  },
};

/** One small change a frame, each to something that rows kept from the frame before were drawn from. */
const CHANGES = [
  'command VRAM, 0xC10A\n move.w #0x8123, (a0)',
  'command VRAM, 0xA40A\n move.w #0x8123, (a0)',
  'command VRAM, 0xB004\n move.w #0x8123, (a0)',
  'command VRAM, 0x2464\n move.w #0xFFFF, (a0)',
  'command VRAM, 0xFC40\n move.w #3, (a0)',
  'command VRAM, 0xF00E\n move.w #300, (a0)',
  'command VRAM, 0xF010\n move.w #200, (a0)',
  'command CRAM, 6\n move.w #0xEEE, (a0)',
  'command VSRAM, 0\n move.w #5, (a0)',
  'reg 11, 7',
  'command VSRAM, 10\n move.w #5, (a0)',
  'reg 4, 4',
  'reg 7, 1',
  'reg 12, 0x89',
  'reg 12, 0x08',
  'reg 1, 0x14',
  'reg 1, 0x54',
];

const summary = ({ width, height, levels }) => ({ width, height, crc32: crc32(levels) });

function levelsOf({ width, height, pixels }) {
  const levels = new Uint8Array(pixels.length * 3);
  for (let at = 0; at < levels.length; at++)
    levels[at] = LEVELS.indexOf((pixels[(at / 3) | 0] >> ((at % 3) * 8)) & 0xff);
  return { width, height, levels };
}

describe.skipIf(lacksTool('m68k-linux-gnu-as'))('the picture', () => {
  it('is the same whether rows are kept from the last frame or drawn afresh', () => {
    const setup = 'command VSRAM, 0\n move.l #0, (a0)\n command VRAM, 0xF008\n move.w #200, (a0)\n awaitBlank';
    const code = [setup, ...CHANGES].join('\n awaitBlank\n');
    const rom = scene({ registers: { 11: 3, 17: 4 }, code });
    const console = runMegaDrive(rom, 1);
    const seen = new Set();
    for (let frame = 0; frame < CHANGES.length + 2; frame++) {
      const fresh = runMegaDrive(rom, 0);
      State.load(fresh, State.save(console));
      const [kept, drawn] = [console, fresh].map((each) => {
        each.runFrame();
        return crc32(new Uint8Array(each.picture.pixels.slice().buffer));
      });
      expect(kept).toBe(drawn);
      seen.add(kept);
    }
    expect(seen.size).toBeGreaterThanOrEqual(CHANGES.length);
  });

  it.each(Object.keys(SCENES))("has every pixel of Genesis Plus GX's: %s", (name) => {
    const rom = scene(SCENES[name]);
    const { picture } = runMegaDrive(rom, FRAMES, { region: SCENES[name].regions ? 'europe' : 'usa' });
    expect(summary(levelsOf(picture))).toEqual(peer(name, rom, FRAMES, (run) => summary(run.picture)));
  });
});
