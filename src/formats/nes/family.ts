/** Famicom files. */
import { hasText } from '../bytes.js';
import type { FormatFamily, GameBase } from '../family.js';
import { type InputFile, readWhole } from '../files.js';
import { INES_SIGNATURE, readInes } from './ines.js';
import { describeMapper, describeSizes, MAX_FILE_SIZE, type NesRom } from './rom.js';

export interface NesGame extends GameBase, NesRom {
  readonly kind: 'nes-game';
}

export type NesMedia = NesGame;

function game(file: InputFile, image: Uint8Array): NesGame {
  const { version, rom, findings } = readInes(file.name, image);
  return {
    ...rom,
    kind: 'nes-game',
    console: 'nes',
    format: version,
    file,
    summary: `Famicom game, ${describeMapper(rom)}, ${describeSizes(rom)}`,
    findings,
    image,
    facts: () => ({ mapper: rom.mapper, submapper: rom.submapper, mirroring: rom.mirroring }),
    withImage: (patched) => game(file, patched),
  };
}

const decode = (file: InputFile): NesGame => game(file, readWhole(file, MAX_FILE_SIZE, 'a Famicom game'));

export const nesFamily: FormatFamily = {
  formats: ['ines'],
  recognise: (file) =>
    hasText(file.read(0, 4), 0, INES_SIGNATURE)
      ? [{ format: 'ines', evidence: 'signature', decode: () => decode(file) }]
      : [],
  decode,
};
