/** RIFF WAVE files: where their chunks lie and what their samples are. The samples themselves are left on disk. */
import { asciiBytes, hasText, latin1, viewOf } from './bytes.js';
import { InputError } from './errors.js';
import type { ByteSource } from './files.js';

/** The header that every player understands: RIFF, a 16-byte `fmt `, and the start of `data`. */
export const WAV_HEADER_SIZE = 44;

const CHUNK_HEADER_SIZE = 8;
const MAX_CHUNKS = 1000;
const UNKNOWN_SIZE = 0xffffffff;
const EXTENSIBLE_TAG = 0xfffe;
const ENCODINGS: Readonly<Record<number, WavFormat['encoding']>> = { 1: 'pcm', 3: 'float' };

export interface WavChunk {
  readonly id: string;
  /** Of its body, in the file. */
  readonly offset: number;
  /** As much of the body as the file holds. */
  readonly size: number;
}

export interface WavFormat {
  readonly encoding: 'pcm' | 'float' | 'other';
  /** The format tag; in an extensible header, the one inside it. */
  readonly tag: number;
  readonly extensible: boolean;
  readonly channels: number;
  readonly sampleRate: number;
  readonly bitsPerSample: number;
  /** Bytes in one sample frame. */
  readonly blockAlign: number;
}

/** Ways in which a file departs from a 44-byte header followed by samples alone. */
export type WavOddity =
  /** The samples do not start at byte 44. */
  | 'long-header'
  /** A chunk before `data` has an odd size. Several players miss the pad byte after it. */
  | 'odd-chunk'
  /** Something follows the samples. */
  | 'trailing-bytes'
  /** `data` claims more than the file holds. */
  | 'cut-off'
  /** `data` was never given its size, as when an encoder writes to a pipe. It is taken to fill the file. */
  | 'unsized'
  /** `data` ends within a sample frame. */
  | 'part-frame';

export interface Wav {
  readonly format: WavFormat;
  readonly data: WavChunk;
  /** Whole sample frames in `data`. */
  readonly frames: number;
  /** Every chunk in file order, `fmt ` and `data` among them. */
  readonly chunks: readonly WavChunk[];
  readonly oddities: readonly WavOddity[];
}

export function isWav(source: ByteSource): boolean {
  const head = source.read(0, 12);
  return ['RIFF', 'RF64', 'RIFX'].some((magic) => hasText(head, 0, magic)) && hasText(head, 8, 'WAVE');
}

/** Throws an `InputError` unless the file has a format and samples. */
export function readWav(source: ByteSource): Wav {
  if (!isWav(source)) throw new InputError(source.name, 'it is not a WAV file');
  const damaged = (problem: string): InputError => new InputError(source.name, problem, 'Export it again as a PCM WAV');
  if (hasText(source.read(0, 4), 0, 'RIFX')) throw damaged('it is a big-endian (RIFX) WAV file');

  const oddities = new Set<WavOddity>();
  const chunks = readChunks(source, oddities);
  const formatChunk = chunks.find((chunk) => chunk.id === 'fmt ');
  const data = chunks.find((chunk) => chunk.id === 'data');
  if (!formatChunk || formatChunk.size < 16) throw damaged('its WAV header is cut off or has no format chunk');
  if (!data) throw damaged('it is a WAV file with no data chunk');
  const format = readFormat(source.read(formatChunk.offset, Math.min(formatChunk.size, 40)));
  if (!format.channels || !format.sampleRate || !format.blockAlign) {
    throw damaged('its WAV header gives zero for the channels, the rate or the size of a sample');
  }

  if (data.offset !== WAV_HEADER_SIZE) oddities.add('long-header');
  if (chunks.some((chunk) => chunk.offset < data.offset && chunk.size % 2 === 1)) oddities.add('odd-chunk');
  if (source.size > data.offset + data.size + ((data.offset | data.size) & 1)) oddities.add('trailing-bytes');
  if (data.size % format.blockAlign !== 0) oddities.add('part-frame');
  return { format, data, frames: Math.floor(data.size / format.blockAlign), chunks, oddities: [...oddities] };
}

