/** A Mega Drive game, whatever form it was stored in. */
import type { Facts, GameBase } from '../family.js';
import type { InputFile } from '../files.js';
import type { Finding } from '../finding.js';
import { formatSize, hex } from '../numbers.js';
import {
  computeChecksum,
  DEVICE_NAMES,
  hasSignature,
  type MegaDriveHeader,
  parseHeader,
  preferredRegion,
} from './header.js';

/** Twice the 32 MiB that Sega's mapper can address. */
export const MAX_ROM_SIZE = 64 << 20;

export interface MegaDriveGame extends GameBase {
  readonly kind: 'mega-drive-game';
  readonly console: 'mega-drive';
  readonly header: MegaDriveHeader;
  withImage(image: Uint8Array): MegaDriveGame;
}

/** How the game was stored. */
export interface Storage {
  readonly format: string;
  /** Completes the summary: "byte-swapped". */
  readonly description?: string;
  readonly device?: string;
  readonly findings?: readonly Finding[];
  /** For a split set: the names of its files, in order. */
  readonly parts?: readonly string[];
}

function headerFacts(header: MegaDriveHeader, image: Uint8Array): Facts {
  const computed = computeChecksum(image);
  const { save } = header;
  return {
    title: header.overseasTitle || header.domesticTitle,
    domesticTitle: header.domesticTitle,
    system: header.system,
    copyright: header.copyright,
    serial: header.serial,
    regions: header.regions,
    devices: [...header.devices].flatMap((letter) => DEVICE_NAMES[letter] ?? []),
    checksum: { stored: hex(header.checksum, 4), computed: hex(computed, 4), valid: computed === header.checksum },
    save: save && { ...save, start: hex(save.start, 6), end: hex(save.end, 6) },
  };
}

export function megaDriveGame(file: InputFile, image: Uint8Array, storage: Storage = { format: 'md' }): MegaDriveGame {
  const header = parseHeader(image);
  return {
    kind: 'mega-drive-game',
    console: 'mega-drive',
    format: storage.format,
    device: storage.device,
    parts: storage.parts,
    file,
    image,
    header,
    region: preferredRegion(header),
    summary: ['Mega Drive game', formatSize(image.length), storage.description].filter(Boolean).join(', '),
    findings: storage.findings ?? [],
    facts: () => ({
      romSize: image.length,
      ...(hasSignature(image) && headerFacts(header, image)),
      parts: storage.parts,
    }),
    withImage: (patched) => megaDriveGame(file, patched, storage),
  };
}
