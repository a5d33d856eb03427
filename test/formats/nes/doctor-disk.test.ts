import { describe, expect, it } from 'vitest';
import { noise } from '../../support/files.js';
import { survivesMutation } from '../../support/mutate.js';
import { ffeFile, hexOf, KIB, same } from '../../support/nes-files.js';
import { converted, read } from './support.js';

const SIDE = 65500;
const [CPU, PPU] = [0, 1];

/** Blocks 3 and 4. */
function file(id, address, kind, data, declared = data.length) {
  const header = Buffer.from([
    3,
    0,
    id,
    ...Buffer.from('FILENAME'),
    address,
    address >> 8,
    declared,
    declared >> 8,
    kind,
  ]);
  return Buffer.concat([header, Buffer.of(4), Buffer.from(data)]);
}

function side(files, ...uncounted) {
  const info = Buffer.alloc(56);
  info.write('\x01*NINTENDO-HVC*');
  const blocks = Buffer.concat([info, Buffer.of(2, files.length), ...files, ...uncounted]);
  return Buffer.concat([blocks, Buffer.alloc(Math.max(0, SIDE - blocks.length))]);
}

const doctor = (header, address = 0x4fff) => file(0, address, CPU, [...header, ...Array(8 - header.length).fill(0)]);
const parts = Array.from({ length: 12 }, (_, seed) => noise(32 * KIB, seed));
/** With a false address and size, as real disks have. */
const lying = (kind, data) => file(9, 0x1234, kind, data, 1);
const trainer = noise(512, 99);

describe('a Magic Card disk', () => {
  const first = side([doctor([0xc0, 0x90]), lying(CPU, parts[0]), lying(CPU, parts[1])], Buffer.of(5), trainer);
  const gnrom = Buffer.concat([
    first,
    side([lying(CPU, parts[2]), lying(CPU, parts[3])]),
    side([lying(PPU, parts[4])]),
  ]);

  it('has oversized sides, files of fixed size, and its trainer in block 5', () => {
    expect(first.length).toBe(66166);
    for (const image of [gnrom, Buffer.concat([Buffer.from('FDS\x1a\x03'.padEnd(16, '\0')), gnrom])]) {
      expect(same(converted(image, 'ffe').bytes, ffeFile([0xc0, 0x90], trainer, ...parts.slice(0, 5)))).toBe(true);
    }
  });

  it('has PPU files of 8 KiB in mode 7, and may end with an uncounted file', () => {
    const chr = noise(8 * KIB, 7);
    const files = [doctor([0xc0, 0xe0], 0x43ff), lying(CPU, parts[0]), lying(PPU, chr)];
    const game = read(side(files, file(0, 0, CPU, [1, 2, 3]), Buffer.of(5), trainer));
    expect([same(game.prg, parts[0]), same(game.chr, chr), same(game.trainer, trainer)]).toEqual([true, true, true]);
  });

  it('runs a 4M game on over six sides', () => {
    const sides = [0, 2, 4, 6, 8, 10].map((at) =>
      side([...(at ? [] : [doctor([0x90, 0x20])]), lying(CPU, parts[at]), lying(CPU, parts[at + 1])]),
    );
    expect(same(converted(Buffer.concat(sides), 'ffe').bytes, ffeFile([0x90, 0x20], ...parts))).toBe(true);
  });

  it.each([
    [first, /the game takes 3 disk sides, and the image has 1/],
    [gnrom.subarray(0, 100000), /side 2 is damaged: file 2 of 2 is cut short/],
    [side([doctor([0xc0, 0xe0]), lying(CPU, parts[0]), lying(PPU, noise(8 * KIB))]), /declares a trainer/],
    [side([doctor([0x80, 0xe0]), lying(CPU, parts[0])]), /do not make up the 40 KiB/],
  ])('is refused when a part is missing (%#)', (image, message) => {
    expect(() => read(image)).toThrow(message);
  });
});

