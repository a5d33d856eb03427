/**
 * Every rule that files alone can show: how grave it is on the MegaSD, what to do, and what each other player makes of
 * it. A finding names the effect on each chosen target, and becomes an error if it is grave on one of them.
 */
import type { Finding, Severity } from '../../../formats/finding.js';
import { TARGET_NAMES, TARGETS, type Target } from './targets.js';

interface Effect {
  /** Follows the player's name. */
  readonly does: string;
  readonly severity: Severity;
}

type Effects = Partial<Record<Target, Effect>>;

interface Rule {
  readonly severity: Severity;
  readonly fix: string;
  readonly on?: Effects;
}

const fails = (does: string): Effect => ({ does, severity: 'error' });
const risks = (does: string): Effect => ({ does, severity: 'warning' });
const each = (targets: readonly Target[], effect: Effect): Effects =>
  Object.fromEntries(targets.map((t) => [t, effect]));

/** Their cue parsers are alike in most things. */
const EMULATORS = ['gpgx', 'picodrive'] as const;
const ALL_PARSERS = [...EMULATORS, 'mister'] as const;
const SHIFTS = fails('counts entries, so later tracks get the wrong numbers');
const REBUILD = '"cartwright pack" rebuilds a pack from its sheet';

const RULES = {
  // The ROM and its cue sheet.
  'pack-no-cue': { severity: 'warning', fix: 'Put the cue sheet beside the ROM, under the same name' },
  'pack-cue-name': { severity: 'error', fix: 'Give the ROM and the cue sheet one name, in one folder' },
  'pack-cue-case': {
    severity: 'note',
    fix: 'Spell both names alike, and end the sheet with .cue in lower case',
    on: each(EMULATORS, risks('misses it on a file system that tells the cases apart')),
  },
  'pack-rom-extension': {
    severity: 'note',
    fix: 'Name the ROM .md',
    on: { picodrive: fails('looks for .md, .gen, .smd and .32x only') },
  },
  'pack-chd': {
    severity: 'error',
    fix: 'Ship the cue sheet and its WAV files',
    on: { gpgx: fails('opens it, but has no REM lines to turn MD+ on or to loop by') },
  },

  // Numbers and REM lines.
  'track-number-gap': {
    severity: 'warning',
    fix: `Put a silent track in each gap. ${REBUILD}, fillers included`,
    on: each(EMULATORS, SHIFTS),
  },
  'track-number-order': {
    severity: 'warning',
    fix: `Put the entries in order. ${REBUILD}`,
    on: each(EMULATORS, SHIFTS),
  },
  'track-count': { severity: 'error', fix: 'Keep to 99 tracks' },
  'jingle-loops': {
    severity: 'warning',
    fix: 'Add REM NOLOOP if it is a jingle, or REM LOOP if it is not',
    on: { mister: risks('loops it whichever command the game sends') },
  },
  'loop-lines-absent': {
    severity: 'note',
    fix: 'Give at least one track a REM LOOP or REM NOLOOP line',
    on: { gpgx: fails('does not turn MD+ on, and plays no music') },
  },
  'loop-lines-msu-md': {
    severity: 'note',
    fix: 'Remove the REM LOOP and REM NOLOOP lines: the driver takes its loops from the ROM',
    on: { gpgx: fails('leaves the Mega CD out, and plays no music') },
  },
  'loop-line-early': {
    severity: 'note',
    fix: 'Move it below INDEX 01',
    on: { mister: fails('forgets it, and loops the track') },
  },
  'loop-line-first-track': {
    severity: 'note',
    fix: 'Where there is a choice, give track 1 music that needs no such line',
    on: { picodrive: risks("ignores the line, and follows the game's command") },
  },
  'loop-line-repeated': {
    severity: 'warning',
    fix: 'Keep one line',
    on: { gpgx: risks('keeps an earlier loop point after a bare REM LOOP') },
  },
  'loop-past-end': { severity: 'error', fix: 'Give the loop point in sectors: 75 a second, 588 samples each' },

  // The audio files.
  'track-file-missing': {
    severity: 'error',
    fix: 'Put the file beside the cue sheet, or correct its name there',
    on: { ...each(EMULATORS, fails('stops reading the sheet here')), mister: fails('plays silence') },
  },
  'track-file-name': {
    severity: 'warning',
    fix: "Write the file's name exactly as it is",
    on: each(EMULATORS, risks('misses it on a file system that tells the names apart')),
  },
  'track-file-damaged': { severity: 'error', fix: 'Copy or export the file again' },
  'track-empty': { severity: 'error', fix: 'Check the INDEX time, and that the file is whole' },
  'track-file-compressed': {
    severity: 'error',
    fix: `Use WAV files. ${REBUILD}`,
    on: { gpgx: risks('plays Ogg only'), picodrive: risks('plays Ogg and MP3 only'), mister: fails('plays WAV only') },
  },
  'track-file-shared': {
    severity: 'note',
    fix: `Use one WAV a track. ${REBUILD}`,
    on: { mister: fails('takes only WAV files, and ignores INDEX times') },
  },
  'track-audio-apart': {
    severity: 'note',
    fix: `Use one WAV a track. ${REBUILD}`,
    on: { gpgx: risks('has been reported to misplace the tracks') },
  },
  'track-gap': {
    severity: 'note',
    fix: 'Remove the line: an MD+ pack needs no gaps',
    on: { gpgx: risks('follows PREGAP, but not POSTGAP'), mister: risks('ignores both kinds of gap') },
  },
  'wav-format': {
    severity: 'error',
    fix: `Use 44100 Hz, 16-bit, stereo PCM. ${REBUILD}`,
    on: each(ALL_PARSERS, fails('plays the bytes as CD audio all the same')),
  },
  'wav-header': {
    severity: 'warning',
    fix: `Export it without metadata. ${REBUILD}`,
    on: { picodrive: risks('starts at byte 44, so it plays the header and loops in the wrong place') },
  },
  'wav-odd-chunk': {
    severity: 'warning',
    fix: `Export it without metadata. ${REBUILD}`,
    on: each(['gpgx', 'mister'], fails('misses the pad byte, and does not find the samples')),
  },
  'wav-trailing-data': {
    severity: 'warning',
    fix: `Export it without metadata. ${REBUILD}`,
    on: each(EMULATORS, risks('may play it as noise')),
  },
  'loop-part-sector': {
    severity: 'warning',
    fix: `Make the loop whole sectors. ${REBUILD}`,
    on: each(EMULATORS, risks('drops the part sector, which may click')),
  },
  'loop-click': { severity: 'warning', fix: `Move the loop point, or cross-fade the seam. ${REBUILD}, and mends it` },

  // How the sheet is written.
  'cue-encoding': {
    severity: 'warning',
    fix: `Save it as plain ASCII with CRLF or LF line ends. ${REBUILD}`,
    on: each(ALL_PARSERS, fails('cannot read it')),
  },
  'cue-byte-order-mark': {
    severity: 'warning',
    fix: 'Save it without the mark',
    on: each(ALL_PARSERS, fails('misses the line')),
  },
  'cue-tab': { severity: 'warning', fix: 'Indent with spaces', on: each(EMULATORS, fails('misses such lines')) },
  'cue-lower-case': {
    severity: 'warning',
    fix: 'Write keywords in capitals',
    on: each(EMULATORS, fails('misses such lines')),
  },
  'cue-long-line': { severity: 'warning', fix: 'Keep lines under 120 bytes' },
  'cue-unquoted-name': {
    severity: 'warning',
    fix: 'Put the name in double quotes',
    on: { mister: fails('rejects it') },
  },
  'cue-non-ascii-name': { severity: 'warning', fix: `Keep file names to ASCII. ${REBUILD}` },

  // The ROM.
  'rom-cd-device': {
    severity: 'warning',
    fix: 'Remove the C from the device field at 190h',
    on: { gpgx: fails('attaches a Mega CD in place of MD+, and plays no music') },
  },
  'rom-ssf-save-switch': {
    severity: 'warning',
    fix: 'Use an ordinary header for an ordinary save, or keep saves in the bank that the mapper has for them',
    on: each(['everdrive', ...EMULATORS], risks('takes the write for a change of the first bank')),
  },
  'rom-ssf2-unreachable': {
    severity: 'note',
    fix: "Keep to what Sega's own mapper does, or test on the cartridge",
    on: each(EMULATORS, risks("takes it for the EverDrive's mapper, whose special banks differ")),
  },
  'rom-too-large': { severity: 'error', fix: 'Make it smaller: 4 MiB with SEGA MEGASD, 8 MiB with SEGA SSF2' },
  'rom-megasd-mapper': { severity: 'warning', fix: 'Do without bank switching, or without the Mega CD hardware' },
  'rom-id-bate': {
    severity: 'warning',
    fix: 'Accept both RATE and BATE',
    on: each(['everdrive', 'picodrive'], risks('answers RATE, and so is not detected')),
  },
  'rom-reads-overlay-port': {
    severity: 'warning',
    fix: 'Read the ID at 3F7F6h instead',
    on: { everdrive: risks('does not answer there, and so is not detected') },
  },
  'rom-checksum': { severity: 'warning', fix: 'Update the word at 18Eh, unless the patch skips the check' },
  'rom-end': { severity: 'note', fix: 'Update the address at 1A4h, and then the checksum' },
} satisfies Record<string, Rule>;

