/** Measures the seam of a loop: the moment at which its last frame is followed by its first. */
import { played, readFloat, type Sound } from './sound.js';

/** How far on each side the music shows what steps it takes of its own accord: a cycle of 50 Hz. */
const NEIGHBOURHOOD_SECONDS = 0.02;

export interface Steps {
  /** The largest change from one sample to the next. */
  readonly step: number;
  /** The largest change from one step to the next. A corner in the wave clicks too, though less than a jump. */
  readonly bend: number;
}

export interface Seam extends Steps {
  /** The same, for the music on either side. */
  readonly own: Steps;
}

/** Over both channels of `samples`. */
export function stepsIn(samples: Float32Array): Steps {
  let step = 0;
  let bend = 0;
  for (let i = 2; i < samples.length; i++) {
    step = Math.max(step, Math.abs(samples[i] - samples[i - 2]));
    if (i >= 4) bend = Math.max(bend, Math.abs(samples[i] - 2 * samples[i - 2] + samples[i - 4]));
  }
  return { step, bend };
}

/** `sound` loops from its end to `loopStart`. */
export function measureSeam(sound: Sound, loopStart: number): Seam {
  const reach = Math.min(Math.round(sound.rate * NEIGHBOURHOOD_SECONDS), sound.frames - loopStart);
  // The way into the loop from the introduction is the music's own too.
  const lead = Math.min(loopStart, 2);
  const before = stepsIn(readFloat(sound, sound.frames - reach, reach));
  const after = stepsIn(readFloat(sound, loopStart - lead, reach + lead));
  const across = readFloat(played(sound, loopStart), Math.max(0, sound.frames - 2), 4);
  return {
    step: stepsIn(across.subarray(2, 6)).step,
    bend: stepsIn(across).bend,
    own: { step: Math.max(before.step, after.step), bend: Math.max(before.bend, after.bend) },
  };
}
