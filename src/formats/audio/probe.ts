/** What an audio file is, judged by content and from its headers alone. No decoder is loaded. */
import { concatBytes, hasText, viewOf } from '../bytes.js';
import { InputError } from '../errors.js';
import type { ByteSource } from '../files.js';
import { foreignFile } from '../foreign.js';
import { describeWavFormat, isWav, readWav } from '../wav.js';
import { findStream } from './mpeg.js';
import { cdLayout, isCoding, type PcmLayout } from './pcm.js';
import { type LoopMarks, readId3, readVorbisComments, samplerLoop, type Tags, taggedLoop } from './tags.js';

export type Codec = 'flac' | 'vorbis' | 'mp3';

export interface AudioInfo {
  readonly format: 'wav' | 'msu-1' | 'raw' | Codec;
  readonly rate: number;
  readonly channels: number;
  /** Absent where only decoding can tell. */
  readonly frames?: number;
  /** Where the audio starts, after any ID3 tag. */
  readonly offset: number;
  /** Absent from a compressed file. */
  readonly pcm?: PcmLayout;
  readonly title?: string;
  readonly loop?: LoopMarks;
}

const MIN_RATE = 4000;
const MAX_RATE = 768_000;
const MAX_HEADER_BLOCKS = 1000;
/** A comment block may hold the cover picture. */
const MAX_COMMENT_SIZE = 16 << 20;
const SAMPLER_SIZE = 60;
const MSU_HEADER_SIZE = 8;
const CONVERT = 'Convert it to WAV, FLAC, Ogg Vorbis or MP3';
export const RECOPY = 'Copy or export it again';

const FOREIGN = [
  [0, 'FORM', 'an AIFF file'],
  [4, 'ftyp', 'an MP4 or M4A file'],
  [0, '\x30\x26\xb2\x75', 'a Windows Media file'],
  [0, 'MThd', 'a MIDI score, not a recording'],
  [0, 'Vgm ', 'a VGM register log, not a recording'],
  [0, 'MAC ', "a Monkey's Audio file"],
  [0, 'wvpk', 'a WavPack file'],
  [0, '\x1a\x45\xdf\xa3', 'a WebM or Matroska file'],
] as const;

/** Throws an `InputError` for anything that cannot be made into a track. */
export function probeAudio(source: ByteSource): AudioInfo {
  if (source.size === 0) throw new InputError(source.name, 'it is empty');
  const tags: Tags = new Map();
  const info = probeContainer(source, tags);
  if (info.channels < 1 || info.channels > 2) {
    throw new InputError(source.name, `it has ${info.channels} channels`, 'Mix it down to stereo');
  }
  if (info.rate < MIN_RATE || info.rate > MAX_RATE) {
    throw new InputError(source.name, `its sample rate is ${info.rate} Hz`, `Use ${MIN_RATE} to ${MAX_RATE} Hz`);
  }
  if (info.frames === 0) throw new InputError(source.name, 'it holds no samples');
  return { ...info, title: tags.get('TITLE'), loop: info.loop ?? taggedLoop(source.name, tags, info.rate) };
}

export const isMsu = (source: ByteSource): boolean => hasText(source.read(0, 4), 0, 'MSU1');

/** A header alone is how an MSU-1 pack silences a track. */
export const isEmptyMsu = (source: ByteSource): boolean => source.size === MSU_HEADER_SIZE && isMsu(source);

/** Headerless CD audio, as in the BIN of a cue sheet. */
export function rawAudio(source: ByteSource, bigEndian: boolean): AudioInfo {
  return uncompressed('raw', cdLayout(source, 0, bigEndian ? 'pcm16be' : 'pcm16'));
}

function uncompressed(format: AudioInfo['format'], pcm: PcmLayout, loop?: LoopMarks): AudioInfo {
  return { format, rate: pcm.rate, channels: pcm.channels, frames: pcm.frames, offset: pcm.offset, pcm, loop };
}

function probeContainer(source: ByteSource, tags: Tags): AudioInfo {
  if (isWav(source)) return probeWav(source, tags);
  const offset = readId3(source, 0, tags);
  const head = source.read(offset, 16384);
  if (isMsu(source) && head.length >= MSU_HEADER_SIZE) {
    // A jingle has a loop point of 0 too, so that value says nothing.
    const start = viewOf(head).getUint32(4, true);
    return uncompressed(
      'msu-1',
      cdLayout(source, MSU_HEADER_SIZE),
      start ? { start, origin: 'MSU-1 header' } : undefined,
    );
  }
  if (hasText(head, 0, 'fLaC')) return probeFlac(source, offset, tags);
  if (hasText(head, 0, 'OggS')) return probeOgg(source, offset, tags);
  const foreign = FOREIGN.find(([at, magic]) => hasText(head, at, magic));
  if (foreign) throw new InputError(source.name, `it is ${foreign[2]}`, CONVERT);
  const other = foreignFile(source.name, head);
  if (other && !other.companion) throw other;
  const stream = findStream(head);
  if (stream) return { format: 'mp3', rate: stream.frame.rate, channels: 2, offset: offset + stream.at };
  throw new InputError(source.name, 'it is not WAV, FLAC, Ogg Vorbis, MP3 or MSU-1 audio', CONVERT);
}

