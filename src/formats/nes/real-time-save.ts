/** The Super Magic Card's real-time save: a frozen game's registers and RAM, without its PRG. */
import { InputError } from '../errors.js';
import type { Facts, MediaBase } from '../family.js';
import type { InputFile } from '../files.js';
import { plural } from '../numbers.js';
import { LATCH_MODES } from './doctor-header.js';
import { FFE_TYPES, ffeHeader } from './ffe.js';

export const REAL_TIME_SAVE_SIZE = 45568;

/** Where each part lies in the file. */
export const SAVE_PARTS = {
  /** The state block, which the card keeps at $5840. */
  registers: { offset: 0x0100, size: 0x68 },
  /** The console's RAM, then its nametables: the first half of WRAM bank 3. */
  console: { offset: 0x0200, size: 0x1000 },
  /** WRAM bank 0. */
  workRam: { offset: 0x1200, size: 0x2000 },
  /** CHR bank 0, which the card keeps in WRAM bank 2 while its menu shows. */
  firstChr: { offset: 0x3200, size: 0x2000 },
  /** CHR banks 1-3. */
  laterChr: { offset: 0x5200, size: 0x6000 },
} as const;

export type SaveParts = Readonly<Record<keyof typeof SAVE_PARTS, Uint8Array>>;

export interface RealTimeSave extends MediaBase {
  readonly kind: 'real-time-save';
  readonly contents: SaveParts;
}

const PART_NAMES = Object.keys(SAVE_PARTS) as (keyof SaveParts)[];

export function writeRealTimeSave(parts: SaveParts): Uint8Array {
  const file = new Uint8Array(REAL_TIME_SAVE_SIZE);
  file.set(ffeHeader(FFE_TYPES.realTimeSave));
  for (const name of PART_NAMES) file.set(parts[name], SAVE_PARTS[name].offset);
  return file;
}

export function readRealTimeSave(file: InputFile): RealTimeSave {
  if (file.size !== REAL_TIME_SAVE_SIZE) {
    const [has, needs] = [file.size, REAL_TIME_SAVE_SIZE].map((size) => plural(size, 'byte'));
    throw new InputError(file.name, `it has ${has}, and a real-time save has ${needs}`);
  }
  const entries = PART_NAMES.map((name) => [name, file.read(SAVE_PARTS[name].offset, SAVE_PARTS[name].size)]);
  const parts = Object.fromEntries(entries) as SaveParts;
  return {
    kind: 'real-time-save',
    format: 'rts',
    file,
    summary: 'Super Magic Card real-time save',
    device: 'smc',
    findings: [],
    contents: parts,
    facts: () => saveFacts(parts),
  };
}

function saveFacts({ registers, console }: SaveParts): Facts {
  const [ppuControl, ppuMask, status, latchStatus, a, x, y, s] = registers;
  // Above S lie the hook's own copy of P, then what the NMI pushed.
  const stack = (depth: number): number => console[0x100 | ((s + depth) & 0xff)];
  const mode = (status >> 3) & 7;
  return {
    cpu: { pc: stack(3) | (stack(4) << 8), a, x, y, s: (s + 4) & 0xff, p: stack(2) },
    ppuControl,
    ppuMask,
    mode,
    modeName: LATCH_MODES[mode].name,
    banking: latchStatus & 1 ? 'latch' : latchStatus & 2 ? '2M' : '4M',
    latch: latchStatus >> 2,
    slots: [...registers.subarray(0x2c, 0x30)],
  };
}
