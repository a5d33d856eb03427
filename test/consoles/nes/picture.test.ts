import { describe, expect, it } from 'vitest';
import { pixelOf } from '../../../src/chips/nes-ppu/palette.js';
import { NesConsole } from '../../../src/consoles/nes/console.js';
import { lacksTool } from '../../support/needs.js';
import { idleConsole, Probe, program, runFrames, videoWrites } from './rig.js';

/** Palette entry n holds a colour of its own, so a pixel tells which entry drew it. */
const COLOURS = Array.from({ length: 32 }, (_, index) =>
  index & 3 ? 0x01 + (index % 12) + 0x10 * Math.floor(index / 12) : 0x0f,
);
const entryAt = (nes, x, y) => COLOURS.findIndex((colour) => pixelOf(colour) >>> 0 === nes.picture.pixels[y * 256 + x]);
const rowAt = (nes, x, y, length) => Array.from({ length }, (_, step) => entryAt(nes, x + step, y));

const SOLID = 1;
/** Its top row is 1 2 3 0 0 0 0 0, and the rest is clear. */
const MARK = 2;

function scene({ names = {}, sprites = [], control = 0, mask = 0x1e, scroll = [0, 0] }) {
  const oam = [...sprites.flat(), ...Array(256 - 4 * sprites.length).fill(0xff)];
  return [
    ...videoWrites(SOLID * 16, Array(8).fill(0xff)),
    ...videoWrites(MARK * 16, [0b10100000, 0, 0, 0, 0, 0, 0, 0, 0b01100000]),
    ...videoWrites(0x3f00, COLOURS),
    ...Object.entries(names).flatMap(([address, value]) => videoWrites(Number(address), [value])),
    ...oam.map((byte) => [0x2004, byte]),
    [0x2000, control],
    ...scroll.map((value) => [0x2005, value]),
    [0x2001, mask],
  ];
}

const draw = (description, region) => runFrames(idleConsole(scene(description), region), 2);

describe('the background', () => {
  it('takes two bits from the planes and two from its quarter of an attribute byte', () => {
    const names = { 8192: MARK, 8194: MARK, 8256: MARK, 8258: MARK, 9152: 0b11100100 };
    const nes = draw({ names });
    expect([rowAt(nes, 0, 0, 4), rowAt(nes, 16, 0, 4), rowAt(nes, 0, 16, 4), rowAt(nes, 16, 16, 4)]).toEqual([
      [1, 2, 3, 0],
      [5, 6, 7, 0],
      [9, 10, 11, 0],
      [13, 14, 15, 0],
    ]);
  });

  it('scrolls by the pixel into the next nametable, and wraps after row 29', () => {
    const nes = draw({ names: { 9216: MARK }, scroll: [13, 237] });
    expect(rowAt(nes, 242, 3, 5)).toEqual([0, 1, 2, 3, 0]);
  });

  it('is hidden in the left column on request, as sprites are', () => {
    const description = { names: { 8192: SOLID, 8193: SOLID }, sprites: [[19, SOLID, 0, 4]] };
    const nes = draw({ ...description, mask: 0x18 });
    expect([rowAt(nes, 6, 0, 4), rowAt(nes, 6, 20, 4)]).toEqual([
      [0, 0, 1, 1],
      [0, 0, 17, 17],
    ]);
  });

  it('with rendering off shows the palette entry that the address points at', () => {
    const nes = runFrames(idleConsole([...videoWrites(0x3f00, COLOURS), ...videoWrites(0x3f07, [])]), 1);
    expect(entryAt(nes, 100, 100)).toBe(7);
  });
});

