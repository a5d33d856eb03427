/** The orders in which files hold a Mega Drive ROM, and how to tell which one a file has. */
import { viewOf } from '../bytes.js';
import type { Evidence } from '../family.js';
import { type ByteSource, readWhole } from '../files.js';
import { BLOCK_SIZE, COPIER_HEADER_SIZE, type CopierHeader } from './copier-header.js';
import { MAX_ROM_SIZE } from './game.js';
import { HEADER_END, HEADER_START, hasSignature, sumsRight } from './header.js';
import { deinterleave } from './interleave.js';

export interface Layout {
  readonly format: string;
  /** Ends the summary. */
  readonly description?: string;
  /** Bytes before the ROM, and after it. */
  readonly lead: number;
  readonly trail?: number;
  /** The size of its interleaved blocks, for a ROM of `size` bytes. */
  blockSize?(size: number): number;
  /** Undoes any change that keeps bytes within their word. */
  unscramble?(stored: Uint8Array): Uint8Array;
}

/** Its own inverse. */
export function swapBytes(bytes: Uint8Array): Uint8Array {
  const swapped = new Uint8Array(bytes);
  for (let at = 1; at < bytes.length; at += 2) {
    swapped[at - 1] = bytes[at];
    swapped[at] = bytes[at - 1];
  }
  return swapped;
}

export const PLAIN: Layout = { format: 'md', lead: 0 };
export const SMD: Layout = {
  format: 'smd',
  description: 'as a Super Magic Drive file',
  lead: COPIER_HEADER_SIZE,
  blockSize: () => BLOCK_SIZE,
};
export const HEADERED: Layout = {
  format: 'md-headered',
  description: 'with a copier header but not interleaved',
  lead: COPIER_HEADER_SIZE,
};
export const MGD: Layout = {
  format: 'mgd',
  description: 'as a Multi Game Doctor file',
  lead: 0,
  blockSize: (size) => size & ~1,
};

export const LAYOUTS: readonly Layout[] = [
  PLAIN,
  SMD,
  HEADERED,
  { ...SMD, format: 'smd-headerless', description: 'interleaved, with no copier header', lead: 0 },
  { format: 'md-swapped', description: 'byte-swapped', lead: 0, unscramble: swapBytes },
  MGD,
  {
    format: 'mdx',
    description: 'as an MDX file',
    lead: 4,
    trail: 1,
    unscramble: (bytes) => bytes.map((b) => b ^ 0x40),
  },
];

function romSize(file: ByteSource, layout: Layout): number {
  return Math.max(0, file.size - layout.lead - (layout.trail ?? 0));
}

/** The whole ROM. A plain one is not copied. */
export function readRom(file: ByteSource, layout: Layout): Uint8Array {
  const size = romSize(file, layout);
  const stored = readWhole(file, MAX_ROM_SIZE, 'a Mega Drive game').subarray(layout.lead, layout.lead + size);
  if (layout.blockSize) return deinterleave(stored, layout.blockSize(size));
  return layout.unscramble?.(stored) ?? stored;
}

/** The vectors and header as they would be under `layout`; undefined if the file is too short for that. */
export function readRomStart(file: ByteSource, layout: Layout): Uint8Array | undefined {
  const size = romSize(file, layout);
  const blockSize = layout.blockSize?.(size) ?? 0;
  if (size < Math.max(blockSize, HEADER_END)) return undefined;
  if (blockSize === 0) {
    const stored = file.read(layout.lead, HEADER_END);
    return layout.unscramble?.(stored) ?? stored;
  }
  const halves = new Uint8Array(HEADER_END);
  halves.set(file.read(layout.lead, HEADER_END / 2));
  halves.set(file.read(layout.lead + blockSize / 2, HEADER_END / 2), HEADER_END / 2);
  return deinterleave(halves, HEADER_END);
}

/** For games without `SEGA`: the stack is in RAM, and most vectors lead somewhere that code can be. */
function hasPlausibleVectors(start: Uint8Array, size: number): boolean {
  const vectors = Array.from({ length: 64 }, (_, number) => viewOf(start).getUint32(number * 4));
  const inRom = (address: number): boolean => address % 2 === 0 && address >= HEADER_START && address < size;
  const inRam = (address: number): boolean => address % 2 === 0 && (address & 0xffffff) >= 0xe00000;
  const stack = (vectors[0] - 2) >>> 0;
  const handlers = vectors.slice(2).filter((address) => address === 0 || inRom(address) || inRam(address));
  return inRam(stack) && inRom(vectors[1]) && handlers.length >= 48;
}

/** Those that pass `test`, unless none does. */
function narrow(layouts: Layout[], test: (layout: Layout) => boolean): Layout[] {
  const passed = layouts.length > 1 ? layouts.filter(test) : layouts;
  return passed.length > 0 ? passed : layouts;
}

export interface LayoutVerdict {
  /** More than one if the file is ambiguous. */
  readonly layouts: readonly Layout[];
  readonly evidence: Evidence;
}

/** Weighs `SEGA` first, then the vectors, then the checksum, and the copier's header last. */
export function judgeLayout(file: ByteSource, header: CopierHeader | undefined): LayoutVerdict {
  const starts = new Map<Layout, Uint8Array>();
  for (const layout of LAYOUTS) {
    // In a file of one block, MGD's order is the Super Magic Drive's.
    const start = layout === MGD && file.size === BLOCK_SIZE ? undefined : readRomStart(file, layout);
    if (start) starts.set(layout, start);
  }
  const having = (test: (start: Uint8Array) => boolean): Layout[] =>
    [...starts].filter(([, start]) => test(start)).map(([layout]) => layout);

  const signed = having(hasSignature);
  const plausible = having((start) => hasPlausibleVectors(start, Math.max(file.size, header?.more ? 4 << 20 : 0)));
  let layouts = signed.length > 0 ? signed : plausible;
  layouts = narrow(layouts, (layout) => plausible.includes(layout));
  layouts = narrow(layouts, (layout) => file.size <= MAX_ROM_SIZE && sumsRight(readRom(file, layout)));
  if (header) layouts = narrow(layouts, (layout) => layout.lead === COPIER_HEADER_SIZE);
  if (header) layouts = narrow(layouts, (layout) => layout === SMD);
  return { layouts, evidence: signed.length > 0 ? 'signature' : 'plausible' };
}
