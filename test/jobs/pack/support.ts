import { bytesSource, inputFile } from '../../../src/formats/files.js';
import { megaDriveGame } from '../../../src/formats/mega-drive/game.js';
import { buildTrack } from '../../../src/jobs/pack/build.js';
import { finishPack } from '../../../src/jobs/pack/finish.js';
import { planPack, sourceFolder } from '../../../src/jobs/pack/sources.js';
import { fileIn, folderWith } from '../../support/cd.js';
import { samplesOf, wholeOf } from '../../support/music.js';

export const BLANK_ROM = new Uint8Array(1024);

/** Builds a pack in memory from `files`, or from the one of them that `source` names. */
export async function pack(files, { source, rom = BLANK_ROM, ...options } = {}) {
  const folder = folderWith(files);
  const input = source ? fileIn(folder, source) : folder;
  // As it would reach another thread.
  const plan = JSON.parse(JSON.stringify(planPack(input, options)));
  const built = await Promise.all(plan.tracks.map((track) => buildTrack(track, sourceFolder(input))));
  const reports = built.map(({ report }) => report);
  const finished = finishPack(plan, reports, megaDriveGame(inputFile(bytesSource('Game.bin', rom)), rom));
  const written = [...finished.files, ...built.map(({ file }) => file)];
  const output = Object.fromEntries(written.map((file) => [file.name, wholeOf(file)]));
  return {
    plan,
    built,
    reports,
    output,
    cue: output['Game.cue'].toString(),
    codes: finished.findings.map(({ code }) => code),
    findings: finished.findings,
    samples: (track) => samplesOf(output[reports[track - 1].file]),
  };
}

export const manifest = (tracks, rest = {}) => JSON.stringify({ cartwrightPack: 1, ...rest, tracks }, null, 2);

/** The first `frames` of `samples` looping from `start` to `end`. */
export function unrolled(samples, start, end, frames) {
  const all = new samples.constructor(frames * 2);
  all.set(samples.subarray(0, Math.min(end, frames) * 2));
  for (let at = end; at < frames; at += end - start) {
    all.set(samples.subarray(start * 2, Math.min(end, start + frames - at) * 2), at * 2);
  }
  return all;
}