function probeWav(source: ByteSource, tags: Tags): AudioInfo {
  const { format, data, frames, chunks, oddities } = readWav(source);
  // A 20-bit sample lies at the top of its three bytes, so only the container's size matters.
  const coding = `${format.encoding}${(format.blockAlign / format.channels) * 8}`;
  if (!isCoding(coding)) {
    throw new InputError(source.name, `it is a compressed WAV (${describeWavFormat(format)})`, 'Export it as PCM');
  }
  if (oddities.includes('cut-off')) throw new InputError(source.name, 'it is cut off before its samples end', RECOPY);
  const id3 = chunks.find((chunk) => chunk.id.toLowerCase() === 'id3 ');
  if (id3) readId3(source, id3.offset, tags);
  const sampler = chunks.find((chunk) => chunk.id === 'smpl');
  const loop = sampler && samplerLoop(source.name, source.read(sampler.offset, Math.min(sampler.size, SAMPLER_SIZE)));
  const layout = { coding, channels: format.channels, rate: format.sampleRate, offset: data.offset, frames };
  return uncompressed('wav', layout, loop);
}

const FLAC_BLOCKS = { application: 2, comments: 4 };

/** From the STREAMINFO block, which is always the first. `offset` is that of "fLaC". */
export function flacStream(
  source: ByteSource,
  offset: number,
): Pick<AudioInfo, 'rate' | 'channels' | 'frames'> & { bits: number } {
  const bytes = source.read(offset + 18, 8);
  if (bytes.length < 8) throw new InputError(source.name, 'its FLAC header is cut off', RECOPY);
  const packed = viewOf(bytes).getUint32(0);
  const frames = (packed & 15) * 2 ** 32 + viewOf(bytes).getUint32(4);
  return {
    rate: packed >>> 12,
    channels: ((packed >> 9) & 7) + 1,
    bits: ((packed >> 4) & 31) + 1,
    frames: frames || undefined,
  };
}

function probeFlac(source: ByteSource, offset: number, tags: Tags): AudioInfo {
  const { rate, channels, frames } = flacStream(source, offset);
  let loop: LoopMarks | undefined;
  for (let at = offset + 4, last = false, count = 0; !last && count < MAX_HEADER_BLOCKS; count++) {
    const header = source.read(at, 12 + SAMPLER_SIZE + 4);
    if (header.length < 4) throw new InputError(source.name, 'its FLAC header is cut off', RECOPY);
    const type = header[0] & 0x7f;
    const size = viewOf(header).getUint32(0) & 0xffffff;
    if (type === FLAC_BLOCKS.comments) readVorbisComments(source.read(at + 4, size), tags);
    // `flac --keep-foreign-metadata` stores each chunk of the WAV in a block of its own.
    if (type === FLAC_BLOCKS.application && hasText(header, 4, 'riffsmpl')) {
      loop = samplerLoop(source.name, header.subarray(16, 4 + size));
    }
    last = header[0] >= 0x80;
    at += 4 + size;
  }
  return { format: 'flac', rate, channels, frames, offset, loop };
}

const OGG_PAGE_HEADER_SIZE = 27;
const MAX_OGG_PAGE_SIZE = OGG_PAGE_HEADER_SIZE + 255 + 255 * 255;

interface OggPage {
  readonly body: number;
  readonly end: number;
  /** Whether a packet ends in it. */
  readonly closes: boolean;
}

function oggPage(bytes: Uint8Array, at: number): OggPage | undefined {
  if (!hasText(bytes, at, 'OggS') || at + OGG_PAGE_HEADER_SIZE > bytes.length) return undefined;
  const body = at + OGG_PAGE_HEADER_SIZE + bytes[at + 26];
  const lacing = bytes.subarray(at + OGG_PAGE_HEADER_SIZE, body);
  const end = lacing.reduce((sum, size) => sum + size, body);
  return end <= bytes.length ? { body, end, closes: lacing.some((size) => size < 255) } : undefined;
}

/** The first header fills the first page; the comments start the second, and may go on for many. */
function oggHeaders(source: ByteSource, offset: number): Uint8Array[] {
  const bodies: Uint8Array[] = [];
  for (let at = offset; at < offset + MAX_COMMENT_SIZE && bodies.length < MAX_HEADER_BLOCKS * 4; ) {
    const bytes = source.read(at, MAX_OGG_PAGE_SIZE);
    const page = oggPage(bytes, 0);
    if (!page) break;
    if (bodies.push(bytes.slice(page.body, page.end)) > 1 && page.closes) break;
    at += page.end;
  }
  return [bodies[0] ?? new Uint8Array(0), concatBytes(bodies.slice(1))];
}

function probeOgg(source: ByteSource, offset: number, tags: Tags): AudioInfo {
  const [identity, comments] = oggHeaders(source, offset);
  if (identity.length < 16) throw new InputError(source.name, 'its Ogg header is cut off', RECOPY);
  if (!hasText(identity, 0, '\x01vorbis')) {
    const held = hasText(identity, 0, 'OpusHead') ? 'Opus' : 'something other than Vorbis';
    throw new InputError(source.name, `it is an Ogg file that holds ${held}`, CONVERT);
  }
  if (hasText(comments, 0, '\x03vorbis')) readVorbisComments(comments.subarray(7), tags);
  const tail = source.read(Math.max(0, source.size - MAX_OGG_PAGE_SIZE * 2), MAX_OGG_PAGE_SIZE * 2);
  let at = tail.length;
  while (at >= 0 && !oggPage(tail, at)) at--;
  const endOfStream = at >= 0 && tail[at + 5] & 4;
  if (!endOfStream) throw new InputError(source.name, 'it is cut off before its Ogg stream ends', RECOPY);
  if (viewOf(tail).getUint32(at + 14, true) !== viewOf(source.read(offset, 18)).getUint32(14, true)) {
    throw new InputError(source.name, 'it is several Ogg streams in a chain', 'Export it again as one');
  }
  const frames = Number(viewOf(tail).getBigUint64(at + 6, true));
  return { format: 'vorbis', rate: viewOf(identity).getUint32(12, true), channels: identity[11], frames, offset };
}
