// Famicom files laid out byte by byte from the formats' descriptions, with none of our writers.
import { fill } from './ucon64.js';

export const KIB = 1024;

/** `flags` is the low nibble of byte 6. A `submapper` makes the header NES 2.0. */
export function inesFile({ mapper, submapper, flags = 0, trainer, prg, chr = [] }) {
  const header = Buffer.alloc(16);
  header.write('NES\x1a');
  header.set([prg.length / 0x4000, chr.length / 0x2000, (mapper << 4) | flags | (trainer ? 4 : 0), mapper & 0xf0], 4);
  if (submapper !== undefined) header.set([header[7] | 8, submapper << 4, 0, 7, chr.length > 0 ? 0 : 7], 7);
  return Buffer.concat([header, trainer ?? [], prg, chr].map((part) => Buffer.from(part)));
}

/** The input of uCON64's reference conversions. */
export function noiseInes(mapper, prgKib, chrKib, flags = 0, submapper = undefined) {
  const start = flags & 4 ? 512 : 0;
  const body = fill(start + (prgKib + chrKib) * KIB, 3);
  const [trainer, prg, chr] = [
    body.subarray(0, start),
    body.subarray(start, start + prgKib * KIB),
    body.subarray(start + prgKib * KIB),
  ];
  return inesFile({ mapper, submapper, flags, trainer: start ? trainer : undefined, prg, chr });
}

export function ffeFile(doctorHeader, ...parts) {
  const header = Buffer.alloc(512);
  header.set(doctorHeader);
  header.set([0xaa, 0xbb], 8);
  return Buffer.concat([header, ...parts.map((part) => Buffer.from(part))]);
}

/** `count` banks, each filled with its own number, counted from `first`. */
export const numberedBanks = (count, size, first = 0) =>
  Buffer.concat(Array.from({ length: count }, (_, bank) => Buffer.alloc(size, first + bank)));

export const hexOf = (bytes) => Buffer.from(bytes).toString('hex');
export const same = (a, b) => Buffer.from(a).equals(Buffer.from(b));
