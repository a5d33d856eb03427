// Discs, and 68000 programs for both processors, for running on the MegaSD's Mega CD.
import { asciiBytes, concatBytes } from '../../src/formats/bytes.js';
import { bytesSource, folderOf, inputFile } from '../../src/formats/files.js';
import { wavHeader } from '../../src/formats/wav.js';
import { Session } from '../../src/jobs/session.js';

/** `sample(frame)` gives `[left, right]`. */
export function audioTrack(sectors, sample) {
  const samples = new Int16Array(sectors * 588 * 2);
  for (let frame = 0; frame < sectors * 588; frame++) samples.set(sample(frame), frame * 2);
  return { mode: 'AUDIO', bytes: concatBytes([wavHeader(sectors * 588), new Uint8Array(samples.buffer)]) };
}

export const dataByte = (sector, at) => (sector * 29 + at * 7 + (at >> 8)) & 0xff;

/** Sectors of `dataByte`, but for the words with which a Mega CD's disc begins. */
export function dataTrack(sectors) {
  const bytes = new Uint8Array(sectors * 2048).map((_, at) => dataByte(at >> 11, at & 2047));
  bytes.set(asciiBytes('SEGADISCSYSTEM  '));
  return { mode: 'MODE1/2048', bytes };
}

/** game.md, with game.cue and its files if there are tracks, by name. */
export function packFiles(rom, tracks = []) {
  const files = { 'game.md': rom };
  let cue = '';
  tracks.forEach(({ mode, bytes }, index) => {
    const [name, type] = mode === 'AUDIO' ? [`${index + 1}.wav`, 'WAVE'] : [`${index + 1}.iso`, 'BINARY'];
    files[name] = bytes;
    cue += `FILE "${name}" ${type}\n  TRACK ${String(index + 1).padStart(2, '0')} ${mode}\n    INDEX 01 00:00:00\n`;
  });
  return cue ? { ...files, 'game.cue': asciiBytes(cue) } : files;
}

export function packOf(rom, tracks) {
  const sources = Object.entries(packFiles(rom, tracks)).map(([name, bytes]) => bytesSource(name, bytes));
  return inputFile(sources[0], folderOf('pack', sources));
}

export function openPack(rom, tracks, options = {}) {
  return Session.open(packOf(rom, tracks), { device: 'megasd', region: 'usa', ...options });
}

/** Runs some frames, and gives their sound. */
export function play(session, frames) {
  const parts = [];
  for (let frame = 0; frame < frames; frame++) {
    session.runFrame();
    parts.push(new Uint8Array(session.sound.slice().buffer));
  }
  return new Int16Array(concatBytes(parts).buffer);
}
