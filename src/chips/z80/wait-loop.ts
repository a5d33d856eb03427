/**
 * Many games wait for the next interrupt by polling a byte of RAM. Such a loop changes nothing but the clock and R,
 * so once one turn of it has brought the CPU back to the same state, further turns are counted rather than executed.
 * The outcome is the same to the T-state.
 */
import { COPIED_IFF2, SET_R } from './core.js';
import type { Z80 } from './z80.js';

const LONGEST_LOOP = 8;
const STATE_SIZE = 15;

export class WaitLoop {
  /** The owner sets this for whatever is not a read of plain memory: a write, a port, a device, an NMI. */
  disturbed = true;
  /** The T-states and opcode fetches in a turn of the loop that the CPU is in; 0 if none is known. */
  private turnCycles = 0;
  private turnFetches = 0;
  private readonly before = new Int32Array(STATE_SIZE);
  private readonly after = new Int32Array(STATE_SIZE);

  constructor(private readonly cpu: Z80) {}

  /** As `Z80.run`. */
  run(deadline: number): void {
    const { cpu } = this;
    if (this.disturbed || cpu.irq || cpu.halted) {
      this.disturbed = false;
      this.turnCycles = 0;
    } else {
      if (this.turnCycles === 0) this.timeOneTurn(deadline);
      if (this.turnCycles > 0 && cpu.cycles < deadline) {
        const turns = ((deadline - cpu.cycles) / this.turnCycles) | 0;
        cpu.pass(turns * this.turnCycles, turns * this.turnFetches);
      }
      // The bus may have asked the CPU to stop.
      if (this.disturbed) return;
    }
    cpu.run(deadline);
  }

  private timeOneTurn(deadline: number): void {
    const { cpu, before, after } = this;
    const { pc, cycles, r } = cpu;
    this.capture(before);
    for (let count = 0; count < LONGEST_LOOP && cpu.cycles < deadline; count++) {
      cpu.run(cpu.cycles + 1);
      if (this.disturbed || cpu.halted || cpu.effects & (COPIED_IFF2 | SET_R)) return;
      if (cpu.pc !== pc) continue;
      this.capture(after);
      for (let at = 0; at < STATE_SIZE; at++) if (before[at] !== after[at]) return;
      this.turnCycles = cpu.cycles - cycles;
      this.turnFetches = (cpu.r - r) & 0x7f;
      return;
    }
  }

  private capture(state: Int32Array): void {
    const { cpu } = this;
    for (let pair = 0; pair < 3; pair++) {
      state[pair] = cpu.pairs[pair];
      state[pair + 3] = cpu.shadowPairs[pair];
    }
    state[6] = cpu.af;
    state[7] = cpu.shadowAf;
    state[8] = cpu.ix;
    state[9] = cpu.iy;
    state[10] = cpu.sp;
    state[11] = cpu.wz;
    state[12] = cpu.i;
    state[13] = cpu.effects;
    state[14] = cpu.interruptMode * 4 + Number(cpu.iff1) * 2 + Number(cpu.iff2);
  }
}
