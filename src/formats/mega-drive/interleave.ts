/**
 * Copiers reach a 16-bit cartridge through an 8-bit processor, so they keep each block as two halves: first the bytes
 * at odd addresses, then those at even ones. (Published descriptions have the halves the other way round.)
 */
import { BLOCK_SIZE } from './copier-header.js';

/** Where the byte at `address` lies once interleaved. */
export function interleavedOffset(address: number, blockSize = BLOCK_SIZE): number {
  const within = address % blockSize;
  return address - within + (within >> 1) + (within & 1 ? 0 : blockSize >> 1);
}

/** The address of the byte at `offset` of a run of interleaved 16 KiB blocks. */
export function plainAddress(offset: number): number {
  const half = BLOCK_SIZE >> 1;
  return (offset & -BLOCK_SIZE) | ((offset & (half - 1)) << 1) | (offset & half ? 0 : 1);
}

/** Bytes after the last whole block stay as they are, which is how uCON64 leaves them. */
export function interleave(plain: Uint8Array, blockSize = BLOCK_SIZE): Uint8Array {
  const stored = new Uint8Array(plain);
  const half = blockSize >> 1;
  for (let block = 0; half > 0 && block + blockSize <= plain.length; block += blockSize) {
    for (let i = 0; i < half; i++) {
      stored[block + i] = plain[block + 2 * i + 1];
      stored[block + half + i] = plain[block + 2 * i];
    }
  }
  return stored;
}

export function deinterleave(stored: Uint8Array, blockSize = BLOCK_SIZE): Uint8Array {
  const plain = new Uint8Array(stored);
  const half = blockSize >> 1;
  for (let block = 0; half > 0 && block + blockSize <= stored.length; block += blockSize) {
    for (let i = 0; i < half; i++) {
      plain[block + 2 * i + 1] = stored[block + i];
      plain[block + 2 * i] = stored[block + half + i];
    }
  }
  return plain;
}
