import type { NesBus } from './bus.js';

/**
 * Most games spend most of a frame in a loop that waits for an interrupt or a PPU flag. If one round of a loop changes
 * nothing, reads nothing that could change, and ends with the registers as it began, every later round is the same
 * until some chip next needs attention. Those rounds are counted instead of run, which no program can tell.
 */
export class IdleLoop {
  private head = -1;
  private registers = 0;
  private flags = -1;

  constructor(private readonly bus: NesBus) {}

  /** The CPU has just jumped backwards. */
  arrive(): void {
    const { bus } = this;
    const { cpu } = bus;
    if (cpu.pc === this.head && bus.roundWasSteady) {
      const registers = cpu.a | (cpu.x << 8) | (cpu.y << 16) | (cpu.s << 24);
      const flags = cpu.p;
      // This is the second steady round, so any interrupt that was waiting has been taken.
      if (registers === this.registers && flags === this.flags) bus.repeatRound();
      this.registers = registers;
      this.flags = flags;
    } else {
      this.head = cpu.pc;
      this.flags = -1;
    }
    bus.beginRound();
  }
}
