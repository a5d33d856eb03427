/** The frames of an MPEG audio file. Only whole frames go to the decoder, which does not always return from junk. */
import { hasText, viewOf } from '../bytes.js';

export interface MpegFrame {
  readonly rate: number;
  readonly size: number;
  /** Where an encoder's Xing or Info tag would be. */
  readonly tagOffset: number;
}

/** In kbit/s, by the header's index from 1. */
const BIT_RATES = {
  layer2: [32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384],
  layer3: [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
  lowRate: [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
};
const RATES = [44100, 48000, 32000];
/** By the version bits: MPEG 2.5, none, MPEG 2, MPEG 1. */
const RATE_DIVISORS = [4, 0, 2, 1];

/** The Layer II or III frame whose header is at `at`. */
function frameAt(bytes: Uint8Array, at: number): MpegFrame | undefined {
  if (bytes[at] !== 0xff || bytes[at + 1] < 0xe0 || at + 4 > bytes.length) return undefined;
  const divisor = RATE_DIVISORS[(bytes[at + 1] >> 3) & 3];
  const layer = 4 - ((bytes[at + 1] >> 1) & 3);
  const bitRates = divisor > 1 ? BIT_RATES.lowRate : layer === 3 ? BIT_RATES.layer3 : BIT_RATES.layer2;
  const bitRate = bitRates[(bytes[at + 2] >> 4) - 1];
  const rate = RATES[(bytes[at + 2] >> 2) & 3] / divisor;
  if (!bitRate || !Number.isFinite(rate) || (layer !== 2 && layer !== 3)) return undefined;
  const samples = layer === 3 && divisor > 1 ? 576 : 1152;
  const mono = bytes[at + 3] >> 6 === 3;
  const sideInfo = divisor > 1 ? (mono ? 9 : 17) : mono ? 17 : 32;
  return {
    rate,
    size: Math.floor((samples * 125 * bitRate) / rate) + ((bytes[at + 2] >> 1) & 1),
    tagOffset: 4 + sideInfo,
  };
}

/** The first place from `from` at which three frames of one rate follow each other: chance gives one often. */
export function findStream(bytes: Uint8Array, from = 0): { at: number; frame: MpegFrame } | undefined {
  for (let at = bytes.indexOf(0xff, from); at >= 0; at = bytes.indexOf(0xff, at + 1)) {
    const frame = frameAt(bytes, at);
    const second = frame && frameAt(bytes, at + frame.size);
    const third = second && frameAt(bytes, at + frame.size + second.size);
    if (third && second.rate === frame.rate && third.rate === frame.rate) return { at, frame };
  }
  return undefined;
}

/** The whole frames in `bytes`, and how many the encoder says that it wrote. */
export function splitFrames(bytes: Uint8Array): { frames: Uint8Array[]; promised: number } {
  const frames: Uint8Array[] = [];
  const first = findStream(bytes);
  if (!first) return { frames, promised: 0 };
  for (let at: number | undefined = first.at; at !== undefined; ) {
    const frame = frameAt(bytes, at);
    if (frame?.rate === first.frame.rate && at + frame.size <= bytes.length) {
      frames.push(bytes.subarray(at, at + frame.size));
      at += frame.size;
    } else at = findStream(bytes, at + 1)?.at;
  }
  const tag = frames[0].subarray(first.frame.tagOffset);
  const counted = tag.length >= 12 && (hasText(tag, 0, 'Xing') || hasText(tag, 0, 'Info')) && tag[7] & 1;
  return { frames, promised: counted ? viewOf(tag).getUint32(8) : 0 };
}
