// Expected figures are those of the NESdev wiki's pages on the frame, DMA, the APU's frame counter and the pads.
import { describe, expect, it } from 'vitest';
import { BUTTONS } from '../../../src/chips/common/system.js';
import { NesConsole } from '../../../src/consoles/nes/console.js';
import { NEVER } from '../../../src/consoles/nes/slot.js';
import { lacksTool } from '../../support/needs.js';
import { Probe, program, run, runFrames, videoWrites } from './rig.js';

const gaps = (cycles) => cycles.slice(1).map((cycle, index) => cycle - cycles[index]);
const skip = lacksTool('ca65');

describe.skipIf(skip)('the frame', () => {
  it.each([
    ['usa', 0x00, 89342 / 3, 60.0988],
    ['japan', 0x08, 29780.5, 60.0988],
    ['europe', 0x08, 33247.5, 50.007],
  ])('in %s with $2001 = %i takes %d cycles', (region, mask, cycles, rate) => {
    const { probe, nes } = run(`poke $2001, ${mask}\n poke $2000, $80\n jmp rest\n nmi: sta $6000\n rti`, 63, region);
    const nmis = probe.cyclesOf(0x6000);
    // An NMI waits for up to two cycles of the JMP.
    expect(Math.abs(nmis[61] - nmis[1] - 60 * cycles)).toBeLessThan(3);
    expect(nes.frameRate).toBeCloseTo(rate, 3);
  });

  it('gives a second NMI if it is enabled anew during vertical blank, but not once $2002 is read', () => {
    const again = (between) =>
      run(
        `poke $2000, $80
         wait: lda 0
         beq wait
         poke $2000, 0
         ${between}
         poke $2000, $80
         nop
         poke $2000, 0
         jmp rest
         nmi: inc 0
         rti`,
        3,
      ).nes.ram[0];
    expect([again(''), again('bit $2002')]).toEqual([2, 1]);
  });

  it('raises the frame IRQ every 29,830 cycles, unless it is inhibited or in five steps', () => {
    const irqs = (mode) => run(`poke $4017, ${mode}\n cli\n jmp rest\n irq: sta $6000\n bit $4015\n rti`, 32).probe;
    const cycles = irqs(0).cyclesOf(0x6000);
    expect(Math.abs(cycles[30] - cycles[0] - 30 * 29830)).toBeLessThan(3);
    expect([irqs(0x40).cyclesOf(0x6000), irqs(0x80).cyclesOf(0x6000)]).toEqual([[], []]);
  });
});

describe.skipIf(skip)('DMA', () => {
  it('copies a page to sprite memory in 513 or 514 cycles, by the cycle it starts on', () => {
    const { probe, nes } = run(`
      poke $0205, $77
      lda #2
      sta $4014
      sta $6000
      sta $4014
      sta $6000
      bit 0
      sta $4014
      sta $6000
      poke $2003, 5
      lda $2004
      sta 0`);
    expect(gaps(probe.cyclesOf(0x6000))).toEqual([4 + 514 + 4, 3 + 4 + 513 + 4]);
    expect(nes.ram[0]).toBe(0x77);
  });

  it('takes four cycles from the CPU for each byte of a sample, and ends it with an IRQ', () => {
    const { probe } = run(`
      poke $4017, $40
      poke $4010, $8F
      poke $4013, 1
      poke $4015, $10
      cli
      loop: sta $6000
      .repeat 20
        nop
      .endrepeat
      jmp loop
      irq: lda $4015
      sta $6001`);
    const stolen = gaps(probe.cyclesOf(0x6000))
      .map((gap) => gap - 47)
      .filter(Boolean);
    // The first of the 17 bytes comes before the loop, and the last ends it. A halt that meets a write saves a cycle.
    expect(stolen).toHaveLength(15);
    expect(stolen.filter((cycles) => cycles !== 3 && cycles !== 4)).toEqual([]);
    expect(stolen.filter((cycles) => cycles === 4).length).toBeGreaterThan(12);
    expect(probe.writes.find(({ address }) => address === 0x6001).value & 0x90).toBe(0x80);
  });
});

describe.skipIf(skip)('the pads', () => {
  it('report A, B, Select, Start, Up, Down, Left, Right, then ones, under open bus', () => {
    const source = `
      poke $4016, 1
      poke $4016, 0
      .repeat 9, n
        lda $4016
        sta n
        lda $4017
        sta $10 + n
      .endrepeat`;
    const nes = new NesConsole(new Probe(program(source)), 'usa');
    nes.setButtons(0, BUTTONS.a | BUTTONS.start | BUTTONS.left | BUTTONS.c);
    nes.setButtons(1, BUTTONS.b | BUTTONS.select | BUTTONS.up | BUTTONS.right);
    nes.runFrame();
    expect([...nes.ram.subarray(0, 9)]).toEqual([1, 0, 0, 1, 0, 0, 1, 0, 1].map((bit) => 0x40 | bit));
    expect([...nes.ram.subarray(0x10, 0x19)]).toEqual([0, 1, 1, 0, 1, 0, 0, 1, 1].map((bit) => 0x40 | bit));
  });
});

