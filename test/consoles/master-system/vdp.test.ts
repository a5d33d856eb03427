import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { BUTTONS } from '../../../src/chips/common/system.js';
import { LINE_CYCLES, NTSC, PAL, SmsVdp } from '../../../src/chips/sms-vdp/vdp.js';
import { MasterSystem } from '../../../src/consoles/master-system/console.js';
import { ownCartridge } from '../../../src/consoles/master-system/mappers.js';
import { lacksRom, romPath } from '../../support/needs.js';
import { pictureCrc, SCENES, sceneRom } from './scenes.js';

/** What Genesis Plus GX draws for each scene. */
const PEER = {
  'mode 4': 0xb3685d9a,
  'scrolled both ways': 0xf80ef970,
  'locked rows and columns': 0x9e090a0e,
  'hidden column, shifted tall sprites': 0x489c09ab,
  'zoomed sprites': 0xb7c12bb8,
  'moved tables': 0xad326be,
  'display off': 0x558aed83,
  '224 lines': 0x318bf44d,
  '240 lines': 0x20020fb6,
  '315-5124: the last four sprites stay narrow': 0x800e7dae,
  '315-5124: mirrored tables': 0x3aab8e40,
  'Graphics I': 0xd7183620,
  'Graphics II, large sprites': 0x8b909487,
  'Graphics II, mask bits clear': 0xd42e5478,
  '315-5124: Graphics II, mask bits clear': 0x565dd183,
  'Multicolour, zoomed sprites': 0xa92453d,
  Text: 0x2377ee56,
};

function draw(scene) {
  const console = new MasterSystem(ownCartridge(sceneRom(scene), 'sega'), { region: 'usa', ...scene });
  for (let frame = 0; frame < 12; frame++) console.runFrame();
  return console.picture;
}

describe('pictures', () => {
  it.each(Object.keys(SCENES))('%s is drawn as Genesis Plus GX draws it', (name) => {
    const { pixels, height } = draw(SCENES[name]);
    // In the 240-line mode that emulator wraps no sprite round to the top, so the first row of tiles is left out.
    expect(pictureCrc({ pixels: pixels.subarray(height === 240 ? 8 * 256 : 0) })).toBe(PEER[name]);
  });

  it("has neither tall nor TMS9918 modes nor zoom on the Mega Drive's chip", () => {
    const on5313 = (name) => draw({ ...SCENES[name], vdp: '315-5313' });
    expect(on5313('224 lines').height).toBe(192);
    expect(new Set(on5313('Graphics I').pixels)).toEqual(new Set([0xff000000]));
    expect(pictureCrc(on5313('zoomed sprites'))).toBe(
      pictureCrc(draw({ registers: { ...SCENES['mode 4'].registers, 1: 0xc2 } })),
    );
  });
});

function vdpWith(standard, registers) {
  const vdp = new SmsVdp('315-5246', standard);
  vdp.reset(registers);
  const top = (standard.lines - 192) * LINE_CYCLES;
  return { vdp, timeOf: (line) => top + line * LINE_CYCLES };
}

describe('counters and interrupts', () => {
  // As Charles MacDonald measured them.
  it.each([
    ['NTSC', 192, NTSC, 0x00, '00-da d5-ff'],
    ['NTSC', 224, NTSC, 0x10, '00-ea e5-ff'],
    ['PAL', 192, PAL, 0x00, '00-f2 ba-ff'],
    ['PAL', 224, PAL, 0x10, '00-ff 00-02 ca-ff'],
    ['PAL', 240, PAL, 0x08, '00-ff 00-0a d2-ff'],
  ])('counts the lines of %s at %i', (_, __, standard, mode, ranges) => {
    const { vdp, timeOf } = vdpWith(standard, [0x06, mode]);
    const expected = ranges.split(' ').flatMap((range) => {
      const [first, last] = range.split('-').map((digits) => Number.parseInt(digits, 16));
      return Array.from({ length: last - first + 1 }, (_, step) => first + step);
    });
    expect(Array.from({ length: standard.lines }, (_, line) => vdp.readVCounter(timeOf(line)))).toEqual(expected);
  });

  it('interrupts every n + 1 lines, and for the frame on line $C1', () => {
    const { vdp, timeOf } = vdpWith(NTSC, [0x14, 0x20, 0, 0, 0, 0, 0, 0, 0, 0, 63]);
    vdp.readStatus(timeOf(-1));
    const seen = [];
    for (let line = 0; line < 262; line++) {
      vdp.runTo(timeOf(line));
      if (vdp.irq) seen.push([line, vdp.readStatus(timeOf(line)) >> 7]);
    }
    expect(seen.join(' ')).toBe('63,0 127,0 191,0 193,1');
  });

  // SMSVDPTest wants the collision at $F0. A game that lets its sprites pile up below the picture wants none there.
  it.each([
    [0x50, true],
    [0xbe, true],
    [0xbf, false],
    [0xe0, false],
    [0xf0, true],
  ])('gives two sprites at Y %i a collision: %s', (y, collides) => {
    for (const standard of [NTSC, PAL]) {
      const { vdp, timeOf } = vdpWith(standard, [0x06, 0x40, 0xff, 0xff, 0xff, 0xff, 0xfb]);
      for (let at = 0; at < 32; at++) vdp.memory.writeVram(at, 0xff);
      for (const [sprite, value] of [y, y, 0xd0].entries()) vdp.memory.writeVram(0x3f00 + sprite, value);
      expect((vdp.readStatus(timeOf(standard.lines)) & 0x20) !== 0).toBe(collides);
    }
  });

  it('names the fifth sprite on a line in the TMS9918 modes', () => {
    const { vdp, timeOf } = vdpWith(NTSC, [0, 0x40, 0, 0, 0, 0x20]);
    for (let sprite = 0; sprite < 32; sprite++) vdp.memory.writeVram(0x1000 + sprite * 4, sprite % 2 ? 10 : 0xe0);
    expect(vdp.readStatus(timeOf(10)) & 0x40).toBe(0);
    expect(vdp.readStatus(timeOf(11))).toBe(0x40 | 9);
  });
});

const VDP_TEST = 'twobithack/quill/test/roms/vdptest.sms';

describe.skipIf(lacksRom(VDP_TEST))("FluBBa's SMSVDPTest", () => {
  it.each(['usa', 'europe'])('passes all 55 in %s, with a straight column', { timeout: 60_000 }, (region) => {
    const console = new MasterSystem(ownCartridge(readFileSync(romPath(VDP_TEST)), 'sega'), { region });
    const { vram, registers } = console.vdp.memory;
    const screen = () =>
      String.fromCharCode(...Array.from({ length: 768 }, (_, at) => 32 + vram[((registers[2] & 14) << 10) + at * 2]));
    const run = (frames, buttons = 0) => {
      console.setButtons(0, buttons);
      for (let frame = 0; frame < frames; frame++) console.runFrame();
    };
    const page = (ending) => {
      do run(30);
      while (!screen().includes(ending) && console.frame < 3000);
      run(20);
      const text = screen();
      if (ending !== 'straight') run(3, BUTTONS[1]);
      return text;
    };
    page('CPU Test');
    const results = [page('Push any'), page('Push any'), page('Push any')].join('');
    expect([results.match(/Ok\./g).length, results.includes('Error')]).toEqual([55, false]);

    page('straight');
    const { pixels } = console.picture;
    const stray = pixels.filter((pixel, at) => at >= 24 * 256 && at % 256 >= 32 && pixel !== pixels.at(-1));
    expect(stray.length).toBe(0);
  });
});
