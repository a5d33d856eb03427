import { describe, expect, it } from 'vitest';
import { M6502 } from '../../src/chips/m6502/m6502.js';
import { lacksShared, sharedVectors } from '../support/needs.js';

/** A 6502 on flat RAM. `onCycle` is called before each access, as a console's bus sets the interrupt lines. */
function bench(registers, ram, { onCycle = () => {}, lxaBits } = {}) {
  const memory = new Map(ram);
  const cycles = [];
  const cpu = new M6502(
    {
      read(address) {
        onCycle(cycles.length + 1, cpu);
        cycles.push([address, memory.get(address) ?? 0, 'read']);
        return memory.get(address) ?? 0;
      },
      write(address, value) {
        onCycle(cycles.length + 1, cpu);
        cycles.push([address, value, 'write']);
        memory.set(address, value);
      },
    },
    lxaBits,
  );
  Object.assign(cpu, registers);
  return { cpu, memory, cycles };
}

const at = (address, ...bytes) => bytes.map((byte, index) => [address + index, byte]);
const VECTORS = at(0xfffa, 0x00, 0x90, 0x00, 0xa0, 0x00, 0xb0);
const NMI_HANDLER = 0x9000;
const IRQ_HANDLER = 0xb000;

describe.skipIf(lacksShared('data/cpu/nes6502.jsonl.gz'))('single-step vectors', () => {
  it('all 5,025 match, cycle by cycle', () => {
    const vectors = sharedVectors('data/cpu/nes6502.jsonl.gz');
    const failed = vectors.filter(({ initial: { ram, ...registers }, final, cycles }) => {
      // LXA differs between chips, and these vectors model one that sets other bits than a 2A03.
      const run = bench(registers, ram, { lxaBits: 0xee });
      run.cpu.step();
      const { pc, s, a, x, y, p } = run.cpu;
      const after = final.ram.map(([address]) => [address, run.memory.get(address) ?? 0]);
      return (
        JSON.stringify([pc, s, a, x, y, p, after, run.cycles]) !==
        JSON.stringify([final.pc, final.s, final.a, final.x, final.y, final.p & ~0x10, final.ram, cycles])
      );
    });
    expect(vectors).toHaveLength(5025);
    expect(failed.map(({ name }) => name)).toEqual([]);
  });
});

describe('what the vectors lack', () => {
  // With A = $0F, carry set and $81 in memory: the byte written, then A.
  const combined = [
    ['SLO', 0x00, 0x02, 0x0f],
    ['RLA', 0x20, 0x03, 0x03],
    ['SRE', 0x40, 0x40, 0x4f],
    ['RRA', 0x60, 0xc0, 0xd0],
    ['DCP', 0xc0, 0x80, 0x0f],
    ['ISC', 0xe0, 0x82, 0x8d],
  ];
  // The low bits of the opcode, an operand that leads to the byte with X = Y = 4, its address, and the cycles taken.
  const modes = [
    [0x03, [0x1c], 0x0340, 8],
    [0x0f, [0x40, 0x03], 0x0340, 6],
    [0x13, [0x20], 0x0344, 8],
    [0x17, [0x3c], 0x0040, 6],
    [0x1b, [0xfe, 0x02], 0x0302, 7],
    [0x1f, [0x40, 0x03], 0x0344, 7],
  ];

  it.each(combined)('%s writes twice and then works on A, in every mode', (_, row, written, a) => {
    for (const [column, operand, address, length] of modes) {
      const ram = [...at(0x200, row | column, ...operand), ...at(0x20, 0x40, 0x03), [address, 0x81]];
      const { cpu, cycles } = bench({ pc: 0x200, a: 0x0f, x: 4, y: 4, p: 0x21 }, ram);
      cpu.step();
      expect(cycles.slice(length - 2)).toEqual([
        [address, 0x81, 'write'],
        [address, written, 'write'],
      ]);
      expect(cpu.a).toBe(a);
    }
  });

  it('LXA on a 2A03 loads its operand whatever A holds', () => {
    const { cpu } = bench({ pc: 0, a: 0 }, at(0, 0xab, 0x5b));
    cpu.step();
    expect([cpu.a, cpu.x]).toEqual([0x5b, 0x5b]);
  });

  it('LAS loads A, X and S with the byte and S', () => {
    const { cpu } = bench({ pc: 0, s: 0xf3 }, [...at(0, 0xbb, 0x00, 0x03), [0x300, 0x9e]]);
    cpu.step();
    expect([cpu.a, cpu.x, cpu.s]).toEqual([0x92, 0x92, 0x92]);
  });

  it.each([0x02, 0x12, 0x22, 0x32, 0x42, 0x52, 0x62, 0x72, 0x92, 0xb2, 0xd2, 0xf2])('%i jams until reset', (opcode) => {
    const { cpu } = bench({ pc: 0, nmi: true }, [...at(0, opcode, 0xe8), ...VECTORS, [0xa000, 0xe8]]);
    for (let step = 0; step < 9; step++) cpu.step();
    expect([cpu.pc, cpu.x]).toEqual([1, 0]);
    cpu.reset();
    cpu.step();
    expect([cpu.pc, cpu.x]).toEqual([0xa001, 1]);
  });
});

describe('interrupts', () => {
  /** Where the CPU is after `steps`, if it sees `line` from its cycle `from` on. */
  function after(steps, program, line, from, p = 0x20) {
    const run = bench({ pc: 0x200, s: 0xfd, p }, [...at(0x200, ...program), ...VECTORS], {
      onCycle(cycle, cpu) {
        if (cycle === from) cpu[line] = true;
      },
    });
    for (let step = 0; step < steps; step++) run.cpu.step();
    return run;
  }
  const NOPS = [0xea, 0xea, 0xea];

  it('an IRQ takes seven cycles and pushes B clear', () => {
    const { cpu, cycles } = after(2, NOPS, 'irq', 2);
    expect(cpu.pc).toBe(IRQ_HANDLER);
    expect(cycles.slice(2).map(([address]) => address)).toEqual([0x201, 0x201, 0x1fd, 0x1fc, 0x1fb, 0xfffe, 0xffff]);
    expect(cycles[6][1]).toBe(0x20);
  });

  it('one more instruction runs after CLI, and none after SEI', () => {
    expect(after(2, [0x58, ...NOPS], 'irq', 1, 0x24).cpu.pc).toBe(0x202);
    expect(after(3, [0x58, ...NOPS], 'irq', 1, 0x24).cpu.pc).toBe(IRQ_HANDLER);
    expect(after(2, [0x78, ...NOPS], 'irq', 1).cpu.pc).toBe(IRQ_HANDLER);
  });

  it('a branch taken within its page does not poll on its last cycle', () => {
    expect(after(2, [0x90, 0x00, ...NOPS], 'irq', 2).cpu.pc).toBe(IRQ_HANDLER);
    expect(after(2, [0x90, 0x00, ...NOPS], 'irq', 3).cpu.pc).toBe(0x203);
  });

  it('an NMI takes over a BRK until its vector is chosen', () => {
    const taken = after(1, [0x00], 'nmi', 5);
    expect([taken.cpu.pc, taken.memory.get(0x1fb)]).toEqual([NMI_HANDLER, 0x30]);
    expect(after(1, [0x00], 'nmi', 6).cpu.pc).toBe(IRQ_HANDLER);
  });
});
