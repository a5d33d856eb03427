import { describe, expect, it } from 'vitest';
import { writeRealTimeSave } from '../../../src/formats/nes/real-time-save.js';
import { noise } from '../../support/files.js';
import { survivesMutation } from '../../support/mutate.js';
import { lacksShared } from '../../support/needs.js';
import { ffeFile, hexOf, inesFile, KIB, noiseInes, numberedBanks, same } from '../../support/nes-files.js';
import { fill, reference, referenceJson, sha1 } from '../../support/ucon64.js';
import { converted, read } from './support.js';

const headerOf = (bytes) => hexOf(bytes.subarray(0, 8));

describe('from iNES', () => {
  it.each([
    [0, undefined, 16, 8, 0, '80f0', 40],
    [0, undefined, 32, 8, 1, '80e0', 40],
    [0, undefined, 32, 0, 1, '8000', 128],
    [2, undefined, 64, 0, 0, '8010', 128],
    [2, undefined, 256, 0, 1, '8040', 256],
    [71, undefined, 128, 0, 1, '8000', 128],
    [3, undefined, 16, 32, 1, '80a0', 64],
    [3, undefined, 32, 16, 1, '80c0', 48],
    [3, undefined, 32, 8, 1, '80e0', 40],
    [66, undefined, 64, 16, 1, '8080', 160],
    [94, undefined, 128, 0, 1, '8020', 256],
    [97, undefined, 256, 0, 1, '8060', 256],
    [180, undefined, 128, 0, 0, '8070', 256],
    [6, undefined, 128, 0, 4, 'c030', 256.5],
    [6, 5, 32, 8, 1, '80a0', 64],
    [6, 4, 160, 0, 1, '8080', 160],
    [8, undefined, 128, 32, 1, '8080', 160],
    [12, 1, 128, 128, 1, '9020', 384],
    [12, 1, 128, 256, 1, '9020', 384],
    [12, 1, 256, 128, 5, 'e020', 384.5],
    [12, 1, 256, 256, 0, 'b030', 512],
    [12, 1, 512, 0, 0, 'b030', 512],
    [17, undefined, 256, 256, 0, '80307020201f00aa', 512],
    [17, 2, 48, 0, 5, 'c0205e06000500aa', 48.5],
  ])(
    'mapper %i.%s with %i + %i KiB and flags %i gets the header %s',
    (mapper, submapper, prg, chr, flags, header, kib) => {
      const { bytes } = converted(noiseInes(mapper, prg, chr, flags, submapper), 'ffe');
      expect([hexOf(bytes.subarray(0, 512)), bytes.length]).toEqual([
        `${header.padEnd(16, '0')}aabb`.padEnd(1024, '0'),
        512 + kib * KIB,
      ]);
    },
  );

  it.each([
    [0, 2, [0, 0, 0, 0, 0, 0, 0, 1]],
    [2, 3, [0, 1, 2, 0, 1, 2, 0, 2]],
    [6, 12, [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 8, 9, 10, 11]],
    [94, 8, [0, 1, 2, 3, 4, 5, 6, 7, 0, 1, 2, 3, 4, 5, 6, 7]],
    [180, 8, [0, 1, 2, 3, 4, 5, 6, 7, 0, 1, 2, 3, 4, 5, 6, 0]],
  ])('mapper %i with %i banks has them arranged', (mapper, banks, order) => {
    const { prg } = read(converted(inesFile({ mapper, prg: numberedBanks(banks, 16 * KIB) }), 'ffe').bytes);
    expect(same(prg, Buffer.concat(order.map((bank) => Buffer.alloc(16 * KIB, bank))))).toBe(true);
  });

  it.each([
    [noiseInes(12, 128, 128), /it needs mapper 12, whose registers differ/],
    [noiseInes(3, 32, 64), /takes at most 32 KiB PRG and 32 KiB CHR/],
    [noiseInes(2, 128, 8), /no CHR ROM/],
    [noiseInes(17, 1024, 0), /at most 512 KiB PRG/],
    [noiseInes(6, 64, 0, 0, 5), /a mode 5 file holds 32 KiB PRG/],
    [noiseInes(6, 64, 0, 0, 9), /no submapper 9/],
  ])('refuses what the card or the file cannot hold (%#)', (bytes, message) => {
    expect(() => converted(bytes, 'ffe')).toThrow(message);
  });

  it('takes the overrides', () => {
    const { bytes } = converted(noiseInes(1, 128, 0), 'ffe', { mapper: '2', mirroring: 'vertical' });
    expect([bytes[1], converted(bytes, 'ffe', { mirroring: 'horizontal' }).bytes[1]]).toEqual([0x00, 0x10]);
  });
});

