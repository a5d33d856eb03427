/** The 512 bytes that begin each file of the Super Magic Drive, and of Front Far East's other copiers. */
import { concatBytes } from '../bytes.js';
import type { ByteSource } from '../files.js';

export const COPIER_HEADER_SIZE = 512;
/** The copier counts, pages and interleaves in these. */
export const BLOCK_SIZE = 0x4000;

/** Byte 1. The documents disagree about 2: it marks either a program for the BIOS to call, or a Z80 game. */
export const CONTENT = { save: 0, z80: 1, bios: 2, m68000: 3 } as const;

/** Byte 10, which counts only behind AA BB. The Magic Card has 0 and 1. */
export const FILE_TYPE = { game: 6, save: 7 } as const;

export const OTHER_FILE_TYPES: Readonly<Record<number, string>> = {
  2: 'a PC Engine game for the Magic Griffin',
  3: 'a PC Engine save for the Magic Griffin',
  4: 'a Super NES game for the Super Wild Card or Super Magicom',
  5: 'a Super NES save for the Super Wild Card or Super Magicom',
  8: 'a Super NES real-time save for the Super Wild Card',
};

const MORE_PARTS = 0x40;

export interface CopierHeader {
  /** The length of this file's body in blocks, modulo 256. */
  readonly blocks: number;
  /** One of `CONTENT`, in a Super Magic Drive's file. */
  readonly content: number;
  /** Another part of a split set follows. */
  readonly more: boolean;
  readonly fileType?: number;
}

export function blocksIn(size: number): number {
  return Math.ceil(size / BLOCK_SIZE);
}

/** Whether the header's count suits the file's length. uCON64 leaves a last partial block out of it. */
export function countsRight(header: CopierHeader, file: ByteSource): boolean {
  const blocks = (file.size - COPIER_HEADER_SIZE) / BLOCK_SIZE;
  return [Math.floor(blocks), Math.ceil(blocks)].some((count) => count % 256 === header.blocks);
}

/**
 * Undefined unless the file begins with a header. The copier itself does not look for AA BB, and its Z80 files lack
 * it; such a header shows by being blank but for a content byte and the right length.
 */
export function readCopierHeader(file: ByteSource): CopierHeader | undefined {
  const head = file.read(0, COPIER_HEADER_SIZE);
  if (head.length < COPIER_HEADER_SIZE) return undefined;
  const header = { blocks: head[0], content: head[1], more: (head[2] & MORE_PARTS) !== 0 };
  if (head[8] === 0xaa && head[9] === 0xbb) return { ...header, fileType: head[10] };
  const program = header.content >= CONTENT.z80 && header.content <= CONTENT.m68000;
  const blank = head.subarray(3).every((byte) => byte === 0);
  return program && blank && countsRight(header, file) ? header : undefined;
}

export function copierHeader(content: number, bodySize: number, more = false): Uint8Array {
  const header = new Uint8Array(COPIER_HEADER_SIZE);
  const save = content === CONTENT.save;
  header.set([save ? 0 : blocksIn(bodySize) % 256, content, more ? MORE_PARTS : 0]);
  header.set([0xaa, 0xbb, save ? FILE_TYPE.save : FILE_TYPE.game], 8);
  return header;
}

export function withCopierHeader(content: number, body: Uint8Array, more = false): Uint8Array {
  return concatBytes([copierHeader(content, body.length, more), body]);
}
