/**
 * Finds a place in a FLAC file by bisection, so that each track of an album is decoded without those before it.
 * It reads the numbers in block headers, as many files have no seek table. Blocks of varying size are not searched.
 */
import { viewOf } from '../bytes.js';
import type { ByteSource } from '../files.js';

/** The search stops this close, and looks this far for two headers. */
const WINDOW = 64 << 10;
const LONGEST_HEADER = 16;
/** By their codes in a header's third byte: how many more bytes give the block's size, and its rate. */
const SIZE_BYTES: Readonly<Record<number, number | undefined>> = { 6: 1, 7: 2 };
const RATE_BYTES: Readonly<Record<number, number | undefined>> = { 12: 1, 13: 2, 14: 2 };

/** A byte at which decoding can begin or end, and the sample frame that lies there. */
export interface Boundary {
  readonly at: number;
  readonly frame: number;
}

function crc8(bytes: Uint8Array): number {
  let crc = 0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x80 ? 0x07 : 0)) & 0xff;
  }
  return crc;
}

/** The number of the block, if `header` opens one. It is coded as UTF-8 codes a character. */
function blockNumber(header: Uint8Array): number | undefined {
  if (header.length < LONGEST_HEADER || header[1] !== 0xf8) return undefined;
  const ones = Math.clz32(~(header[4] << 24));
  if (ones === 1 || ones > 6) return undefined;
  const end = 4 + Math.max(1, ones);
  const length = end + (SIZE_BYTES[header[2] >> 4] ?? 0) + (RATE_BYTES[header[2] & 15] ?? 0);
  if (crc8(header.subarray(0, length)) !== header[length]) return undefined;
  return header.subarray(5, end).reduce((number, byte) => number * 64 + (byte & 0x3f), header[4] & (0x7f >> ones));
}

/** Samples can look like a header, so one counts only if the next has the next number. */
function blockFrom(source: ByteSource, from: number, blockSize: number): Boundary | undefined {
  const bytes = source.read(from, WINDOW);
  let last: { readonly at: number; readonly number: number } | undefined;
  for (let at = bytes.indexOf(0xff); at >= 0; at = bytes.indexOf(0xff, at + 1)) {
    const number = blockNumber(bytes.subarray(at, at + LONGEST_HEADER));
    if (number === undefined) continue;
    if (last?.number === number - 1) return { at: from + last.at, frame: last.number * blockSize };
    last = { at, number };
  }
  return undefined;
}

/** A boundary at or before `frame`, and one after it unless the file ends first. `offset` is that of "fLaC". */
export function flacBoundaries(
  source: ByteSource,
  offset: number,
  frame: number,
): { before: Boundary; after?: Boundary } {
  const blockSize = viewOf(source.read(offset + 8, 2)).getUint16(0);
  let before: Boundary = { at: offset, frame: 0 };
  let after: Boundary | undefined;
  for (let low = offset, high = source.size; high - low > WINDOW; ) {
    const middle = Math.floor((low + high) / 2);
    const block = blockFrom(source, middle, blockSize);
    if (block && block.frame <= frame) [before, low] = [block, middle];
    else [after, high] = [block ?? after, middle];
  }
  return { before, after };
}