/** The size in the RIFF header is wrong too often to use, so the walk goes on for as long as it finds chunks. */
function readChunks(source: ByteSource, oddities: Set<WavOddity>): WavChunk[] {
  const chunks: WavChunk[] = [];
  let next = chunkAt(source, 12);
  while (next && chunks.length < MAX_CHUNKS) {
    const { id, offset } = next;
    const room = source.size - offset;
    let size = next.size;
    if (id === 'data') {
      if (size === UNKNOWN_SIZE) size = longDataSize(source, chunks) ?? size;
      const empty = size === 0 && room > 0 && (chunkAt(source, offset)?.size ?? Infinity) > room;
      // Streaming encoders write zero, or a size at or just under a 31- or 32-bit limit.
      if (empty || (size > room && size >= 0x7fff0000)) {
        oddities.add('unsized');
        size = room;
      } else if (size > room) oddities.add('cut-off');
    }
    size = Math.min(size, room);
    chunks.push({ id, offset, size });
    // An odd size should be followed by a pad byte, which some writers leave out.
    const end = offset + size;
    const padded = size % 2 === 1 && source.read(end, 1)[0] === 0;
    next = padded || size % 2 === 0 ? chunkAt(source, end + (size % 2)) : unpaddedChunkAt(source, end);
  }
  return chunks;
}

function chunkAt(source: ByteSource, at: number): WavChunk | undefined {
  const header = source.read(at, CHUNK_HEADER_SIZE);
  const id = latin1(header.subarray(0, 4));
  if (header.length < CHUNK_HEADER_SIZE || !/^\w[ -~]{3}$/.test(id)) return undefined;
  return { id, offset: at + CHUNK_HEADER_SIZE, size: viewOf(header).getUint32(4, true) };
}

/** The byte at `at` is either a pad that is not zero, or the first letter of the next chunk. */
function unpaddedChunkAt(source: ByteSource, at: number): WavChunk | undefined {
  const readings = [chunkAt(source, at + 1), chunkAt(source, at)];
  return readings.find((chunk) => chunk && (chunk.id === 'data' || chunk.offset + chunk.size <= source.size));
}

/** RF64 keeps the size of `data` in its `ds64` chunk, as 64 bits. */
function longDataSize(source: ByteSource, chunks: readonly WavChunk[]): number | undefined {
  const sizes = chunks.find((chunk) => chunk.id === 'ds64' && chunk.size >= 16);
  return sizes && Number(viewOf(source.read(sizes.offset + 8, 8)).getBigUint64(0, true));
}

function readFormat(bytes: Uint8Array): WavFormat {
  const view = viewOf(bytes);
  const extensible = view.getUint16(0, true) === EXTENSIBLE_TAG && bytes.length >= 26;
  const tag = view.getUint16(extensible ? 24 : 0, true);
  return {
    encoding: ENCODINGS[tag] ?? 'other',
    tag,
    extensible,
    channels: view.getUint16(2, true),
    sampleRate: view.getUint32(4, true),
    blockAlign: view.getUint16(12, true),
    bitsPerSample: view.getUint16(14, true),
  };
}

/** 44.1 kHz, 16-bit, stereo PCM. */
export function isCdQuality({ encoding, channels, sampleRate, bitsPerSample }: WavFormat): boolean {
  return encoding === 'pcm' && channels === 2 && sampleRate === 44100 && bitsPerSample === 16;
}

/** "48000 Hz, 24-bit, stereo". */
export function describeWavFormat({ encoding, tag, channels, sampleRate, bitsPerSample }: WavFormat): string {
  const depth = { pcm: `${bitsPerSample}-bit`, float: `${bitsPerSample}-bit float`, other: `encoding ${tag}` };
  return `${sampleRate} Hz, ${depth[encoding]}, ${['mono', 'stereo'][channels - 1] ?? `${channels} channels`}`;
}

/** The 44 bytes that go before `sampleFrames` of 44.1 kHz 16-bit stereo. Sizes past 4 GiB are marked unknown. */
export function wavHeader(sampleFrames: number): Uint8Array {
  const header = new Uint8Array(WAV_HEADER_SIZE);
  const view = viewOf(header);
  header.set(asciiBytes('RIFF'), 0);
  view.setUint32(4, Math.min(WAV_HEADER_SIZE - CHUNK_HEADER_SIZE + sampleFrames * 4, UNKNOWN_SIZE), true);
  header.set(asciiBytes('WAVEfmt '), 8);
  view.setUint32(16, 16, true);
  view.setUint16(20, 1, true);
  view.setUint16(22, 2, true);
  view.setUint32(24, 44100, true);
  view.setUint32(28, 44100 * 4, true);
  view.setUint16(32, 4, true);
  view.setUint16(34, 16, true);
  header.set(asciiBytes('data'), 36);
  view.setUint32(40, Math.min(sampleFrames * 4, UNKNOWN_SIZE), true);
  return header;
}
