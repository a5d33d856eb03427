// Packs 30 three-minute WAVs, and has sox rewrite the same files. Run it after a build: node bench/pack.js [TRACKS]
// Every track has loop points that lie off the sectors, so each is fitted. Prints a table, or one object with --json.
import { spawnSync } from 'node:child_process';
import { closeSync, fsyncSync, mkdirSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const CLI = join(import.meta.dirname, '../dist/cartwright.js');
const ROM = join(import.meta.dirname, '../examples/night-drive/night-drive.bin');
const TRACKS = Number(process.argv.slice(2).find((word) => /^\d+$/.test(word)) ?? 30);
const FRAMES = 180 * 44100;
const ROUNDS = 3;

/** Has the command tell its own peak memory and processor time, all threads included, as it ends. */
const METER = `data:text/javascript,import { writeSync } from 'node:fs'; import { isMainThread } from 'node:worker_threads';
  if (isMainThread) process.on('exit', () => writeSync(3, JSON.stringify(process.resourceUsage())));`;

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

function run(command, args) {
  const { error, status, stderr, output } = spawnSync(command, args, { stdio: ['ignore', 'ignore', 'pipe', 'pipe'] });
  if (error || status !== 0) throw error ?? new Error(`${command} failed: ${stderr}`);
  return output[3].toString();
}

const work = mkdtempSync(join(tmpdir(), 'cartwright-bench-'));
try {
  const [music, output] = [join(work, 'music'), join(work, 'output')];
  mkdirSync(music);
  const names = writeTracks(music);
  const timed = (action) => {
    rmSync(output, { recursive: true, force: true });
    mkdirSync(output);
    const started = performance.now();
    const result = action();
    return { seconds: (performance.now() - started) / 1000, result };
  };
  const hasSox = !spawnSync('sox', ['--version']).error;
  const rounds = Array.from({ length: ROUNDS }, () => {
    const sox = hasSox && timed(() => names.map((name) => run('sox', [join(music, name), join(output, name)])));
    const ours = timed(() =>
      run(process.execPath, ['--import', METER, CLI, 'pack', music, '--rom', ROM, '-o', output]),
    );
    const loops = readFileSync(join(output, 'night-drive.cue'), 'ascii').match(/REM LOOP \d/g).length;
    if (loops !== TRACKS) throw new Error(`${loops} of ${TRACKS} tracks loop`);
    return { sox: sox.seconds, ours: ours.seconds, usage: JSON.parse(ours.result) };
  });

  const best = (figure) => Math.min(...rounds.map(figure));
  const rounded = (value) => (Number.isNaN(value) ? null : Number(value.toFixed(2)));
  const figures = {
    tracks: TRACKS,
    seconds: rounded(best(({ ours }) => ours)),
    processorSeconds: rounded(best(({ usage }) => (usage.userCPUTime + usage.systemCPUTime) / 1e6)),
    soxSeconds: rounded(best(({ sox }) => sox)),
    ratio: rounded(best(({ ours }) => ours) / best(({ sox }) => sox)),
    peakMegabytes: Math.round((Math.max(...rounds.map(({ usage }) => usage.maxRSS)) * 1024) / 1e6),
  };
  if (process.argv.includes('--json')) console.log(JSON.stringify(figures));
  else for (const [name, value] of Object.entries(figures)) console.log(name.padEnd(18), value ?? 'sox is missing');
} finally {
  rmSync(work, { recursive: true, force: true });
}