describe('to NES 2.0', () => {
  it.each([
    [[0x80, 0x0f], 128, '0800 6108 00 00 0707'],
    [[0xc0, 0x30], 256.5, '1000 6408 10 00 0709'],
    [[0x80, 0x40], 256, '1000 6108 20 00 0707'],
    [[0x80, 0x60], 256, '1000 6108 30 00 0709'],
    [[0x80, 0x90], 160, '0804 6008 40 00 0700'],
    [[0x80, 0xe0], 40, '0201 6108 70 00 0700'],
    [[0xa0, 0x20], 384, '1010 c108 10 00 0709'],
    [[0xc0, 0x20, 0x5f, 4, 2, 3, 0, 0xaa], 48.5, '0202 1518 30 00 0700'],
    [[0x80, 0x20, 0x70, 4, 0, 3, 0, 0xaa], 32, '0200 1118 00 00 0707'],
  ])('%j gives bytes 4-11 as %s, and loses nothing', (header, kib, expected) => {
    const body = noise(kib * KIB);
    const { bytes, said } = converted(ffeFile(header, body), 'nes');
    expect([hexOf(bytes.subarray(4, 12)), same(bytes.subarray(16), body), said]).toEqual([
      expected.replaceAll(' ', ''),
      true,
      [],
    ]);
  });

  it('reports each thing that it cannot carry', () => {
    const lost = (header, kib) => converted(ffeFile(header, noise(kib * KIB)), 'nes').said.join('\n');
    expect(lost([0x80, 0xe0, 0x46, 0x34], 40)).toMatch(/^note .*catalogue number/);
    expect(lost([0xc0, 0x40, 0x60, 3, 0, 0, 2, 0xaa], 24.5)).toMatch(
      /sides.*\n.*mode 2.*\n.*\$6000.*\n.*bank 0.*\n.*odd number/,
    );
  });

  it('says mode 4 as mapper 8 in plain iNES, and refuses the modes that it cannot say', () => {
    expect(read(converted(ffeFile([0x80, 0x80], noise(160 * KIB)), 'ines').bytes)).toMatchObject({
      format: 'ines',
      mapper: 8,
    });
    const unrom = ffeFile([0x80, 0x00], noise(128 * KIB));
    expect(() => converted(unrom, 'ines')).toThrow(/cannot state mapper 6.0/);
    expect(read(converted(unrom, 'ines', { mapper: '2' }).bytes).mapper).toBe(2);
  });
});

