// The synthetic inputs that uCON64's reference conversions and transcripts were made from.
import { createHash } from 'node:crypto';
import { sharedBytes } from './needs.js';

export const sha1 = (bytes) => createHash('sha1').update(bytes).digest('hex');

export const reference = (name) => sharedBytes(`data/ucon64/${name}`);
export const referenceJson = (name) => JSON.parse(new TextDecoder().decode(reference(name)));

export function fill(size, seed) {
  const bytes = new Uint8Array(size);
  for (let i = 0; i < size; i++) bytes[i] = (Math.imul(i + 1, 0x9e3779b1) >>> 24) ^ seed;
  return bytes;
}

const HEADER = [
  'SEGA MEGA DRIVE (C)TEST 2000.JAN',
  'CARTWRIGHT TEST'.padEnd(48).repeat(2),
  'GM 00000000-00\0\0J'.padEnd(32),
  '\0\0\0\0\0\0\0\0\0\xff\0\0\0\xff\xff\xff',
  'RA\xf8\x20\0\x20\0\x01\0\x20\x3f\xff'.padEnd(64),
  'JUE'.padEnd(16),
].join('');

/** Noise under a valid Mega Drive header. */
export function noiseRom(size) {
  const rom = Buffer.from(fill(size, 0).buffer);
  rom.write(HEADER, 0x100, 'latin1');
  rom.writeUInt32BE(size - 1, 0x1a4);
  let sum = 0;
  for (let at = 0x200; at < size; at++) sum += at & 1 ? rom[at] : rom[at] << 8;
  rom.writeUInt16BE(sum % 0x10000, 0x18e);
  return new Uint8Array(rom);
}
