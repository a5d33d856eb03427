import { describe, expect, it } from 'vitest';
import { noise } from '../../support/files.js';
import { survivesMutation } from '../../support/mutate.js';
import { hexOf, KIB, noiseInes, same } from '../../support/nes-files.js';
import { converted, read } from './support.js';

function edited(bytes, offset, patch) {
  const copy = Buffer.from(bytes);
  copy.set(typeof patch === 'string' ? Buffer.from(patch) : patch, offset);
  return copy;
}
const codes = ({ findings }) => findings.map(({ severity, code }) => `${severity} ${code}`);

describe('iNES', () => {
  it('has its trainer before PRG, and its flags in byte 6', () => {
    const file = noiseInes(66, 64, 16, 7);
    const game = read(file);
    expect(game).toMatchObject({ format: 'ines', mapper: 66, mirroring: 'vertical', battery: true, findings: [] });
    expect([game.trainer.length, game.prg.length, game.chr.length]).toEqual([512, 64 * KIB, 16 * KIB]);
    expect(same(Buffer.concat([game.trainer, game.prg, game.chr]), file.subarray(16))).toBe(true);
    expect([0, 8].map((flags) => read(noiseInes(0, 16, 8, flags)).mirroring)).toEqual(['horizontal', 'four-screen']);
  });

  it.each([
    ['DiskDude!', 7, 6, 6],
    ['DiskDude!', 7, 17, 1],
    ['demiforce', 7, 2, 2],
    ['DisNi03', 7, 3, 3],
    ['Ni03', 10, 66, 66],
    ['blargg', 8, 0, 0],
  ])('ignores "%s" at byte %i: mapper %i reads as %i', (junk, offset, mapper, found) => {
    const dirty = edited(noiseInes(mapper, 32, 8), offset, junk);
    expect([read(dirty).mapper, codes(read(dirty))]).toEqual([found, ['warning ines-dirty-header']]);
    expect(same(converted(dirty, 'nes').bytes, noiseInes(found, 32, 8))).toBe(true);
  });

  it('does not believe a NES 2.0 mark whose sizes overrun the file', () => {
    expect(read(edited(noiseInes(2, 32, 0), 7, 'Hello'))).toMatchObject({ format: 'ines', mapper: 2 });
  });

  it.each([
    [127, 'note'],
    [128, 'note'],
    [8192, 'warning'],
  ])('leaves out %i bytes at the end, with a %s', (size, severity) => {
    const game = read(Buffer.concat([noiseInes(0, 16, 8), noise(size)]));
    expect([game.chr.length, codes(game)]).toEqual([8 * KIB, [`${severity} nes-trailing-bytes`]]);
  });

  it('warns of an arcade game', () => {
    expect(codes(read(edited(noiseInes(0, 32, 8), 7, [1])))).toEqual(['warning ines-other-console']);
  });

  it.each([
    [noiseInes(0, 32, 8).subarray(0, 30000), /game\.bin: it is cut short: its header calls for 40,976 bytes/],
    [noiseInes(0, 0, 8), /no PRG/],
    [Buffer.from('NES\x1a'), /no whole iNES header/],
  ])('refuses a damaged file (%#)', (bytes, message) => {
    expect(() => read(bytes)).toThrow(message);
  });
});

describe('NES 2.0', () => {
  // 24 KiB = 2^13 x 3 and 2 KiB = 2^11 x 1, mapper $211.3, 8 KiB of battery RAM, 32 KiB of CHR RAM, PAL.
  const header = Buffer.from('4e45531a352c121832ff700901000000', 'hex');
  const file = Buffer.concat([header, noise(26 * KIB)]);

  it('has exponent sizes, a wide mapper number, RAM sizes and a region', () => {
    const { prg, chr, ...game } = read(file);
    expect([prg.length, chr.length]).toEqual([24 * KIB, 2 * KIB]);
    expect(game).toMatchObject({
      format: 'nes2',
      mapper: 0x211,
      submapper: 3,
      region: 'europe',
      prgRamSize: 8 * KIB,
      chrRamSize: 32 * KIB,
    });
    expect(hexOf(converted(file, 'nes2').bytes.subarray(0, 16))).toBe(hexOf(header));
    expect(() => converted(file, 'ines')).toThrow(/plain iNES cannot state.*--to nes2/);
  });

  it('takes mapper 6 as mode 1 when plain, and otherwise at its word unless overridden', () => {
    const declared = noiseInes(6, 128, 0, 0, 0);
    const games = [
      read(noiseInes(6, 128, 0)),
      read(declared),
      read(declared, { mapper: '6.1' }),
      read(declared, { mapper: 6 }),
    ];
    expect(games.map(({ submapper }) => submapper)).toEqual([1, 0, 1, 1]);
    expect(() => read(declared, { mapper: '6.x' })).toThrow(/--mapper: it takes a mapper number/);
  });

  it('reports a submapper that plain iNES drops', () => {
    expect(converted(noiseInes(2, 32, 0, 0, 1), 'ines').said).toEqual([
      'warning nes-not-carried: iNES cannot carry submapper 1.',
    ]);
  });

  it.each(['nes', 'ffe', 'fds'])('survives mutation on its way to %s', (to) => {
    expect.hasAssertions();
    survivesMutation(
      noiseInes(17, 32, 8, 4, 1),
      (bytes) => expect(read(converted(bytes, to).bytes).kind).toBe('nes-game'),
      { span: 16, runs: 150 },
    );
  });
});
