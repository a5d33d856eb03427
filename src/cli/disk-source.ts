/** A real file, behind the portable interface. */
import { closeSync, openSync, readSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import type { ByteSource } from '../formats/files.js';
import { onFile, PathError } from './system-error.js';

/** Every format looks at the start of a file, so that much is read once for all of them. */
const HEAD_SIZE = 40 << 10;
let lastHead: { readonly of: ByteSource; readonly bytes: Uint8Array } | undefined;

const LENT_SIZE = 8 << 20;
let lent: Uint8Array | undefined;
/** How much of `lent` is in use; all of it, outside `keepingNoBytes`. */
let lentUsed = LENT_SIZE;

/**
 * For an action whose result holds none of the bytes that it reads. Each such action reads into the same memory, which
 * over many files is much faster than new pages from the system, and leaves nothing to be collected.
 */
export function keepingNoBytes<T>(action: () => T): T {
  lentUsed = 0;
  try {
    return action();
  } finally {
    lentUsed = LENT_SIZE;
    lastHead = undefined;
  }
}

function room(length: number): Uint8Array {
  if (lentUsed + length > LENT_SIZE) return new Uint8Array(length);
  lent ??= new Uint8Array(LENT_SIZE);
  const start = lentUsed;
  lentUsed += (length + 7) & ~7;
  return lent.subarray(start, start + length);
}

function readRange(path: string, offset: number, length: number): Uint8Array {
  const bytes = room(length);
  onFile(path, 'read', () => {
    const descriptor = openSync(path, 'r');
    try {
      for (let done = 0; done < length; ) {
        const count = readSync(descriptor, bytes, done, length - done, offset + done);
        if (count === 0) throw new PathError(path, 'it became shorter while it was being read');
        done += count;
      }
    } finally {
      closeSync(descriptor);
    }
  });
  return bytes;
}

/** It holds no descriptor between reads, so there is nothing to close and no limit on how many there are. */
export function diskSource(path: string, size: number, onRead?: () => void): ByteSource {
  const source: ByteSource = {
    name: basename(path),
    size,
    path: resolve(path),
    read(offset, length) {
      const end = Math.min(offset + length, size);
      if (end <= offset) return new Uint8Array();
      onRead?.();
      if (end > HEAD_SIZE) return readRange(path, offset, end - offset);
      if (lastHead?.of !== source) lastHead = { of: source, bytes: readRange(path, 0, Math.min(size, HEAD_SIZE)) };
      return lastHead.bytes.subarray(offset, end);
    },
  };
  return source;
}
