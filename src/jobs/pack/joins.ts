/** Joins the end of a loop to its start: a cross-fade where one is asked for, and a repair where there is a click. */
import { dot } from '../../formats/audio/fft.js';
import { measureSeam, stepsIn } from '../../formats/audio/seam.js';
import {
  joined,
  mixed,
  peakOf,
  played,
  readFloat,
  type Sound,
  shaped,
  slice,
  soundOf,
} from '../../formats/audio/sound.js';

/** Blends to try, in seconds. The shortest that hides the step is taken, since a long one can be heard as a dip. */
const BLENDS = [0.0015, 0.003, 0.006, 0.012, 0.024, 0.048];
/** A step that exceeds the music's own by no more than this part, and this many units, is rounding. */
const SLACK = { part: 1.01, units: 2 };
/** A track whose last half second is under -66 dB has ended, and more silence is no hole. */
const ENDED = { seconds: 0.5, peak: 16 };
const PREDICTOR_ORDER = 32;
const PREDICTOR_FRAMES = 4096;

/** `sound` with its last frames turning into `leadIn`. `likeness` is their correlation: unlike sounds need more gain. */
function blendInto(sound: Sound, leadIn: Sound, likeness: number): Sound {
  const { frames } = leadIn;
  const gain = (frame: number): number => {
    const rising = 0.5 - 0.5 * Math.cos((Math.PI * (frame + 0.5)) / frames);
    const falling = 1 - rising;
    return rising / Math.sqrt(rising ** 2 + falling ** 2 + 2 * likeness * rising * falling);
  };
  const from = sound.frames - frames;
  const tail = shaped(slice(sound, from, sound.frames), (frame) => gain(frames - 1 - frame));
  return joined(slice(sound, 0, from), mixed(tail, shaped(leadIn, gain)));
}

/** Over `frames`, which must fit both before `loopStart` and after it. The power stays level throughout. */
export function crossFaded(sound: Sound, loopStart: number, frames: number): Sound {
  const a = readFloat(sound, sound.frames - frames, frames);
  const b = readFloat(sound, loopStart - frames, frames);
  const likeness = dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b) + 1);
  return blendInto(sound, soundOf(sound.rate, b), Math.max(likeness, 0));
}

/** Burg's method, whose predictors are always stable. Weight `i` is for the sample `i + 1` steps away. */
function predictor(samples: Float64Array): number[] {
  let weights: number[] = [];
  let forward = samples;
  let backward = samples;
  while (weights.length < Math.min(PREDICTOR_ORDER, samples.length / 4)) {
    const ahead = forward.subarray(1);
    const behind = backward.subarray(0, -1);
    const reflection = (2 * dot(ahead, behind)) / (dot(ahead, ahead) + dot(behind, behind) + 1e-3);
    forward = ahead.map((error, i) => error - reflection * behind[i]);
    backward = behind.map((error, i) => error - reflection * ahead[i]);
    weights = [...weights.map((weight, i, all) => weight - reflection * all[all.length - 1 - i]), reflection];
  }
  return weights;
}

/** What would have come just before `sound`, by linear prediction: for a loop that starts with the file. */
function imaginedLeadIn(sound: Sound, frames: number): Sound {
  const known = readFloat(sound, 0, Math.min(sound.frames, PREDICTOR_FRAMES));
  const leadIn = new Float32Array(frames * 2);
  for (let channel = 0; channel < 2; channel++) {
    const line = new Float64Array(frames + known.length / 2);
    for (let i = frames; i < line.length; i++) line[i] = known[(i - frames) * 2 + channel];
    const weights = predictor(line.subarray(frames));
    for (let i = frames - 1; i >= 0; i--) {
      line[i] = dot(weights, line.subarray(i + 1));
      leadIn[i * 2 + channel] = line[i];
    }
  }
  return soundOf(sound.rate, leadIn);
}

export function hasEnded(sound: Sound): boolean {
  const tail = Math.round(sound.rate * ENDED.seconds);
  return sound.frames >= tail && peakOf(slice(sound, sound.frames - tail, sound.frames)) <= ENDED.peak;
}

/** A seam that is already clean is not touched, and `blended` is 0. Otherwise it counts the frames that changed. */
export function withoutClick(sound: Sound, loopStart: number): { sound: Sound; blended: number } {
  const { step, bend, own } = measureSeam(sound, loopStart);
  const allowed = own.step * SLACK.part + SLACK.units;
  let best = { sound, blended: 0 };
  // Out of silence, the corner is that of the first note.
  if (step <= allowed && (bend <= own.bend * 2 + SLACK.units * 2 || hasEnded(sound))) return best;

  const loop = slice(sound, loopStart, sound.frames);
  let smallest = Infinity;
  for (const seconds of BLENDS) {
    const frames = Math.min(Math.round(seconds * sound.rate), loop.frames);
    const leadIn = frames <= loopStart ? slice(sound, loopStart - frames, loopStart) : imaginedLeadIn(loop, frames);
    const mended = blendInto(sound, leadIn, 1);
    const largest = stepsIn(readFloat(played(mended, loopStart), sound.frames - frames, frames + 1)).step;
    if (largest < smallest) {
      smallest = largest;
      best = { sound: mended, blended: frames };
    }
    if (largest <= own.step + SLACK.units) break;
  }
  return best;
}
