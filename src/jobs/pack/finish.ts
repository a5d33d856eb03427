/** The last step: the cue sheet, in the one form that every player reads alike, and the ROM beside it. */
import { CONSOLE_NAMES } from '../../chips/common/system.js';
import { JINGLE_SECONDS } from '../../devices/megasd/file-rules/audio.js';
import { driverOf } from '../../devices/megasd/file-rules/rom.js';
import { listTracks } from '../../formats/cd/track-list.js';
import { InputError } from '../../formats/errors.js';
import { type ByteSource, baseName, bytesSource, type Input } from '../../formats/files.js';
import type { Finding } from '../../formats/finding.js';
import { locateGame } from '../../formats/locate.js';
import type { MegaDriveGame } from '../../formats/mega-drive/game.js';
import type { Settings } from '../../formats/options.js';
import { applyPatch } from '../../formats/patch.js';
import { encodeText } from '../../formats/text.js';
import type { PackPlan, UnmarkedRule } from './plan.js';
import type { TrackReport } from './track-report.js';

export interface FinishedPack {
  /** The ROM and the cue sheet, under their `finishedNames`. */
  readonly files: readonly ByteSource[];
  /** The plan's, each track's, and those on the pack as a whole. */
  readonly findings: readonly Finding[];
}

/** The Mega Drive game in `input`, in whatever form, with `patch` applied. */
export function gameForPack(input: Input, patch?: ByteSource, settings: Settings = {}): MegaDriveGame {
  const { game } = locateGame(input, settings);
  if (game.kind !== 'mega-drive-game') {
    throw new InputError(game.file.name, `it is a ${CONSOLE_NAMES[game.console]} game, and MD+ is for the Mega Drive`);
  }
  return patch ? game.withImage(applyPatch(game.image, patch)) : game;
}

/** Such a game keeps its loop points in the ROM, and a REM line in its sheet silences Genesis Plus GX. */
const usesMsuMd = (game: MegaDriveGame): boolean => driverOf(game.image) === 'msu-md';

/** Undefined where the game leaves the choice to the source. */
export function unmarkedRuleFor(game: MegaDriveGame): UnmarkedRule | undefined {
  return usesMsuMd(game) ? 'game' : undefined;
}

/** The names of the ROM and the cue sheet. */
export function finishedNames(game: MegaDriveGame): [string, string] {
  const base = baseName(game.file.name);
  return [`${base}.md`, `${base}.cue`];
}

function cueEntry({ track, file, kind, mode, loop, loopSector }: TrackReport, loopLines: boolean): string[] {
  // `trackName` makes no other names, but a plan may have been edited.
  if (!/^\w[\w ().-]{0,99}$/.test(file))
    throw new InputError(file, 'a cue sheet cannot hold this name', 'Keep it to letters, digits and spaces');
  const remark = loop ? `LOOP${loopSector ? ` ${loopSector}` : ''}` : 'NOLOOP';
  return [
    `FILE "${file}" ${kind === 'data' ? 'BINARY' : 'WAVE'}`,
    `  TRACK ${String(track).padStart(2, '0')} ${mode ?? 'AUDIO'}`,
    '    INDEX 01 00:00:00',
    ...(loop === undefined || !loopLines ? [] : [`    REM ${remark}`]),
  ];
}

function guesses(reports: readonly TrackReport[]): Finding[] {
  const decisions = [true, false].flatMap((loop) => {
    const numbers = reports.filter((report) => report.guessed && report.loop === loop).map(({ track }) => track);
    return numbers.length > 0 ? [`${listTracks(numbers)} will ${loop ? 'loop whole' : 'play once'}`] : [];
  });
  if (decisions.length === 0) return [];
  return [
    {
      code: 'pack-loop-guessed',
      severity: 'note',
      message: `With no loop points to go by, tracks under ${JINGLE_SECONDS} s count as jingles: ${decisions.join('; ')}`,
      fix: 'If that is wrong, use --find-loops, --unmarked loop|once|game, or a manifest',
    },
  ];
}

/** For MD+. */
function leftToGame(reports: readonly TrackReport[]): Finding[] {
  const numbers = reports.filter(({ kind, loop }) => kind === 'audio' && loop === undefined).map(({ track }) => track);
  if (numbers.length === 0) return [];
  const none = reports.every(({ loop }) => loop === undefined);
  const effect = none ? '. With no such line at all, Genesis Plus GX leaves MD+ off' : '';
  return [
    {
      code: 'pack-loop-left-to-game',
      severity: none ? 'warning' : 'note',
      message: `No REM line is written for ${listTracks(numbers)}, so the game's command decides what loops${effect}`,
      fix: 'To give every track a line, use --unmarked auto|loop|once, or a manifest',
    },
  ];
}

/** For MSU-MD. */
function loopsForRom(reports: readonly TrackReport[]): Finding[] {
  const loops = reports.flatMap(({ track, loopSector }) =>
    loopSector ? `track ${track} from sector ${loopSector}` : [],
  );
  if (loops.length === 0) return [];
  return [
    {
      code: 'pack-loop-in-rom',
      severity: 'warning',
      message: `An MSU-MD game takes no loop points from its cue sheet, and these must be in its ROM: ${loops.join(', ')}`,
      fix: 'Have the game send each as the offset of command 1Ah',
    },
  ];
}

/** `reports` has one for each track of `plan`, in any order. `game` is patched already. */
export function finishPack(plan: PackPlan, reports: readonly TrackReport[], game: MegaDriveGame): FinishedPack {
  const tracks = reports.toSorted((a, b) => a.track - b.track);
  if (tracks.length !== plan.tracks.length || tracks.some(({ track }, index) => track !== index + 1)) {
    throw new RangeError('A pack needs one report for each track, numbered from 1');
  }
  const [romName, cueName] = finishedNames(game);
  const mdPlus = !usesMsuMd(game);
  const cue = tracks.flatMap((track) => cueEntry(track, mdPlus)).join('\r\n');
  return {
    files: [bytesSource(romName, game.image), bytesSource(cueName, encodeText(`${cue}\r\n`))],
    findings: [
      ...plan.findings,
      ...tracks.flatMap(({ findings }) => findings),
      ...(mdPlus ? [...guesses(tracks), ...leftToGame(tracks)] : loopsForRom(tracks)),
    ],
  };
}
