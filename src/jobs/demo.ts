import type { Demo } from '../devices/demo.js';
import { folderOf, type InputFile, inputFile } from '../formats/files.js';

/** A bundled game, with its cue sheet and tracks beside it if it has any. */
export function demoInput(demo: Demo): InputFile {
  const files = demo.files();
  return inputFile(files[0], folderOf(demo.id, files));
}
