// Packs 30 three-minute WAVs, and has sox rewrite the same files. After a build: node bench/pack.js [TRACKS]
// Every track has loop points that lie off the sectors, so every one has to be fitted.
import { spawnSync } from 'node:child_process';
import { closeSync, fsyncSync, mkdirSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cartwright, medians, printTable, ROOT, scratchFolder, timed } from './measure.js';

const ROM = join(ROOT, 'examples/night-drive/night-drive.bin');
const TRACKS = Number(process.argv[2] ?? 30);
const FRAMES = 180 * 44100;

const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
const chunk = (id, ...parts) => [Buffer.from(id), words(parts.reduce((size, part) => size + part.length, 0)), ...parts];

/** Flushed, so that writing them out does not slow what is measured. */
function writeTracks(folder) {
  const samples = new Int16Array(FRAMES * 2).map((_, i) => 9000 * Math.sin(i * 0.0157) + 4000 * Math.sin(i * i * 1e-8));
  const format = chunk('fmt ', words(0x20001, 44100, 176400, 0x100004));
  return Array.from({ length: TRACKS }, (_, index) => {
    const loop = words(0, 0, 0, 60, 0, 0, 0, 1, 0, 0, 0, 200_003 + index * 1019, FRAMES - 1 - index * 7, 0, 0);
    const parts = [
      Buffer.from('WAVE'),
      ...format,
      ...chunk('data', Buffer.from(samples.buffer)),
      ...chunk('smpl', loop),
    ];
    const name = `${index + 1}.wav`;
    const descriptor = openSync(join(folder, name), 'w');
    writeFileSync(descriptor, Buffer.concat(chunk('RIFF', ...parts)));
    fsyncSync(descriptor);
    closeSync(descriptor);
    return name;
  });
}

const cwd = scratchFolder();
mkdirSync(join(cwd, 'music'));
const names = writeTracks(join(cwd, 'music'));

const intoEmptyFolder = (measure) => () => {
  rmSync(join(cwd, 'out'), { recursive: true, force: true });
  mkdirSync(join(cwd, 'out'));
  return measure();
};

function pack() {
  const result = cartwright(cwd, 'pack', 'music', '--rom', ROM, '-o', 'out');
  const loops = readFileSync(join(cwd, 'out/night-drive.cue'), 'ascii').match(/REM LOOP \d/g).length;
  if (loops !== TRACKS) throw new Error(`${loops} of ${TRACKS} tracks loop`);
  return result;
}

const rewrite = () => ({
  seconds: names.reduce((sum, name) => sum + timed(cwd, 'sox', `music/${name}`, `out/${name}`).seconds, 0),
});

const { ours, sox } = medians(3, {
  ours: intoEmptyFolder(pack),
  sox: !spawnSync('sox', ['--version']).error && intoEmptyFolder(rewrite),
});
printTable(
  `pack: ${TRACKS} looped three-minute WAVs`,
  ['Seconds', 'sox, seconds', 'Ratio', 'Peak MB'],
  [
    [
      ours.seconds.toFixed(2),
      sox?.seconds.toFixed(2) ?? 'missing',
      sox ? (ours.seconds / sox.seconds).toFixed(2) : '',
      ours.peakMB,
    ],
  ],
);
