import { describe, expect, it } from 'vitest';
import { lacksShared } from '../../support/needs.js';
import { fill, noiseRom, reference, referenceJson, sha1 } from '../../support/ucon64.js';
import { codes, open, openAs, same, write } from './support.js';

const lacking = lacksShared('data/ucon64/conversions.json');
const cases = lacking ? [] : referenceJson('conversions.json').filter(({ options }) => !options.includes('--ffe'));
const hashes = (files) => Object.fromEntries(Object.entries(files).map(([name, bytes]) => [name, sha1(bytes)]));

function convert({ options, input, recipe }) {
  const base = input.split('.')[0];
  const size = Number(/\((\d+)/.exec(recipe)?.[1]);
  if (options === '--sms --smds') return write(openAs(fill(size, 2), 'sms-save'), 'smd-save', base);
  if (options === '--gen --smds') return write(open({ [input]: fill(size, 2) }), 'smd-save', base);
  if (recipe === 'sms()') return write(open({ [input]: reference('sms64.smd') }), 'smd', base);
  const format = { '--smd': 'smd', '--mgd': 'mgd', '-s': input.endsWith('.smd') ? 'smd-split' : 'md-split' }[options];
  return write(open({ [input]: noiseRom(size) }), format, base);
}

describe.skipIf(lacking)('conversions recorded from uCON64', () => {
  it.each(cases.filter(({ input }) => input !== 'mdodd.bin'))('$options $input matches byte for byte', (recorded) => {
    // uCON64 names a tenth part ".:", which most file systems refuse.
    const expected = Object.fromEntries(recorded.outputs.map(({ name, sha1 }) => [name.replace('.:', '.10'), sha1]));
    expect(hashes(convert(recorded).files)).toEqual(expected);
  });

  it('reads its ragged file whole, and pads where it appends plain bytes', () => {
    const recorded = cases.find(({ input }) => input === 'mdodd.bin');
    const rom = noiseRom(recorded.inputSize);
    const ours = convert(recorded).files['mdodd.smd'];
    expect([ours.length, ours[0]]).toEqual([512 + 9 * 0x4000, 9]);

    const theirs = ours.slice(0, 512 + rom.length);
    theirs[0] = 8;
    theirs.set(rom.subarray(0x20000), 512 + 0x20000);
    expect(sha1(theirs)).toBe(recorded.outputs[0].sha1);
    const game = open({ 'a.smd': theirs });
    expect(same(game.image, rom)).toBe(true);
    expect(codes(game)).toEqual(['smd-ragged']);
  });

  it.each([
    ['md128.smd', 'md128.bin', 'smd'],
    ['MD128X0.000', 'md128.bin', 'mgd'],
    ['sms64.smd', 'sms64.sms', 'smd-z80'],
  ])('reads %s as %s', (stored, plain, format) => {
    const game = open({ nameless: reference(stored) });
    expect([game.format, same(game.image, reference(plain)), game.findings]).toEqual([format, true, []]);
  });

  it('undoes its save conversion, which its own reverse does not', () => {
    const srm = write(open({ a: reference('save32.sav') }), 'srm').files['x.srm'];
    expect(same(srm.subarray(0, 0x8000), reference('save32.srm'))).toBe(true);
    expect(new Set(srm.subarray(0x8000))).toEqual(new Set([0xff]));
  });
});
