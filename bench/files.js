// `info` on one ROM and on many, and how time and memory grow with the files and the frames.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CLI, cartwright, medians, printTable, ROOT, scratchFolder, timed } from './measure.js';

/** 1 MiB of noise under a Mega Drive header, each one different. */
function writeRoms(folder, count) {
  mkdirSync(folder);
  const rom = Buffer.from(Uint32Array.from({ length: 1 << 18 }, (_, i) => Math.imul(i + 1, 0x9e3779b1)).buffer);
  rom.write('SEGA MEGA DRIVE (C)TEST 2000.JAN'.padEnd(0xf0) + 'JUE'.padEnd(16), 0x100);
  return Array.from({ length: count }, (_, index) => {
    rom.writeUInt32BE(index, 0x200);
    const path = join(folder, `${index}.md`);
    writeFileSync(path, rom);
    return path;
  });
}

export function benchFiles({ ucon64, runs }) {
  const cwd = scratchFolder();
  const many = writeRoms(join(cwd, 'many'), 500);
  const [one] = writeRoms(join(cwd, 'few'), 50);
  const time = ({ seconds }) => `${seconds.toFixed(3)} s`;
  const row = (work, ours, name, peer) => [
    work,
    time(ours),
    peer ? `${(ours.seconds / peer.seconds).toFixed(2)}x ${name} (${time(peer)})` : `${name} missing`,
  ];

  const single = medians(runs * 7, {
    ours: () => timed(cwd, process.execPath, CLI, 'info', one),
    node: () => timed(cwd, process.execPath, '-e', '0'),
  });
  const bulk = medians(runs, {
    ours: () => timed(cwd, process.execPath, CLI, 'info', 'many'),
    peer: ucon64 && (() => timed(cwd, ucon64, ...many)),
  });
  printTable(
    '`info`, whole process',
    ['Work', 'Time', 'Against (their time)'],
    [row('One ROM', single.ours, '`node -e 0`', single.node), row('500 ROMs of 1 MiB', bulk.ours, 'uCON64', bulk.peer)],
  );

  const demo = join(ROOT, 'examples/sky-post/sky-post.sms');
  const growth = [
    ['`info`, 50 and 500 files', (scale) => ['info', scale === 1 ? 'few' : 'many']],
    [
      '`convert`, 50 and 500 files',
      (scale) => ['convert', scale === 1 ? 'few' : 'many', '--to', 'smd', '-o', 'out', '--force'],
    ],
    [
      '`run --wav --trace`, 3,000 and 30,000 frames',
      (scale) => ['run', demo, '--frames', String(3000 * scale), '--wav', 'out.wav', '--trace', 'out.jsonl'],
    ],
    ['`check`, 3,000 and 30,000 frames', (scale) => ['check', demo, '--frames', String(3000 * scale)]],
  ].map(([work, words]) => {
    const both = [1, 10].map((scale) => cartwright(cwd, ...words(scale)));
    return [work, both.map(time).join(', '), both.map(({ peakMB }) => peakMB).join(', ')];
  });
  printTable('At ten times the work', ['Work', 'Time', 'Peak MB'], growth);
}
