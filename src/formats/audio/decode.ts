/** From an audio file to a `Sound`. Each decoder is WebAssembly, and is loaded only when a file needs it. */
import { InputError } from '../errors.js';
import { type ByteSource, readWhole } from '../files.js';
import { type Boundary, flacBoundaries } from './flac-seek.js';
import { splitFrames } from './mpeg.js';
import { pcmSound } from './pcm.js';
import { type AudioInfo, type Codec, flacStream, RECOPY } from './probe.js';
import { FULL_SCALE, joined, type Samples, type Sound, type Span, silence, slice, soundOf } from './sound.js';

/** What is held of one compressed file: 50 minutes at 44.1 kHz, and at most 1 GiB. */
const MAX_DECODED_FRAMES = 2 ** 27;
const MAX_MP3_SIZE = 256 << 20;
/** Small, because a block of silence grows a thousandfold. */
const FEED_BYTES = 1 << 16;
const FEED_MPEG_FRAMES = 128;

interface Decoded {
  readonly channelData: readonly Float32Array[];
  readonly samplesDecoded: number;
  readonly errors: readonly unknown[];
}

interface StreamDecoder {
  readonly ready: Promise<void>;
  decode(bytes: Uint8Array): Promise<Decoded>;
  flush(): Promise<Decoded>;
  free(): void;
}

async function* feed(decoder: StreamDecoder, source: ByteSource, offset: number): AsyncGenerator<Decoded> {
  await decoder.ready;
  try {
    for (let at = offset; at < source.size; at += FEED_BYTES) yield await decoder.decode(source.read(at, FEED_BYTES));
    yield await decoder.flush();
  } finally {
    decoder.free();
  }
}

/** The decoder drops the encoder's delay and padding where a LAME tag gives them, so loop points keep their places. */
async function* feedMpeg(decoder: MpegDecoder, source: ByteSource, offset: number): AsyncGenerator<Decoded> {
  await decoder.ready;
  try {
    const { frames, promised } = splitFrames(readWhole(source, MAX_MP3_SIZE, 'an MP3').subarray(offset));
    if (frames.length < promised) {
      throw new InputError(source.name, `only ${frames.length} of its ${promised} MP3 frames are there`, RECOPY);
    }
    for (let at = 0; at < frames.length; at += FEED_MPEG_FRAMES) {
      yield decoder.decodeFrames(frames.slice(at, at + FEED_MPEG_FRAMES));
    }
  } finally {
    decoder.free();
  }
}

type MpegDecoder = Pick<StreamDecoder, 'ready' | 'free'> & { decodeFrames(frames: Uint8Array[]): Decoded };

const DECODERS: Record<Codec, (source: ByteSource, offset: number) => Promise<AsyncGenerator<Decoded>>> = {
  flac: async (...file) => feed(new (await import('@wasm-audio-decoders/flac')).FLACDecoder(), ...file),
  vorbis: async (...file) => feed(new (await import('@wasm-audio-decoders/ogg-vorbis')).OggVorbisDecoder(), ...file),
  mp3: async (...file) => feedMpeg(new (await import('mpg123-decoder')).MPEGDecoder({ enableGapless: true }), ...file),
};

/** `bits` is the depth of a lossless file, whose whole numbers the decoder has divided by the largest of them. */
function interleave({ channelData, samplesDecoded }: Decoded, bits: number | undefined): Samples {
  const samples = new Float32Array(samplesDecoded * 2);
  const top = 2 ** ((bits ?? 0) - 1);
  for (let channel = 0; channel < 2; channel++) {
    const input = channelData[channel] ?? channelData[0];
    for (let i = 0; i < samplesDecoded; i++) {
      samples[i * 2 + channel] = (bits ? Math.floor(input[i] * (top - 1) + 0.5) / top : input[i]) * FULL_SCALE;
    }
  }
  return bits && bits <= 16 ? new Int16Array(samples) : samples;
}

/** As little of a file as must be decoded for `span`. It ends with the file, unless `to` says otherwise. */
function stretchFor(source: ByteSource, { format, offset }: AudioInfo, span: Span): { from: Boundary; to?: Boundary } {
  const start = { at: offset, frame: 0 };
  if (format !== 'flac') return { from: start };
  return {
    from: span.start > 0 ? flacBoundaries(source, offset, span.start).before : start,
    to: flacBoundaries(source, offset, span.end).after,
  };
}

function cutAt(source: ByteSource, size: number): ByteSource {
  return { name: source.name, size, read: (offset, length) => source.read(offset, Math.min(length, size - offset)) };
}

/** The frames of `span`, as far as the file has them. Only those are held, and none of an uncompressed file. */
export async function decodeAudio(
  source: ByteSource,
  info: AudioInfo,
  span: Span = { start: 0, end: Infinity },
): Promise<Sound> {
  const within = (sound: Sound, at: number): Sound => {
    const clamp = (frame: number): number => Math.max(0, Math.min(frame - at, sound.frames));
    return slice(sound, clamp(span.start), clamp(span.end));
  };
  if (info.pcm) return within(pcmSound(source, info.pcm), 0);

  const damaged = (): InputError => new InputError(source.name, 'its audio is damaged or cut off', RECOPY);
  const bits = info.format === 'flac' ? flacStream(source, info.offset).bits : undefined;
  const { from, to } = stretchFor(source, info, span);
  const blocks = await DECODERS[info.format as Codec](to ? cutAt(source, to.at) : source, from.at);
  const parts: Sound[] = [silence(info.rate, 0)];
  let frames = from.frame;
  try {
    for await (const block of blocks) {
      if (block.errors.length > 0) throw damaged();
      if (block.samplesDecoded <= 0) continue;
      if (frames + block.samplesDecoded > span.start && frames < span.end)
        parts.push(within(soundOf(info.rate, interleave(block, bits)), frames));
      frames += block.samplesDecoded;
      // The FLAC decoder passes over a damaged block in silence, and only the count at the end shows it.
      if (frames >= span.end && info.format !== 'flac') return joined(...parts);
      if (Math.min(frames, span.end) - span.start > MAX_DECODED_FRAMES) {
        const minutes = Math.floor(MAX_DECODED_FRAMES / info.rate / 60);
        throw new InputError(source.name, `it is over ${minutes} minutes long`, 'Split it, or convert it to WAV');
      }
    }
  } catch (error) {
    // The decoders throw plain errors and WebAssembly traps at what they cannot follow. A failed read has a code.
    throw error instanceof InputError || (error instanceof Error && 'code' in error) ? error : damaged();
  }
  if (frames === 0 || frames !== (to?.frame ?? info.frames ?? frames)) throw damaged();
  return joined(...parts);
}
