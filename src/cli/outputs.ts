/**
 * Everything that a command writes goes beside its target first, and is renamed into place only when all of it is
 * complete. A kill, an error or a full disk leaves the old files whole.
 */
import {
  chmodSync,
  closeSync,
  fsyncSync,
  mkdirSync,
  openSync,
  realpathSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  writeSync,
} from 'node:fs';
import { constants } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import type { ByteSource } from '../formats/files.js';
import { isInput } from './protection.js';
import { onFile, PathError } from './system-error.js';

const COPY_SIZE = 4 << 20;
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** `never`, `forced` by --force, or `input` for a command whose purpose is to change that very file. */
export type Overwrite = 'never' | 'forced' | 'input';

/** A file on its way to `path`. This is plain data, so a worker can be given it to write. */
export interface Staged {
  /** As the user named it. */
  readonly path: string;
  readonly temporary: string;
}

export class OutputFile {
  private readonly descriptor: number;

  constructor(private readonly staged: Staged) {
    this.descriptor = onFile(staged.path, 'written', () => openSync(staged.temporary, 'w'));
  }

  /** At the end, unless `position` says where. */
  write(bytes: Uint8Array, position?: number): void {
    onFile(this.staged.path, 'written', () => {
      for (let done = 0; done < bytes.length; ) {
        done += writeSync(
          this.descriptor,
          bytes,
          done,
          bytes.length - done,
          position === undefined ? null : position + done,
        );
      }
    });
  }

  close(): void {
    onFile(this.staged.path, 'written', () => {
      try {
        if (statSync(this.staged.temporary).isFile()) fsyncSync(this.descriptor);
      } finally {
        closeSync(this.descriptor);
      }
    });
  }
}

export function writeStaged(staged: Staged, contents: Uint8Array | ByteSource): void {
  const file = new OutputFile(staged);
  try {
    if (contents instanceof Uint8Array) file.write(contents);
    else for (let at = 0; at < contents.size; at += COPY_SIZE) file.write(contents.read(at, COPY_SIZE));
  } finally {
    file.close();
  }
}

function refuseInput(path: string, overwrite: Overwrite): void {
  const stats = overwrite !== 'input' && onFile(path, 'written', () => statSync(path, { throwIfNoEntry: false }));
  if (stats && isInput(path, stats)) {
    throw new PathError(path, 'it is an input, and an input is never overwritten', 'Choose another output');
  }
}

let serial = 0;

export class Outputs {
  private readonly pending = new Map<string, Staged & { readonly overwrite: Overwrite; readonly mode?: number }>();
  private readonly madeFolders: string[] = [];

  constructor(private readonly overwrite: Overwrite) {}

  /** Refuses now, before the work is done, a target that may not be written. Folders are made as needed. */
  stage(path: string, overwrite = this.overwrite): Staged {
    return onFile(path, 'written', () => {
      const stats = statSync(path, { throwIfNoEntry: false });
      if (stats?.isDirectory()) throw new PathError(path, 'it is a folder, so no file can be written in its place');
      // Renaming onto /dev/null or a pipe would replace it.
      if (stats?.isCharacterDevice() || stats?.isFIFO()) return { path, temporary: path };
      if (stats && !stats.isFile())
        throw new PathError(path, 'it is a device, not a file', 'Write a file, and copy that to it');
      refuseInput(path, overwrite);
      if (stats && overwrite === 'never') throw new PathError(path, 'it exists already', 'Add --force to replace it');

      const target = stats ? realpathSync(path) : resolve(path);
      if (this.pending.has(target)) throw new PathError(path, 'two outputs would have this name');
      this.makeFolder(dirname(target));
      const staged = { path, temporary: join(dirname(target), `.cartwright-${process.pid}-${serial++}.tmp`) };
      closeSync(openSync(staged.temporary, 'wx'));
      this.pending.set(target, { ...staged, overwrite, mode: stats?.mode });
      return staged;
    });
  }

  /** Gives the path back. */
  write(path: string, contents: Uint8Array | ByteSource, overwrite = this.overwrite): string {
    writeStaged(this.stage(path, overwrite), contents);
    return path;
  }

  /** Each file at its own name below `folder`. Gives the paths. */
  writeAll(folder: string, files: readonly ByteSource[]): string[] {
    const staged = files.map((file) => this.stage(join(folder, file.name)));
    for (const [index, file] of files.entries()) writeStaged(staged[index], file);
    return staged.map(({ path }) => path);
  }

  commit(): void {
    // A running game may have opened one of them since.
    for (const { path, overwrite } of this.pending.values()) refuseInput(path, overwrite);
    for (const [target, { path, temporary, mode }] of this.pending) {
      onFile(path, 'written', () => {
        if (mode !== undefined && statSync(temporary).mode !== mode) chmodSync(temporary, mode);
        renameSync(temporary, target);
      });
      this.pending.delete(target);
    }
    this.madeFolders.length = 0;
  }

  abandon(): void {
    for (const { temporary } of this.pending.values()) rmSync(temporary, { force: true });
    this.pending.clear();
    for (const folder of this.madeFolders.splice(0).reverse()) {
      try {
        rmdirSync(folder);
      } catch {
        // Something else has been put in it meanwhile, so it stays.
      }
    }
  }

  private makeFolder(folder: string): void {
    if (statSync(folder, { throwIfNoEntry: false })) return;
    this.makeFolder(dirname(folder));
    mkdirSync(folder);
    this.madeFolders.push(folder);
  }
}

/** Lets a waiting Ctrl-C be heard. Long loops inside `withOutputs` call this now and then. */
export function breathe(): Promise<void> {
  return new Promise((done) => setImmediate(done));
}

/** All that `action` writes appears when it returns, and none of it if it throws or the process is stopped. */
export async function withOutputs<T>(overwrite: Overwrite, action: (outputs: Outputs) => T | Promise<T>): Promise<T> {
  const outputs = new Outputs(overwrite);
  const abandon = (): void => outputs.abandon();
  const stop = (signal: (typeof SIGNALS)[number]): never => process.exit(128 + constants.signals[signal]);
  process.on('exit', abandon);
  for (const signal of SIGNALS) process.on(signal, stop);
  try {
    const result = await action(outputs);
    await breathe();
    outputs.commit();
    return result;
  } finally {
    abandon();
    process.off('exit', abandon);
    for (const signal of SIGNALS) process.off(signal, stop);
  }
}

export const forced = (force: boolean | undefined): Overwrite => (force ? 'forced' : 'never');
