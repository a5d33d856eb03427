/**
 * Tells a read that is meant for the overlay from one that is meant for the ROM beneath it. The second kind is a read
 * of data that nothing has put there, or a fetch, a DMA or a sweep that runs into the ports.
 */
import type { SlotHost } from '../../../consoles/mega-drive/slot.js';
import type { Access } from '../../../formats/finding.js';
import { hex } from '../../../formats/numbers.js';
import { DATA_AREA, DATA_SIZE, OVERLAY_START } from '../protocol.js';
import { READERS } from './catalogue.js';
import type { Watch } from './watch.js';

/** The longest instruction and the two words fetched ahead of it. */
const FETCH_REACH = 14;

export class HiddenRomRule {
  /** The write that last opened the overlay. */
  opening: Access | undefined;

  /** The bytes of the data area that the game or a command has filled. */
  private readonly filled = new Uint8Array(DATA_SIZE);
  /** Held back, because CLR and Scc read what they are about to write. */
  private suspect: { readonly message: string; readonly access: Access; readonly cause?: Access } | undefined;
  /** The instruction that last read the words just below the overlay, as one that sweeps through the ROM does. */
  private sweeper = -1;

  constructor(
    private readonly watch: Watch,
    private readonly gameSize: number,
  ) {}

  opened(access: Access): void {
    this.opening = access;
    this.sweeper = -1;
  }

  /** A command has put its reply in the data area. MOVEM reads one word more than it loads. */
  replied(length: number): void {
    this.filled.fill(1, 0, length + 2);
  }

  /** A write that the open overlay takes. */
  wrote({ pc, address }: Access, size: 1 | 2): void {
    if (address >= DATA_AREA) this.filled.fill(1, address - DATA_AREA, address - DATA_AREA + size);
    if (this.suspect?.access.pc === pc && Math.abs(address - this.suspect.access.address) <= 2)
      this.suspect = undefined;
  }

  readOutside(address: number, pc: number): void {
    if (address < OVERLAY_START && address >= OVERLAY_START - 4) this.sweeper = pc;
    this.reportUnless(pc);
  }

  /** A read that the open overlay answers. Returns whether it was meant for the overlay. */
  readInside(address: number, { frame, pc, master }: SlotHost): boolean {
    this.reportUnless(pc);
    const fetched = master === '68000' && address >= pc && address < pc + FETCH_REACH;
    // A fetch ahead of the last instruction below the overlay is never executed.
    if (fetched && pc < OVERLAY_START) return false;
    // A jump to just below the overlay fetches its first word too, but only a sweep goes further.
    const swept = pc === this.sweeper && address >= OVERLAY_START + 2;
    const meantForRom = address >= DATA_AREA ? !this.filled[address - DATA_AREA] : fetched || swept || master === 'dma';
    if (meantForRom && address < this.gameSize) {
      const message = `${READERS[master]} ${fetched ? 'fetches code' : 'reads'} at ${hex(address, 6)}h, where the open overlay hides the ROM`;
      this.suspect ??= { message, access: { frame, pc, address }, cause: this.opening };
    }
    return !meantForRom;
  }

  /** Once for each place that opens the overlay, as a game that has read the wrong bytes goes on to read many more. */
  report(): void {
    if (!this.suspect) return;
    const { message, access, cause } = this.suspect;
    this.watch.raise('overlay-hides-rom', message, { ...access, cause }, `${cause?.pc}`);
    this.suspect = undefined;
  }

  private reportUnless(pc: number): void {
    if (this.suspect?.access.pc !== pc) this.report();
  }
}
