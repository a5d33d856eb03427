// node bench/link.js: what the cable costs in port operations, and how soon an empty port is reported.
// It runs the real ppdev code against the tests' stand-in, so it needs Linux and a C compiler, and opens no port.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CLI, medians, printTable, ROOT, scratchFolder, timed } from './measure.js';

const KIB = 1024;
/** Counted from a recording of uCON64 2.2.1 with an always-ready copier. */
const UCON64 = { sent: 4, received: 6, upload: 527_080 };

const folder = scratchFolder();
const library = join(folder, 'stand-in.so');
execFileSync('cc', ['-O2', '-shared', '-fPIC', '-o', library, join(ROOT, 'test/cli/ppdev-stand-in.c'), '-ldl']);

const game = Buffer.from(Uint8Array.from({ length: 128 * KIB }, (_, at) => Math.imul(at, 0x9e3779b1) >>> 24));
game.write('SEGA MEGA DRIVE '.padEnd(0x100), 0x100);
writeFileSync(join(folder, 'game.md'), game);

function run(mode, ...words) {
  writeFileSync(join(folder, 'port'), '');
  const command = [process.execPath, CLI, ...words, '--device', 'smd', '--port', 'port', '--json'];
  const { seconds, stdout } = timed(folder, 'env', `LD_PRELOAD=${library}`, `STAND_IN=${mode}`, ...command);
  const calls = readFileSync(join(folder, 'port'), 'latin1').match(/^PP(RSTATUS|WDATA|WCONTROL) /gm);
  return { seconds, operations: calls?.length ?? 0, code: JSON.parse(stdout).code };
}

function succeeding(mode, ...words) {
  const result = run(mode, ...words, '--no-verify');
  if (result.code) throw new Error(`${words.join(' ')} failed with ${result.code}`);
  return result;
}

/** The difference between two lengths leaves the frames' headers out. */
function perByte(wordsFor) {
  const [short, long] = [4 * KIB, 12 * KIB].map((length) => succeeding('', ...wordsFor(length)).operations);
  return (long - short) / (8 * KIB);
}

const sent = perByte((length) => {
  writeFileSync(join(folder, 'data'), game.subarray(0, length));
  return ['memory', 'write', '0x8000', 'data'];
});
const received = perByte((length) => ['memory', 'read', '0x4000', String(length)]);
const upload = succeeding('', 'send', 'game.md').operations;
printTable(
  'Port operations, with --no-verify and a copier that is always ready',
  ['For', 'Cartwright', 'uCON64'],
  [
    ['A byte sent', sent, UCON64.sent],
    ['A byte received', received, UCON64.received],
    ['A 128 KiB upload, headers and all', upload, UCON64.upload],
  ],
);

const { whole, empty } = medians(3, {
  whole: () => succeeding('quiet', 'send', 'game.md'),
  empty: () => run('empty quiet', 'send', 'game.md'),
});
if (empty.code !== 'no-answer') throw new Error('a port with no copier was not reported');
printTable(
  'Wall time of the command, where a port operation itself takes none',
  ['Command', 'Seconds'],
  [
    ['send --no-verify, 128 KiB', whole.seconds.toFixed(2)],
    ['send, with the status stuck at 80h, to its exit', empty.seconds.toFixed(2)],
  ],
);
