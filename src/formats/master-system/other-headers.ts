/** The two headers that may lie at $7FE0: homebrew's SDSC tag, and Codemasters' own. */
import { hasText, viewOf } from '../bytes.js';
import { hex } from '../numbers.js';
import { decodeAs } from '../text.js';

const OFFSET = 0x7fe0;
const END = 0x7ff0;
const LONGEST_TEXT = 1024;

export type SdscHeader = {
  readonly version: string;
  readonly date: string;
  readonly author: string | undefined;
  readonly title: string | undefined;
  readonly notes: string | undefined;
};

export type CodemastersHeader = {
  readonly banks: number;
  readonly date: string;
  readonly checksum: number;
};

function textAt(rom: Uint8Array, pointer: number): string | undefined {
  if (pointer === 0 || pointer === 0xffff || pointer >= rom.length) return undefined;
  const window = rom.subarray(pointer, pointer + LONGEST_TEXT);
  const bytes = window.subarray(0, window.includes(0) ? window.indexOf(0) : undefined);
  return decodeAs(bytes, 'utf-8') ?? decodeAs(bytes, 'shift_jis') ?? decodeAs(bytes, 'windows-1252');
}

export function readSdscHeader(rom: Uint8Array): SdscHeader | undefined {
  if (rom.length < END || !hasText(rom, OFFSET, 'SDSC')) return undefined;
  const [major, minor, day, month] = rom.subarray(OFFSET + 4, END);
  const word = (at: number): number => viewOf(rom).getUint16(OFFSET + at, true);
  return {
    version: `${hex(major, 1)}.${hex(minor)}`,
    date: `${hex(word(8), 4)}-${hex(month)}-${hex(day)}`,
    author: textAt(rom, word(10)),
    title: textAt(rom, word(12)),
    notes: textAt(rom, word(14)),
  };
}

/** It has no signature: it is known by a checksum followed by its negation. */
export function readCodemastersHeader(rom: Uint8Array): CodemastersHeader | undefined {
  if (rom.length < END || hasText(rom, OFFSET, 'SDSC')) return undefined;
  const [banks, day, month, year, hour, minute] = rom.subarray(OFFSET, END);
  const checksum = viewOf(rom).getUint16(OFFSET + 6, true);
  if (checksum + viewOf(rom).getUint16(OFFSET + 8, true) !== 0x10000) return undefined;
  const century = year < 0x80 ? 20 : 19;
  return { banks, date: `${century}${hex(year)}-${hex(month)}-${hex(day)} ${hex(hour)}:${hex(minute)}`, checksum };
}

/** The sum of the declared banks' words, the Sega header left out. */
export function codemastersChecksum(rom: Uint8Array, banks: number): number {
  const end = Math.min(banks * 0x4000, rom.length & ~1);
  let total = 0;
  for (let at = 0; at < end; at += 2) {
    if (at < END || at >= 0x8000) total = (total + rom[at] + (rom[at + 1] << 8)) & 0xffff;
  }
  return total;
}
