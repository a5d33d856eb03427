/** The sub processor's interrupts. A request is kept only if its level is enabled at that moment. */
import type { State, Stateful } from '../common/state.js';

export enum Level {
  Graphics = 1,
  Main,
  Timer,
  Drive,
  Decoder,
}

export class Interrupts implements Stateful {
  /** Both have a bit for each level. */
  enabled = 0;
  pending = 0;

  constructor(private readonly setLevel: (level: number) => void) {}

  enable(levels: number): void {
    this.enabled = levels & 0x7e;
    this.setPending(this.pending);
  }

  request(level: Level): void {
    this.setPending(this.pending | (1 << level));
  }

  acknowledge(level: number): void {
    this.setPending(this.pending & ~(1 << level));
  }

  sync(state: State): void {
    this.enabled = state.number('enabled', this.enabled);
    this.pending = state.number('pending', this.pending);
  }

  private setPending(levels: number): void {
    this.pending = levels & this.enabled;
    this.setLevel(31 - Math.clz32(this.pending | 1));
  }
}
