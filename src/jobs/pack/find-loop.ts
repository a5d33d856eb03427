/**
 * Finds the loop in a recording that goes round more than once.
 *
 * A looped tune repeats itself, one loop length apart, from the start of the loop to the end of the recording. A verse
 * that is played twice repeats only for as long as it lasts. So: the spectra of the last seconds suggest lengths, the
 * waveform makes each exact, and the length that holds for longest, back from the end, wins.
 */
import { Fft } from '../../formats/audio/fft.js';
import { forEachBlock, type Sound } from '../../formats/audio/sound.js';
import { Spectra } from './spectra.js';

/** Under this confidence a loop is reported, but not used. */
export const MIN_CONFIDENCE = 0.6;
/** The search holds the recording in memory, so a longer one is searched this far. */
const MAX_SEARCH_FRAMES = 2 ** 26;
const MIN_LOOP_SECONDS = 0.5;
/** The tail of a fade, once it is this far under the average power, is too noisy to compare. */
const AUDIBLE_POWER = 1e-3;
/** Passages that are looked for earlier on: where each ends, as a part of the recording. Some end with a coda. */
const ANCHORS = [1, 0.9, 0.75];
const ANCHOR_SECONDS = 1.5;
const CANDIDATES_AN_ANCHOR = 24;
/** Moments in a block, the unit in which two passes are compared: about a quarter of a second. */
const BLOCK_MOMENTS = 12;
/** The likeness at which a block counts as the same music, for each way of comparing. */
const SAME = { waveform: 0.9, spectrum: 0.75 };
/** Blocks that may differ within a repeat, as where an encoder smears a drum. */
const FORGIVEN_BLOCKS = 2;
/** A repeat this long is full proof, even if the loop is longer. */
const PROOF_SECONDS = 8;
/** How much a repeat counts that stops before the recording does, or that only the spectra show. */
const WEIGHTS = { unfinished: 0.65, spectrum: 0.85 };
/** The echo of an introduction has died away after this long. */
const SETTLING_SECONDS = 6;
const CROSS_FADE_SECONDS = { waveform: 0.01, spectrum: 0.05 };

export interface FoundLoop {
  readonly start: number;
  readonly end: number;
  /** Frames of cross-fade that hide what differs between the two passes; 0 if nothing does. */
  readonly crossFade: number;
  /** From 0 to 1: how alike the passes are, and how much of the loop was heard twice. */
  readonly confidence: number;
}

interface Repeat {
  readonly lag: number;
  readonly by: keyof typeof SAME;
  /** The blocks of the earlier pass. */
  readonly first: number;
  readonly blocks: number;
  readonly confidence: number;
  /** What one repeat is preferred to another by: at most `blocks`. */
  readonly score: number;
}

export function findLoop(sound: Sound): FoundLoop | undefined {
  const mono = new Float32Array(Math.min(sound.frames, MAX_SEARCH_FRAMES));
  forEachBlock({ ...sound, frames: mono.length }, (samples, start) => {
    // Unequal parts, so that channels in opposite phase do not cancel.
    for (let i = 0; i < samples.length; i += 2) mono[start + i / 2] = samples[i] * 0.6 + samples[i + 1] * 0.4;
  });
  return new Search(audiblePart(mono, sound.rate), sound.rate).run();
}

/** The products that compare `count` samples from `a` with those from `b`. */
function compare(mono: Float32Array, a: number, b: number, count: number): { aa: number; ab: number; bb: number } {
  let aa = 0;
  let ab = 0;
  let bb = 0;
  for (let i = a, j = b; i < a + count; i++, j++) {
    aa += mono[i] * mono[i];
    ab += mono[i] * mono[j];
    bb += mono[j] * mono[j];
  }
  return { aa, ab, bb };
}

function audiblePart(mono: Float32Array, rate: number): Float32Array {
  const power = (start: number, count: number): number => compare(mono, start, start, count).aa / count;
  const floor = power(0, mono.length) * AUDIBLE_POWER;
  const stride = Math.round(rate / 10);
  let end = mono.length;
  while (end >= stride && power(end - stride, stride) <= floor) end -= stride;
  return mono.subarray(0, end);
}

