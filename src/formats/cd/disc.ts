/**
 * The disc that a cue sheet describes: its table of contents, and its sectors read from the files as they are wanted.
 * The first file starts at LBA 0 and each follows the one before, with no gaps but those that the sheet asks for.
 * Subcode is left out, and so are the error-correcting bytes of sectors that are stored without them.
 */
import type { Folder } from '../files.js';
import { type CueSheet, type CueTrack, TRACK_MODES } from './cue.js';
import { DATA_SECTOR_BYTES, FRAME_BYTES, LEAD_IN_SECTORS, RAW_SECTOR_BYTES, SECTOR_FRAMES, timeOf } from './sector.js';
import { openTrackFile, type TrackFile } from './track-file.js';

const SYNC = Uint8Array.of(0, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 0);
const NO_BYTES = new Uint8Array(0);

export interface DiscTrack {
  /** As the sheet writes it. */
  readonly number: number;
  readonly type: 'audio' | 'data';
  readonly entry: CueTrack;
  readonly file: TrackFile;
  /** The LBA of its INDEX 01. */
  readonly start: number;
  /** Sectors before `start` that lead into it: PREGAP, and INDEX 00. */
  readonly gap: number;
  /** From `start`, counting a part sector as a whole one. Zero if its file cannot be played. */
  readonly sectors: number;
  /** Its exact length in sample frames. */
  readonly frames: number;
  /** Where `start` lies in the file, and how the file stores a sector. */
  readonly offset: number;
  readonly sectorSize: number;
  readonly dataOffset: number;
  /** Sectors just before `offset` that belong to `gap`. */
  readonly storedGap: number;
}

export class Disc {
  /** One for each FILE line. */
  readonly files: readonly TrackFile[];
  /** In disc order. An entry with no FILE or no INDEX 01 is not on the disc. */
  readonly tracks: readonly DiscTrack[];
  /** The first LBA after the last track. */
  readonly leadOut: number;

  /** Reads only the headers of the files. A missing or damaged one gives empty tracks, and never an error. */
  constructor(
    readonly sheet: CueSheet,
    folder: Folder,
  ) {
    this.files = sheet.files.map((entry) => openTrackFile(sheet, entry, folder));
    const tracks: DiscTrack[] = [];
    let lba = 0;
    for (const file of this.files) {
      const entries = sheet.tracks.filter((entry) => entry.start?.file === file.entry);
      lba = layOut(file, entries, lba, tracks);
    }
    this.tracks = tracks;
    this.leadOut = lba;
  }

  /** By its written number. Of two with one number, the later. */
  track(number: number): DiscTrack | undefined {
    return this.tracks.filter((track) => track.number === number).at(-1);
  }

  /** The track that `lba` lies in, or in the gaps of. Undefined from the lead-out on. */
  trackAt(lba: number): DiscTrack | undefined {
    if (lba >= this.leadOut) return undefined;
    for (let i = this.tracks.length - 1; i > 0; i--) {
      const track = this.tracks[i];
      if (lba >= track.start - track.gap) return track;
    }
    return this.tracks[0];
  }

  /** Fills `samples`, left then right, from sample frame `frame` of the disc (LBA x 588). Data and gaps are silent. */
  readAudio(frame: number, samples: Int16Array): void {
    samples.fill(0);
    const end = frame + samples.length / 2;
    for (const track of this.tracks) {
      const origin = track.start * SECTOR_FRAMES;
      const from = Math.max(frame, origin - track.storedGap * SECTOR_FRAMES);
      const to = Math.min(end, origin + track.frames);
      if (track.type !== 'audio' || from >= to) continue;
      const bytes = read(track, track.offset + (from - origin) * FRAME_BYTES, (to - from) * FRAME_BYTES);
      decodeSamples(bytes, samples.subarray((from - frame) * 2), track.file.entry.type === 'MOTOROLA');
    }
  }

  /** The 2048 bytes of user data at `lba`; undefined outside a data track. */
  readData(lba: number): Uint8Array | undefined {
    const track = this.trackAt(lba);
    if (track?.type !== 'data' || lba < track.start || lba >= track.start + track.sectors) return undefined;
    const data = new Uint8Array(DATA_SECTOR_BYTES);
    data.set(storedSector(track, lba).subarray(track.dataOffset, track.dataOffset + DATA_SECTOR_BYTES));
    return data;
  }

