/** Which cue sheet goes with a game. */
import { type CueSheetMedia, readCueSheet } from '../../formats/cd/family.js';
import { baseName, findFile, type InputFile } from '../../formats/files.js';
import type { Load } from '../device.js';

/** The sheet that the cartridge takes: the one beside the ROM under its base name. */
export function cueBeside(rom: InputFile): CueSheetMedia | undefined {
  const file = findFile(rom.folder, `${baseName(rom.name)}.cue`);
  return file && readCueSheet(file);
}

/** A sheet that the user named comes first. */
export function cueFor({ game, medium }: Load): CueSheetMedia | undefined {
  return medium.kind === 'cue-sheet' ? medium : cueBeside(game.file);
}
