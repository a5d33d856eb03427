/** A game as the Super Magic Drive takes it: over the cable, in one file, or in parts. */
import { chipSizeFor, mirrorRom } from '../../chips/mask-rom.js';
import { padToMultiple } from '../bytes.js';
import type { MasterSystemGame } from '../master-system/game.js';
import { BLOCK_SIZE, blocksIn, CONTENT, withCopierHeader } from './copier-header.js';
import type { MegaDriveGame } from './game.js';
import { interleave } from './interleave.js';

export type SmdGame = MegaDriveGame | MasterSystemGame;

/** What the copier puts in each part of a split set. */
const PART_SIZE = 512 << 10;
/** It names them `.1` to `.8`. */
export const MOST_PARTS = 8;

export interface SmdProgram {
  /** Byte 1 of the header. */
  readonly content: number;
  /** Whole blocks, in the order in which the BIOS writes them to DRAM. */
  readonly body: Uint8Array;
}

/**
 * A last partial block is completed: for the 68000 with zeros, which leave the checksum as it was; for the Z80 with
 * what its cartridge would show there.
 */
export function smdProgram({ kind, image }: SmdGame): SmdProgram {
  if (kind === 'mega-drive-game')
    return { content: CONTENT.m68000, body: interleave(padToMultiple(image, BLOCK_SIZE)) };
  const size = blocksIn(image.length) * BLOCK_SIZE;
  return { content: CONTENT.z80, body: mirrorRom(image, chipSizeFor(size)).subarray(0, size) };
}

export function smdFile({ content, body }: SmdProgram): Uint8Array {
  return withCopierHeader(content, body);
}

/** `size` is what each part holds, in whole blocks. */
export function smdParts({ content, body }: SmdProgram, size = PART_SIZE): Uint8Array[] {
  const count = Math.ceil(body.length / size);
  return Array.from({ length: count }, (_, index) =>
    withCopierHeader(content, body.subarray(index * size, (index + 1) * size), index < count - 1),
  );
}
