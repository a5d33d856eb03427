// WAV files and discs for tests, built byte by byte without the code under test.
import { bytesSource, folderOf, inputFile } from '../../src/formats/files.js';

const u32 = (value) => Buffer.from(Uint32Array.of(value).buffer);

/** With its pad byte, if the body's size is odd. */
export const chunk = (id, body, size = body.length) =>
  Buffer.concat([Buffer.from(id), u32(size), Buffer.from(body), Buffer.alloc(body.length % 2)]);

export function formatChunk({ rate = 44100, channels = 2, bits = 16, tag = 1 } = {}) {
  const block = (channels * bits) / 8;
  const words = (...values) => Buffer.from(Uint16Array.from(values).buffer);
  return chunk('fmt ', Buffer.concat([words(tag, channels), u32(rate), u32(rate * block), words(block, bits)]));
}

export const riff = (...chunks) => chunk('RIFF', Buffer.concat([Buffer.from('WAVE'), ...chunks]));
export const rawOf = (samples) => Buffer.from(samples.buffer, samples.byteOffset, samples.byteLength);
export const wavOf = (samples, format) => riff(formatChunk(format), chunk('data', rawOf(samples)));

/** Stereo that says where it came from: the left side counts frames from 1, and the right holds `mark`. */
export const counting = (frames, mark) =>
  Int16Array.from({ length: frames * 2 }, (_, at) => (at % 2 ? mark : ((at / 2) % 30000) + 1));

/** `files` maps paths to text or bytes. */
export const folderWith = (files) =>
  folderOf(
    'card',
    Object.entries(files).map(([name, contents]) => bytesSource(name, new Uint8Array(Buffer.from(contents)))),
  );

export const fileIn = (folder, name) => inputFile(folder.file(name), folder);

/** One entry of a sheet that has a WAV for each track. */
export const cueEntry = (number, file, ...more) =>
  [
    `FILE "${file}" WAVE`,
    `  TRACK ${String(number).padStart(2, '0')} AUDIO`,
    '    INDEX 01 00:00:00',
    ...more,
    '',
  ].join('\n');
