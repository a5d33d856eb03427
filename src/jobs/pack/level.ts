/** Brings a track to a level by gain alone. Where that would clip, the track stays quieter: nothing is compressed. */
import { loudnessOf, rmsLevelOf, truePeakOf } from '../../formats/audio/loudness.js';
import type { Level } from '../../formats/pack/recipe.js';
import type { Edited } from './edit.js';

/** In dBTP, as EBU R 128 has it. The margin covers resampling, dither and the cartridge's own filter. */
const CEILING = -1;

export interface Levelled {
  /** In dB. */
  readonly gain: number;
  /** By how much the ceiling held the gain back. */
  readonly shortfall: number;
  /** In dBTP, after the gain. */
  readonly truePeak: number;
  /** Before the gain, in the measure of the level asked for. */
  readonly measured?: number;
}

/** Undefined where there is nothing to do: no level or gain is asked for, or the track is silent. */
export function levelTrack({ sound, body }: Edited, level: Level | undefined, extraGain = 0): Levelled | undefined {
  const measured = level && (level.measure === 'loudness' ? loudnessOf(body) : rmsLevelOf(body));
  if (measured === undefined && extraGain === 0) return undefined;
  const peak = truePeakOf(sound);
  if (peak === -Infinity) return undefined;
  const wanted = (level && measured !== undefined ? level.target - measured : 0) + extraGain;
  const gain = Math.min(wanted, CEILING - peak);
  return { gain, shortfall: wanted - gain, truePeak: peak + gain, measured };
}
