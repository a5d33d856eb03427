// A 700 MB MD+ pack: how soon its first frame comes, and how much memory a minute of play takes.
// Usage: npm run build && node bench/large-pack.js
import { appendFileSync, copyFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cartwright, medians, printTable, ROOT, scratchFolder } from './measure.js';

const TRACKS = 22;
const SECONDS_A_TRACK = 181;
const RATE = 44100;

/** 44.1 kHz 16-bit stereo. */
function wavHeader(bytes) {
  const header = Buffer.from('RIFF....WAVEfmt ....................data....');
  const fields = { 4: bytes + 36, 16: 16, 20: 0x20001, 24: RATE, 28: RATE * 4, 32: 0x100004, 40: bytes };
  for (const [offset, value] of Object.entries(fields)) header.writeUInt32LE(value, Number(offset));
  return header;
}

/** The MD+ demo's ROM, with a tone for each track. Returns the size of the audio. */
function writePack(folder) {
  const second = Int16Array.from({ length: RATE * 2 }, (_, at) => 8000 * Math.sin(((at >> 1) * 2 * Math.PI) / 100));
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

const folder = scratchFolder();
const megabytes = Math.round(writePack(folder) / 1e6);
const results = medians(3, {
  'First frame': () => cartwright(folder, 'run', 'game.md', '--frames', '1', '--screenshot', 'out.png'),
  '`run`, 3,600 frames': () => cartwright(folder, 'run', 'game.md', '--frames', '3600', '--wav', 'out.wav'),
  '`check`, 3,600 frames': () => cartwright(folder, 'check', 'game.md', '--frames', '3600'),
});
printTable(
  `An MD+ pack of ${megabytes} MB`,
  ['Work', 'Seconds', 'Peak MB'],
  Object.entries(results).map(([work, { seconds, peakMB }]) => [work, seconds.toFixed(2), peakMB]),
);
