/**
 * The copier's end of the FFE parallel cable, as both the Super Magic Drive and the Super Magic Card have it:
 * eight data lines and a strobe in, four data lines and a flag out.
 *
 * Each side owns one flag and inverts it to hand over. The PC sees "ready" while the two match. This model is
 * inferred: it fits the hardware document and what uCON64 does, but was not measured. Settling time is left out.
 */
import type { State, Stateful } from './common/state.js';

export class FfePort implements Stateful {
  /** The byte that the PC has on its data lines. */
  data = 0;
  /** The PC's flag: bit 0 of its control register. */
  strobe = false;

  private flag = false;
  private nibble = 0;

  /** The PC's status register: ready in bit 7, and the copier's nibble in bits 3-6. */
  get status(): number {
    return (this.pending ? 0 : 0x80) | (this.nibble << 3);
  }

  /** The flags differ: a byte waits for the copier, or the PC has yet to take a nibble. */
  get pending(): boolean {
    return this.strobe !== this.flag;
  }

  /** The copier reads its data register, which inverts its flag. */
  read(): number {
    this.flag = !this.flag;
    return this.data;
  }

  /** The copier sets its nibble. A `read` then offers it to the PC. */
  write(value: number): void {
    this.nibble = value & 0x0f;
  }

  sync(state: State): void {
    this.data = state.number('data', this.data);
    this.strobe = state.flag('strobe', this.strobe);
    this.flag = state.flag('flag', this.flag);
    this.nibble = state.number('nibble', this.nibble);
  }
}
