import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Contention } from '../../../src/devices/sms-card/logic/board.js';
import { equationText, PARTS, PLDS } from '../../../src/devices/sms-card/logic/design.js';
import { jedecFile } from '../../../src/devices/sms-card/logic/fuse-maps.js';
import { Disagreement, Lockstep } from '../../../src/devices/sms-card/logic/proof.js';
import { readJedec } from '../../../src/formats/jedec.js';
import { cartwright } from '../../support/cli.js';
import { contentsOf } from '../../support/files.js';
import { ROOT } from '../../support/needs.js';
import { scratch } from '../../support/scratch.js';

const MAPPER = { kind: 'mapper', powerOn: [1, 2], writable: false };
const fuseMaps = () => PLDS.map((pld) => readJedec(jedecFile(pld)));

describe('the pin-level card against the fast model', () => {
  it('agrees on every address, read and written, before `logic` writes its two files', { timeout: 60_000 }, () => {
    const folder = scratch();
    const { status, json } = cartwright(folder, 'logic', '-o', 'out', '--json');
    expect(status).toBe(0);
    expect(json[0].cycles).toBeGreaterThan(4 * 65536);
    expect(readdirSync(join(folder, 'out'))).toEqual(['address-decoder.jed', 'mapper-control.jed']);
    for (const pld of PLDS) expect(readFileSync(join(folder, 'out', pld.file))).toEqual(contentsOf(jedecFile(pld)));
  });

  it('agrees on random sequences, in every build and from any power-on values', () => {
    const address = fc.oneof(fc.nat(0xffff), fc.integer({ min: 0xfff8, max: 0xffff }));
    const rarely = fc.nat(9).map((roll) => roll === 9);
    const cycle = fc.record({
      address,
      value: fc.option(fc.nat(255), { nil: undefined, freq: 2 }),
      port: rarely,
      disabled: rarely,
    });
    const build = fc.record({
      kind: fc.constantFrom('mapper', 'mapper', 'plain'),
      powerOn: fc.tuple(fc.nat(31), fc.nat(31)),
      writable: fc.boolean(),
    });
    const maps = fuseMaps();
    fc.assert(
      fc.property(build, fc.array(cycle, { minLength: 300, maxLength: 300 }), (chosen, cycles) => {
        const pair = new Lockstep(maps, chosen);
        for (const one of cycles) pair.cycle(one);
      }),
      { numRuns: 30 },
    );
  });

  it('agrees while the console programs the chip', () => {
    const pair = new Lockstep(fuseMaps(), { ...MAPPER, powerOn: [1, 9], writable: true });
    for (const [address, value] of [
      [0x5555, 0xaa],
      [0x2aaa, 0x55],
      [0x5555, 0xa0],
      [0x8001, 0],
    ])
      pair.cycle({ address, value });
    for (let poll = 0; poll < 20; poll++) pair.cycle({ address: 0x8001 });
    expect([...pair.board.flash.cells.subarray(9 << 14, (9 << 14) + 3)]).toEqual([9, 0, 11]);
  });

  it('disagrees when any literal of any equation is inverted', { timeout: 60_000 }, () => {
    let mutants = 0;
    const originals = fuseMaps();
    for (const [part, original] of originals.entries()) {
      for (let fuse = 0; fuse < 2048; fuse++) {
        if (original[fuse] !== 0 || original[fuse ^ 1] !== 1) continue;
        const maps = originals.map((fuses) => fuses.slice());
        [maps[part][fuse], maps[part][fuse ^ 1]] = [1, 0];
        let failure: unknown;
        try {
          new Lockstep(maps, MAPPER).exerciseRegisters();
        } catch (error) {
          failure = error;
        }
        expect(failure instanceof Disagreement || failure instanceof Contention, `part ${part}, fuse ${fuse}`).toBe(
          true,
        );
        mutants++;
      }
    }
    expect(mutants).toBe(33);
  });

  it('finds a decoder that ignores one address line only in the sweep', () => {
    const maps = fuseMaps();
    // /REG is pin 15, whose row starts at fuse 1024, and column 30 is pin 11, which carries A11.
    maps[0][1024 + 30] = 1;
    const pair = new Lockstep(maps, MAPPER);
    pair.exerciseRegisters();
    expect(() => pair.sweepAddresses()).toThrow(Disagreement);
  }, 60_000);
});

it('has a manual whose wiring table and equations are those of the design', () => {
  const manual = readFileSync(join(ROOT, 'docs/devices/sms-card-logic.md'), 'utf8');
  const rows = manual.split('\n').filter((line) => /^\| \d+ /.test(line));
  const cells = rows.map((row) =>
    row
      .split('|')
      .slice(2, -1)
      .map((cell) => cell.trim()),
  );
  expect(PARTS.map((_, column) => cells.map((row) => row[column]).filter(Boolean))).toEqual(
    PARTS.map(({ pins }) => pins),
  );
  for (const equation of PLDS.flatMap(({ equations }) => equations)) expect(manual).toContain(equationText(equation));
});
