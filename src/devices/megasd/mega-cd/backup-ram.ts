/** The Mega CD's backup RAM as Sega's BIOS formats it: blocks of 64 bytes, the last of which describes the volume. */
import { BACKUP_RAM_SIZE } from '../../../consoles/mega-cd/sub-bus.js';
import { asciiBytes, viewOf } from '../../../formats/bytes.js';

const BLOCK_SIZE = 64;
/** The first block, the last, and one for the directory. */
const RESERVED_BLOCKS = 3;

export function formattedBackupRam(): Uint8Array {
  const ram = new Uint8Array(BACKUP_RAM_SIZE);
  const footer = ram.subarray(-BLOCK_SIZE);
  footer.set(asciiBytes('___________\0\0\0\0\x40'));
  // The free blocks are stored four times over, and then so is the number of files, 0.
  for (let copy = 0; copy < 4; copy++) {
    viewOf(footer).setUint16(0x10 + copy * 2, BACKUP_RAM_SIZE / BLOCK_SIZE - RESERVED_BLOCKS);
  }
  footer.set(asciiBytes('SEGA_CD_ROM\0\x01\0\0\0RAM_CARTRIDGE___'), 0x20);
  return ram;
}