describe.skipIf(skip)('the slot', () => {
  it('shows every write with its instruction, palette writes by their PPU address, and open bus', () => {
    const probe = new Probe(
      program('poke $2006, $3F\n poke $2006, $11\n poke $2007, $2A\n lda $5432\n sta $4000\n inc $10'),
    );
    const palette = [];
    probe.paletteWrite = (...write) => palette.push(write);
    new NesConsole(probe, 'usa').runFrame();
    expect(probe.writes.slice(2).map(({ address, value, pc }) => [address, value, pc])).toEqual([
      [0x2007, 0x2a, 0xc00c],
      [0x4000, 0x54, 0xc012],
      [0x0010, 0, 0xc015],
      [0x0010, 1, 0xc015],
    ]);
    expect(palette).toEqual([[0x3f11, 0x2a]]);
  });

  it('interrupts after the first instruction whose last cycle but one has /IRQ low', () => {
    const prg = program('cli\n sta $6000\n .res 200, $EA\n irq: sta $6001');
    const entered = [100, 101, 102, 103].map((delay) => {
      const probe = new Probe(prg);
      probe.onWrite = (address) => address === 0x6000 && probe.slot.setIrq(probe.slot.cycle + delay);
      new NesConsole(probe, 'usa').runFrame();
      return probe.cyclesOf(0x6001)[0] - probe.cyclesOf(0x6000)[0] - 7 - 4;
    });
    // The NOPs end on the even cycles.
    expect(entered).toEqual([102, 102, 104, 104]);
  });

  /** Counts rises of A12, and interrupts on rise number `target`. */
  function countRises(control, frames, target = NEVER, lazy = true) {
    const probe = new Probe(
      program(`poke $4017, $40
        : bit $2002
        bpl :-
        poke $2000, ${control}
        poke $2001, $18
        cli
        jmp rest
        irq: sta $6000`),
    );
    const nes = new NesConsole(probe, 'usa');
    let [rises, high] = [0, 0];
    probe.slot.watchPpu({
      ppuAddress(address) {
        if (address & 0x1000 && !high && ++rises === target) probe.slot.setIrq(0);
        high = address & 0x1000;
      },
      addressesToIrq: () => (rises >= target ? NEVER : lazy ? 2 * (target - rises) - 1 : 0),
    });
    runFrames(nes, frames);
    return { rises, irqCycle: probe.cyclesOf(0x6000)[0] };
  }

  it('shows eight rises of A12 on each of 241 lines when only sprites use $1000', () => {
    expect(countRises(0x08, 3).rises).toBe(2 * 241 * 8);
  });

  it.each([1, 8, 9, 803, 1928, 1929])('times an IRQ on rise %i as if the PPU never lagged', (target) => {
    const { irqCycle } = countRises(0x08, 3, target);
    expect(irqCycle).toBe(countRises(0x08, 3, target, false).irqCycle);
    // The pre-render line begins 261 lines in, and the first sprite's pattern is read on its dot 262.
    const [frame, rise] = [Math.floor((target - 1) / 1928), (target - 1) % 1928];
    const dots = (261 + frame * 262 + (rise >> 3)) * 341 + 262 + (rise & 7) * 8;
    expect(irqCycle - dots / 3).toBeGreaterThan(11);
    expect(irqCycle - dots / 3).toBeLessThan(17);
  });

  it('starts in a given state at no cost in time', () => {
    const prg = program('jmp rest\n stx 1\n lda $2007\n lda $2007\n sta 2');
    const writes = [[0x0800, 0x11], ...videoWrites(0x2400, [0x33]), ...videoWrites(0x2c00, [])];
    const nes = new NesConsole(new Probe(prg), 'usa', { writes, registers: { pc: 0xc003, x: 0x22 } });
    expect([nes.cycle, nes.cpu.s, nes.cpu.p]).toEqual([7, 0xfd, 0x24]);
    nes.runFrame();
    expect([...nes.ram.subarray(0, 3)]).toEqual([0x11, 0x22, 0x33]);
  });

  it('on reset keeps RAM, lowers S by three, silences the APU, stops NMIs and tells the cartridge', () => {
    const { nes, probe } = run(
      `inc 0
       lda $4015
       sta 1
       lda 0
       cmp #1
       bne rest
       poke $4015, 1
       poke $4003, 8
       poke $2000, $80
       jmp rest
       nmi: inc 2
       rti`,
      3,
    );
    let told = 0;
    probe.reset = () => told++;
    const { s } = nes.cpu;
    const nmis = nes.ram[2];
    nes.reset();
    runFrames(nes, 3);
    expect([nes.ram[0], nes.ram[1] & 0x1f, nes.ram[2], nes.cpu.s, told]).toEqual([2, 0, nmis, s - 3, 1]);
  });
});