class Search {
  private readonly spectra: Spectra;
  private readonly block: number;
  private readonly fft: Fft;
  /** A block with less energy is a rest, which matches any other rest. */
  private readonly rest: number;

  constructor(
    private readonly mono: Float32Array,
    private readonly rate: number,
  ) {
    this.spectra = new Spectra(mono, rate);
    this.block = this.spectra.hop * BLOCK_MOMENTS;
    this.fft = new Fft(this.spectra.hop * 64);
    this.rest = (compare(mono, 0, 0, mono.length).aa / mono.length) * this.block * AUDIBLE_POWER;
  }

  run(): FoundLoop | undefined {
    const lags = new Set(ANCHORS.flatMap((anchor) => this.candidates(anchor)));
    const repeats = [...lags].flatMap((lag) => this.repeatsAt(lag));
    const [best, ...others] = repeats.sort((a, b) => b.score - a.score);
    if (!best) return undefined;
    // A recording that stops in a verse heard twice before fits two loops equally. The longer one leaves nothing out.
    const longer = others.find(({ score, lag }) => score >= best.score - 1 && lag > best.lag + this.block);
    return this.place(longer ?? best);
  }

  /** Distances, in samples, at which the passage that ends at `anchor` has been heard before. */
  private candidates(anchor: number): number[] {
    const { hop, count } = this.spectra;
    const moments = Math.min(Math.round((ANCHOR_SECONDS * this.rate) / hop), count >> 2);
    const from = Math.floor(count * anchor) - moments;
    if (moments < BLOCK_MOMENTS) return [];
    const likeness = Array.from({ length: from + 1 }, (_, lag) => this.spectra.likeness(from, from - lag, moments));
    const shortest = Math.floor((MIN_LOOP_SECONDS * this.rate) / hop);
    const isPeak = (lag: number): boolean =>
      lag >= shortest && likeness[lag] >= likeness[lag - 1] && likeness[lag] > (likeness[lag + 1] ?? -1);
    return [...likeness.keys()]
      .filter((lag) => isPeak(lag) && likeness[lag] > SAME.spectrum / 2)
      .sort((a, b) => likeness[b] - likeness[a])
      .slice(0, CANDIDATES_AN_ANCHOR)
      .map((lag) => this.exactLag(from * hop, Math.min(moments * hop, this.fft.size / 2), lag * hop, hop * 1.5));
  }

  /** The lag within `slack` of `rough` at which the `count` samples from `at` match best. */
  private exactLag(at: number, count: number, rough: number, slack: number): number {
    const { mono, fft } = this;
    const first = Math.max(0, at - rough - slack);
    const [passage, passageImaginary, real, imaginary] = Array.from({ length: 4 }, () => new Float64Array(fft.size));
    passage.set(mono.subarray(at, at + count));
    real.set(mono.subarray(first, first + count + slack * 2));
    fft.transform(passage, passageImaginary);
    fft.transform(real, imaginary);
    for (let i = 0; i < fft.size; i++) {
      const re = real[i] * passage[i] + imaginary[i] * passageImaginary[i];
      imaginary[i] = imaginary[i] * passage[i] - real[i] * passageImaginary[i];
      real[i] = re;
    }
    fft.transform(imaginary, real);

    let energy = compare(mono, first, first, count).aa;
    let best = { shift: 0, match: -Infinity };
    for (let shift = 0; shift <= slack * 2; shift++) {
      const match = real[shift] / Math.sqrt(energy + 1);
      if (match > best.match) best = { shift, match };
      energy += mono[first + shift + count] ** 2 - mono[first + shift] ** 2;
    }
    return at - first - best.shift;
  }

