/** Linear prediction, for two questions about a seam: does the wave break there, and what should have led up to it? */
import { dot } from '../../formats/audio/fft.js';
import { played, readFloat, type Sound, soundOf } from '../../formats/audio/sound.js';

const TRAINING_FRAMES = 4096;
/** Poles enough to go on with a chord, and to notice a break in one. */
const ORDERS = { leadIn: 32, surprise: 8 };
/** Long enough to hold the start of a note, which is a surprise that the music means. */
const COMPARED_SECONDS = 0.5;
/** A break is this many times the music's own largest surprise, and more than rounding. */
const BREAK = { ratio: 2, units: 8 };

/** Burg's method, whose predictors are always stable. Weight `i` is for the sample `i + 1` steps away, either way. */
function predictor(samples: Float64Array, order: number): Float64Array {
  let weights: number[] = [];
  const forward = samples.slice(0, TRAINING_FRAMES);
  const backward = forward.slice();
  while (weights.length < Math.min(order, forward.length / 4)) {
    const ahead = forward.subarray(weights.length + 1);
    const behind = backward.subarray(0, ahead.length);
    const reflection = (2 * dot(ahead, behind)) / (dot(ahead, ahead) + dot(behind, behind) + 1e-3);
    for (let i = 0; i < ahead.length; i++) {
      const error = ahead[i];
      ahead[i] -= reflection * behind[i];
      behind[i] -= reflection * error;
    }
    weights = [...weights.map((weight, i, all) => weight - reflection * all[all.length - 1 - i]), reflection];
  }
  return Float64Array.from(weights);
}

function channelOf(sound: Sound, channel: number, start: number, count: number): Float64Array {
  const samples = readFloat(sound, start, count);
  const line = new Float64Array(count);
  for (let i = 0; i < count; i++) line[i] = samples[i * 2 + channel];
  return line;
}

function largestSurprise(line: Float64Array, weights: Float64Array): number {
  let largest = 0;
  for (let i = weights.length; i < line.length; i++) {
    let error = line[i];
    for (let k = 0; k < weights.length; k++) error -= weights[k] * line[i - 1 - k];
    largest = Math.max(largest, Math.abs(error));
  }
  return largest;
}

/** A high tone can jump in phase, and click, with no step larger than those that it takes anyway. */
export function breaksAtSeam(sound: Sound, loopStart: number): boolean {
  const reach = Math.min(Math.round(sound.rate * COMPARED_SECONDS), sound.frames - loopStart);
  return [0, 1].some((channel) => {
    const before = channelOf(sound, channel, sound.frames - reach, reach);
    const weights = predictor(before.subarray(-TRAINING_FRAMES), ORDERS.surprise);
    const { length } = weights;
    const lead = Math.min(loopStart, length);
    const after = channelOf(sound, channel, loopStart - lead, reach + lead);
    const across = channelOf(played(sound, loopStart), channel, sound.frames - length, length * 2);
    const own = Math.max(largestSurprise(before, weights), largestSurprise(after, weights));
    return largestSurprise(across, weights) > own * BREAK.ratio + BREAK.units;
  });
}

/** What would have come just before `sound`: for a loop that starts with its file. */
export function imaginedLeadIn(sound: Sound, frames: number): Sound {
  const known = Math.min(sound.frames, TRAINING_FRAMES);
  const leadIn = new Float32Array(frames * 2);
  for (let channel = 0; channel < 2; channel++) {
    const line = new Float64Array(frames + known);
    line.set(channelOf(sound, channel, 0, known), frames);
    const weights = predictor(line.subarray(frames), ORDERS.leadIn);
    for (let i = frames - 1; i >= 0; i--) {
      line[i] = dot(weights, line.subarray(i + 1));
      leadIn[i * 2 + channel] = line[i];
    }
  }
  return soundOf(sound.rate, leadIn);
}
