/** What an audio file says about itself: Vorbis comments, ID3v2 frames, a sampler chunk, and the loop in them. */
import { hasText, latin1, viewOf } from '../bytes.js';
import { InputError } from '../errors.js';
import type { ByteSource } from '../files.js';

/** Values by name, in upper case and without underscores or spaces: LOOP_START is LOOPSTART. */
export type Tags = Map<string, string>;

/** A loop that a file carries, in its own frames. */
export interface LoopMarks {
  readonly start: number;
  /** The first frame that is not played; absent for the end of the file. */
  readonly end?: number;
  /** Where it was found: "smpl chunk". */
  readonly origin: string;
}

/** Longer values are pictures and lyrics. */
const MAX_VALUE = 1024;
const ID3_HEADER_SIZE = 10;
const MAX_ID3_FRAMES = 1000;

function addTag(tags: Tags, name: string, value: string): void {
  const key = name.toUpperCase().replace(/[_\s]/g, '');
  if (value.trim() !== '' && !tags.has(key)) tags.set(key, value.trim());
}

/** `bytes` starts at the vendor string. */
export function readVorbisComments(bytes: Uint8Array, tags: Tags): void {
  const view = viewOf(bytes);
  if (bytes.length < 4) return;
  let at = view.getUint32(0, true) + 8;
  for (let left = at <= bytes.length ? view.getUint32(at - 4, true) : 0; left > 0 && at + 4 <= bytes.length; left--) {
    const size = view.getUint32(at, true);
    const comment = size <= MAX_VALUE ? new TextDecoder().decode(bytes.subarray(at + 4, at + 4 + size)) : '';
    const equals = comment.indexOf('=');
    if (equals > 0) addTag(tags, comment.slice(0, equals), comment.slice(equals + 1));
    at += 4 + size;
  }
}

const bigEndian = (bytes: Uint8Array, bits: number): number =>
  bytes.reduce((value, byte) => value * 2 ** bits + (byte % 2 ** bits), 0);

/** The strings of a text frame, whose first byte names their encoding. */
function id3Strings(body: Uint8Array): string[] {
  const text = body.subarray(1);
  const wide = body[0] === 2 || text[0] === 0xfe ? 'utf-16be' : 'utf-16le';
  const decoded = body[0] === 0 ? latin1(text) : new TextDecoder(body[0] === 3 ? 'utf-8' : wide).decode(text);
  return decoded.replaceAll('\ufeff', '').split('\0');
}

/** Reads the ID3v2 tag at `offset`, if there is one, and returns the offset after it. */
export function readId3(source: ByteSource, offset: number, tags: Tags): number {
  const header = source.read(offset, ID3_HEADER_SIZE + 4);
  if (header.length < ID3_HEADER_SIZE || !hasText(header, 0, 'ID3')) return offset;
  const [version, , flags] = header.subarray(3);
  const end = offset + ID3_HEADER_SIZE + bigEndian(header.subarray(6, 10), 7);
  // Version 2.2 has three letters and three bytes of size; 2.4 counts sizes in seven bits a byte.
  const [field, frameHeader] = version === 2 ? [3, 6] : [4, 10];
  const sizeBits = version === 4 ? 7 : 8;
  const extended = flags & 0x40 ? bigEndian(header.subarray(10), sizeBits) + (version === 3 ? 4 : 0) : 0;
  let at = offset + ID3_HEADER_SIZE + extended;
  for (let count = 0; at + frameHeader <= end && count < MAX_ID3_FRAMES; count++) {
    const frame = source.read(at, frameHeader);
    const id = latin1(frame.subarray(0, field));
    const size = bigEndian(frame.subarray(field, field * 2), sizeBits);
    if (!/^\w+$/.test(id)) break;
    if (size <= MAX_VALUE && ['TIT2', 'TT2', 'TXXX', 'TXX'].includes(id)) {
      const [first, second = ''] = id3Strings(source.read(at + frameHeader, size));
      if (id.startsWith('TXX')) addTag(tags, first, second);
      else addTag(tags, 'TITLE', first);
    }
    at += frameHeader + size;
  }
  return end + (flags & 0x10 ? ID3_HEADER_SIZE : 0);
}

/** The first loop in the body of a RIFF `smpl` chunk, which gives the last frame that is played. */
export function samplerLoop(name: string, body: Uint8Array): LoopMarks | undefined {
  const view = viewOf(body);
  if (body.length < 52 || view.getUint32(28, true) === 0) return undefined;
  if (view.getUint32(40, true) !== 0) {
    throw new InputError(name, 'its smpl chunk asks for a loop that plays backwards', 'Make it a forward loop');
  }
  const last = view.getUint32(48, true);
  return { start: view.getUint32(44, true), ...(last > 0 && { end: last + 1 }), origin: 'smpl chunk' };
}

/** Seconds from `12.5`, `1:02.5` or `0:01:02.5`. */
export function parseClock(text: string): number | undefined {
  if (!/^(?:\d+:){0,2}(?:\d+\.?\d*|\.\d+)$/.test(text)) return undefined;
  return text.split(':').reduce((seconds, part) => seconds * 60 + Number(part), 0);
}

/** LOOPSTART with LOOPLENGTH or LOOPEND. A whole number counts frames; one with a colon or a point is a time. */
export function taggedLoop(name: string, tags: Tags, rate: number): LoopMarks | undefined {
  const [start, length, end] = ['LOOPSTART', 'LOOPLENGTH', 'LOOPEND'].map((key) => {
    const text = tags.get(key);
    if (text === undefined) return undefined;
    const value = parseClock(text);
    if (value === undefined) {
      throw new InputError(name, `its ${key} tag is "${text}", which is not a position`, 'Give it in samples');
    }
    return /^\d+$/.test(text) ? value : Math.round(value * rate);
  });
  if (start === undefined && !length && !end) return undefined;
  const stop = length ? (start ?? 0) + length : end;
  return { start: start ?? 0, ...(stop ? { end: stop } : {}), origin: 'tags' };
}
