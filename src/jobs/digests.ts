import { sha1 } from '@noble/hashes/legacy.js';
import { bytesToHex } from '@noble/hashes/utils.js';
import { crc32 } from '../formats/crc32.js';
import type { Digests } from './info.js';

/** For any host. */
export const PORTABLE_DIGESTS: Digests = { crc32, sha1: (bytes) => bytesToHex(sha1(bytes)) };
