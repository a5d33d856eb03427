/** The ways by which files reach the page: chosen, dropped, bundled, or offered by `cartwright web`. */
import { InputError } from '../formats/errors.js';
import { readWhole } from '../formats/files.js';
import { MAX_FOLDER_DEPTH } from '../formats/limits.js';
import { plural } from '../formats/numbers.js';
import type { NamedBytes, Source, SourceFile } from './messages.js';

/** Far more than a pack has, and few enough that a home folder dropped by mistake is refused in seconds. */
const MOST_FILES = 20000;
/** A save, a snapshot or a script, which are read whole. */
const MOST_BYTES = 64 << 20;

let opened = 0;

const listed = (path: string, file: File): SourceFile => ({ path, size: file.size, content: file });

const tooMany = (name: string): InputError =>
  new InputError(name, `it holds more than ${plural(MOST_FILES, 'file')}`, 'Open the folder of one game');

/** One file stands for itself, as does one folder. Anything else is taken as the contents of a folder. */
function sourceOf(files: readonly SourceFile[]): Source {
  const id = opened++;
  const [top] = files[0].path.split('/');
  if (files.length > MOST_FILES) throw tooMany(top);
  if (files.every(({ path }) => path.startsWith(`${top}/`))) {
    const inside = files.map((file) => ({ ...file, path: file.path.slice(top.length + 1) }));
    return { id, name: top, argument: top, files: inside };
  }
  if (files.length === 1) return { id, name: top, argument: top, named: top, files };
  return { id, name: plural(files.length, 'file'), files };
}

/** There must be at least one. */
export function chosenSource(files: readonly File[]): Source {
  return sourceOf(files.map((file) => listed(file.webkitRelativePath || file.name, file)));
}

/** Files of our own making, of which the first is the game, as they would lie in `folder`. */
export function madeSource(files: readonly File[], folder: string): Source {
  const { name } = files[0];
  const argument = `${folder}/${name}`;
  return { id: opened++, name, named: name, argument, files: files.map((file) => listed(file.name, file)) };
}

async function gather(entry: FileSystemEntry, path: readonly string[], files: SourceFile[]): Promise<void> {
  if (files.length > MOST_FILES) throw tooMany(path[0]);
  const ask = <T>(request: (resolve: (value: T) => void, reject: () => void) => void): Promise<T> =>
    new Promise((resolve, reject) =>
      request(resolve, () => reject(new InputError(path.join('/'), 'it cannot be read'))),
    );
  if (entry.isFile) {
    files.push(listed(path.join('/'), await ask<File>((...to) => (entry as FileSystemFileEntry).file(...to))));
  } else if (path.length <= MAX_FOLDER_DEPTH) {
    const reader = (entry as FileSystemDirectoryEntry).createReader();
    const next = (): Promise<FileSystemEntry[]> => ask((...to) => reader.readEntries(...to));
    // A folder is given out a hundred entries at a time.
    for (let batch = await next(); batch.length > 0; batch = await next()) {
      for (const inner of batch) if (!inner.name.startsWith('.')) await gather(inner, [...path, inner.name], files);
    }
  }
}

/** Call it within the drop's event, after which the browser takes the items back. */
export async function droppedSource(transfer: DataTransfer): Promise<Source> {
  const items = [...transfer.items].map((item) => ({ entry: item.webkitGetAsEntry(), file: item.getAsFile() }));
  const files: SourceFile[] = [];
  for (const { entry, file } of items) {
    if (entry?.isDirectory) await gather(entry, [entry.name], files);
    else if (file) files.push(listed(file.name, file));
  }
  if (files.length === 0) throw new InputError(items[0]?.entry?.name ?? 'The drop', 'there is no file in it');
  return sourceOf(files);
}

interface Listing extends Omit<Source, 'id' | 'files'> {
  readonly files: readonly Omit<SourceFile, 'content'>[];
}

/** What `cartwright web INPUT` offers. A static host gives the empty listing that the page is built with. */
export async function servedSource(): Promise<Source | undefined> {
  const response = await fetch('input.json').catch(() => undefined);
  if (response?.status === 500) throw new InputError('cartwright web', (await response.text()).trim().slice(0, -1));
  const listing: Listing | undefined = response?.ok ? await response.json() : undefined;
  if (listing?.argument === undefined) return undefined;
  const { name, named, argument } = listing;
  const urlOf = (path: string): string =>
    new URL(`input/${path.split('/').map(encodeURIComponent).join('/')}`, document.baseURI).href;
  const files = listing.files.map((file) => ({ ...file, content: urlOf(file.path) }));
  return { id: opened++, name, named, argument, files };
}

/** `what` completes "too large for ...". */
export async function wholeFile(file: File, what: string): Promise<NamedBytes> {
  const { name, size } = file;
  const bytes = new Uint8Array(await file.slice(0, size > MOST_BYTES ? 0 : size).arrayBuffer());
  return { name, bytes: readWhole({ name, size, read: () => bytes }, MOST_BYTES, what) };
}
