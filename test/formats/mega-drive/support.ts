import { bytesSource, folderOf, inputFile } from '../../../src/formats/files.js';
import { megaDriveFamily } from '../../../src/formats/mega-drive/family.js';

export const join = (...parts) => new Uint8Array(Buffer.concat(parts.map((part) => Buffer.from(part))));

/** A copy with `bytes` (text, or numbers) at `offset`. */
export function poke(image, offset, bytes) {
  const copy = image.slice();
  copy.set(typeof bytes === 'string' ? Buffer.from(bytes, 'latin1') : bytes, offset);
  return copy;
}

export function candidates(files, name = Object.keys(files)[0], settings = {}) {
  const sources = Object.entries(files).map(([key, bytes]) => bytesSource(key, bytes));
  const file = inputFile(bytesSource(name, files[name]), folderOf('', sources));
  return megaDriveFamily.recognise(file, settings);
}

/** Reads `name` among `files`, which must have one reading only. */
export function open(files, name, settings) {
  const found = candidates(files, name, settings);
  if (found.length !== 1) throw new Error(`readings: [${found.map(({ format }) => format)}]`);
  return found[0].decode();
}

export const openAs = (bytes, format, settings = {}) =>
  megaDriveFamily.decode(inputFile(bytesSource('x', bytes)), format, settings);

export function write(media, format, base = 'x', settings = {}) {
  const { files, findings } = megaDriveFamily.outputs.find(({ name }) => name === format).write(media, base, settings);
  return { files: Object.fromEntries(files.map((file) => [file.name, file.read(0, file.size)])), findings };
}

export const codes = ({ findings }) => findings.map(({ code }) => code);

/** Deep equality of megabytes is slow in the test runner. */
export const same = (a, b) => Buffer.compare(a, b) === 0;
