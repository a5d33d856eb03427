/** Makes a track's edits, at the rate of its source. What comes out loops, if it does, from its end to `loopStart`. */
import { joined, type Sound, shaped, silence, slice } from '../../formats/audio/sound.js';
import type { Edits } from '../../formats/pack/recipe.js';
import { crossFaded, withoutClick } from './joins.js';

export interface Edited {
  readonly sound: Sound;
  /** The music alone, with no fades or padding: what a level is measured on. */
  readonly body: Sound;
  readonly loopStart?: number;
  /** Frames of cross-fade. There may be room for fewer than were asked for. */
  readonly crossFade: number;
  /** Frames that were changed to remove a click. */
  readonly blended: number;
}

/** `gainAt` is applied to the frames from `start` to `end`, counting from 0. */
function shapedBetween(sound: Sound, start: number, end: number, gainAt: (frame: number) => number): Sound {
  return joined(slice(sound, 0, start), shaped(slice(sound, start, end), gainAt), slice(sound, end, sound.frames));
}

export function applyEdits(source: Sound, edits: Edits<number>, loopStart: number | undefined): Edited {
  const { start = 0, end = source.frames, fadeIn = 0, fadeOut = 0, padStart = 0, padEnd = 0 } = edits;
  const { rate } = source;
  let sound = slice(source, 0, end);

  // The cross-fade comes before the trim, because it draws on what lies before the loop.
  const crossFade = loopStart === undefined ? 0 : Math.min(edits.crossFade ?? 0, loopStart, end - loopStart);
  if (loopStart && crossFade) sound = crossFaded(sound, loopStart, crossFade);
  const first = Math.min(start, loopStart ?? start);
  const body = slice(sound, first, end);
  sound = shapedBetween(body, 0, fadeIn, (frame) => frame / fadeIn);
  sound = shapedBetween(sound, sound.frames - fadeOut, sound.frames, (frame) => 1 - (frame + 1) / fadeOut);
  sound = joined(sound, silence(rate, padEnd));
  if (loopStart === undefined) return { sound: joined(silence(rate, padStart), sound), body, crossFade, blended: 0 };

  const mended = withoutClick(sound, loopStart - first);
  // A start inside the loop turns the loop round, so that it still ends where it begins.
  const turn = start - first;
  sound = joined(silence(rate, padStart), slice(mended.sound, turn, sound.frames), slice(mended.sound, 0, turn));
  return { sound, body, loopStart: padStart + loopStart - first, crossFade, blended: mended.blended };
}
