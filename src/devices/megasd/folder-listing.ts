/** What command 1Eh writes into the ROM area: a count, then 64 bytes for each entry. */
import { viewOf } from '../../formats/bytes.js';
import type { Folder } from '../../formats/files.js';
import { encodeText } from '../../formats/text.js';

const MAX_ENTRIES = 1000;
const ENTRY_SIZE = 64;
/** With its terminator, a name fills all but the last byte, which holds the flags. */
const MAX_NAME = 62;
const FLAGS = { file: 0x00, folder: 0x01, parent: 0xff } as const;

/** The way up comes first, then the entries by name. The cartridge's own order is not known. */
export function folderListing(folder: Folder, hasParent: boolean): Uint8Array {
  const parent = hasParent ? [{ name: '..', kind: 'parent' } as const] : [];
  const entries = [...parent, ...folder.list()].slice(0, MAX_ENTRIES);
  const listing = new Uint8Array(2 + entries.length * ENTRY_SIZE);
  viewOf(listing).setUint16(0, entries.length);
  entries.forEach(({ name, kind }, index) => {
    const at = 2 + index * ENTRY_SIZE;
    listing.set(shortened(encodeText(name)), at);
    listing[at + ENTRY_SIZE - 1] = FLAGS[kind];
  });
  return listing;
}

/** Cut between two UTF-8 characters. */
function shortened(name: Uint8Array): Uint8Array {
  let end = MAX_NAME;
  while ((name[end] & 0xc0) === 0x80) end--;
  return name.subarray(0, end);
}
