/** What is wrong with an MD+ pack that its files alone can show. The faults of the sheet's own text are the parser's. */
import type { CueSheetMedia } from '../../../formats/cd/family.js';
import type { Finding } from '../../../formats/finding.js';
import type { MegaDriveGame } from '../../../formats/mega-drive/game.js';
import type { Settings } from '../../../formats/options.js';
import { fileSightings, trackSightings } from './audio.js';
import { loopLineSightings, numberSightings } from './entries.js';
import { pairingSightings } from './pairing.js';
import { driverOf, playsThroughMegaCd, romSightings } from './rom.js';
import { type Sighting, toFinding } from './rules.js';
import { spellingSightings } from './spelling.js';
import { targetsOf } from './targets.js';

export interface PackFiles {
  /** Absent where a cue sheet is checked without its ROM. */
  readonly game?: MegaDriveGame;
  readonly cue?: CueSheetMedia;
  readonly settings: Settings;
}

export function fileFindings({ game, cue, settings }: PackFiles): Finding[] {
  const targets = targetsOf(settings);
  const driver = game ? driverOf(game.image) : 'none';
  const sightings: Sighting[] = game ? [...pairingSightings(game, cue, driver), ...romSightings(game, !!cue)] : [];
  if (cue) {
    const usesMegaCd = game !== undefined && playsThroughMegaCd(game, driver);
    const inSheet = [
      ...spellingSightings(cue.sheet),
      ...numberSightings(cue.sheet),
      ...loopLineSightings(cue.sheet, usesMegaCd, game?.header.devices.includes('C') ?? false),
      ...fileSightings(cue.disc()),
      ...trackSightings(cue.disc(), !usesMegaCd),
    ];
    sightings.push(...inSheet.sort((a, b) => (a.line ?? 0) - (b.line ?? 0)));
  }
  return sightings.map((sighting) => toFinding(sighting, targets));
}
