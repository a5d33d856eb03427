/** The steps of `pack`, for the library and the workbench. plan.ts says how they fit together. */
export { type BuiltTrack, buildTrack, seamPreview } from './build.js';
export { type FinishedPack, finishPack, gameForPack, unmarkedRuleFor } from './finish.js';
export type { PackOptions, PackPlan, TrackPlan } from './plan.js';
export { planPack, sourceFolder } from './sources.js';
export type { TrackReport } from './track-report.js';
