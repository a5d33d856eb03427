/** The enhanced mapper's save RAM as a file: its 16 KiB alone, or after the mark that the cartridge puts on its own. */
import { asciiBytes, concatBytes, hasText } from '../../../formats/bytes.js';
import { InputError } from '../../../formats/errors.js';
import type { ByteSource } from '../../../formats/files.js';
import { formatSize } from '../../../formats/numbers.js';

export const SAVE_RAM_SIZE = 16 << 10;
const CARTRIDGE_MARK = 'BUP2';

export class SaveFile {
  readonly ram = new Uint8Array(SAVE_RAM_SIZE).fill(0xff);
  private readonly mark: string = '';

  constructor(source: ByteSource | undefined) {
    if (!source) return;
    const marked =
      source.size === CARTRIDGE_MARK.length + SAVE_RAM_SIZE && hasText(source.read(0, 4), 0, CARTRIDGE_MARK);
    if (!marked && source.size !== SAVE_RAM_SIZE) {
      const problem = `it holds ${formatSize(source.size)}, and a save of the MegaSD's SSF2 mapper holds 16 KiB`;
      throw new InputError(source.name, problem, 'Give --save another file');
    }
    if (marked) this.mark = CARTRIDGE_MARK;
    this.ram.set(source.read(this.mark.length, SAVE_RAM_SIZE));
  }

  /** In the form in which it came. */
  encode(): Uint8Array {
    return concatBytes([asciiBytes(this.mark), this.ram]);
  }
}
