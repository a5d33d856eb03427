import type { Disc, DiscTrack } from '../cd/disc.js';
import { SECTOR_FRAMES } from '../cd/sector.js';
import { CD_RATE, type Sound } from './sound.js';

/** A track as the disc plays it, from its INDEX 01. */
export function trackSound(disc: Disc, track: DiscTrack): Sound {
  return {
    rate: CD_RATE,
    frames: track.frames,
    read(start, count) {
      const samples = new Int16Array(count * 2);
      disc.readAudio(track.start * SECTOR_FRAMES + start, samples);
      return samples;
    },
  };
}
