/** JEDEC fuse maps (standard 3A), as chip programmers take them. Test vectors are passed over. */
import { asciiBytes, latin1 } from './bytes.js';
import { InputError } from './errors.js';
import { type ByteSource, readWhole } from './files.js';
import { hex } from './numbers.js';

const STX = '\x02';
const ETX = '\x03';
const FUSES_A_LINE = 32;
const LARGEST_FILE = 1 << 20;
const MOST_FUSES = 1 << 20;

/** The fuses as bytes, the lowest number in bit 0, added up. */
export function fuseChecksum(fuses: Uint8Array): number {
  return fuses.reduce((sum, fuse, number) => sum + (fuse << (number & 7)), 0) & 0xffff;
}

/** Every byte from STX to ETX added up, line ends too. */
function transmissionChecksum(text: string): number {
  return asciiBytes(text).reduce((sum, byte) => sum + byte, 0) & 0xffff;
}

/** `heading` is free ASCII text without an asterisk. Only lines with a set fuse are listed, over a default of 0. */
export function writeJedec(heading: string, pins: number, fuses: Uint8Array): Uint8Array {
  const fields = [heading, `QP${pins}`, `QF${fuses.length}`, 'G0', 'F0'];
  for (let first = 0; first < fuses.length; first += FUSES_A_LINE) {
    const line = fuses.subarray(first, first + FUSES_A_LINE);
    if (line.includes(1)) fields.push(`L${String(first).padStart(4, '0')} ${line.join('')}`);
  }
  fields.push(`C${hex(fuseChecksum(fuses), 4)}`);
  const text = `${STX}\n${fields.map((field) => `${field}*\n`).join('')}${ETX}`;
  return asciiBytes(`${text}${hex(transmissionChecksum(text), 4)}\n`);
}

/** One byte a fuse. Both checksums are verified. */
export function readJedec(source: ByteSource): Uint8Array {
  const damaged = (problem: string): InputError => new InputError(source.name, problem);
  const text = latin1(readWhole(source, LARGEST_FILE, 'a JEDEC file'));
  const start = text.indexOf(STX);
  const end = text.indexOf(ETX, start);
  const stated = text.slice(end + 1, end + 5);
  if (start < 0 || end < 0 || !/^[\da-f]{4}$/i.test(stated)) throw damaged('it is not a whole JEDEC file');
  // By custom, 0000 means that nobody worked it out.
  if (![0, transmissionChecksum(text.slice(start, end + 1))].includes(Number.parseInt(stated, 16))) {
    throw damaged('its transmission checksum is wrong, as happens when line ends are converted');
  }

  const fields = text
    .slice(start, end)
    .split('*')
    .slice(1)
    .map((field) => field.trim());
  const fieldValue = (pattern: RegExp): string | undefined =>
    fields.map((field) => pattern.exec(field)?.[1]).find(Boolean);
  const count = Number(fieldValue(/^QF(\d+)$/));
  if (!(count <= MOST_FUSES)) throw damaged('it gives no usable count of fuses');
  const fuses = new Uint8Array(count).fill(Number(fieldValue(/^F([01])$/) ?? 0));
  for (const field of fields.filter((candidate) => candidate.startsWith('L'))) {
    const [, first, listed] = /^L(\d+)\s([01\s]*)$/.exec(field) ?? [];
    const bits = listed?.replace(/\s/g, '');
    if (!bits || Number(first) + bits.length > count) throw damaged('one of its fuse lists is malformed');
    fuses.set(Uint8Array.from(bits, Number), Number(first));
  }
  const checksum = fieldValue(/^C([\da-fA-F]{4})$/);
  if (checksum && Number.parseInt(checksum, 16) !== fuseChecksum(fuses)) throw damaged('its fuse checksum is wrong');
  return fuses;
}
