import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../../src/formats/errors.js';
import { computeChecksum, parseHeader } from '../../../src/formats/mega-drive/header.js';
import { fill, noiseRom } from '../../support/ucon64.js';
import { candidates, codes, join, open, openAs, poke, same, write } from './support.js';

const ROM = noiseRom(0x10000);
const header = (...bytes) => poke(new Uint8Array(512), 0, bytes);
const smdHeader = (blocks, content = 3, flags = 0, type = 6) =>
  header(blocks, content, flags, 0, 0, 0, 0, 0, 0xaa, 0xbb, type);

/** The published formula for a byte's place, applied to blocks of any size. */
function interleaved(rom, block = 0x4000) {
  const out = new Uint8Array(rom.length);
  for (const [a, byte] of rom.entries()) out[a - (a % block) + ((a % block) >> 1) + (a % 2 ? 0 : block / 2)] = byte;
  return out;
}

const SHAPES = [
  ['plain', 'md', (rom) => rom, []],
  ['SMD', 'smd', (rom) => join(smdHeader(4), interleaved(rom)), []],
  ['SMD without AA BB', 'smd', (rom) => join(header(4, 3), interleaved(rom)), []],
  ['SMD with a zeroed header', 'smd', (rom) => join(header(), interleaved(rom)), ['smd-header-blank']],
  ['SMD with no header', 'smd-headerless', interleaved, []],
  ['a header on a plain body', 'md-headered', (rom) => join(smdHeader(4), rom), ['smd-not-interleaved']],
  ['byte-swapped', 'md-swapped', (rom) => rom.map((_, at) => rom[at ^ 1]), []],
  ['MGD', 'mgd', (rom) => interleaved(rom, rom.length), []],
  [
    'MDX',
    'mdx',
    (rom) =>
      join(
        [1, 2, 3, 4],
        rom.map((byte) => byte ^ 0x40),
        [5],
      ),
    [],
  ],
];

const VECTORS = [0, 0xff, 0xfe, 0, ...Array.from({ length: 63 }, () => [0, 0, 2, 0x36]).flat()];

describe('a game is known by its content', () => {
  describe.each([
    ['with SEGA', ROM, 'signature'],
    ['with a space before SEGA', poke(ROM, 0x100, ' SEGA MEGA DRIVE'), 'signature'],
    ['with no SEGA, by its vectors', poke(poke(ROM, 0, VECTORS), 0x100, 'NONE')],
  ])('%s', (_, rom, evidence) => {
    it.each(SHAPES)('%s', (_, format, store, findings) => {
      const [candidate, ...others] = candidates({ 'misnamed.nes': store(rom) });
      expect(others).toEqual([]);
      if (evidence) expect(candidate.evidence).toBe(evidence);
      const game = candidate.decode();
      expect([game.format, same(game.image, rom), codes(game)]).toEqual([format, true, findings]);
    });
  });

  it('does not copy a plain ROM', () => {
    expect(open({ a: ROM }).image.buffer).toBe(ROM.buffer);
  });

  it('takes the length from the file when the size byte has wrapped', () => {
    expect(open({ a: join(smdHeader(1), interleaved(noiseRom(0x404000))) }).image.length).toBe(0x404000);
  });

  it('lets the checksum choose between two layouts that both show SEGA', () => {
    // Where an MGD file has the even half of "SEGA", this headerless SMD file happens to have it too.
    const stored = poke(interleaved(ROM), 0x8080, 'SG');
    expect(candidates({ a: stored }).map(({ format }) => format)).toEqual(['smd-headerless', 'mgd']);
    const repaired = write(openAs(stored, 'smd-headerless'), 'smd', 'x', { 'fix-checksum': true }).files['x.smd'];
    expect(open({ a: repaired.subarray(512) }).format).toBe('smd-headerless');
  });

  it('leaves noise, text and Mega CD images alone', () => {
    for (const bytes of [
      fill(0x10000, 9),
      new Uint8Array(0x10200),
      Buffer.from('<html>'.repeat(999)),
      new Uint8Array(),
    ]) {
      expect(candidates({ 'a.smd': bytes })).toEqual([]);
    }
    expect(candidates({ a: poke(ROM, 0, 'SEGADISCSYSTEM') })).toEqual([]);
  });

  it("names another copier's file, and leaves the Magic Card's to it", () => {
    const typed = (type) => ({ 'a.smd': join(smdHeader(4, 0, 0, type), fill(0x8000, 1)) });
    expect(() => open(typed(4))).toThrow(/a\.smd: it is a Super NES game for the Super Wild Card/);
    expect(() => open(typed(2))).toThrow(/Magic Griffin/);
    expect([candidates(typed(0)), candidates(typed(1))]).toEqual([[], []]);
  });
});

describe('a header that disagrees with the file', () => {
  it('refuses a cut-off file', () => {
    const cut = join(smdHeader(4), interleaved(ROM)).subarray(0, 0x9000);
    expect(() => open({ 'a.smd': cut })).toThrow(/a\.smd: it is cut off: .* its header says 64 KiB/);
    expect(() => open({ 'a.md': ROM.subarray(0, 0x180) })).toThrow(/cut off/);
  });

  it('warns of a plain ROM that is shorter than it claims', () => {
    expect(codes(open({ a: ROM.subarray(0, 0x9000) }))).toEqual(['md-rom-short']);
  });

  it.each([
    [9, 0],
    [2, 0x40],
  ])('trusts a right checksum over a count of %i and flags %i', (blocks, flags) => {
    const game = open({ 'a.smd': join(smdHeader(blocks, 3, flags), interleaved(ROM)) });
    expect([same(game.image, ROM), codes(game)]).toEqual([true, ['smd-header-wrong']]);
  });
});

