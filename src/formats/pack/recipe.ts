/** What a manifest, a `tracks.json`, a cue sheet or a folder says about a pack, before any audio is opened. */

/** A number counts sample frames of the source file, at its own rate. */
export type Position = number | { readonly seconds: number };

/** The largest position that a file may give: over a day of sound. */
export const MAX_POSITION = 2 ** 32;

/** The changes made to a track's source, in the order in which they are made. */
export interface Edits<P> {
  /** The end of the loop is blended over this long into what comes before its start. */
  readonly crossFade?: P;
  /** Where playing begins. It may lie inside the loop. */
  readonly start?: P;
  /** The first frame that is not played, and so the end of the loop. */
  readonly end?: P;
  readonly fadeIn?: P;
  readonly fadeOut?: P;
  /** Silence. */
  readonly padStart?: P;
  readonly padEnd?: P;
}

export const EDIT_NAMES = ['crossFade', 'start', 'end', 'fadeIn', 'fadeOut', 'padStart', 'padEnd'] as const;

/** A level to bring a track to: in LUFS, or as a root mean square in dB of full scale. */
export interface Level {
  readonly measure: 'loudness' | 'rms';
  readonly target: number;
}

export const LEVEL_RANGE = [-60, 0] as const;

/** `game` writes no REM line, so that the game's command decides. `find` searches the recording. */
export type LoopMode = 'loop' | 'once' | 'game' | 'find';

export interface TrackRecipe {
  readonly number: number;
  /** Its path from the recipe's folder; absent for a silent track. */
  readonly file?: string;
  /** Of the recipe, for messages. */
  readonly line?: number;
  readonly title?: string;
  /** Absent where the recipe does not say, and the file's own marks may. */
  readonly mode?: LoopMode;
  readonly loopStart?: Position;
  readonly loopLength?: Position;
  /** Loop points in the file's tags or chunks are not to be used. */
  readonly ignoreMarks?: boolean;
  readonly edits: Edits<Position>;
  readonly level?: Level;
  /** In dB, after levelling. */
  readonly gain?: number;
  readonly dither?: boolean;
}

export interface Recipe {
  readonly format: 'manifest' | 'msupcm';
  readonly title?: string;
  readonly tracks: readonly TrackRecipe[];
}
