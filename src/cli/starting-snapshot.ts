import { resolve } from 'node:path';
import type { ByteSource } from '../formats/files.js';
import { optionalFile, updatableFile } from './inputs.js';

export interface SnapshotFlags {
  readonly loadSnapshot?: string;
  readonly snapshot?: string;
}

/** It is an input like any other, unless the command is to carry it forward. */
export function startingSnapshot({ loadSnapshot, snapshot }: SnapshotFlags): ByteSource | undefined {
  const isUpdated = loadSnapshot !== undefined && snapshot !== undefined && resolve(loadSnapshot) === resolve(snapshot);
  return isUpdated ? updatableFile(loadSnapshot) : optionalFile(loadSnapshot);
}