export type RuleCode = keyof typeof RULES;

export const RULE_CODES = Object.keys(RULES) as readonly RuleCode[];

export type Place = Pick<Finding, 'file' | 'line' | 'track'>;

/** One sighting of a rule. `on` adds effects that depend on the case. */
export interface Sighting extends Place {
  readonly code: RuleCode;
  readonly message: string;
  readonly on?: Effects;
}

export const failsOn = (targets: readonly Target[], does: string): Effects => each(targets, fails(does));

const GRAVITY: readonly Severity[] = ['note', 'warning', 'error'];

export function toFinding({ code, message, on, ...place }: Sighting, targets: readonly Target[]): Finding {
  const rule: Rule = RULES[code];
  const effects = { ...rule.on, ...on };
  const chosen = targets.flatMap((target) => (effects[target] ? [{ target, ...effects[target] }] : []));
  const others = TARGETS.filter((target) => effects[target]).map((target) => TARGET_NAMES[target]);
  const told = chosen.map(({ target, does }) => `${TARGET_NAMES[target]} ${does}`);
  if (told.length === 0 && others.length > 0 && rule.severity !== 'error')
    told.push(`It matters on ${others.join(', ')}`);
  const gravest = Math.max(...[rule, ...chosen].map(({ severity }) => GRAVITY.indexOf(severity)));
  return { code, severity: GRAVITY[gravest], message: [message, ...told].join('. '), fix: rule.fix, ...place };
}
