/** The 8 MiB of RAM into which the MegaSD loads a game, and which commands and mappers can then write to. */
import { type State, type Stateful, StateMismatch } from '../../chips/common/state.js';
import { PAGE_BITS, PAGE_SIZE } from '../../consoles/mega-drive/slot.js';

export const ROM_AREA_SIZE = 8 << 20;

/** What lies past the game on the real cartridge is not known. */
const UNLOADED = 0xff;

export class RomArea implements Stateful {
  /** To read and to map. Write through the methods, so that snapshots see it. */
  readonly bytes = new Uint8Array(ROM_AREA_SIZE).fill(UNLOADED);
  /** By page. A snapshot holds only these. */
  private readonly written = new Uint8Array(ROM_AREA_SIZE >> PAGE_BITS);

  constructor(private readonly image: Uint8Array) {
    this.bytes.set(image);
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
    return this.bytes[even] === this.image[even] && this.bytes[even + 1] === this.image[even + 1];
  }

  sync(state: State): void {
    const before = this.written.slice();
    state.array('written', this.written);
    this.written.forEach((written, page) => {
      const start = page << PAGE_BITS;
      const bytes = this.bytes.subarray(start, start + PAGE_SIZE);
      if (written > 1) throw new StateMismatch('the list of written ROM pages is damaged');
      if (written) state.array(`page${page}`, bytes);
      else if (before[page]) bytes.fill(UNLOADED).set(this.image.subarray(start, start + PAGE_SIZE));
    });
  }
}
