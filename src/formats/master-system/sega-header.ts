/** The 16-byte "TMR SEGA" header, and the rule by which the export BIOS (version 1.3) accepts a game. */
import { chipSizeFor, mirrorRom } from '../../chips/mask-rom.js';
import { hasText } from '../bytes.js';
import { hex } from '../numbers.js';

export const SIGNATURE = 'TMR SEGA';
export const HEADER_SIZE = 16;
/** In the order that the BIOS looks. */
export const HEADER_OFFSETS: readonly number[] = [0x7ff0, 0x3ff0, 0x1ff0];
export const CHECKSUM_FIELD = 0x0a;
export const REGION_AND_SIZE_FIELD = 0x0f;

export const REGION_JAPAN = 3;
export const REGION_EXPORT = 4;

export const REGION_NAMES: Readonly<Record<number, string | undefined>> = {
  [REGION_JAPAN]: 'Master System, Japan',
  [REGION_EXPORT]: 'Master System, export',
  5: 'Game Gear, Japan',
  6: 'Game Gear, export',
  7: 'Game Gear, international',
};

/** KiB summed, by size code. */
export const SUMMED_KIB: Readonly<Record<number, number | undefined>> = {
  10: 8,
  11: 16,
  12: 32,
  13: 48,
  14: 64,
  15: 128,
  0: 256,
  1: 512,
  2: 1024,
};

export interface SegaHeader {
  readonly offset: number;
  readonly checksum: number;
  readonly productCode: string;
  readonly version: number;
  readonly regionCode: number;
  readonly sizeCode: number;
}

/** The header that the BIOS would find first in `rom`. */
export function readSegaHeader(rom: Uint8Array): SegaHeader | undefined {
  const offset = HEADER_OFFSETS.find((at) => at + HEADER_SIZE <= rom.length && hasText(rom, at, SIGNATURE));
  if (offset === undefined) return undefined;
  const [sumLow, sumHigh, productLow, productHigh, version, codes] = rom.subarray(offset + CHECKSUM_FIELD);
  return {
    offset,
    checksum: sumLow | (sumHigh << 8),
    productCode: `${version >> 4 || ''}${hex(productHigh)}${hex(productLow)}`,
    version: version & 15,
    regionCode: codes >> 4,
    sizeCode: codes & 15,
  };
}

function sum(bytes: Uint8Array): number {
  let total = 0;
  for (let at = 0; at < bytes.length; at++) total += bytes[at];
  return total;
}

/** What the BIOS adds up for `sizeCode`, whatever the image's length. Undefined for a code that it does not know. */
export function biosChecksum(image: Uint8Array, sizeCode: number): number | undefined {
  const kib = SUMMED_KIB[sizeCode];
  if (kib === undefined) return undefined;
  const end = kib << 10;
  const rom = end <= image.length ? image : mirrorRom(image, chipSizeFor(end));
  // Up to 48 KiB it is one range, which stops short of its last 16 bytes. Beyond that, only $7FF0-$7FFF is left out.
  if (kib <= 48) return sum(rom.subarray(0, end - HEADER_SIZE)) & 0xffff;
  return (sum(rom.subarray(0, 0x7ff0)) + sum(rom.subarray(0x8000, end))) & 0xffff;
}

/** Why the export BIOS would not start `image`; undefined if it would. */
export function biosObjection(image: Uint8Array, header = readSegaHeader(image)): string | undefined {
  if (!header) return `it has no "${SIGNATURE}" header`;
  if (header.regionCode !== REGION_EXPORT) {
    return `its header's region is ${header.regionCode} (${REGION_NAMES[header.regionCode] ?? 'unknown'}), not ${REGION_EXPORT}`;
  }
  const computed = biosChecksum(image, header.sizeCode);
  if (computed === undefined) return `its header's size code, $${hex(header.sizeCode, 1)}, is undefined`;
  if (computed === header.checksum) return undefined;
  return `its header's checksum is $${hex(header.checksum, 4)}, and the bytes add up to $${hex(computed, 4)}`;
}
