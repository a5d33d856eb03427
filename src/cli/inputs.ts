/** Real files and folders, behind the portable interfaces. */
import { closeSync, type Dirent, openSync, readdirSync, readSync, realpathSync, type Stats, statSync } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { attempt, InputError } from '../formats/errors.js';
import {
  type ByteSource,
  type Folder,
  type FolderEntry,
  type Input,
  type InputFile,
  inputFile,
  isFolder,
  sortEntries,
} from '../formats/files.js';
import { onFile } from './system-error.js';

const inputs = new Set<string>();

const identity = (stats: Stats, path: string): string => (stats.ino ? `${stats.dev}:${stats.ino}` : resolve(path));

/** Whether this is, under any name, a file that the command has taken as input. */
export function isInput(path: string, stats: Stats): boolean {
  return inputs.has(identity(stats, path));
}

/** It holds no descriptor between reads, so there is nothing to close and no limit on how many there are. */
function diskSource(path: string, stats: Stats): ByteSource {
  const { size } = stats;
  return {
    name: basename(path),
    size,
    path: resolve(path),
    read(offset, length) {
      const bytes = new Uint8Array(Math.max(0, Math.min(length, size - offset)));
      if (bytes.length === 0) return bytes;
      onFile(path, 'read', () => {
        const descriptor = openSync(path, 'r');
        try {
          for (let done = 0; done < bytes.length; ) {
            const count = readSync(descriptor, bytes, done, bytes.length - done, offset + done);
            if (count === 0) throw new InputError(path, 'it became shorter while it was being read');
            done += count;
          }
        } finally {
          closeSync(descriptor);
        }
      });
      return bytes;
    },
  };
}

const isWithin = (path: string, folder: string): boolean => join(path, sep).startsWith(join(folder, sep));

function kindOf(entry: Dirent | Stats): FolderEntry['kind'] | undefined {
  if (entry.isDirectory()) return 'folder';
  return entry.isFile() ? 'file' : undefined;
}

/** It gives only what it lists. With a `root`, it lists no link that leads out of that folder. */
class DiskFolder implements Folder {
  readonly name: string;
  private kinds?: Map<string, FolderEntry['kind']>;
  private entries?: FolderEntry[];

  constructor(
    private readonly path: string,
    private readonly root?: string,
    /** The real paths of the folders through which this one was reached. */
    private readonly above: readonly string[] = [],
  ) {
    this.name = basename(resolve(path));
  }

  list(): readonly FolderEntry[] {
    this.entries ??= sortEntries([...this.read()].map(([name, kind]) => ({ name, kind })));
    return this.entries;
  }

  file(name: string): ByteSource | undefined {
    if (this.read().get(name) !== 'file') return undefined;
    const path = join(this.path, name);
    const stats = attempt(() => onFile(path, 'read', () => statSync(path)));
    return stats instanceof InputError ? undefined : diskSource(path, stats);
  }

  folder(name: string): Folder | undefined {
    if (this.read().get(name) !== 'folder') return undefined;
    return new DiskFolder(join(this.path, name), this.root, [...this.above, this.realPath()]);
  }

  confined(): Folder {
    return this.root === undefined ? new DiskFolder(this.path, this.realPath()) : this;
  }

  private realPath(): string {
    return onFile(this.path, 'read', () => realpathSync.native(this.path));
  }

  private read(): Map<string, FolderEntry['kind']> {
    this.kinds ??= new Map(
      onFile(this.path, 'read', () => readdirSync(this.path, { withFileTypes: true })).flatMap(
        (entry): [string, FolderEntry['kind']][] => {
          const kind = entry.isSymbolicLink() ? this.follow(entry) : kindOf(entry);
          return kind ? [[entry.name, kind]] : [];
        },
      ),
    );
    return this.kinds;
  }

  private follow(link: Dirent): FolderEntry['kind'] | undefined {
    try {
      const target = realpathSync.native(join(this.path, link.name));
      if (this.root !== undefined && !isWithin(target, this.root)) return undefined;
      // A link back to a folder on the way here would make the tree endless.
      const leadsBack = [...this.above, this.realPath()].some((folder) => isWithin(folder, target));
      return leadsBack ? undefined : kindOf(statSync(target));
    } catch {
      // A broken link is listed, so that it is refused by name and not passed over.
      return this.root === undefined ? 'file' : undefined;
    }
  }
}

const folders = new Map<string, Folder>();

/** Many inputs share a folder, which is then listed once. */
function folderAt(path: string): Folder {
  const folder = folders.get(path) ?? new DiskFolder(path);
  folders.set(path, folder);
  return folder;
}

/** Takes note that `path` is an input, and so must never be written over. */
export function protect(path: string): Stats {
  const stats = onFile(path, 'read', () => statSync(path));
  inputs.add(identity(stats, path));
  return stats;
}

export function openInput(path: string): Input {
  const stats = protect(path);
  if (stats.isDirectory()) return folderAt(path);
  if (!stats.isFile()) throw new InputError(path, 'it is a device or a pipe, not a file', 'Save it as a file first');
  return inputFile(diskSource(path, stats), folderAt(dirname(path)));
}

export function openFile(path: string): InputFile {
  const input = openInput(path);
  if (isFolder(input)) throw new InputError(path, 'it is a folder, and a file is needed here');
  return input;
}

export function optionalFile(path: string | undefined): InputFile | undefined {
  return path === undefined ? undefined : openFile(path);
}

/** A file that the command reads and may then be told to write again, such as a save. */
export function updatableFile(path: string): ByteSource {
  const stats = onFile(path, 'read', () => statSync(path));
  if (!stats.isFile()) throw new InputError(path, 'it is not a file');
  return diskSource(path, stats);
}
