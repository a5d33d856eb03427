// What the single-step vectors leave out. Clock counts and stack frames are those of the M68000 user's manual.
import { describe, expect, it } from 'vitest';
import { State } from '../../../src/chips/common/state.js';
import { AUTOVECTOR } from '../../../src/chips/m68000/bus.js';
import { decode } from '../../../src/chips/m68000/decode.js';
import { M68000 } from '../../../src/chips/m68000/m68000.js';
import { viewOf } from '../../../src/formats/bytes.js';
import { assemble68000 } from '../../support/assemble.js';
import { noise } from '../../support/files.js';
import { lacksTool } from '../../support/needs.js';

const START = 0x400;
const STACK = 0x8000;
const handlerOf = (vector) => 0x2000 + vector * 4;

/** 64 KB of RAM, and the bus above it. Each exception goes to a loop of its own. */
function machine(code, bus = {}, { mapped = true } = {}) {
  const ram = new Uint8Array(0x10000);
  const view = viewOf(ram);
  for (let vector = 2; vector < 256; vector++) {
    view.setUint32(vector * 4, handlerOf(vector));
    view.setUint16(handlerOf(vector), 0x60fe);
  }
  view.setUint32(0, STACK);
  view.setUint32(4, START);
  ram.set(typeof code === 'string' ? assemble68000(code, START) : code, START);
  const cpu = new M68000({
    read8: (address) => ram[address & 0xffff],
    read16: (address) => view.getUint16(address & 0xffff),
    write8: (address, value) => view.setUint8(address & 0xffff, value),
    write16: (address, value) => view.setUint16(address & 0xffff, value),
    acknowledge: () => AUTOVECTOR,
    ...bus,
  });
  if (mapped) for (const table of [cpu.map.reads, cpu.map.writes]) table.map(0, 0x10000, ram);
  cpu.reset();
  const step = () => {
    const before = cpu.cycles;
    cpu.step();
    return cpu.cycles - before;
  };
  const frame = () => ({ sr: view.getUint16(cpu.registers[15]), pc: view.getUint32(cpu.registers[15] + 2) });
  return { cpu, ram, view, step, frame };
}

