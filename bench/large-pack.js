// A 700 MB MD+ pack: how soon its first frame comes, and how much memory a minute of play takes.
// Usage: npm run build && node bench/large-pack.js [--json]
import { spawnSync } from 'node:child_process';
import { appendFileSync, copyFileSync, mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

const ROOT = resolve(import.meta.dirname, '..');
const TRACKS = 22;
const SECONDS_A_TRACK = 181;
const RATE = 44100;
const RUNS = 5;
const PRINT_PEAK = 'data:text/javascript,process.on("exit",()=>console.error(`peak ${process.resourceUsage().maxRSS}`))';

function wavHeader(bytes) {
  const header = Buffer.from('RIFF....WAVEfmt ....................data....');
  [bytes + 36, 0, 0, 16, 0x20001, RATE, RATE * 4, 0x100004, 0, bytes].forEach((value, index) => {
    if (value) header.writeUInt32LE(value, 4 + index * 4);
  });
  return header;
}

/** The MD+ demo's ROM, with a tone for each track. Returns the size of the audio. */
function writePack(folder) {
  const second = Int16Array.from({ length: RATE * 2 }, (_, at) => 8000 * Math.sin(((at >> 1) * 2 * Math.PI * 441) / RATE));
  let sheet = '';
  let size = 0;
  for (let track = 1; track <= TRACKS; track++) {
    const path = join(folder, `${track}.wav`);
    writeFileSync(path, wavHeader(SECONDS_A_TRACK * second.byteLength));
    for (let n = 0; n < SECONDS_A_TRACK; n++) appendFileSync(path, second);
    size += statSync(path).size;
    sheet += `FILE "${track}.wav" WAVE\n  TRACK ${String(track).padStart(2, '0')} AUDIO\n    INDEX 01 00:00:00\n    REM LOOP\n`;
  }
  writeFileSync(join(folder, 'game.cue'), sheet);
  copyFileSync(join(ROOT, 'examples/night-drive/night-drive.bin'), join(folder, 'game.md'));
  return size;
}

/** Wall time from the start of the process to its end, and its peak resident memory. */
function measure(cwd, ...args) {
  const start = performance.now();
  const command = ['--import', PRINT_PEAK, join(ROOT, 'dist/cartwright.js'), ...args];
  const { status, stderr } = spawnSync(process.execPath, command, { cwd, encoding: 'utf8' });
  if (status !== 0) throw new Error(`cartwright ${args.join(' ')} failed: ${stderr}`);
  const peakMB = Math.round((Number(/peak (\d+)/.exec(stderr)[1]) * 1024) / 1e6);
  return { seconds: Math.round(performance.now() - start) / 1000, peakMB };
}

const folder = mkdtempSync(join(tmpdir(), 'cartwright-bench-'));
try {
  const packMB = Math.round(writePack(folder) / 1e6);
  const firstFrames = Array.from({ length: RUNS }, () => measure(folder, 'run', 'game.md', '--frames', '1', '--screenshot', 'out.png'));
  const results = {
    'first frame': firstFrames.sort((a, b) => a.seconds - b.seconds)[RUNS >> 1],
    'run, 3600 frames': measure(folder, 'run', 'game.md', '--frames', '3600', '--wav', 'out.wav'),
    'check, 3600 frames': measure(folder, 'check', 'game.md', '--frames', '3600'),
  };
  if (process.argv.includes('--json')) console.log(JSON.stringify({ packMB, results }));
  else {
    console.log(`An MD+ pack of ${packMB} MB`);
    console.table(results);
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
