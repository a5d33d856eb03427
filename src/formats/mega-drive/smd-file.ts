/** A game as the Super Magic Drive takes it: over the cable, in one file, or in parts. */
import { padToMultiple } from '../bytes.js';
import type { MasterSystemGame } from '../master-system/game.js';
import { BLOCK_SIZE, CONTENT, withCopierHeader } from './copier-header.js';
import type { MegaDriveGame } from './game.js';
import { interleave } from './interleave.js';

export type SmdGame = MegaDriveGame | MasterSystemGame;

/** What the copier puts in each part of a split set. */
export const PART_SIZE = 512 << 10;
/** It names them `.1` to `.8`. */
export const MOST_PARTS = 8;

export interface SmdProgram {
  /** Byte 1 of the header. */
  readonly content: number;
  /** Whole blocks, in the order in which the BIOS writes them to DRAM. */
  readonly body: Uint8Array;
}

/** The last block is filled up with zeros, which leave a Mega Drive checksum as it was. */
export function smdProgram(game: SmdGame): SmdProgram {
  const padded = padToMultiple(game.image, BLOCK_SIZE);
  return game.kind === 'mega-drive-game'
    ? { content: CONTENT.m68000, body: interleave(padded) }
    : { content: CONTENT.z80, body: padded };
}

export function smdFile({ content, body }: SmdProgram): Uint8Array {
  return withCopierHeader(content, body);
}

/** `partSize` is whole blocks. */
export function smdParts({ content, body }: SmdProgram, partSize = PART_SIZE): Uint8Array[] {
  const count = Math.ceil(body.length / partSize);
  return Array.from({ length: count }, (_, index) =>
    withCopierHeader(content, body.subarray(index * partSize, (index + 1) * partSize), index < count - 1),
  );
}