describe.skipIf(lacksTool('m68k-linux-gnu-as'))('68000', () => {
  it('resets in 40 clocks, in supervisor state with interrupts masked', () => {
    const { cpu } = machine('nop');
    expect([cpu.cycles, cpu.pc, cpu.registers[15], cpu.sr & 0xff00]).toEqual([40, START, STACK, 0x2700]);
  });

  it('takes only an interrupt above its mask, in 44 clocks', () => {
    const { cpu, step, frame } = machine('move.w #0x2300,sr; nop; nop');
    step();
    cpu.setInterruptLevel(3);
    expect(step()).toBe(4);
    cpu.setInterruptLevel(4);
    expect(step()).toBe(44);
    expect([cpu.pc, cpu.sr, frame()]).toEqual([handlerOf(28), 0x2400, { sr: 0x2300, pc: START + 6 }]);
  });

  it('takes the vector that the acknowledge gives, on the supervisor stack', () => {
    const levels = [];
    const { cpu, step } = machine('move.w #0,sr; nop', { acknowledge: (level) => levels.push(level) && 0x40 });
    step();
    cpu.setInterruptLevel(2);
    step();
    expect([levels, cpu.pc, cpu.registers[15]]).toEqual([[2], handlerOf(0x40), STACK - 6]);
  });

  it('ends an autovector on the E clock, 6 to 15 clocks late', () => {
    const waits = Array.from({ length: 10 }, (_, phase) => {
      const { cpu, step } = machine(Uint8Array.of(0x4e, 0x71), {
        acknowledge: () => cpu.waitForEClock() ?? AUTOVECTOR,
      });
      cpu.cycles += phase;
      cpu.setInterruptLevel(7);
      return step() - 44;
    });
    expect(waits.sort((a, b) => a - b)).toEqual([6, 7, 8, 9, 10, 11, 12, 13, 14, 15]);
  });

  it('takes level 7 through the mask, once for each edge', () => {
    const { cpu } = machine('bra.s .');
    for (const level of [7, 7, 0, 7]) {
      cpu.setInterruptLevel(level);
      cpu.run(cpu.cycles + 500);
    }
    expect(cpu.registers[15]).toBe(STACK - 2 * 6);
  });

  it('waits in STOP until an interrupt, and returns to what follows', () => {
    const { cpu, frame } = machine('stop #0x2100');
    cpu.setInterruptLevel(1);
    cpu.run(10_000);
    expect([cpu.stopped, cpu.cycles]).toEqual([true, 10_000]);
    cpu.setInterruptLevel(2);
    cpu.step();
    expect([cpu.stopped, cpu.pc, frame()]).toEqual([false, handlerOf(26), { sr: 0x2100, pc: START + 4 }]);
  });

  it('traces the instruction after the one that sets T, in 34 clocks', () => {
    const { cpu, step, frame } = machine('move.w #0xA700,sr; nop; nop');
    expect([step(), step(), step()]).toEqual([16, 4, 34]);
    expect([cpu.pc, cpu.sr, frame()]).toEqual([handlerOf(9), 0x2700, { sr: 0xa700, pc: START + 6 }]);
  });

  it.each([
    ['trap #1', 9, handlerOf(33)],
    ['stop #0x2700', 9, START + 8],
    ['illegal', 4, START + 4],
  ])('under trace, %s leads to vector %d', (instruction, vector, pc) => {
    const { cpu, frame } = machine(`move.w #0xA700,sr; ${instruction}`);
    cpu.run(1000);
    expect([cpu.pc, frame().pc]).toEqual([handlerOf(vector), pc]);
  });

  it.each(['divu', 'divs'])('%s by zero traps in 38 clocks, and returns past itself', (divide) => {
    const { cpu, step, frame } = machine(`${divide} d1,d0`);
    expect([step(), cpu.pc, frame().pc]).toEqual([38, handlerOf(5), START + 2]);
  });

  it('halts on an address error during an address error, until it is reset', () => {
    const { cpu } = machine('movea.w #0x7001,sp; move.w (sp),d0');
    cpu.run(1000);
    cpu.setInterruptLevel(7);
    cpu.run(2000);
    expect([cpu.halted, cpu.cycles]).toEqual([true, 2000]);
    cpu.reset();
    expect([cpu.halted, cpu.pc]).toEqual([false, START]);
  });

  it('runs an instruction from the queue, though it has been overwritten in memory', () => {
    const { cpu } = machine('lea 1f(pc),a0; move.w #0x7002,(a0); 1: moveq #1,d0; bra.s .');
    cpu.run(200);
    expect(cpu.registers[0]).toBe(1);
  });

  it("tells the bus the instruction's address, and takes its wait states and its wish to stop", () => {
    const seen = [];
    const write16 = () => {
      seen.push(cpu.instructionAddress);
      cpu.cycles += 5;
      cpu.endRun();
    };
    const { cpu } = machine('nop; move.l d0,0xC00000; nop', { write16 });
    cpu.run(10_000);
    expect([seen, cpu.cycles - 40, cpu.pc]).toEqual([[START + 2, START + 2], 4 + 20 + 10, START + 8]);
  });

  it('leaves memory alone on TAS where the bus drops the write', () => {
    const results = [false, true].map((dropsTasWrite) => {
      const { ram, step } = machine('tas (a0)', { dropsTasWrite });
      return [step(), ram[0]];
    });
    expect(results).toEqual([
      [14, 0x80],
      [14, 0],
    ]);
  });

  it.each([
    ['a flag', '1: tst.b 0x3000.w; beq.s 1b'],
    ['a count', '1: addq.l #1,d0; bra.s 1b'],
    ['a count in memory', '1: addq.w #1,0x3000.w; bra.s 1b'],
    ['a flag that takes two passes to repeat', '1: eori #1,ccr; bra.s 1b'],
    ['a pointer', '1: tst.b (a0)+; bra.s 1b'],
  ])('ends a loop on %s exactly where it does with no skipping', (_, code) => {
    // With nothing mapped, every fetch is a bus call, and so no loop counts as idle.
    const [fast, slow] = [true, false].map((mapped) => {
      const { cpu, ram } = machine(code, {}, { mapped });
      const states = [];
      for (let until = 997; until < 40_000; until += 997) {
        cpu.run(until);
        states.push([State.save(cpu), ram[0x3001]]);
      }
      return states;
    });
    expect(fast).toEqual(slow);
  });

  it('skips the polling of a steady register, but not the moment at which it changes', () => {
    const [skipping, plain] = [true, false].map((promises) => {
      let reads = 0;
      const read8 = () => {
        reads++;
        if (promises) cpu.steadyUntil(50_000);
        return cpu.cycles >= 50_000 ? 1 : 0;
      };
      const { cpu } = machine('1: tst.b 0xC00005; beq.s 1b; reset', { read8, resetDevices: () => cpu.endRun() });
      cpu.run(100_000);
      return { reads, cycles: cpu.cycles };
    });
    expect(skipping.cycles).toBe(plain.cycles);
    expect([skipping.reads < 10, plain.reads > 1900]).toEqual([true, true]);
  });

  it('goes on from a snapshot in a second processor, beside the first', () => {
    const code = 'lea 0x4000,a0; move a0,usp; move.w #0x11,sr; 1: addx.l d0,d1; addq.l #7,d0; bsr.s 1b';
    const [first, second] = [machine(code), machine(code)];
    first.cpu.run(3000);
    State.load(second.cpu, State.save(first.cpu));
    for (const { cpu } of [first, second]) cpu.run(6000);
    expect(State.save(second.cpu)).toEqual(State.save(first.cpu));
    expect(second.cpu.registers[15]).toBeLessThan(0x4000 - 600);
  });
});

describe('68000 opcodes', () => {
  it('number 45,815 legal ones', () => {
    const illegal = decode(0x4afc);
    let legal = 0;
    for (let opcode = 0; opcode < 0x10000; opcode++) {
      if (opcode >> 12 !== 0xa && opcode >> 12 !== 0xf && decode(opcode) !== illegal) legal++;
    }
    expect(legal).toBe(45815);
  });

  it('run random bytes to the end of the time given', () => {
    for (let seed = 1; seed <= 20; seed++) {
      const { cpu, view } = machine(noise(0x1000, seed));
      for (let vector = 2; vector < 64; vector++) view.setUint32(vector * 4, START + ((vector * seed * 38) & 0xffe));
      cpu.run(20_000);
      expect(cpu.cycles).toBeGreaterThanOrEqual(20_000);
    }
  });
});
