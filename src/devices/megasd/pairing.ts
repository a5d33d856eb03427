/** Which cue sheet goes with a game. */
import { type CueSheetMedia, readCueSheet } from '../../formats/cd/family.js';
import { baseName, findFile } from '../../formats/files.js';
import type { Load } from '../device.js';

/** The sheet that the user named; otherwise the one beside the ROM under its base name, which the cartridge takes. */
export function cueFor({ game, medium }: Load): CueSheetMedia | undefined {
  if (medium.kind === 'cue-sheet') return medium;
  const file = findFile(game.file.folder, `${baseName(game.file.name)}.cue`);
  return file && readCueSheet(file);
}
