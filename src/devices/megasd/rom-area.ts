/** The 8 MiB of RAM into which the MegaSD loads a game, and which commands and mappers can then write to. */
import type { State, Stateful } from '../../chips/common/state.js';
import { chipSizeFor } from '../../chips/mask-rom.js';
import { PAGE_BITS, PAGE_SIZE } from '../../consoles/mega-drive/slot.js';
import { padToMultiple } from '../../formats/bytes.js';

export const ROM_AREA_SIZE = 8 << 20;

export class RomArea implements Stateful {
  /** To read and to map. Write through the methods, so that snapshots see it. */
  readonly bytes = new Uint8Array(ROM_AREA_SIZE);
  /** By page. A snapshot holds only these. */
  private readonly written = new Uint8Array(ROM_AREA_SIZE >> PAGE_BITS);
  private readonly chip: Uint8Array;

  /** What lies past the game on the real cartridge is not known. Here the game repeats, as on its own cartridge. */
  constructor(image: Uint8Array) {
    this.chip = padToMultiple(image, Math.max(chipSizeFor(image.length), PAGE_SIZE), 0xff);
    for (let at = 0; at < ROM_AREA_SIZE; at += this.chip.length) this.bytes.set(this.chip, at);
  }

  write8(offset: number, value: number): void {
    this.bytes[offset] = value;
    this.written[offset >> PAGE_BITS] = 1;
  }

  write16(offset: number, value: number): void {
    this.write8(offset, value >> 8);
    this.bytes[offset + 1] = value;
  }

  store(offset: number, bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    this.bytes.set(bytes, offset);
    this.written.fill(1, offset >> PAGE_BITS, ((offset + bytes.length - 1) >> PAGE_BITS) + 1);
  }

  /** Whether the word at `offset` is still the game's own. */
  holdsGame(offset: number): boolean {
    const even = offset & ~1;
    return [even, even + 1].every((at) => this.bytes[at] === this.chip[at % this.chip.length]);
  }

  sync(state: State): void {
    const before = this.written.slice();
    state.array('written', this.written);
    this.written.forEach((written, page) => {
      const start = page << PAGE_BITS;
      const bytes = this.bytes.subarray(start, start + PAGE_SIZE);
      if (written) state.array(`page${page}`, bytes);
      else if (before[page]) bytes.set(this.chip.subarray(start % this.chip.length).subarray(0, PAGE_SIZE));
    });
  }
}