describe('a Super Magic Card disk', () => {
  const header = [0xc0, 0x20, 0x5d, 2, 1, 1, 1, 0xaa];
  const [low, high, chr] = [noise(8 * KIB, 1), noise(8 * KIB, 2), noise(8 * KIB, 3)];
  const first = side([
    file(0, 0x0600, CPU, trainer),
    doctor(header, 0x43ff),
    file(1, 0x6000, CPU, high),
    file(4, 0, PPU, chr.subarray(4 * KIB)),
  ]);
  const second = side([
    file(0, 0x7000, CPU, low.subarray(4 * KIB)),
    file(0, 0x6000, CPU, low.subarray(0, 4 * KIB)),
    file(0, 0, PPU, chr.subarray(0, 4 * KIB)),
  ]);

  it('places its files by their IDs and addresses', () => {
    expect(same(converted(Buffer.concat([first, second]), 'ffe').bytes, ffeFile(header, trainer, low, high, chr))).toBe(
      true,
    );
    expect(() => read(first)).toThrow(/takes 2 disk sides/);
  });

  it('survives mutation', () => {
    survivesMutation(Buffer.concat([first, second]), (bytes) => read(bytes).facts(), { span: 700 });
  });
});

describe('writing disks', () => {
  it.each([
    [[0xc0, 0x00], 128.5, 2, 66166 + 65628],
    [[0x80, 0x20], 256, 4, 65653 + 3 * 65628],
    [[0x80, 0x80], 160, 3, 65653 + 65628 + SIDE],
    [[0x80, 0xa0], 64, 1, 65653],
    [[0x80, 0xc0], 48, 1, SIDE],
    [[0xa0, 0x20], 384, 6, 65653 + 5 * 65628],
    [[0xb0, 0x20], 512, 8, 65653 + 7 * 65628],
    [[0xc0, 0x20, 0x5e, 12, 3, 11, 2, 0xaa], 120.5, 3, 3 * SIDE],
  ])('%j of %f KiB takes %i sides, and comes back the same', (header, kib, sides, size) => {
    const original = ffeFile(header, noise(kib * KIB));
    const { bytes } = converted(original, 'fds');
    expect([hexOf(bytes.subarray(0, 5)), bytes.length - 16]).toEqual([`4644531a0${sides}`, size]);
    expect(same(converted(bytes, 'ffe').bytes, original)).toBe(true);
  });

  it('numbers the sides, and gives the header a bootable ID and the address of its card', () => {
    const { bytes } = converted(ffeFile([0, 0x20, 0x70, 16, 0, 15, 0, 0xaa], noise(128 * KIB)), 'fds');
    const sides = [0, 1, 2].map((index) => bytes.subarray(16 + index * SIDE));
    expect(sides.map((each) => hexOf(each.subarray(0x15, 0x17)))).toEqual(['0000', '0100', '0001']);
    expect([sides[0][0x19], sides[0][60], hexOf(sides[0].subarray(69, 83))]).toEqual([
      0,
      0,
      'ff4308000004' + '80207010000f02aa',
    ]);
  });
});

describe('other disks', () => {
  const plain = side([file(0, 0x6000, CPU, [1, 2, 3])]);
  it.each([
    [plain, /^Famicom Disk System game, 1 side/],
    [side([doctor([0x00, 0x20])]), /Venus Turbo Game Doctor/],
    [side([doctor([0x80, 0, 0, 0, 0, 0, 0, 1])]), /Bung Super Game Doctor/],
    [
      Buffer.concat([Buffer.of(0xc0), Buffer.alloc(0x207), plain, Buffer.alloc(0x20000 - SIDE)]),
      /^Famicom Disk System game/,
    ],
  ])('are named, and are no game for the card (%#)', (image, summary) => {
    expect(read(image)).toMatchObject({ kind: 'famicom-disk', summary: expect.stringMatching(summary) });
  });
});
