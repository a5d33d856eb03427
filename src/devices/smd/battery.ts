/** The copier's save RAM, to and from a `--save` file. */
import type { ByteSource } from '../../formats/files.js';
import type { SaveLanes } from '../../formats/mega-drive/header.js';
import { deinterleave, interleave } from '../../formats/mega-drive/interleave.js';
import { encodeSave, readSave, SAVE_SPAN, saveFormatOf } from '../../formats/mega-drive/saves.js';
import type { Settings } from '../../formats/options.js';

/**
 * Fills `saveRam` from `file`, and gives the function that makes the file again: in the layout that it had, with
 * whatever lay beyond the copier's reach. A new one is the copier's own kind, and is made only once there is a save.
 */
export function connectBattery(
  saveRam: Uint8Array,
  file: ByteSource | undefined,
  lanes: SaveLanes | undefined,
  settings: Settings,
): () => Uint8Array | undefined {
  const memory = file ? readSave(file, lanes, settings) : new Uint8Array(SAVE_SPAN).fill(0xff);
  const format = file ? (saveFormatOf(file) ?? 'srm') : 'smd-save';
  saveRam.set(interleave(memory.subarray(0, saveRam.length)));
  return () => {
    if (!file && lanes === undefined && saveRam.every((byte) => byte === 0xff)) return undefined;
    memory.set(deinterleave(saveRam));
    return encodeSave(memory, format, { ...settings, 'save-lanes': settings['save-lanes'] ?? lanes }).bytes;
  };
}
