import { describe, expect, it } from 'vitest';
import { assembleFuses, Gal16v8 } from '../../src/chips/gal16v8.js';
import { Ls173 } from '../../src/chips/ls173.js';
import { fuseChecksum, readJedec, writeJedec } from '../../src/formats/jedec.js';
import { fileOf } from '../support/files.js';
import { survivesMutation } from '../support/mutate.js';
import { lacksShared, sharedBytes } from '../support/needs.js';

const INPUTS = [1, 2, 3, 4, 5, 6, 7, 8, 9, 11, 17];
const OUTPUTS = [12, 13, 14, 15, 16, 17, 18, 19];
const pins = (...numbers) => numbers.reduce((set, pin) => set | (1 << pin), 0);

/** The truth tables published with galette's files: pins 12 to 19, with null for an input. */
const SAMPLES = {
  'GAL16V8_combinatorial.jed': [
    0x403e,
    (p, all, none) => [
      all(2, 3),
      !none(4, 5, 17),
      p(6) !== p(7),
      all(2, 3, 4, 5, 6, 7),
      none(2, 3, 4, 5, 6, 7),
      null,
      true,
      true,
    ],
  ],
  'negpin.jed': [
    0x3c0e,
    (p, all, none) => [
      p(2) && !p(3),
      none(4, 5),
      p(6) !== p(7),
      !p(3) && all(2, 4, 5, 6, 7),
      p(3) && none(2, 4, 5, 6, 7),
      true,
      true,
      true,
    ],
  ],
  'vcc.jed': [
    0x3c8f,
    (p, all, none) => [
      true,
      !none(4, 5),
      p(6) !== p(7),
      all(2, 3, 4, 5, 6, 7),
      none(2, 3, 4, 5, 6, 7),
      true,
      true,
      true,
    ],
  ],
};

describe.skipIf(lacksShared('data/jedec'))("galette's fuse maps", () => {
  const sample = (name) => fileOf(name, sharedBytes(`data/jedec/${name}`));

  it.each(Object.keys(SAMPLES))('%s gives its truth table for all 2,048 inputs', (name) => {
    const [checksum, table] = SAMPLES[name];
    const fuses = readJedec(sample(name));
    const gal = new Gal16v8(fuses);
    expect(fuseChecksum(fuses)).toBe(checksum);
    for (let combination = 0; combination < 2048; combination++) {
      const levels = pins(...INPUTS.filter((_, bit) => combination & (1 << bit)));
      const p = (pin) => (levels & (1 << pin)) !== 0;
      const expected = table(
        p,
        (...list) => list.every(p),
        (...list) => !list.some(p),
      );
      const result = gal.evaluate(levels);
      expect(OUTPUTS.map((pin) => (gal.outputs & (1 << pin) ? (result & (1 << pin)) !== 0 : null))).toEqual(expected);
    }
  });

  it('assembles the same rows and signature as galette', () => {
    const theirs = readJedec(sample('GAL16V8_combinatorial.jed'));
    const term = (high, low = []) => ({ high, low });
    const ours = assembleFuses(
      [
        { output: 12, active: 'high', terms: [term([2, 3])] },
        { output: 13, active: 'high', terms: [term([4]), term([5]), term([17])] },
        { output: 15, active: 'high', terms: [term([2, 3, 4, 5, 6, 7])] },
      ],
      'CombTest',
    );
    for (const [from, to] of [
      [1024, 1280],
      [1536, 2048],
      [2054, 2120],
      [2126, 2194],
    ]) {
      expect(ours.slice(from, to)).toEqual(theirs.slice(from, to));
    }
  });

  it('refuses a file whose line ends were converted, or whose fuses were changed', () => {
    const text = Buffer.from(sharedBytes('data/jedec/vcc.jed')).toString('latin1');
    expect(() => readJedec(fileOf('a.jed', text.replaceAll('\n', '\r\n')))).toThrow(/a.jed: its transmission checksum/);
    expect(() => readJedec(fileOf('a.jed', text.replace('9250', '0000').replace('1111', '1101')))).toThrow(
      /fuse checksum/,
    );
  });
});

it('reads a damaged JEDEC file or refuses it', () => {
  const file = writeJedec('heading', 20, assembleFuses([], 'X'));
  file.fill(0x30, -5, -1);
  survivesMutation(file, (bytes) => readJedec(fileOf('a.jed', bytes)));
});

it('ignores a row whose PTD fuse is clear', () => {
  const fuses = assembleFuses([{ output: 19, active: 'high', terms: [{ high: [1], low: [] }] }], '');
  const pin19 = () => new Gal16v8(fuses).evaluate(pins(1)) & pins(19);
  expect(pin19()).toBe(pins(19));
  fuses[2128] = 0;
  expect(pin19()).toBe(0);
});

it("follows the 74LS173's function table", () => {
  const chip = new Ls173(0);
  const clock = (...high) => {
    chip.evaluate(pins(...high));
    return chip.evaluate(pins(7, ...high));
  };
  expect(clock(14, 12)).toBe(pins(3, 5));
  expect(chip.evaluate(pins(7, 11))).toBe(pins(3, 5));
  expect([clock(9, 13), clock(10, 13)]).toEqual([pins(3, 5), pins(3, 5)]);
  clock(1, 11);
  expect(chip.outputs).toBe(0);
  expect([chip.evaluate(pins(7)), chip.outputs]).toEqual([pins(6), pins(3, 4, 5, 6)]);
  expect(clock(15, 11)).toBe(0);
});
