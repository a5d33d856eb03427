/** Measures the seam of a loop: the moment at which its last frame is followed by its first. */
import { played, readFloat, type Sound } from './sound.js';

/** How far on each side the music shows what steps it takes of its own accord: a cycle of 50 Hz. */
export const NEIGHBOURHOOD_SECONDS = 0.02;

/** Each is a change from one sample to the next, in the channel where it is larger. */
export interface Seam {
  readonly step: number;
  /** The largest in the music on either side. */
  readonly own: number;
}

export function largestStep(samples: Float32Array): number {
  let step = 0;
  for (let i = 2; i < samples.length; i++) step = Math.max(step, Math.abs(samples[i] - samples[i - 2]));
  return step;
}

/** `sound` loops from its end to `loopStart`. */
export function measureSeam(sound: Sound, loopStart: number): Seam {
  const reach = Math.min(Math.round(sound.rate * NEIGHBOURHOOD_SECONDS), sound.frames - loopStart);
  // The way into the loop from the introduction is the music's own too.
  const lead = Math.min(loopStart, 1);
  const before = largestStep(readFloat(sound, sound.frames - reach, reach));
  const after = largestStep(readFloat(sound, loopStart - lead, reach + lead));
  return { step: largestStep(readFloat(played(sound, loopStart), sound.frames - 1, 2)), own: Math.max(before, after) };
}
