import { createHash } from 'node:crypto';
import { describe, type Info } from '../../jobs/info.js';
import { type BatchItem, type Outcome, outcomesOf } from '../batch.js';
import { keepingNoBytes } from '../disk-source.js';
import { type GivenSettings, openSettings } from '../settings.js';

export function makeTask(shared: { settings: GivenSettings; sha1: boolean }): (item: BatchItem) => Outcome<Info>[] {
  const settings = openSettings(shared.settings);
  const sha1 = shared.sha1 ? (bytes: Uint8Array): string => createHash('sha1').update(bytes).digest('hex') : undefined;
  return (item) => keepingNoBytes(() => outcomesOf(item, settings, (media) => [describe(media, sha1, settings)]));
}
