/**
 * What an 8-bit bus shows, page by page. A mapped page is read straight from its memory, with no call to its owner;
 * an unmapped one is the owner's to answer.
 */
export class PageTable {
  /** By page: the memory shown, or undefined. */
  readonly memory: (Uint8Array | undefined)[];
  /** By page: what to add to an address to get its index in that memory. */
  readonly bias: Int32Array;
  /** Rises whenever a page comes to show something else. */
  revision = 0;

  private readonly writable: Uint8Array;

  constructor(
    readonly pageBits: number,
    pages: number,
  ) {
    this.memory = Array.from({ length: pages }, () => undefined);
    this.bias = new Int32Array(pages);
    this.writable = new Uint8Array(pages);
  }

  /** Shows `memory` from `offset` on, in whole pages. Offsets wrap at its end, as unconnected address lines do. */
  map(address: number, size: number, memory: Uint8Array, offset = 0, writable = false): void {
    for (let done = 0; done < size; done += 1 << this.pageBits) {
      const start = address + done;
      this.setPage(start >> this.pageBits, memory, ((offset + done) % memory.length) - start, writable);
    }
  }

  unmap(address: number, size: number): void {
    for (let page = address >> this.pageBits; page < (address + size) >> this.pageBits; page++) {
      this.setPage(page, undefined, 0, false);
    }
  }

  /** Shows what `other` shows now in this range. */
  copy(other: PageTable, address: number, size: number): void {
    for (let page = address >> this.pageBits; page < (address + size) >> this.pageBits; page++) {
      this.setPage(page, other.memory[page], other.bias[page], other.writable[page] === 1);
    }
  }

  /** The byte at `address`, or `otherwise` if its page is unmapped. */
  read(address: number, otherwise: number): number {
    const page = address >> this.pageBits;
    const memory = this.memory[page];
    return memory === undefined ? otherwise : memory[address + this.bias[page]];
  }

  /** Stores the byte if its page is writable. */
  write(address: number, value: number): void {
    const page = address >> this.pageBits;
    const memory = this.memory[page];
    if (memory !== undefined && this.writable[page] === 1) memory[address + this.bias[page]] = value;
  }

  private setPage(page: number, memory: Uint8Array | undefined, bias: number, writable: boolean): void {
    if (this.memory[page] !== memory || this.bias[page] !== bias) this.revision++;
    this.memory[page] = memory;
    this.bias[page] = bias;
    this.writable[page] = writable ? 1 : 0;
  }
}
