/** The `tracks.json` of msupcm++, the usual builder of MSU-1 packs. Positions count frames of the untrimmed source. */
import { MAX_TRACKS } from '../cd/sector.js';
import { extensionOf } from '../files.js';
import type { Fields } from './json.js';
import { type Edits, LEVEL_RANGE, MAX_POSITION, type Recipe, type TrackRecipe } from './recipe.js';

export const TRACKS_JSON_NAME = 'tracks.json';

const EDIT_KEYS: Required<Edits<string>> = {
  crossFade: 'cross_fade',
  start: 'trim_start',
  end: 'trim_end',
  fadeIn: 'fade_in',
  fadeOut: 'fade_out',
  padStart: 'pad_start',
  padEnd: 'pad_end',
};

/** Keys that change the sound in ways that we do not, each with the value at which it does nothing. */
const UNSUPPORTED = { tempo: 1, compression: false, sub_tracks: undefined, sub_channels: undefined };

/** `sample_rate` is in old files; msupcm++ does not read it either. */
const INERT = ['$schema', 'artist', 'url', 'output_prefix', 'verbosity', 'keep_temps', 'sample_rate', 'comment'];

const RENDER_FIRST = 'Let msupcm++ render that track, and name its .pcm file as the "file"';

function chooseOption(track: Fields): void {
  const options = track.objects('options', 'an option') ?? [];
  const wanted = track.integer('use_option', 0, MAX_POSITION);
  track.ignore('option');
  if (wanted === undefined) return;
  const option = options.find((candidate) => candidate.integer('option', 0, MAX_POSITION) === wanted);
  if (!option) throw track.error('use_option', `"use_option" is ${wanted}, and "options" has no such entry`);
  track.override(option);
}

function readTrack(fields: Fields, number: number, shared: { rms?: number; dither?: boolean }): TrackRecipe {
  chooseOption(fields);
  for (const [key, harmless] of Object.entries(UNSUPPORTED)) {
    if ((fields.get(key) ?? harmless) !== harmless) {
      throw fields.error(key, `track ${number} uses "${key}", which Cartwright does not apply`, RENDER_FIRST);
    }
  }
  if (number < 1 || number > MAX_TRACKS) {
    const fix = 'Renumber it, or leave it out with "first_track" and "last_track"';
    throw fields.error('track_number', `an MD+ pack has tracks 1 to ${MAX_TRACKS}, and no track ${number}`, fix);
  }
  const frames = (key: string): number | undefined => fields.integer(key, 0, MAX_POSITION);
  const file = fields.text('file') || undefined;
  // In this format 0 means "not given", for a level as for a position; a .pcm file then lends its own loop point.
  const target = fields.number('normalization', ...LEVEL_RANGE) ?? shared.rms;
  const loop = frames('loop');
  const lendsLoop = extensionOf(file ?? '') === 'pcm';
  const edits: Edits<number> = Object.fromEntries(
    Object.entries(EDIT_KEYS).map(([edit, key]) => [edit, frames(key) || undefined]),
  );
  const title = fields.text('title');
  fields.ignore('output', 'comment');
  fields.refuseOthers('Remove it, or let msupcm++ render the track if the key changes the sound');
  return {
    number,
    line: fields.line,
    file,
    title,
    mode: loop === undefined ? undefined : 'loop',
    loopStart: loop || undefined,
    ignoreMarks: !lendsLoop,
    edits,
    level: target ? { measure: 'rms', target } : undefined,
    dither: shared.dither,
  };
}

export function readTracksJson(root: Fields): Recipe {
  const title = [root.text('game'), root.text('pack')].filter(Boolean).join(': ') || undefined;
  const shared = { rms: root.number('normalization', ...LEVEL_RANGE), dither: root.flag('dither') };
  const first = root.integer('first_track', -1, MAX_POSITION) ?? -1;
  const last = root.integer('last_track', -1, MAX_POSITION) ?? -1;
  const entries = root.objects('tracks', 'a track') ?? [];
  root.ignore(...INERT);
  root.refuseOthers('Remove it');
  const tracks = entries.flatMap((entry) => {
    const number = entry.integer('track_number', 0, MAX_POSITION);
    if (number === undefined) throw entry.error(undefined, 'the track has no "track_number"');
    return number < first || (last >= 0 && number > last) ? [] : [readTrack(entry, number, shared)];
  });
  return { format: 'msupcm', title, tracks };
}