  /** All 2352 bytes at `lba`, as a drive delivers them. A data sector stored without sync and header is given them. */
  readRaw(lba: number): Uint8Array {
    const sector = new Uint8Array(RAW_SECTOR_BYTES);
    const track = this.trackAt(lba);
    if (track?.type !== 'data') {
      this.readAudio(lba * SECTOR_FRAMES, new Int16Array(sector.buffer));
      return sector;
    }
    const stored = storedSector(track, lba);
    const header = timeOf(Math.max(0, lba + LEAD_IN_SECTORS)).map((part) => part + 6 * Math.floor(part / 10));
    const mode = track.entry.mode.startsWith('MODE2') ? 2 : 1;
    sector.set([...SYNC, ...header, mode]);
    const userData = mode === 2 ? 24 : 16;
    sector.set(stored, track.sectorSize === DATA_SECTOR_BYTES ? userData : RAW_SECTOR_BYTES - track.sectorSize);
    return sector;
  }
}

/** Little-endian 16-bit samples, unless `bigEndian`. */
export function decodeSamples(bytes: Uint8Array, samples: Int16Array, bigEndian = false): void {
  const high = bigEndian ? 0 : 1;
  for (let at = 0; at + 1 < bytes.length; at += 2) samples[at >> 1] = (bytes[at + high] << 8) | bytes[at + 1 - high];
}

function read(track: DiscTrack, offset: number, length: number): Uint8Array {
  return track.file.source?.read(offset, length) ?? NO_BYTES;
}

/** Empty in a gap that the file does not hold. */
function storedSector(track: DiscTrack, lba: number): Uint8Array {
  const sector = lba - track.start;
  if (sector < -track.storedGap || sector >= track.sectors) return NO_BYTES;
  return read(track, track.offset + sector * track.sectorSize, track.sectorSize);
}

/** Sheets often say MODE1/2048 of a raw image. The sync pattern at the start of the file settles it. */
function sectorLayout(entry: CueTrack, file: TrackFile): { size: number; dataOffset: number } {
  const head = entry.mode === 'MODE1/2048' ? file.source?.read(file.offset, SYNC.length) : undefined;
  const mode = head && SYNC.every((byte, at) => head[at] === byte) ? 'MODE1/2352' : entry.mode;
  return TRACK_MODES.get(mode) ?? { size: RAW_SECTOR_BYTES, dataOffset: 0 };
}

/** The sector of its file at which an entry takes over from the one before: its INDEX 00, if that file holds it. */
function firstSector(entry: CueTrack): number {
  const start = entry.start?.sector ?? 0;
  const pause = entry.indexes.find((index) => index.number === 0 && index.file === entry.file);
  return Math.min(pause?.sector ?? start, start);
}

/** Adds the tracks of one file, which starts at `lba`, and returns the LBA after them. */
function layOut(file: TrackFile, entries: readonly CueTrack[], lba: number, tracks: DiscTrack[]): number {
  let next = lba;
  // Index times count sectors, whose size may change from track to track within a file.
  let sector = 0;
  let byte = 0;
  entries.forEach((entry, position) => {
    const { size, dataOffset } = sectorLayout(entry, file);
    const startSector = Math.max(entry.start?.sector ?? 0, sector);
    const storedGap = Math.min(startSector - sector, Math.floor((file.size - byte) / size));
    const offset = Math.min(byte + (startSector - sector) * size, file.size);
    const following = entries[position + 1];
    const room = following ? Math.max(0, firstSector(following) - startSector) * size : Infinity;
    const bytes = Math.min(room, file.size - offset);
    const sectors = Math.ceil(bytes / size);
    const type = entry.mode.startsWith('MODE') ? 'data' : 'audio';
    // The first track's PREGAP is the lead-in that every disc has.
    const gap = storedGap + (tracks.length > 0 ? entry.pregap : 0);
    tracks.push({
      number: entry.number,
      type,
      entry,
      file,
      start: next + gap,
      gap,
      sectors,
      frames: type === 'audio' ? Math.floor(bytes / FRAME_BYTES) : sectors * SECTOR_FRAMES,
      offset: file.offset + offset,
      sectorSize: size,
      dataOffset,
      storedGap,
    });
    next += gap + sectors + entry.postgap;
    sector = startSector + sectors;
    byte = offset + bytes;
  });
  return next;
}
