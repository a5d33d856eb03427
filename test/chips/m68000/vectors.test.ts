import { describe, expect, it } from 'vitest';
import { AUTOVECTOR } from '../../../src/chips/m68000/bus.js';
import { M68000 } from '../../../src/chips/m68000/m68000.js';
import { lacksShared, sharedVectors } from '../../support/needs.js';

const VECTORS = 'data/cpu/m68000.jsonl.gz';
const REGISTERS = 'd0 d1 d2 d3 d4 d5 d6 d7 a0 a1 a2 a3 a4 a5 a6'.split(' ');

function runCase({ initial, final }) {
  const ram = new Map(initial.ram);
  const accesses = [];
  const note = (kind, address, value) => {
    accesses.push(`${cpu.cycles} ${kind} ${address} ${value}`);
    return value;
  };
  const cpu = new M68000({
    read8: (address) => note('r.b', address, ram.get(address) ?? 0),
    read16: (address) => note('r.w', address, ((ram.get(address) ?? 0) << 8) | (ram.get(address + 1) ?? 0)),
    write8: (address, value) => ram.set(address, note('w.b', address, value)),
    write16: (address, value) => ram.set(address, note('w.w', address, value) >> 8).set(address + 1, value & 0xff),
    acknowledge: () => AUTOVECTOR,
  });
  cpu.sr = initial.sr;
  cpu.registers.set([...REGISTERS.map((name) => initial[name]), cpu.supervisor ? initial.ssp : initial.usp]);
  cpu.otherStack = (cpu.supervisor ? initial.usp : initial.ssp) | 0;
  [cpu.opcode, cpu.prefetched] = initial.prefetch;
  cpu.prefetchAddress = (initial.pc - 2) | 0;
  cpu.step();

  const [usp, ssp] = cpu.supervisor ? [cpu.otherStack, cpu.registers[15]] : [cpu.registers[15], cpu.otherStack];
  const state = {
    ...Object.fromEntries(REGISTERS.map((name, index) => [name, cpu.registers[index] >>> 0])),
    usp: usp >>> 0,
    ssp: ssp >>> 0,
    sr: cpu.sr,
    // The vectors give the next address to fetch, which after STOP is that of the next instruction.
    pc: (cpu.pc + (cpu.stopped ? 0 : 4)) >>> 0,
    prefetch: [cpu.opcode, cpu.prefetched],
    ram: final.ram.map(([address]) => [address, ram.get(address) ?? 0]),
  };
  return { state, accesses, length: cpu.cycles };
}

function expectedAccesses({ transactions }) {
  const accesses = [];
  let clock = 0;
  for (const [kind, cycles, , address, size, data, upper] of transactions) {
    clock += cycles;
    if (kind !== 'r' && kind !== 'w') continue;
    const [at, value] = size === '.w' ? [address, data] : upper ? [address, data >> 8] : [address + 1, data & 0xff];
    accesses.push(`${clock} ${kind}${size} ${at} ${value}`);
  }
  return accesses;
}

const faults = ({ transactions }) => transactions.some(([kind]) => kind === 're' || kind === 'we');

/** Compares as text first: the matcher is too slow for thousands of cases. */
function expectSame(actual, expected, name) {
  if (JSON.stringify(actual) !== JSON.stringify(expected)) expect.soft(actual, name).toEqual(expected);
}

describe.skipIf(lacksShared(VECTORS))('68000 single-step vectors', () => {
  const cases = lacksShared(VECTORS) ? [] : sharedVectors(VECTORS);

  it('match in state, clocks, and the time and order of every bus access', () => {
    const whole = cases.filter((vector) => !faults(vector));
    expect(whole).toHaveLength(15673);
    for (const vector of whole) {
      const expected = { state: vector.final, accesses: expectedAccesses(vector), length: vector.length };
      expectSame(runCase(vector), expected, vector.name);
    }
  });

  it('take each address error at the right clock, and stack the address', () => {
    const faulting = cases.filter(faults);
    expect(faulting).toHaveLength(3377);
    const outcome = ({ pc, ssp, sr, prefetch, ram }, length) => {
      const bytes = new Map(ram);
      const address = [2, 3, 4, 5].map((offset) => bytes.get((ssp + offset) & 0xffffff));
      return { pc, ssp, system: sr >> 8, prefetch, address, length };
    };
    for (const vector of faulting) {
      const { state, length } = runCase(vector);
      expectSame(outcome(state, length), outcome(vector.final, vector.length), vector.name);
    }
  });
});
