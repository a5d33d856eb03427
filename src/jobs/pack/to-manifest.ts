/** Writes down what a build decided, found loops and guesses included, as a manifest that can be corrected by hand. */
import { InputError } from '../../formats/errors.js';
import { writeManifest } from '../../formats/pack/manifest.js';
import type { TrackRecipe } from '../../formats/pack/recipe.js';
import type { PackPlan, TrackPlan } from './plan.js';
import type { TrackReport } from './track-report.js';

/** Throws an `InputError` for a plan that a manifest cannot hold. */
export function checkDescribable(plan: PackPlan): void {
  if (
    plan.tracks.some(
      (track) => track.kind === 'data' || (track.kind === 'audio' && (track.source.raw || track.source.span)),
    )
  ) {
    const problem = 'a manifest cannot name data tracks or the parts of a disc image';
    throw new InputError(plan.source, problem, 'Build the pack first, and make a manifest from that');
  }
}

function recipeOf(track: TrackPlan, report: TrackReport | undefined, prefix: string): TrackRecipe {
  const { number, title } = track;
  if (track.kind !== 'audio' || !report) return { number, title, edits: {} };
  const { loop, sourceLoop, crossFade, loopOrigin } = report;
  const edits = { ...track.edits, ...(sourceLoop && { end: sourceLoop.end, crossFade: crossFade || undefined }) };
  return {
    number,
    file: prefix + track.source.path,
    title,
    mode: loop === undefined ? 'game' : loop ? 'loop' : 'once',
    loopStart: sourceLoop?.start,
    edits: loopOrigin === 'search' ? { ...edits, fadeOut: undefined, padEnd: undefined } : edits,
    level: track.level,
    // A manifest has no RMS levels, so one is kept as the gain that it came to.
    gain: track.level?.measure === 'rms' ? report.gain : track.gain,
  };
}

/** `prefix` leads from the manifest's folder to the source's, and ends in a slash. */
export function manifestOf(plan: PackPlan, reports: readonly TrackReport[], prefix = ''): string {
  checkDescribable(plan);
  const reportOf = ({ number }: TrackPlan): TrackReport | undefined => reports.find(({ track }) => track === number);
  const tracks = plan.tracks.map((track) => recipeOf(track, reportOf(track), prefix));
  return writeManifest({ title: plan.title, tracks });
}
