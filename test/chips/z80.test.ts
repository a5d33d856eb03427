import { describe, expect, it } from 'vitest';
import { A, B, C, COPIED_IFF2, D, E, H, HOLDS_INTERRUPTS, L, SET_FLAGS } from '../../src/chips/z80/core.js';
import { Z80 } from '../../src/chips/z80/z80.js';
import { lacksShared, sharedVectors } from '../support/needs.js';

/** A Z80 on flat RAM, with a log of its accesses: `[T-state, kind, address, value]`. */
function bench(portValue = 0xff) {
  const ram = new Map();
  const log = [];
  const access = (kind, address, value) => {
    log.push([cpu.cycles, kind, address, value]);
    return value;
  };
  const cpu = new Z80({
    read: (address) => access('r-m-', address, ram.get(address) ?? 0),
    write: (address, value) => ram.set(address, access('-wm-', address, value)),
    input: (port) => access('r--i', port, portValue),
    output: (port, value) => access('-w-i', port, value),
  });
  return { cpu, ram, log };
}

const BYTES = Object.entries({ a: A, b: B, c: C, d: D, e: E, h: H, l: L });
const FIELDS = Object.entries({ af_: 'shadowAf', im: 'interruptMode' }).concat(
  ['f', 'i', 'r', 'ix', 'iy', 'sp', 'pc', 'wz'].map((name) => [name, name]),
);
const SHADOWS = ['bc_', 'de_', 'hl_'];

function runVector({ initial, final, ports }) {
  const { cpu, ram, log } = bench(ports?.[0][1]);
  for (const [name, index] of BYTES) cpu.registers[index] = initial[name];
  for (const [name, field] of FIELDS) cpu[field] = initial[name];
  cpu.shadowPairs.set(SHADOWS.map((name) => initial[name]));
  cpu.iff1 = initial.iff1 === 1;
  cpu.iff2 = initial.iff2 === 1;
  cpu.effects = (initial.q ? SET_FLAGS : 0) | (initial.ei ? HOLDS_INTERRUPTS : 0) | (initial.p ? COPIED_IFF2 : 0);
  for (const [address, value] of initial.ram) ram.set(address, value);

  cpu.run(1);
  return {
    ...Object.fromEntries(BYTES.map(([name, index]) => [name, cpu.registers[index]])),
    ...Object.fromEntries(FIELDS.map(([name, field]) => [name, cpu[field]])),
    ...Object.fromEntries(SHADOWS.map((name, index) => [name, cpu.shadowPairs[index]])),
    iff1: Number(cpu.iff1),
    iff2: Number(cpu.iff2),
    q: cpu.effects & SET_FLAGS ? cpu.f : 0,
    ei: cpu.effects & HOLDS_INTERRUPTS ? 1 : 0,
    p: cpu.effects & COPIED_IFF2 ? 1 : 0,
    ram: final.ram.map(([address]) => [address, ram.get(address)]),
    length: cpu.cycles,
    accesses: log,
  };
}

/** A strobe comes one T-state into a memory cycle and two into a port cycle; read data comes one later. */
const accessesOf = (cycles) =>
  cycles.flatMap(([address, data, pins], at) =>
    pins === '----'
      ? []
      : [[at - (pins[3] === 'i' ? 2 : 1), pins, address, pins[0] === 'r' ? cycles[at + 1][1] : data]],
  );

describe.skipIf(lacksShared('data/cpu/z80.jsonl.gz'))('Z80 single-step vectors', () => {
  it('matches all 40,100 in state, length and the T-state of every access', { timeout: 120_000 }, () => {
    const vectors = sharedVectors('data/cpu/z80.jsonl.gz');
    const failures = [];
    for (const vector of vectors) {
      const actual = runVector(vector);
      const expected = { ...vector.final, length: vector.cycles.length, accesses: accessesOf(vector.cycles) };
      const wrong = Object.keys(expected).filter((key) => String(actual[key]) !== String(expected[key]));
      if (wrong.length > 0) failures.push(`${vector.name}: ${wrong}`);
    }
    expect(vectors.length).toBe(40_100);
    expect(failures).toEqual([]);
  });
});

// The vectors raise no interrupts. Timings are those of Zilog's user manual.
describe('Z80 interrupts', () => {
  function program(...bytes) {
    const { cpu, ram } = bench();
    for (const [at, byte] of bytes.entries()) ram.set(at, byte);
    const step = () => {
      const start = cpu.cycles;
      cpu.run(start + 1);
      return cpu.cycles - start;
    };
    return { cpu, ram, step };
  }

  it('takes mode 1 in 13 T-states, one instruction after EI', () => {
    const { cpu, ram, step } = program(0xed, 0x56, 0xfb, 0x00);
    cpu.irq = true;
    expect([step(), step(), step(), step()]).toEqual([8, 4, 4, 13]);
    expect([cpu.pc, ram.get(cpu.sp), cpu.iff1, cpu.iff2]).toEqual([0x38, 4, false, false]);
  });

  it('takes mode 2 in 19 T-states, through the vector at I:FF', () => {
    const { cpu, ram, step } = program();
    Object.assign(cpu, { i: 0x12, interruptMode: 2, iff1: true, irq: true });
    ram.set(0x12ff, 0x34).set(0x1300, 0x56);
    expect([step(), cpu.pc]).toEqual([19, 0x5634]);
  });

  it('takes an NMI in 11 T-states, out of HALT, and RETN restores IFF1', () => {
    const { cpu, ram, step } = program(0xfb, 0x76);
    ram.set(0x66, 0xed).set(0x67, 0x45);
    cpu.run(100);
    expect([cpu.cycles, cpu.r]).toEqual([100, 25]);
    cpu.nmi();
    expect([step(), cpu.pc, cpu.iff1, cpu.iff2]).toEqual([11, 0x66, false, true]);
    expect([step(), cpu.pc, cpu.iff1]).toEqual([14, 2, true]);
  });

  it('loses the parity flag of LD A,I to an interrupt', () => {
    const { cpu, step } = program(0xfb, 0xed, 0x57);
    cpu.irq = true;
    step();
    step();
    expect(cpu.f & 4).toBe(4);
    step();
    expect([cpu.pc, cpu.f & 4]).toEqual([0x38, 0]);
  });

  it('obeys the last of a row of prefixes, and takes no interrupt inside it', () => {
    const { cpu, step } = program(0xfb, 0xdd, 0xdd, 0xfd, 0x21, 0x34, 0x12);
    cpu.irq = true;
    expect([step(), step(), step(), step()]).toEqual([4, 4, 4, 14]);
    expect([cpu.ix, cpu.iy, cpu.r]).toEqual([0, 0x1234, 5]);
  });
});
