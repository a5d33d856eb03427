/** Save memory as a file: its bytes alone, or after the mark that the cartridge puts on the files in its BUP folder. */
import { asciiBytes, concatBytes, hasText } from '../../formats/bytes.js';
import { InputError } from '../../formats/errors.js';
import type { ByteSource } from '../../formats/files.js';
import { formatSize } from '../../formats/numbers.js';

const MARK = 'BUP2';

export class SaveFile {
  private readonly marked: boolean;

  /** `ram` holds what a new save does, and is filled from `source`. `owner` completes "a save of ...". */
  constructor(
    source: ByteSource | undefined,
    readonly ram: Uint8Array,
    owner: string,
    markNew = false,
  ) {
    this.marked = source ? source.size === MARK.length + ram.length && hasText(source.read(0, 4), 0, MARK) : markNew;
    if (!source) return;
    if (!this.marked && source.size !== ram.length) {
      const problem = `it holds ${formatSize(source.size)}, and a save of ${owner} holds ${formatSize(ram.length)}`;
      throw new InputError(source.name, problem, 'Give --save another file');
    }
    ram.set(source.read(source.size - ram.length, ram.length));
  }

  /** In the form in which it came. */
  encode(): Uint8Array {
    return concatBytes([asciiBytes(this.marked ? MARK : ''), this.ram]);
  }
}
