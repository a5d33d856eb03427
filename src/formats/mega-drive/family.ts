/** Mega Drive games. */
import type { FormatFamily } from '../family.js';
import { type InputFile, readWhole } from '../files.js';
import { MAX_ROM_SIZE, type MegaDriveGame, megaDriveGame } from './game.js';
import { HEADER_END, hasSignature } from './header.js';

export type MegaDriveMedia = MegaDriveGame;

function decode(file: InputFile): MegaDriveGame {
  return megaDriveGame(file, readWhole(file, MAX_ROM_SIZE, 'a Mega Drive game'));
}

export const megaDriveFamily: FormatFamily = {
  formats: ['md'],
  recognise: (file) =>
    hasSignature(file.read(0, HEADER_END)) ? [{ format: 'md', evidence: 'signature', decode: () => decode(file) }] : [],
  decode,
};
