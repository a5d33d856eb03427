/** The one way by which files reach the portable layers: random access, so that a large one is never held whole. */
import { InputError } from './errors.js';
import { formatSize } from './numbers.js';

export interface ByteSource {
  /** Without folders, except in a list of outputs, where it is the path below the output folder. */
  readonly name: string;
  readonly size: number;
  /** Where the host keeps it, if it is a file of its own there. */
  readonly path?: string;
  /** Up to `length` bytes; fewer at the end of the file. They may be shared, so copy them before changing them. */
  read(offset: number, length: number): Uint8Array;
}

export interface FolderEntry {
  readonly name: string;
  readonly kind: 'file' | 'folder';
}

/** A real folder, or the inside of a zip or a floppy. Read-only. Names are exact, and never paths. */
export interface Folder {
  readonly name: string;
  /** Sorted by name. */
  list(): readonly FolderEntry[];
  file(name: string): ByteSource | undefined;
  folder(name: string): Folder | undefined;
  /** Where the host has links: the same folder without those that lead out of it. */
  confined?(): Folder;
}

/** For a folder that a game or a web page may roam in. */
export function confined(folder: Folder): Folder {
  return folder.confined?.() ?? folder;
}

/** A file together with the folder that it lies in, where its cue sheet, tracks or other parts are found. */
export interface InputFile extends ByteSource {
  readonly folder: Folder;
}

export type Input = InputFile | Folder;

export function isFolder(input: ByteSource | Folder): input is Folder {
  return 'list' in input;
}

export function bytesSource(name: string, bytes: Uint8Array): ByteSource {
  return { name, size: bytes.length, read: (offset, length) => bytes.subarray(offset, offset + length) };
}

/** A file whose bytes are made when they are first read. */
export function lazySource(name: string, size: number, load: () => Uint8Array): ByteSource {
  let bytes: Uint8Array | undefined;
  return {
    name,
    size,
    read(offset, length) {
      bytes ??= load();
      return bytes.subarray(offset, offset + length);
    },
  };
}

export function renamed(source: ByteSource, name: string): ByteSource {
  return { name, size: source.size, path: source.path, read: (offset, length) => source.read(offset, length) };
}

/** `source` as an input. Without a folder, it has no neighbours. */
export function inputFile(source: ByteSource, folder: Folder = folderOf('', [source])): InputFile {
  return { ...renamed(source, source.name), folder };
}

/** The whole file, refused unread if it is over `limit` bytes. `what` completes "too large for ...". */
export function readWhole(source: ByteSource, limit: number, what: string): Uint8Array {
  if (source.size > limit) {
    throw new InputError(
      source.name,
      `at ${formatSize(source.size)} it is too large for ${what}`,
      `The limit is ${formatSize(limit)}`,
    );
  }
  return source.read(0, source.size);
}

export function sortEntries(entries: FolderEntry[]): FolderEntry[] {
  return entries.sort((a, b) => (a.name < b.name ? -1 : a.name > b.name ? 1 : 0));
}

/** A folder tree made of sources whose names are paths with `/`. */
export function folderOf(name: string, sources: readonly ByteSource[]): Folder {
  const files = new Map<string, ByteSource>();
  const folders = new Map<string, ByteSource[]>();
  for (const source of sources) {
    const slash = source.name.indexOf('/');
    if (slash < 0) {
      files.set(source.name, source);
      continue;
    }
    const top = source.name.slice(0, slash);
    const inside = folders.get(top) ?? [];
    inside.push(renamed(source, source.name.slice(slash + 1)));
    folders.set(top, inside);
  }
  const entries = sortEntries([
    ...[...files.keys()].map((key): FolderEntry => ({ name: key, kind: 'file' })),
    ...[...folders.keys()].map((key): FolderEntry => ({ name: key, kind: 'folder' })),
  ]);
  return {
    name,
    list: () => entries,
    file: (key) => files.get(key),
    folder(key) {
      const inside = folders.get(key);
      return inside && folderOf(key, inside);
    },
  };
}

/** The same for two names that differ only in letter case or Unicode form. */
export function foldName(name: string): string {
  return name.normalize('NFC').toLowerCase();
}

/** The entry called `name`; failing that, one that differs only in letter case or Unicode form, as on a FAT card. */
export function findEntry(folder: Folder, name: string): FolderEntry | undefined {
  const entries = folder.list();
  const wanted = foldName(name);
  return entries.find((entry) => entry.name === name) ?? entries.find((entry) => foldName(entry.name) === wanted);
}

/** The file at `path` below `folder`, in any letter case and with either kind of slash. `..` finds nothing. */
export function findFile(folder: Folder, path: string): InputFile | undefined {
  const names = path.split(/[/\\]/).filter((name) => name !== '' && name !== '.');
  const last = names.pop();
  let at: Folder | undefined = folder;
  for (const name of names) at = at?.folder(findEntry(at, name)?.name ?? name);
  if (!at || last === undefined) return undefined;
  const source = at.file(findEntry(at, last)?.name ?? last);
  return source && inputFile(source, at);
}

/** In lower case and without the dot; empty if there is none. */
export function extensionOf(name: string): string {
  const dot = name.lastIndexOf('.');
  return dot > 0 ? name.slice(dot + 1).toLowerCase() : '';
}

export function baseName(name: string): string {
  const dot = name.lastIndexOf('.');
  return dot > 0 ? name.slice(0, dot) : name;
}