describe('an FFE file', () => {
  const file = ffeFile([0xc0, 0xe0, 0x46], noise(40.5 * KIB));

  it('is known without its signature only by an exact size', () => {
    const unsigned = Buffer.from(file).fill(0, 8, 10);
    expect(read(unsigned)).toMatchObject({ format: 'ffe', mapper: 6, submapper: 7, device: 'smc' });
    expect(() => read(Buffer.concat([unsigned, noise(8 * KIB)]))).toThrow(/game\.bin/);
    expect(read(Buffer.concat([unsigned, noise(8 * KIB)]), { as: 'ffe' }).findings).toMatchObject([
      { code: 'ffe-size-mismatch' },
    ]);
  });

  it('is refused when cut short, or larger than the card', () => {
    expect(() => read(file.subarray(0, 33 * KIB))).toThrow(
      /cut short: its FFE header calls for 40.5 KiB, and 32.5 KiB follow/,
    );
    expect(() => read(ffeFile([0x80, 0, 0, 65, 0, 0, 0, 0xaa], noise(520 * KIB)))).toThrow(/65 PRG banks/);
  });

  it('keeps its header through a patch of its iNES image', () => {
    const game = read(file);
    const patched = game.withImage(Buffer.from(game.image).fill(0x42, 16 + 512, 16 + 513));
    expect([headerOf(patched.card.header), patched.card.prg[0]]).toEqual([headerOf(file), 0x42]);
  });

  it('survives mutation', () => {
    expect.hasAssertions();
    survivesMutation(file, (bytes) => expect(read(converted(bytes, 'nes').bytes).kind).toBe('nes-game'), { span: 12 });
  });
});

describe.skipIf(lacksShared('data/ucon64'))('against uCON64', () => {
  it.each(['nrom256', 'cnrom', 'unrom'])('%s.ffe holds the game of the same name', (name) => {
    const [theirs, original] = ['ffe', 'nes'].map((extension) => read(reference(`${name}.${extension}`)));
    expect([same(theirs.prg, original.prg), same(theirs.chr, original.chr)]).toEqual([true, true]);
  });

  it('counted.ffe has the sizes in its header', () => {
    const game = read(reference('counted.ffe'));
    expect(game.facts()).toMatchObject({ mapper: 17, prgSize: 64 * KIB, chrSize: 32 * KIB, startBank: 0 });
  });

  // Our file becomes theirs once their faults are put into it.
  it.each([
    ['nrom128', (ours) => ours.fill(0, 512 + 16 * KIB, 512 + 32 * KIB)],
    ['nrom256', (ours) => ours],
    ['nrom256v', (ours) => ours],
    ['cnrom', (ours) => ours],
    ['unrom', (ours) => ours],
    ['uorom', (ours) => ours],
    ['m6', (ours) => ours],
    [
      'm6trainer',
      (ours) =>
        ours
          .fill(0x40, 0, 1)
          .fill(0, 1, 2)
          .subarray(0, 1024 + 128 * KIB),
    ],
    ['m17', (ours) => ours.fill(0, 0, 8)],
  ])('our %s.ffe differs from theirs only by their known faults', (name, fault) => {
    const { recipe, outputs } = referenceJson('conversions.json').find(({ input }) => input === `${name}.nes`);
    const { bytes } = converted(noiseInes(...recipe.match(/\d+/g).map(Number)), 'ffe');
    const ours = fault(bytes);
    // They all ignore the mirroring, and leave junk in the four unused bits below it.
    ours[1] = (ours[1] & 0xe0) | (Buffer.from(outputs[0].first16, 'hex')[1] & 0x1f);
    expect(sha1(ours)).toBe(outputs[0].sha1);
  });

  it('their mapper 17 file, whose header is unfilled, is an error', () => {
    expect(read(ffeFile([], fill(512 * KIB, 3))).findings).toMatchObject([
      { code: 'ffe-size-mismatch', severity: 'error' },
    ]);
  });

  it('state.rts holds the replies of its download in order, and gives up its save RAM', () => {
    const { kind, contents } = read(reference('state.rts'));
    expect([kind, same(Buffer.concat(Object.values(contents)), fill(45160, 5))]).toEqual(['real-time-save', true]);
    expect(same(converted(reference('state.rts'), 'sav').bytes, fill(45160, 5).subarray(0x1068, 0x3068))).toBe(true);
    expect(same(writeRealTimeSave(contents), reference('state.rts'))).toBe(true);
    expect(() => read(reference('state.rts').subarray(0, 45000))).toThrow(/a real-time save has 45,568 bytes/);
    survivesMutation(reference('state.rts'), (bytes) => read(bytes).facts(), { span: 0x168, runs: 100 });
  });
});
