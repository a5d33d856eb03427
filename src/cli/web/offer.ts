/** The named input, as the page is offered it. */
import { dirname, relative, resolve, sep } from 'node:path';
import { type ByteSource, isFolder } from '../../formats/files.js';
import { neededFiles } from '../../jobs/needed.js';
import { openInput } from '../inputs.js';

export interface Offer {
  readonly name: string;
  /** As the user typed it, for the command lines that the page shows. */
  readonly argument: string;
  /** Which of `files` was named; absent for a folder. */
  readonly named?: string;
  /** By their paths, with `/`, from the named folder or the named file's own. */
  readonly files: ReadonlyMap<string, ByteSource>;
}

export function offerOf(argument: string): Offer {
  const input = openInput(argument);
  const root = isFolder(input) ? resolve(argument) : dirname(resolve(argument));
  const files = new Map(
    [...neededFiles(input)].map(([path, file]) => [relative(root, path).split(sep).join('/'), file]),
  );
  return { name: input.name, argument, named: isFolder(input) ? undefined : input.name, files };
}
