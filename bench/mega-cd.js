// The Mega CD mode with both processors and every other part busy (mega-cd.s), against real time.
// Usage: npm run build && node bench/mega-cd.js     Needs binutils-m68k-linux-gnu.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cartwright, medians, printTable, ROOT, scratchFolder } from './measure.js';

const FRAMES = 3600;
const FRAME_RATE = 59.92;
const RUNS = 3;

const folder = scratchFolder();
const tool = (name, ...args) => execFileSync(`m68k-linux-gnu-${name}`, args, { cwd: folder });
tool('as', '-m68000', '--register-prefix-optional', join(ROOT, 'bench/mega-cd.s'), '-o', 'game.o');
tool('ld', '-Ttext=0', '-e', '0', '--oformat', 'binary', 'game.o', '-o', 'game.md');
writeFileSync(
  join(folder, 'disc.bin'),
  Int16Array.from({ length: 70 * 44100 * 2 }, (_, at) => 4000 * Math.sin(at / 40)),
);
writeFileSync(join(folder, 'game.cue'), 'FILE "disc.bin" BINARY\n  TRACK 01 AUDIO\n    INDEX 01 00:00:00\n');

const job =
  (...args) =>
  () =>
    cartwright(folder, ...args, 'game.md', '--frames', String(FRAMES));
const results = medians(RUNS, { run: job('run', '--wav', 'out.wav'), check: job('check') });

const lastSecond = readFileSync(join(folder, 'out.wav')).subarray(-44100 * 4);
if (lastSecond.every((byte) => byte === 0)) throw new Error('the program did not run: its sound is silent');

printTable(
  `Mega CD, all of it busy: ${FRAMES} frames, the median of ${RUNS} runs, start-up included`,
  ['Job', 'Frames a second', 'Times real time', 'Peak MB'],
  Object.entries(results).map(([name, { seconds, peakMB }]) => [
    name,
    Math.round(FRAMES / seconds),
    (FRAMES / FRAME_RATE / seconds).toFixed(1),
    peakMB,
  ]),
);
