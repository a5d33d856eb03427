/** What `acknowledge` answers to have the processor pick the vector of the level (VPA). */
export const AUTOVECTOR = -1;

/**
 * What a 68000 sees of its machine, besides the plain memory in its `MemoryMap`.
 *
 * Addresses have 24 bits, and are even for words. A long is two word accesses, in the chip's order. During a call
 * `cpu.cycles` stands at the end of the access; add to it for wait states.
 */
export interface M68000Bus {
  read8(address: number): number;
  read16(address: number): number;
  write8(address: number, value: number): void;
  write16(address: number, value: number): void;
  /** The processor takes an interrupt. Answers a vector number or `AUTOVECTOR`, and may change the interrupt level. */
  acknowledge(level: number): number;
  /** The RESET instruction pulses the reset line. */
  resetDevices?(): void;
  /** True where the machine does not answer the write half of TAS, as on a Mega Drive's main bus. */
  readonly dropsTasWrite?: boolean;
}

export const PAGE_BITS = 16;
export const PAGE_SIZE = 1 << PAGE_BITS;
const PAGE_COUNT = 0x100_0000 >> PAGE_BITS;

/** By memory and offset. A page is mapped over and over, and its view is made once. */
const views = new WeakMap<Uint8Array, Map<number, DataView>>();

function pageView(memory: Uint8Array, offset: number): DataView {
  const known = views.get(memory) ?? new Map<number, DataView>();
  const view = known.get(offset) ?? new DataView(memory.buffer, memory.byteOffset + offset, PAGE_SIZE);
  views.set(memory, known.set(offset, view));
  return view;
}

/** For one direction of access: the bytes behind each 64 KB page, or nothing where the bus has to be asked. */
export class PageTable {
  readonly pages: (DataView | undefined)[] = Array.from({ length: PAGE_COUNT }, () => undefined);

  /**
   * Shows `memory`, from `offset` on, at `size` bytes from `start`; both are whole pages. A page that `memory` is too
   * short to fill is left to the bus. May be called in the middle of an access.
   */
  map(start: number, size: number, memory: Uint8Array, offset = 0): void {
    for (let done = 0; done < size; done += PAGE_SIZE) {
      const fits = offset + done + PAGE_SIZE <= memory.length;
      this.pages[(start + done) >> PAGE_BITS] = fits ? pageView(memory, offset + done) : undefined;
    }
  }

  unmap(start: number, size: number): void {
    this.pages.fill(undefined, start >> PAGE_BITS, (start + size) >> PAGE_BITS);
  }
}

/** Plain big-endian memory, which the processor reaches without calling its bus. At first nothing is mapped. */
export class MemoryMap {
  readonly reads = new PageTable();
  readonly writes = new PageTable();
}
