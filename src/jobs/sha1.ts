import { sha1 } from '@noble/hashes/legacy.js';
import { bytesToHex } from '@noble/hashes/utils.js';
import type { Sha1 } from './info.js';

export const portableSha1: Sha1 = (bytes) => bytesToHex(sha1(bytes));