describe('sprites', () => {
  it('appear a line below their Y, flipped either way, and 8 by 16', () => {
    const sprites = [
      [9, MARK, 0x01, 10],
      [9, MARK, 0x40, 30],
      [9, MARK, 0x80, 50],
    ];
    const nes = draw({ sprites });
    expect([rowAt(nes, 10, 10, 3), rowAt(nes, 35, 10, 3), rowAt(nes, 50, 17, 3)]).toEqual([
      [21, 22, 23],
      [19, 18, 17],
      [17, 18, 19],
    ]);
    expect(rowAt(draw({ sprites, control: 0x20 }), 50, 25, 3)).toEqual([17, 18, 19]);
  });

  it('hide later sprites even from behind the background', () => {
    const sprites = [
      [0, SOLID, 0x20, 4],
      [0, SOLID, 0x01, 6],
    ];
    expect(rowAt(draw({ names: { 8192: SOLID }, sprites }), 6, 1, 8)).toEqual([1, 1, 17, 17, 17, 17, 21, 21]);
  });

  it('stop at eight on a line', () => {
    const nes = draw({ sprites: Array.from({ length: 9 }, (_, n) => [49, SOLID, 0, 10 * n]) });
    expect([entryAt(nes, 70, 50), entryAt(nes, 80, 50)]).toEqual([17, 0]);
  });
});

describe.skipIf(lacksTool('ca65'))('$2002', () => {
  /** The dot of the second frame on which a loop of seven cycles saw the flag, or undefined. */
  function seenAt(flag, description) {
    const source = `
      : bit $2002
      bpl :-
      lda #${flag}
      : bit $2002
      bne :-
      : bit $2002
      beq :-
      sta $6000`;
    const probe = new Probe(program(source));
    runFrames(new NesConsole(probe, 'usa', { writes: scene(description) }), 3);
    const [cycle] = probe.cyclesOf(0x6000);
    return cycle && (cycle - 6) * 3 - 262 * 341;
  }
  const expectSoonAfter = (seen, dot) => {
    expect(seen - dot).toBeGreaterThanOrEqual(0);
    expect(seen - dot).toBeLessThan(7 * 3 + 3);
  };
  const names = { [0x2000 + 32 * 10 + 12]: SOLID, [0x2000 + 32 * 10 + 31]: SOLID };

  it('shows a hit where sprite 0 first meets the background, even from behind it', () => {
    expectSoonAfter(seenAt(0x40, { names, sprites: [[76, SOLID, 0x20, 92]] }), 80 * 341 + 97);
  });

  it('shows none for another sprite, over clear pixels, or in column 255', () => {
    const off = [0xff, 0, 0, 0];
    for (const sprites of [[off, [76, SOLID, 0, 92]], [[76, SOLID, 0, 88]], [[76, SOLID, 0, 255]]]) {
      expect(seenAt(0x40, { names, sprites })).toBeUndefined();
    }
  });

  it('shows overflow as the search meets a ninth sprite, and is misled after the eighth', () => {
    const eight = Array(8).fill([100, 0, 0, 0]);
    expectSoonAfter(seenAt(0x20, { sprites: [...eight, [100, 0, 0, 0]] }), 100 * 341 + 130);
    expect(seenAt(0x20, { sprites: [...eight, [0xff, 0xff, 0xff, 0xff], [100, 0xff, 0, 0]] })).toBeUndefined();
    expect(seenAt(0x20, { sprites: [...eight, [0xff, 0xff, 0xff, 0xff], [0xff, 100, 0, 0]] })).toBeDefined();
  });
});

describe('colours', () => {
  const rgb = (pixel) => [pixel & 255, (pixel >> 8) & 255, (pixel >> 16) & 255];
  const strongest = (pixel) => 'rgb'[rgb(pixel).indexOf(Math.max(...rgb(pixel)))];
  const backdrop = (colour, mask, region) =>
    runFrames(idleConsole([...videoWrites(0x3f00, [colour]), ...videoWrites(0, []), [0x2001, mask]], region), 1).picture
      .pixels[1000];

  it('has black at $0F, white at $30, and red, green and blue at hues 6, $A and 2', () => {
    expect([rgb(pixelOf(0x0f)), rgb(pixelOf(0x30))]).toEqual([
      [0, 0, 0],
      [255, 255, 255],
    ]);
    expect([0x16, 0x1a, 0x12].map((colour) => strongest(pixelOf(colour)))).toEqual(['r', 'g', 'b']);
  });

  it('turns grey, and tints by bits 5-7, of which PAL swaps the first two', () => {
    expect(backdrop(0x16, 0x01)).toBe(backdrop(0x10, 0));
    const tints = (region) => [0x20, 0x40, 0x80].map((mask) => strongest(backdrop(0x10, mask, region))).join('');
    expect([tints('usa'), tints('europe')]).toEqual(['rgb', 'grb']);
  });
});
