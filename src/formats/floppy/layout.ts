/** The shape of a FAT12 floppy, and the boot sector that states it. */
import { asciiBytes, viewOf } from '../bytes.js';
import { InputError } from '../errors.js';
import type { ByteSource } from '../files.js';

export const SECTOR_SIZE = 512;
export const ENTRY_SIZE = 32;
/** Cluster numbers begin at 2. */
export const FIRST_CLUSTER = 2;

export interface Layout {
  readonly sectorsPerTrack: number;
  readonly heads: number;
  readonly totalSectors: number;
  readonly sectorsPerCluster: number;
  readonly reservedSectors: number;
  readonly fats: number;
  readonly sectorsPerFat: number;
  readonly rootEntries: number;
  readonly media: number;
}

export const DISK_SIZES = ['720', '800', '1440', '1600'] as const;
export type DiskSize = (typeof DISK_SIZES)[number];

const COMMON = { heads: 2, reservedSectors: 1, fats: 2 };
const DOUBLE_DENSITY = { ...COMMON, sectorsPerCluster: 2, sectorsPerFat: 3, rootEntries: 112, media: 0xf9 };
const HIGH_DENSITY = { ...COMMON, sectorsPerCluster: 1, rootEntries: 224, media: 0xf0 };

/** By size in KiB. A copier's BIOS has these built in, and cannot read a disk that departs from them. */
export const LAYOUTS: Readonly<Record<DiskSize, Layout>> = {
  720: { ...DOUBLE_DENSITY, sectorsPerTrack: 9, totalSectors: 1440 },
  800: { ...DOUBLE_DENSITY, sectorsPerTrack: 10, totalSectors: 1600 },
  1440: { ...HIGH_DENSITY, sectorsPerTrack: 18, totalSectors: 2880, sectorsPerFat: 9 },
  1600: { ...HIGH_DENSITY, sectorsPerTrack: 20, totalSectors: 3200, sectorsPerFat: 10 },
};

/** The BIOS parameter block: each field's offset in the boot sector, and its length. */
const FIELDS: readonly (readonly [keyof Layout, number, 1 | 2])[] = [
  ['sectorsPerCluster', 13, 1],
  ['reservedSectors', 14, 2],
  ['fats', 16, 1],
  ['rootEntries', 17, 2],
  ['totalSectors', 19, 2],
  ['media', 21, 1],
  ['sectorsPerFat', 22, 2],
  ['sectorsPerTrack', 24, 2],
  ['heads', 26, 2],
];

export const imageSize = (layout: Layout): number => layout.totalSectors * SECTOR_SIZE;
export const clusterSize = (layout: Layout): number => layout.sectorsPerCluster * SECTOR_SIZE;
export const fatOffset = (layout: Layout, copy: number): number =>
  (layout.reservedSectors + copy * layout.sectorsPerFat) * SECTOR_SIZE;
export const rootOffset = (layout: Layout): number => fatOffset(layout, layout.fats);

export function clusterOffset(layout: Layout, cluster: number): number {
  const rootSize = Math.ceil((layout.rootEntries * ENTRY_SIZE) / SECTOR_SIZE) * SECTOR_SIZE;
  return rootOffset(layout) + rootSize + (cluster - FIRST_CLUSTER) * clusterSize(layout);
}

export function clusterCount(layout: Layout): number {
  return Math.floor((imageSize(layout) - clusterOffset(layout, FIRST_CLUSTER)) / clusterSize(layout));
}

/** Bytes that an empty disk has room for. */
export const capacity = (layout: Layout): number => clusterCount(layout) * clusterSize(layout);

/** "720 KB", "1.44 MB": as the disks are sold. */
export function sizeName(layout: Layout): string {
  const kib = layout.totalSectors / 2;
  return kib < 1000 ? `${kib} KB` : `${Number((kib / 1000).toFixed(2))} MB`;
}

/** "1440", "1.44", "1.44MB", "720k" and the like. */
export function parseDiskSize(text = '1440'): DiskSize {
  const amount = Number(/^\s*(\d+(?:[.,]\d+)?)\s*(?:[km]i?b?)?\s*$/i.exec(text)?.[1].replace(',', '.'));
  const size = DISK_SIZES.find((known) => Number(known) === (amount < 10 ? Math.round(amount * 1000) : amount));
  if (!size) throw new InputError('--disk', `it takes one of ${DISK_SIZES.join(', ')}, not "${text}"`);
  return size;
}

/** Whether a copier's BIOS knows this layout, allowing for the extra cylinders that some formats add. */
export function isCopierLayout(layout: Layout): boolean {
  return Object.values(LAYOUTS).some((known) =>
    FIELDS.every(([key]) => key === 'totalSectors' || key === 'media' || known[key] === layout[key]),
  );
}

function isSound(layout: Layout): boolean {
  const within = (value: number, least: number, most: number): boolean => value >= least && value <= most;
  return (
    [1, 2, 4, 8].includes(layout.sectorsPerCluster) &&
    within(layout.reservedSectors, 1, 32) &&
    within(layout.fats, 1, 2) &&
    within(layout.rootEntries, 16, 512) &&
    within(layout.sectorsPerFat, 1, 12) &&
    within(layout.sectorsPerTrack, 8, 36) &&
    within(layout.heads, 1, 2) &&
    within(layout.totalSectors, 320, 84 * layout.heads * layout.sectorsPerTrack) &&
    layout.media >= 0xf0 &&
    within(clusterCount(layout), 1, Math.min(4084, (layout.sectorsPerFat * SECTOR_SIZE) / 1.5 - FIRST_CLUSTER))
  );
}

/** What the boot sector states; failing that, what the size and the FAT's opening bytes imply. */
export function readLayout(image: ByteSource): Layout | undefined {
  const head = image.read(0, SECTOR_SIZE + 3);
  if (head.length < SECTOR_SIZE) return undefined;
  const view = viewOf(head);
  const stated = { ...LAYOUTS[1440] };
  for (const [key, offset, length] of FIELDS) stated[key] = length === 1 ? head[offset] : view.getUint16(offset, true);
  if (view.getUint16(11, true) === SECTOR_SIZE && isSound(stated)) return stated;

  const [media, ...filler] = head.subarray(SECTOR_SIZE);
  const implied = Object.values(LAYOUTS).find((layout) => imageSize(layout) === image.size && layout.media === media);
  return filler.every((byte) => byte === 0xff) ? implied : undefined;
}

/** A formatted, empty disk. Its serial number is fixed, so that the same files give the same image. */
export function blankImage(layout: Layout): Uint8Array {
  const image = new Uint8Array(imageSize(layout));
  const view = viewOf(image);
  image.set(asciiBytes('\xeb\x3c\x90CARTWRGT'));
  view.setUint16(11, SECTOR_SIZE, true);
  for (const [key, offset, length] of FIELDS) {
    if (length === 1) image[offset] = layout[key];
    else view.setUint16(offset, layout[key], true);
  }
  // The extended block, then "int 18h" and a halt for a PC that tries to boot from it.
  image.set(asciiBytes('\x29CWRTNO NAME    FAT12   \xcd\x18\xeb\xfe'), 38);
  view.setUint16(510, 0xaa55, true);
  for (let copy = 0; copy < layout.fats; copy++) image.set([layout.media, 0xff, 0xff], fatOffset(layout, copy));
  return image;
}
