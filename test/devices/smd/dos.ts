// Floppy images as mtools and fsck.fat see them.
import { execFileSync, spawnSync } from 'node:child_process';
import { expect } from 'vitest';
import { scratch } from '../../support/scratch.js';

/** Runs one of mtools on `a.img` in `cwd`. */
export const mtool = (tool, cwd, ...args) => execFileSync(tool, ['-i', 'a.img', ...args], { cwd, maxBuffer: 1 << 24 });

/** The files on an image, once fsck.fat has found nothing wrong with it. */
export function filesOn(image) {
  const cwd = scratch({ 'a.img': image });
  const { status, stdout } = spawnSync('fsck.fat', ['-n', 'a.img'], { cwd, encoding: 'utf8' });
  expect([status, stdout.trim().split('\n').slice(1, -1)]).toEqual([0, []]);
  const listing = spawnSync('mdir', ['-i', 'a.img', '-b'], { cwd, encoding: 'utf8' }).stdout;
  const names = listing
    .split('\n')
    .filter((path) => /[^/]$/.test(path))
    .map((path) => path.slice(3));
  return Object.fromEntries(names.map((name) => [name, mtool('mtype', cwd, `::${name}`)]));
}
