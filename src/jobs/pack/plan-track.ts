/** Settles one track: what its recipe says, then what its file says, with every position in frames. */
import { decodeAudio } from '../../formats/audio/decode.js';
import { type AudioInfo, probeAudio, rawAudio } from '../../formats/audio/probe.js';
import type { Sound } from '../../formats/audio/sound.js';
import { InputError } from '../../formats/errors.js';
import { type Folder, findFile, type InputFile } from '../../formats/files.js';
import { plural } from '../../formats/numbers.js';
import { EDIT_NAMES, type Edits, type Position, type TrackRecipe } from '../../formats/pack/recipe.js';
import { type AudioPlan, type AudioSource, type LoopPlan, type PlanOptions, trackName } from './plan.js';

/** A whole CD. */
const MAX_TRACK_MINUTES = 80;

export function sourceFile(folder: Folder, path: string): InputFile {
  const file = findFile(folder, path);
  if (!file) throw new InputError(path, 'it is not there');
  return file;
}

export function probeSource(folder: Folder, { path, raw }: AudioSource): AudioInfo {
  const file = sourceFile(folder, path);
  return raw ? rawAudio(file, raw === 'big-endian') : probeAudio(file);
}

/** A track's audio before any edit: what the positions in its plan refer to. */
export function openSource(folder: Folder, source: AudioSource): Promise<Sound> {
  return decodeAudio(sourceFile(folder, source.path), probeSource(folder, source), source.span);
}

/** What is wrong with the positions in `plan`, given how many frames its source has. */
export function positionProblem({ loop, edits, rate }: AudioPlan, frames: number): string | undefined {
  const { start = 0, end = frames, padStart = 0, padEnd = 0, fadeIn = 0, fadeOut = 0 } = edits;
  const loopStart = loop.mode === 'loop' ? loop.start : start;
  const at = (frame: number): string => `sample ${frame} (${(frame / rate).toFixed(2)} s)`;
  if (![loopStart, ...Object.values(edits)].every((value = 0) => Number.isInteger(value) && value >= 0)) {
    return 'has a position that is not a whole number of samples';
  }
  if (frames <= 0) return 'has no samples';
  if (end > frames) return `is to end at ${at(end)}, but the audio ends at ${at(frames)}`;
  if (start >= end) return `is to start at ${at(start)}, but ends at ${at(end)}`;
  if (loopStart >= end) return `is to loop from ${at(loopStart)}, but ends at ${at(end)}`;
  const length = end - Math.min(start, loopStart);
  if (Math.max(fadeIn, fadeOut) > length) return `has a fade longer than its ${plural(length, 'sample')}`;
  if (length + padStart + padEnd > MAX_TRACK_MINUTES * 60 * rate) return `is over ${MAX_TRACK_MINUTES} minutes long`;
  return undefined;
}

/** The text that a recipe came from, and what to call it in a report. */
export interface Author {
  readonly file: string;
  readonly origin: string;
}

export function planAudio(
  recipe: TrackRecipe,
  source: AudioSource,
  info: AudioInfo,
  author: Author | undefined,
  options: PlanOptions,
): AudioPlan {
  const { number, mode } = recipe;
  const frameOf = (at: Position | undefined): number | undefined =>
    typeof at === 'object' ? Math.round(at.seconds * info.rate) : at;
  const edits: { -readonly [Name in keyof Edits<number>]: number } = {};
  for (const name of EDIT_NAMES) if (recipe.edits[name] !== undefined) edits[name] = frameOf(recipe.edits[name]);

  const own = frameOf(recipe.loopStart);
  const wantsMarks = own === undefined && !recipe.ignoreMarks && (mode === undefined || mode === 'loop');
  const marks = wantsMarks ? info.loop : undefined;
  let loop: LoopPlan;
  if (mode === 'once' || mode === 'game') loop = { mode };
  else if (mode === 'loop' || marks) {
    const start = own ?? marks?.start ?? edits.start ?? 0;
    loop = { mode: 'loop', start, origin: marks?.origin ?? author?.origin ?? '' };
    const length = frameOf(recipe.loopLength);
    // Some editors write the length of the file where its last frame is meant.
    const markedEnd = info.frames !== undefined && marks?.end === info.frames + 1 ? info.frames : marks?.end;
    const end = length === undefined ? (edits.end ?? markedEnd) : start + length;
    if (end !== undefined) edits.end = end;
  } else {
    loop = { mode: 'unmarked', find: mode === 'find' || !!options.findLoops, otherwise: options.unmarked ?? 'auto' };
  }

  const title = recipe.title ?? (source.span ? undefined : info.title);
  const plan: AudioPlan = {
    kind: 'audio',
    number,
    name: trackName(number, title),
    title,
    source,
    rate: info.rate,
    loop,
    edits,
    level: options.loudness === undefined ? recipe.level : { measure: 'loudness', target: options.loudness },
    gain: recipe.gain,
    dither: recipe.dither,
  };

  // An MP3's length is known only when it has been decoded, and is checked then.
  const { start = 0, end = Infinity } = source.span ?? {};
  const problem = info.frames !== undefined && positionProblem(plan, Math.min(end, info.frames) - start);
  if (!problem) return plan;
  if (author && !marks) {
    throw new InputError(
      author.file,
      `line ${recipe.line}: track ${number} (${source.path}) ${problem}`,
      unitsHint(author),
    );
  }
  const by = marks ? `by its ${marks.origin}, ` : '';
  throw new InputError(
    source.path,
    `${by}it ${problem}`,
    marks && 'Correct the loop points, or give them in a manifest',
  );
}

function unitsHint({ origin }: Author): string {
  return origin === 'cue sheet'
    ? 'A cue sheet counts sectors, 75 a second'
    : 'Samples are counted in the untrimmed file, at its own rate';
}