describe('Z80 programs', () => {
  const sms = poke(fill(0x8000, 1), 0x7ff0, 'TMR SEGA');

  it.each([
    ['byte 1 = 1', join(smdHeader(2, 1), sms), []],
    ['byte 1 = 2 and no AA BB', join(header(2, 2), sms), ['smd-z80-type']],
    ['interleaved by an old uCON64', join(smdHeader(2, 1), interleaved(sms)), ['smd-z80-interleaved']],
  ])('%s', (_, bytes, findings) => {
    const game = open({ a: bytes });
    expect([game.kind, game.device, same(game.image, sms), codes(game)]).toEqual([
      'master-system-game',
      'smd',
      true,
      findings,
    ]);
  });

  it('tells a BIOS program from a small game by where it jumps', () => {
    const jumping = (page) => join(header(1, 2), poke(new Uint8Array(0x4000), 0, [0xcd, 9, page, 0xc3, 0, page]));
    expect(open({ a: jumping(0x80) }).kind).toBe('smd-bios-program');
    expect(open({ a: jumping(0x01) }).kind).toBe('master-system-game');
  });
});

describe('the ROM header', () => {
  it('gives every field', () => {
    expect(open({ a: ROM }).facts()).toMatchObject({
      title: 'CARTWRIGHT TEST',
      system: 'SEGA MEGA DRIVE',
      copyright: '(C)TEST 2000.JAN',
      serial: 'GM 00000000-00',
      devices: ['3-button pad'],
      regions: ['japan', 'usa', 'europe'],
      checksum: { valid: true },
      save: { kind: 'sram', battery: true, lanes: 'odd', start: '200001', end: '203FFF' },
    });
  });

  it('reads a title in Shift-JIS', () => {
    const rom = poke(ROM, 0x120, [0x83, 0x65, 0x83, 0x58, 0x83, 0x67, 0x81, 0x40, 0xc3, ...Buffer.from('2'.padEnd(9))]);
    expect(parseHeader(rom).domesticTitle).toBe('テスト ﾃ2');
  });

  it.each([
    ['E  ', 'europe', ['europe']],
    ['EUR', 'europe', ['europe']],
    ['JE ', 'japan', ['japan', 'europe']],
    ['4  ', 'usa', ['usa']],
    ['A  ', 'europe', ['japan-pal', 'europe']],
    ['   ', 'usa', []],
  ])('reads the region "%s"', (field, region, regions) => {
    const game = open({ a: poke(ROM, 0x1f0, field) });
    expect([game.region, game.header.regions]).toEqual([region, regions]);
  });

  it.each([
    [[0xe0, 0x20], { kind: 'sram', lanes: 'both', battery: true }],
    [[0xb0, 0x20], { kind: 'sram', lanes: 'even', battery: false }],
    [[0xe8, 0x40], { kind: 'eeprom' }],
  ])('reads the save type %j', (bytes, save) => {
    expect(parseHeader(poke(ROM, 0x1b2, bytes)).save).toMatchObject(save);
  });

  it('sums words at any length and alignment', () => {
    for (let size = 0x200; size < 0x1000; size += 73) {
      const rom = join(new Uint8Array(size % 4), noiseRom(size)).subarray(size % 4);
      expect(computeChecksum(rom)).toBe(rom[0x18e] * 256 + rom[0x18f]);
    }
    // FFFFh is -1, and fills every lane to the brim.
    expect(computeChecksum(new Uint8Array(0x200 + 2 * 3000).fill(0xff))).toBe(0x10000 - 3000);
  });

  it('repairs a checksum on request only', () => {
    const broken = open({ a: poke(ROM, 0x18e, [0, 1]) });
    expect(broken.facts().checksum.valid).toBe(false);
    expect(same(write(broken, 'md').files['x.md'], broken.image)).toBe(true);
    const fixed = write(broken, 'md', 'x', { 'fix-checksum': true });
    expect([same(fixed.files['x.md'], ROM), codes(fixed)]).toEqual([true, ['md-checksum-fixed']]);
  });
});

it('gives a result or an InputError for any damaged file', () => {
  const small = noiseRom(0x8000);
  const seeds = [
    ...SHAPES.map(([, , store]) => store(small)),
    join(smdHeader(2, 3, 0x40), interleaved(small)),
    join(smdHeader(2, 1), small),
    join(header(1, 2), fill(0x4000, 3)),
    join(smdHeader(0, 0, 0, 7), small),
  ];
  const edits = fc.array(fc.tuple(fc.oneof(fc.nat(11), fc.nat(0x3ff)), fc.nat(255)), { maxLength: 6 });
  const names = fc.constantFrom('a', 'a.1', 'a.2', 'a.r01', 'a.srm', 'a.sram', 'MD16AAAA.018');
  let decoded = 0;
  fc.assert(
    fc.property(fc.constantFrom(...seeds), edits, fc.option(fc.nat(0x8200)), names, (seed, changes, cut, name) => {
      const bytes = seed.slice(0, cut ?? seed.length);
      for (const [at, value] of changes) bytes[at] = value;
      try {
        for (const candidate of candidates({ [name]: bytes })) decoded += candidate.decode().facts() ? 1 : 0;
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    }),
    { numRuns: 600 },
  );
  expect(decoded).toBeGreaterThan(200);
});
