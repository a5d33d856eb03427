/** 8.3 names, as a directory entry holds them and as people write them. */
import { asciiBytes } from '../bytes.js';
import { decode437 } from '../code-page-437.js';
import { baseName, extensionOf } from '../files.js';

const NOT_ALLOWED = /[^A-Z0-9!#$%&'()@^_`{}~-]/g;
/** DOS takes these for devices, whatever the extension. */
const DEVICE_NAMES = /^(CON|PRN|AUX|NUL|COM\d|LPT\d)$/;

function fit(part: string, length: number): string {
  return part.normalize('NFKD').toUpperCase().replace(NOT_ALLOWED, '').slice(0, length);
}

/** The part before the dot, from any title: "Gold Rush (E)" gives "GOLDRUSH". */
export function shortBase(title: string): string {
  const base = fit(title.replace(/\s*[([].*/, ''), 8) || fit(title, 8) || 'GAME';
  return DEVICE_NAMES.test(base) ? `${base}_` : base;
}

export function isShortName(name: string): boolean {
  const [base, extension = '', ...more] = name.toUpperCase().split('.');
  return (
    more.length === 0 && base !== '' && fit(base, 8) === base && fit(extension, 3) === extension && !name.endsWith('.')
  );
}

/** The nearest 8.3 name. */
export function shortName(name: string): string {
  if (isShortName(name)) return name.toUpperCase();
  return [shortBase(baseName(name)), fit(extensionOf(name), 3)].filter(Boolean).join('.');
}

/** `name` must be a short name. */
export function encodeName(name: string): Uint8Array {
  const [base, extension = ''] = name.toUpperCase().split('.');
  return asciiBytes(base.padEnd(8) + extension.padEnd(3));
}

/** A damaged or crafted entry may hold anything, so whatever could steer a path becomes "_". */
export function decodeName(entry: Uint8Array): string {
  const bytes = new Uint8Array(entry.subarray(0, 11));
  // E5h marks a deleted entry, so a name that begins with it is stored with 05h.
  if (bytes[0] === 0x05) bytes[0] = 0xe5;
  const [base, extension] = [bytes.subarray(0, 8), bytes.subarray(8)].map((part) =>
    decode437(part)
      .replace(/[ \0]+$/, '')
      .replace(/[\p{Cc}/\\.:*?"<>|]/gu, '_'),
  );
  return (base || '_') + (extension && `.${extension}`);
}
