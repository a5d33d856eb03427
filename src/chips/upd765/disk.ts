/**
 * A 3.5" disk as its controller sees it: tracks of sectors, each with an ID and a place on the circle.
 * It leaves out flux, CRC errors, deleted-data marks and FM, none of which a sector image can hold.
 */
import type { State, Stateful } from '../common/state.js';

/** A drive's head stops a little past the 80 cylinders in ordinary use. */
export const CYLINDERS = 84;
/** 300 turns a minute. */
export const TURN_MICROSECONDS = 200_000;

/** The IBM MFM track, in bytes: what precedes the first sector, and each sector's sync, ID, gap 2, mark and CRC. */
export const TRACK_LEAD = 146;
export const SECTOR_OVERHEAD = 62;
const SECTOR_SIZE = 512;

export interface Track {
  /** In kbit/s. */
  rate: number;
  /** Bytes from one sector's start to the next's. */
  pitch: number;
  /** C, H, R and N of each sector, in the order in which they pass the head. None on a blank track. */
  ids: Uint8Array;
  /** The sectors' contents, in the same order. */
  data: Uint8Array;
}

export const bytesPerTurn = (rate: number): number => (rate * TURN_MICROSECONDS) / 8000;
export const sectorCount = (track: Track): number => track.ids.length / 4;

export function sectorData(track: Track, index: number): Uint8Array {
  const size = track.data.length / sectorCount(track);
  return track.data.subarray(index * size, (index + 1) * size);
}

export class FloppyDisk implements Stateful {
  writeProtected = false;
  /** Something has been written to it. */
  changed = false;

  private readonly tracks = Array.from(
    { length: CYLINDERS * 2 },
    (): Track => ({ rate: 0, pitch: 0, ids: new Uint8Array(0), data: new Uint8Array(0) }),
  );

  /** From a plain image of 512-byte sectors, formatted with no interleave. What it does not reach stays blank. */
  static fromImage(image: Uint8Array, sectors: number, heads: number): FloppyDisk {
    const disk = new FloppyDisk();
    const rate = sectors <= 10 ? 250 : sectors <= 21 ? 500 : 1000;
    const pitch = Math.min(
      SECTOR_OVERHEAD + SECTOR_SIZE + 0x54,
      Math.floor((bytesPerTurn(rate) - TRACK_LEAD) / sectors),
    );
    const trackSize = sectors * SECTOR_SIZE;
    for (let index = 0; index * trackSize < image.length && index < CYLINDERS * heads; index++) {
      const [cylinder, head] = [Math.floor(index / heads), index % heads];
      const present = Math.min(sectors, Math.floor(image.length / SECTOR_SIZE) - index * sectors);
      const ids = Uint8Array.from({ length: present * 4 }, (_, at) => [cylinder, head, (at >> 2) + 1, 2][at & 3]);
      const data = new Uint8Array(image.subarray(index * trackSize, index * trackSize + present * SECTOR_SIZE));
      Object.assign(disk.track(cylinder, head), { rate, pitch, ids, data });
    }
    return disk;
  }

  track(cylinder: number, head: number): Track {
    return this.tracks[cylinder * 2 + head];
  }

  /** As a plain image in the first track's format. A sector that is not there in that format comes out as zeros. */
  toImage(): Uint8Array {
    const [first, second] = this.tracks;
    const sectors = sectorCount(first);
    const heads = sectorCount(second) > 0 ? 2 : 1;
    const image = new Uint8Array(CYLINDERS * heads * sectors * SECTOR_SIZE);
    let end = 0;
    for (let index = 0; index < CYLINDERS * heads; index++) {
      const track = this.track(Math.floor(index / heads), index % heads);
      for (let place = 0; track.rate === first.rate && place < sectorCount(track); place++) {
        const record = track.ids[place * 4 + 2];
        const data = sectorData(track, place);
        if (record < 1 || record > sectors || data.length !== SECTOR_SIZE) continue;
        const offset = (index * sectors + record - 1) * SECTOR_SIZE;
        image.set(data, offset);
        end = Math.max(end, offset + SECTOR_SIZE);
      }
    }
    return image.slice(0, end);
  }

  sync(state: State): void {
    this.changed = state.flag('changed', this.changed);
    for (const [index, track] of this.tracks.entries()) {
      track.rate = state.number(`${index}.rate`, track.rate);
      track.pitch = state.number(`${index}.pitch`, track.pitch);
      track.ids = state.bytes(`${index}.ids`, track.ids);
      track.data = state.bytes(`${index}.data`, track.data);
    }
  }
}
