import { createHash } from 'node:crypto';
import zlib from 'node:zlib';
import { type Digests, describe, type Info } from '../../jobs/info.js';
import { type BatchItem, type Outcome, outcomesOf } from '../batch.js';
import { type GivenSettings, openSettings } from '../settings.js';

export function makeTask(shared: { settings: GivenSettings; sha1: boolean }): (item: BatchItem) => Outcome<Info>[] {
  const settings = openSettings(shared.settings);
  const digests: Digests = {
    crc32: (bytes) => zlib.crc32(bytes),
    sha1: shared.sha1 ? (bytes) => createHash('sha1').update(bytes).digest('hex') : undefined,
  };
  return (item) => outcomesOf(item, settings, (media) => [describe(media, digests, settings)]);
}
