/** The Mega CD's boot ROM: the user's dump of Sega's, or our stand-in from firmware/mega-cd. */
import boot from '../../../../firmware/mega-cd/boot.bin?bytes';
import packed from '../../../../firmware/mega-cd/packed.bin?bytes';
import type { Region } from '../../../chips/common/system.js';
import { BOOT_ROM_SIZE } from '../../../consoles/mega-cd/mega-cd.js';
import { hasText, viewOf } from '../../../formats/bytes.js';
import type { Disc } from '../../../formats/cd/disc.js';
import { InputError } from '../../../formats/errors.js';
import { type ByteSource, type Folder, isFolder } from '../../../formats/files.js';
import { HEADER_END, HEADER_START, parseHeader } from '../../../formats/mega-drive/header.js';
import { formatSize, hex } from '../../../formats/numbers.js';
import { inputSetting, type Settings } from '../../../formats/options.js';

/** Of the places where games look for the packed sub-processor BIOS, the one that most of Sega's ROMs use. */
const PACKED_AT = 0x1_6000;

/** A boot sector holds Sega's security program from 200h on. It differs by region, first in this byte. */
const SECURITY_BYTE = 0x20b;
const SECURITY_REGIONS = new Map<number, Region>([
  [0xa1, 'japan'],
  [0x7a, 'usa'],
  [0x64, 'europe'],
]);
const REGION_NAMES: Readonly<Record<Region, string>> = { japan: 'Japanese', usa: 'American', europe: 'European' };

/** Where the stand-in writes down a call that it cannot serve, and the entries that it may name. */
const REPORT = 0x5e80;
const SERVICES = new Map([
  [0x5f16, '_BURAM'],
  [0x5f1c, '_CDBOOT'],
  [0x5f22, '_CDBIOS'],
]);

export interface BootRom {
  readonly image: Uint8Array;
  /** The file's name. Undefined for the stand-in. */
  readonly name: string | undefined;
}

export function chooseBootRom(settings: Settings, disc: Disc | undefined): BootRom {
  const input = inputSetting(settings, 'bios');
  if (!input) {
    const image = new Uint8Array(BOOT_ROM_SIZE);
    image.set(boot);
    image.set(packed, PACKED_AT);
    return { image, name: undefined };
  }
  const file = isFolder(input) ? findInFolder(input, regionOf(disc)) : input;
  const fault = whyNoBios(file);
  if (fault) throw new InputError(file.name, fault, 'Give --bios a plain dump of a Mega CD BIOS, or leave it out');
  return { image: file.read(0, BOOT_ROM_SIZE), name: file.name };
}

/** As the MegaSD decides it: Europe, unless the disc has a security sector that says otherwise. */
function regionOf(disc: Disc | undefined): Region {
  const sector = disc?.readData(disc.tracks[0]?.start ?? 0);
  return (sector && hasText(sector, 0, 'SEGA') && SECURITY_REGIONS.get(sector[SECURITY_BYTE])) || 'europe';
}

function whyNoBios(file: ByteSource): string | undefined {
  if (file.size !== BOOT_ROM_SIZE) return `it holds ${formatSize(file.size)}, and a Mega CD BIOS holds 128 KiB`;
  const header = file.read(0, HEADER_END);
  if (hasText(header, HEADER_START, 'ESAG')) return 'its bytes are swapped in pairs';
  return hasText(header, HEADER_START, 'SEGA') ? undefined : 'it has no "SEGA" at 100h, as a Mega CD BIOS has';
}

/** By the header, whatever the file is called: a boot ROM's serial number starts with BR. */
function findInFolder(folder: Folder, region: Region): ByteSource {
  for (const { name } of folder.list()) {
    const file = folder.file(name);
    if (!file || whyNoBios(file)) continue;
    const { serial, regions } = parseHeader(file.read(0, HEADER_END));
    if (serial.startsWith('BR') && regions.includes(region)) return file;
  }
  throw new InputError(
    folder.name,
    `it holds no ${REGION_NAMES[region]} Mega CD BIOS, which this disc calls for`,
    'Add one, or give --bios a single file',
  );
}

/** The call at which the stand-in has given up, in words, if it has. */
export function unservedCall(programRam: Uint8Array): string | undefined {
  if (!hasText(programRam, REPORT, 'NEED')) return undefined;
  const report = viewOf(programRam);
  const service = SERVICES.get(report.getUint16(REPORT + 4));
  const number = hex(report.getUint16(REPORT + 6), 4);
  return service && `${service} function ${number}h, returning to ${hex(report.getUint32(REPORT + 8), 6)}h`;
}