  /** The best stretch that comes again `lag` later, by each way of comparing. */
  private repeatsAt(lag: number): Repeat[] {
    const { mono, block, spectra, rest } = this;
    const moments = Math.round(lag / spectra.hop);
    const blocks = Math.floor(Math.min((mono.length - lag) / block, (spectra.count - moments) / BLOCK_MOMENTS));
    const likeness = { waveform: [] as number[], spectrum: [] as number[] };
    for (let index = 0; index < blocks; index++) {
      const { aa, ab, bb } = compare(mono, index * block, index * block + lag, block);
      const resting = aa < rest && bb < rest;
      const moment = index * BLOCK_MOMENTS;
      likeness.waveform.push(resting ? 1 : ab / Math.sqrt(aa * bb + 1));
      likeness.spectrum.push(resting ? 1 : spectra.likeness(moment, moment + moments, BLOCK_MOMENTS));
    }
    return (['waveform', 'spectrum'] as const).flatMap((by) =>
      runsOf(likeness[by], SAME[by]).map(({ first, blocks: length, mean }): Repeat => {
        const finished = first + length >= blocks - FORGIVEN_BLOCKS;
        const proof = Math.min(1, (length * block) / Math.min(lag / 2, PROOF_SECONDS * this.rate));
        const quality = mean * (finished ? 1 : WEIGHTS.unfinished) * (by === 'spectrum' ? WEIGHTS.spectrum : 1);
        // Length decides between repeats that are both believed. The power keeps a doubtful one from winning by it.
        return { lag, by, first, blocks: length, confidence: quality * proof, score: quality ** 8 * length };
      }),
    );
  }

  /** Where only the spectra agree, the peak of their likeness over the whole repeat gives the length within a moment. */
  private rhythmicLag({ lag, first, blocks }: Repeat): number {
    const { hop, count } = this.spectra;
    const from = first * BLOCK_MOMENTS;
    const lags = [-2, -1, 0, 1, 2].map((offset) => Math.round(lag / hop) + offset);
    const moments = Math.min(blocks * BLOCK_MOMENTS, count - from - lags[4]);
    const likeness = lags.map((apart) => this.spectra.likeness(from, from + apart, moments));
    const top = likeness.indexOf(Math.max(...likeness.slice(1, 4)), 1);
    const [before, at, after] = likeness.slice(top - 1);
    const vertex = (before - after) / (2 * (before - 2 * at + after));
    return Math.abs(vertex) <= 1 ? Math.round((lags[top] + vertex) * hop) : lag;
  }

  /** Puts the seam early in the repeat, in the first block where the passes differ least, level included. */
  private place(repeat: Repeat): FoundLoop {
    const { mono, block } = this;
    const { by, first, blocks, confidence } = repeat;
    const lag =
      by === 'waveform' ? repeat.lag : Math.min(this.rhythmicLag(repeat), mono.length - (first + blocks) * block);
    const errors = Array.from(
      { length: Math.min(blocks, Math.ceil((SETTLING_SECONDS * this.rate) / block)) },
      (_, i) => {
        const { aa, ab, bb } = compare(mono, (first + i) * block, (first + i) * block + lag, block);
        return aa + bb > this.rest ? Math.max(0, aa + bb - 2 * ab) / (aa + bb) : Infinity;
      },
    );
    const least = Math.min(...errors);
    const at = (first + errors.findIndex((error) => error <= least * 1.5)) * block;
    const crossFade = least === 0 ? 0 : Math.round(CROSS_FADE_SECONDS[by] * this.rate);
    // Where the passes are the same to the bit, the loop can be followed back to its very first sample.
    let start = least === 0 ? at : at + block / 2;
    while (least === 0 && start > 0 && mono[start - 1] === mono[start - 1 + lag]) start--;
    // A few milliseconds either way bring the two waves into step for the cross-fade.
    const slack = this.spectra.hop / 8;
    const length = by === 'spectrum' && least > 0 ? this.exactLag(start + lag - crossFade, crossFade, lag, slack) : lag;
    return { start, end: start + length, crossFade, confidence: Math.min(1, confidence) };
  }
}

/** The stretches of `values` that reach `threshold`, but for short lapses. */
function runsOf(values: readonly number[], threshold: number): { first: number; blocks: number; mean: number }[] {
  const spans: { first: number; last: number }[] = [];
  values.forEach((value, index) => {
    if (value < threshold) return;
    const open = spans.at(-1);
    if (open && index - open.last <= FORGIVEN_BLOCKS + 1) open.last = index;
    else spans.push({ first: index, last: index });
  });
  return spans.map(({ first, last }) => {
    const run = values.slice(first, last + 1);
    return { first, blocks: run.length, mean: run.reduce((sum, value) => sum + value) / run.length };
  });
}
