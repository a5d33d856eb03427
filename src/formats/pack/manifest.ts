/** Our own description of a pack, `pack.json`. docs/packs.md is its reference. */
import { parseClock } from '../audio/tags.js';
import { MAX_TRACKS, SECTORS_PER_SECOND } from '../cd/sector.js';
import type { Fields } from './json.js';
import {
  EDIT_NAMES,
  type Edits,
  LEVEL_RANGE,
  type Level,
  type LoopMode,
  MAX_POSITION,
  type Position,
  type Recipe,
  type TrackRecipe,
} from './recipe.js';

export const MANIFEST_NAME = 'pack.json';
/** The key that marks a manifest, and holds the version of its format. */
export const VERSION_KEY = 'cartwrightPack';
const VERSION = 1;
const MAX_GAIN = 60;

const POSITION_FORMS = 'Write samples as 44100, seconds as "1.5s" or "1:02.5", or sectors as "75 sectors"';

function position(fields: Fields, key: string): Position | undefined {
  const text = fields.text(key);
  if (text === undefined) return undefined;
  const [, figure = '', unit] = /^([\d:.]{1,30})\s*([a-z]*)$/.exec(text.toLowerCase()) ?? [];
  const value = parseClock(figure) ?? Infinity;
  const whole = /^\d+$/.test(figure);
  if (value <= MAX_POSITION) {
    if (whole && /^(samples?)?$/.test(unit)) return value;
    if (whole && /^sectors?$/.test(unit)) return { seconds: value / SECTORS_PER_SECOND };
    // With two colons it could be a cue sheet's minutes, seconds and sectors, or hours, minutes and seconds.
    const colons = figure.split(':').length - 1;
    if (colons < 2 && (/^(s|secs?|seconds?)$/.test(unit) || (colons === 1 && unit === ''))) return { seconds: value };
  }
  throw fields.error(key, `"${key}" is ${text}, which is not a position`, POSITION_FORMS);
}

function loopMode(fields: Fields): LoopMode | undefined {
  const value = fields.get('loop');
  if (value === undefined) return undefined;
  const word = String(value).trim().toLowerCase();
  if (word === 'find' || word === 'game') return word;
  if (word === 'true' || word === 'false') return word === 'true' ? 'loop' : 'once';
  throw fields.error('loop', '"loop" should be true, false, "find" or "game"', 'A loop point goes in "loopStart"');
}

/** `false` turns the pack's levelling off for one track. */
function loudness(fields: Fields, inherited?: Level): Level | undefined {
  if (fields.get('loudness') === false) return undefined;
  const target = fields.number('loudness', ...LEVEL_RANGE);
  return target === undefined ? inherited : { measure: 'loudness', target };
}

function readTrack(fields: Fields, previous: number, level: Level | undefined): TrackRecipe {
  const [loopStart, loopEnd, loopLength] = ['loopStart', 'loopEnd', 'loopLength'].map((key) => position(fields, key));
  const edits: Edits<Position> = Object.fromEntries(EDIT_NAMES.map((key) => [key, position(fields, key)]));
  if ([edits.end, loopEnd, loopLength].filter((end) => end !== undefined).length > 1) {
    throw fields.error(
      undefined,
      'the track ends where its loop does',
      'Give one of "end", "loopEnd" and "loopLength"',
    );
  }
  const mode = loopMode(fields);
  const hasPoints = (loopStart ?? loopEnd ?? loopLength) !== undefined;
  if (hasPoints && mode && mode !== 'loop') {
    throw fields.error('loop', 'the track has loop points, and "loop" is not true', 'Remove one or the other');
  }
  const silent = fields.flag('silent');
  const track: TrackRecipe = {
    number: fields.integer('track', 1, MAX_TRACKS) ?? previous + 1,
    line: fields.line,
    file: fields.text('file'),
    title: fields.text('title'),
    mode: hasPoints ? 'loop' : mode,
    loopStart,
    loopLength,
    edits: { ...edits, end: edits.end ?? loopEnd },
    level: loudness(fields, level),
    gain: fields.number('gain', -MAX_GAIN, MAX_GAIN),
  };
  fields.ignore('comment');
  fields.refuseOthers(
    `A track takes track, file, title, loop, loopStart, loopEnd, loopLength, ${EDIT_NAMES.join(', ')}, loudness, gain, silent and comment`,
  );
  if (silent ? track.file !== undefined : !track.file) {
    throw fields.error(undefined, `track ${track.number} needs either a "file" or "silent": true`);
  }
  return track;
}

export function readManifest(root: Fields): Recipe {
  const version = root.integer(VERSION_KEY, 1, MAX_POSITION) ?? VERSION;
  if (version > VERSION) {
    throw root.error(
      VERSION_KEY,
      `it is a version ${version} manifest, and this release reads ${VERSION}`,
      'Update Cartwright',
    );
  }
  const title = root.text('title');
  const level = loudness(root);
  const entries = root.objects('tracks', 'a track') ?? [];
  root.ignore('comment');
  root.refuseOthers(`A manifest takes ${VERSION_KEY}, title, loudness, tracks and comment`);
  const tracks: TrackRecipe[] = [];
  for (const entry of entries) tracks.push(readTrack(entry, tracks.at(-1)?.number ?? 0, level));
  return { format: 'manifest', title, tracks };
}

/** One line a track. A level is written only if it is a loudness: a manifest has no other kind. */
export function writeManifest({ title, tracks }: Omit<Recipe, 'format'>): string {
  const written = (at: Position | undefined): string | number | undefined =>
    typeof at === 'object' ? `${at.seconds.toFixed(6)}s` : at;
  const lines = tracks.map(({ number, file, title, mode, loopStart, loopLength, edits, level, gain }) => {
    const entry = {
      track: number,
      ...(file === undefined ? { silent: true } : { file }),
      title,
      loop: mode === 'loop' || mode === 'once' ? mode === 'loop' : mode,
      loopStart: written(loopStart),
      loopLength: written(loopLength),
      ...Object.fromEntries(EDIT_NAMES.map((key) => [key, written(edits[key])])),
      loudness: level?.measure === 'loudness' ? level.target : undefined,
      gain,
    };
    return `    ${JSON.stringify(entry, null, 1).replace(/\n ?/g, ' ')}`;
  });
  const heading = title === undefined ? '' : `  "title": ${JSON.stringify(title)},\n`;
  return `{\n  "${VERSION_KEY}": ${VERSION},\n${heading}  "tracks": [\n${lines.join(',\n')}\n  ]\n}\n`;
}
