import type { State, Stateful } from '../common/state.js';
import { type M68000Bus, MemoryMap } from './bus.js';

/** The Motorola 68000: its public shape. The instruction set follows. */
export class M68000 implements Stateful {
  /** D0-D7, then A0-A7. */
  readonly registers = new Int32Array(16);
  /** Clock cycles so far. The machine adds wait states to it, and subtracts from it between runs to keep it small. */
  cycles = 0;
  /** Where the instruction being run, or last run, begins. */
  instructionAddress = 0;
  /** The word last fetched ahead, which an undriven bus still shows. */
  prefetched = 0;
  sr = 0x2700;
  /** Where the next instruction begins. */
  pc = 0;
  stopped = false;
  halted = false;

  constructor(
    readonly bus: M68000Bus,
    readonly map = new MemoryMap(),
  ) {}

  reset(): void {}

  /** Runs whole instructions until `cycles` reaches `until`. */
  run(until: number): void {
    this.cycles = Math.max(this.cycles, until);
  }

  /** From inside an access: makes `run` return after this instruction. */
  endRun(): void {}

  step(): void {
    this.run(this.cycles + 1);
  }

  setInterruptLevel(_level: number): void {}

  jump(address: number): void {
    this.pc = address;
  }

  sync(state: State): void {
    state.array('registers', this.registers);
  }
}
