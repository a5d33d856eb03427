// Version 1 snapshots, each taken at frame 20. They must open in every later release: never make them again, but
// migrate them.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { readSnapshot } from '../../src/formats/snapshot.js';
import { Session } from '../../src/jobs/index.js';
import { fileOf } from '../support/files.js';
import { CASES } from './stored/games.js';

it.each(Object.entries(CASES))('opens a stored snapshot of %s, whole, and runs on', (name, [game, options]) => {
  const stored = fileOf(name, readFileSync(join(import.meta.dirname, 'stored', `${name}.snapshot`)));
  const session = Session.open(fileOf('game', game), options);
  session.restore(stored);

  const held = readSnapshot(fileOf(name, session.snapshot())).fields;
  const same = (a, b) => (a instanceof Uint8Array ? Buffer.compare(a, b) === 0 : a === b);
  expect(
    [...readSnapshot(stored).fields].filter(([path, value]) => !same(value, held.get(path))).map(([path]) => path),
  ).toEqual([]);
  session.runFrame();
  expect(session.frame).toBe(21);
});
