import fc from 'fast-check';
import { expect, it } from 'vitest';
import { check, prepare } from '../../../src/jobs/index.js';
import { contentsOf, fileOf, noise } from '../../support/files.js';

/** Start-up code, then noise; with a header whose checksum is 0, if `codes` gives its last byte. */
function game(size, codes?, offset = 0x7ff0) {
  const rom = noise(size);
  rom.set([0xf3, 0xed, 0x56, 0x76]);
  if (codes !== undefined) rom.set([...Buffer.from('TMR SEGA'), 0, 0, 0, 0, 0, 0, 0, codes], offset);
  return rom;
}

function prepared(rom, settings = {}) {
  const { files, findings } = prepare(fileOf('game.sms', rom), { settings: { 'sms-mapper': 'sega', ...settings } });
  return {
    flash: contentsOf(files[0]),
    name: files[0].name,
    findings,
    codes: findings.map(({ severity, code }) => `${severity} ${code}`),
  };
}

/** The export BIOS's rule, written out apart from the product's. */
function biosAccepts(flash) {
  const at = [0x7ff0, 0x3ff0, 0x1ff0].find((offset) => flash.toString('latin1', offset, offset + 8) === 'TMR SEGA');
  if (at === undefined || flash[at + 15] >> 4 !== 4) return false;
  const end = { a: 0x1ff0, b: 0x3ff0, c: 0x7ff0, d: 0xbff0, e: 1 << 16, f: 1 << 17, 0: 1 << 18, 1: 1 << 19 }[
    (flash[at + 15] & 15).toString(16)
  ];
  let sum = 0;
  for (let address = 0; address < end; address++) if (end === 0xbff0 || address >> 4 !== 0x7ff) sum += flash[address];
  return end !== undefined && (sum & 0xffff) === flash.readUInt16LE(at + 10);
}

it('repeats a small game to exactly 524,288 bytes, changing only a wrong checksum', () => {
  const rom = game(0x20000, 0x4f);
  const { flash, name, codes, findings } = prepared(rom);
  expect([name, flash.length, biosAccepts(flash), codes]).toEqual([
    'game-flash.bin',
    524_288,
    true,
    ['note sms-header-repaired'],
  ]);
  expect(findings[0].message).toMatch(/checksum \$0000 became \$[0-9A-F]{4}/);
  flash.copy(rom, 0x7ffa, 0x7ffa, 0x7ffc);
  expect(flash.equals(Buffer.concat([rom, rom, rom, rom]))).toBe(true);

  const again = prepared(flash);
  expect([again.flash.equals(flash), again.codes]).toEqual([true, []]);
});

it('fills a 48 KiB game out to a 64 KiB chip with its first bank', () => {
  const { flash } = prepared(game(0xc000, 0x4c));
  const bank = (number) => flash.subarray(number << 14, (number + 1) << 14);
  expect([bank(3).equals(bank(0)), bank(6).equals(bank(2)), bank(2).equals(bank(0))]).toEqual([true, true, false]);
});

it('makes any header acceptable, and touches nothing outside it', () => {
  const size = fc.constantFrom(0x2000, 0x4000, 0x5123, 0x8000, 0xc000, 0x20000);
  fc.assert(
    fc.property(size, fc.nat(255), fc.constantFrom(0x7ff0, 0x3ff0, 0x1ff0), (length, codes, offset) => {
      fc.pre(offset < length);
      const rom = game(length, codes, offset);
      const { flash } = prepared(rom);
      expect(biosAccepts(flash)).toBe(true);
      flash.copy(rom, offset, offset, offset + 16);
      expect(rom.equals(flash.subarray(0, length))).toBe(true);
    }),
    { numRuns: 60 },
  );
});

it.each([100, 0x1ff1, 0x2000, 0x4000, 0x7fe0])('adds a header past the end of %i bytes', (size) => {
  const rom = game(size);
  const { flash, codes } = prepared(rom);
  expect([biosAccepts(flash), rom.equals(flash.subarray(0, size)), codes]).toEqual([
    true,
    true,
    ['note sms-header-repaired'],
  ]);
});

it('adds a header over padding with a warning, and never over data', () => {
  const padded = prepared(game(0x10000).fill(0xff, 0x3f00, 0x4000));
  expect([biosAccepts(padded.flash), padded.codes]).toEqual([true, ['warning sms-header-repaired']]);
  const rom = game(0x10000);
  const full = prepared(rom);
  expect([rom.equals(full.flash.subarray(0, 0x10000)), full.codes]).toEqual([true, ['warning sms-header-rejected']]);
});

it('refuses what does not fit', () => {
  expect(() => prepared(game(0x84000, 0x4c))).toThrow(
    /game.sms: at 528 KiB it does not fit the flash card, which holds 512 KiB/,
  );
  expect(() => prepared(game(0xc000, 0x4c), { 'card-build': 'plain' })).toThrow(/holds 32 KiB. Use the mapper build/);
});

it('warns of a Game Gear header, and of a header that a power-on value hides from the BIOS', () => {
  expect(prepared(game(0x8000, 0x6c)).codes).toContain('warning sms-game-gear');
  const flash = fileOf('flash.bin', prepared(game(0x10000, 0x4c)).flash);
  const inspect = (settings) => check(flash, { frames: 0, settings: { 'sms-mapper': 'sega', ...settings } }).findings;
  expect(inspect({})).toEqual([]);
  expect(inspect({ 'power-on': '3,0' })).toMatchObject([
    { code: 'sms-header-rejected', message: expect.stringContaining('bank 3 in slot 1') },
  ]);
  expect(() => inspect({ 'power-on': '32,0' })).toThrow(/--power-on: it takes two banks from 0 to 31/);
});
