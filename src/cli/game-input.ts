/** A game is often more than the file that was named. */
import type { Input } from '../formats/files.js';
import type { Settings } from '../formats/options.js';
import { usedFiles } from '../jobs/needed.js';
import { openInput } from './inputs.js';
import { protectFound } from './protection.js';

/** As `openInput`, and the game's other parts and disks, its cue sheet and its tracks count as inputs too. */
export function openGame(path: string, settings: Settings): Input {
  const input = openInput(path);
  protectFound(() => usedFiles(input, settings));
  return input;
}
