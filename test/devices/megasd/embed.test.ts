import { describe, expect, it } from 'vitest';
import { mdPlus } from '../../../src/devices/megasd/embed.js';
import { cueEntry, fileIn, folderWith } from '../../support/cd.js';
import { pack, stretches } from './rig.js';

const card = folderWith({
  ...pack({ sectors: 3, rem: 'LOOP 1' }, { sectors: 1 }),
  'other.cue': cueEntry(1, '2.wav'),
  'game.md': '',
  'a.bin': 'abcdef',
});
const rom = fileIn(card, 'game.md');
const leftOf = (samples) => [...samples].filter((_, at) => at % 2 === 0);

function opened(options = {}) {
  const cartridge = mdPlus({ rom, settings: { 'cd-level': 100 }, ...options });
  cartridge.write16(0x3f7fa, 0xcd54);
  return cartridge;
}

describe('mdPlus', () => {
  it('answers only while it is open, and only in its own range', () => {
    const cartridge = mdPlus({ rom });
    expect([cartridge.read16(0x3f7f6), cartridge.write16(0x3f7fe, 0x1201), cartridge.write8(0x3f800, 1)]).toEqual([
      undefined,
      false,
      false,
    ]);
    expect(cartridge.write16(0x3f7fa, 0xcd54)).toBe(true);
    expect([0x3f7f4, 0x3f7f6, 0x3f7f8, 0x40000].map(cartridge.read16)).toEqual([undefined, 0x5241, 0x5445, undefined]);
    expect([cartridge.read8(0x3f7f7), cartridge.write16(0x40000, 0)]).toEqual([0x41, false]);
    cartridge.reset();
    expect(cartridge.read8(0x3f7f7)).toBeUndefined();
  });

  it.each([[[5000]], [[1, 0, 87, 3000, 1912]]])(
    'is busy for 2 ms, then loops as the sheet says, in steps of %j',
    (steps) => {
      const cartridge = opened();
      cartridge.write16(0x3f7fe, 0x1101);
      expect(cartridge.read16(0x3f7fe)).toBe(0x1101);
      const left = steps.flatMap((frames) => leftOf(cartridge.advance(frames)));
      expect(left.indexOf(1)).toBe(88);
      expect(stretches(left.slice(88))).toEqual([
        [1, 1764],
        [589, 1764],
        [589, 1764],
        [589, 1384],
      ]);
      expect(cartridge.read16(0x3f7fe)).toBe(0);
    },
  );

  it('takes another sheet, and mixes at 80% by default', () => {
    const cartridge = opened({ cue: fileIn(card, 'other.cue'), settings: {} });
    cartridge.write16(0x3f7fe, 0x1101);
    expect(Math.max(...cartridge.advance(2000))).toBe(Math.round(588 * 0.8));
  });

  it("hands the console's emulator what 1Dh reads into ROM", () => {
    const writes = [];
    const cartridge = opened({ onRomWrite: (offset, bytes) => writes.push([offset, Buffer.from(bytes).toString()]) });
    const send = (word, data) => {
      for (const [at, byte] of data.entries()) cartridge.write8(0x3f800 + at, byte);
      cartridge.write16(0x3f7fe, word);
      cartridge.advance(200);
      return cartridge.read16(0x3f7fc);
    };
    expect(send(0x1c00, Buffer.from('./a.bin\0'))).toBe(0x100);
    expect(send(0x1d00, [0, 0, 0, 1, 0, 0, 0, 3, 0, 0x12, 0x34, 0x56])).toBe(0x100);
    expect(writes).toEqual([[0x123456, 'bcd']]);
  });
});
