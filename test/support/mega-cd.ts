// Discs, and 68000 programs for both processors, for running on the MegaSD's Mega CD.
import { State } from '../../src/chips/common/state.js';
import { asciiBytes, viewOf } from '../../src/formats/bytes.js';
import { Session } from '../../src/jobs/session.js';
import { soundOf } from '../devices/megasd/rig.js';
import { assemble68000 } from './assemble.js';
import { counting, cueEntry, fileIn, folderWith, wavOf } from './cd.js';
import { megaDriveRom } from './mega-drive.js';

/** The left side counts its sample frames from 1, and the right holds `mark`. */
export const audioTrack = (sectors, mark) => ({ wav: wavOf(counting(sectors * 588, mark)) });

export const dataByte = (sector, at) => (sector * 29 + at * 7 + (at >> 8)) & 0xff;

/** Sectors of `dataByte`, but for the words with which a Mega CD's disc begins. */
export function dataTrack(sectors) {
  const iso = new Uint8Array(sectors * 2048).map((_, at) => dataByte(at >> 11, at & 2047));
  iso.set(asciiBytes('SEGADISCSYSTEM  '));
  return { iso };
}

/** game.md, with game.cue and its files if there are tracks, by name. */
export function packFiles(rom, tracks = []) {
  const files = { 'game.md': rom };
  const entries = tracks.map(({ wav, iso }, index) => {
    const name = `${index + 1}.${wav ? 'wav' : 'iso'}`;
    const entry = cueEntry(index + 1, name);
    files[name] = wav ?? iso;
    return wav ? entry : entry.replace('WAVE', 'BINARY').replace('AUDIO', 'MODE1/2048');
  });
  return tracks.length ? { ...files, 'game.cue': entries.join('') } : files;
}

export const packOf = (rom, tracks) => fileIn(folderWith(packFiles(rom, tracks)), 'game.md');

/** CD audio comes at its full level, so that samples can be compared exactly. */
export function openPack(rom, tracks, options = {}) {
  const settings = { 'cd-level': 100, ...options.settings };
  return Session.open(packOf(rom, tracks), { device: 'megasd', region: 'usa', ...options, settings });
}

/** Runs some frames, and gives their sound as `{ left, right }`. */
export const play = (session, frames) => soundOf({ console: session }, frames);

const SUB_CODE = 0x8000;
const SUB_RESULTS = 0x70000;

/** `signal N` and `await N` pass a number through the communication flags; `pause N` takes about 10N clocks. */
const macros = (own, other) => `
    .macro signal n; move.b #\\n,${own}(a5); .endm
    .macro await n; 9: cmpi.b #\\n,${other}(a5); bne.s 9b; .endm
    .macro pause n; move.w #\\n,d7; 9: dbra d7,9b; .endm`;

/**
 * A `SEGA MEGASD` ROM that loads and starts `sub`, then runs `main`. On both sides A5 points at the gate array, and
 * `move.w d0,(a6)+` leaves a result. Labels `level1` to `level5` in `sub` handle its interrupts, which start masked.
 */
export function megaCdRom({ main = '', sub = '' }, options = {}) {
  const levels = [1, 2, 3, 4, 5].map((level) => (sub.includes(`level${level}:`) ? `level${level}` : 'sub_end'));
  const subCode = assemble68000(`${macros('0xF', '0xE')}
    .long 0x80000, sub_start
    .fill 23, 4, 0
    .long ${levels}
    .org 0x100
sub_start:
    lea 0xFF8000,a5
    lea ${SUB_RESULTS},a6
${sub}
sub_end:
    bra.s sub_end`);
  const loader = `${macros('0xE', '0xF')}
    lea 0xA12000,a5
    lea ${SUB_CODE},a0
    lea 0x420000,a1
    move.w #${subCode.length >> 1},d0
1:  move.w (a0)+,(a1)+
    dbra d0,1b
    move.b #1,1(a5)`;
  const at = { [SUB_CODE]: subCode, ...options.at };
  return megaDriveRom(`${loader}\n${main}`, { system: 'SEGA MEGASD', ...options, at });
}

/** A memory of the machine, by the end of its name in a snapshot. */
export function memoryOf(session, name) {
  return [...State.save(session.machine)].find(([path]) => path.endsWith(name))[1];
}

const wordsOf = (bytes, start, count) =>
  Array.from({ length: count }, (_, index) => viewOf(bytes).getUint16(start + index * 2));

export const mainWords = (session, count) => wordsOf(session.machine.console.ram, 0, count);
export const subWords = (session, count) => wordsOf(memoryOf(session, 'programRam'), SUB_RESULTS, count);

export function runBoth(programs, frames = 2, tracks = []) {
  const session = openPack(megaCdRom(programs), tracks);
  play(session, frames);
  return session;
}

/**
 * For `sub`. `drive D0,...,D7` sends those digits at the drive's next interrupt, and `until STATUS` waits for one.
 * They take level 4 with STOP, so they cannot be mixed with other interrupts.
 */
export const DRIVE_MACROS = `
    .macro drive a,b=0,c=0,d=0,e=0,f=0,g=0,h=0
    stop #0x2300
    move.l #(\\a<<24)+(\\b<<16)+(\\c<<8)+\\d,0x42(a5)
    move.l #(\\e<<24)+(\\f<<16)+(\\g<<8)+\\h,0x46(a5)
    move.w #~(\\a+\\b+\\c+\\d+\\e+\\f+\\g+\\h)&15,0x4A(a5)
    .endm
    .macro until status; 8: stop #0x2300; cmpi.b #\\status,0x38(a5); bne.s 8b; .endm
    bra.s 1f
level4:
    rte
1:  move.b #0x10,0x33(a5)
    move.b #4,0x37(a5)`;
