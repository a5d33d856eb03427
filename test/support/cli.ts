import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { ROOT } from './needs.js';

export const CLI = join(ROOT, 'dist/cartwright.js');

/** Runs the built command in `cwd`. `json` holds the lines of standard output, parsed. */
export function cartwright(cwd, ...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], { cwd, encoding: 'utf8' });
  return {
    status,
    stdout,
    stderr,
    get json() {
      return stdout
        .split('\n')
        .filter(Boolean)
        .map((line) => JSON.parse(line));
    },
  };
}
