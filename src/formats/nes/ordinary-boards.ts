/** The ordinary boards that one of the card's latch modes imitates, so that their games run unpatched. */
import { repeatTo } from '../bytes.js';
import { KIB, type NesRom } from './rom.js';

const HALF = 16 * KIB;

export interface BoardFit {
  /** The latch mode, from the game's sizes. */
  mode(rom: NesRom): number;
  /** The most KiB of PRG and of CHR ROM that fit. */
  readonly limits: readonly [prg: number, chr: number];
  /** Fills the mode's `size` bytes of PRG. */
  arrange(prg: Uint8Array, size: number): Uint8Array;
  /** What the game must never do, where the mode is no exact match. */
  condition?(rom: NesRom): string | undefined;
}

/** Repeats `prg`, with its 16 KiB at `fixedAt` in the last bank: the one that the mode fixes. */
function withFixedBank(prg: Uint8Array, size: number, fixedAt: number): Uint8Array {
  const arranged = repeatTo(prg, size);
  arranged.set(repeatTo(prg.subarray(Math.max(0, fixedAt)), HALF), size - HALF);
  return arranged;
}

const lastBankFixed = (prg: Uint8Array, size: number): Uint8Array => withFixedBank(prg, size, prg.length - HALF);

/** Modes 5-7 protect CHR, so they serve only CHR ROM. */
const FIXED_PRG: BoardFit = {
  mode: ({ chr }) => (chr.length > 16 * KIB ? 5 : chr.length > 8 * KIB ? 6 : 7),
  limits: [32, 32],
  arrange: repeatTo,
};

/** With CHR RAM it takes mode 0, with the lower half in every bank that the latch can choose but the last. */
const FIXED_PRG_WITH_CHR_RAM: BoardFit = {
  mode: () => 0,
  limits: [32, 0],
  arrange(prg, size) {
    const whole = repeatTo(prg, 2 * HALF);
    const arranged = repeatTo(whole.subarray(0, HALF), size);
    arranged.set(whole.subarray(HALF), size - HALF);
    return arranged;
  },
  condition: ({ prg }) => (prg.length > HALF ? 'writes a value with bits 2-0 all set to ROM' : undefined),
};

const UXROM: BoardFit = {
  mode: ({ prg }) => (prg.length > 128 * KIB ? 2 : 0),
  limits: [256, 0],
  arrange: lastBankFixed,
};

const FITS: Readonly<Record<number, BoardFit>> = {
  0: FIXED_PRG,
  2: UXROM,
  3: FIXED_PRG,
  66: { mode: () => 4, limits: [128, 32], arrange: repeatTo },
  71: { ...UXROM, condition: () => 'writes to $8000-$BFFF, or switches its mirroring' },
  94: {
    mode: () => 1,
    limits: [128, 0],
    arrange: (prg, size) => repeatTo(lastBankFixed(prg, size / 2), size),
    condition: () => 'sets bits 1-0 of its bank register, which switch CHR on the card',
  },
  97: {
    mode: () => 3,
    limits: [256, 0],
    arrange: lastBankFixed,
    condition: () => 'switches its mirroring, or sets bits 5-4 of its bank register, which switch CHR on the card',
  },
  180: {
    mode: () => 3,
    limits: [128, 0],
    arrange: (prg, size) => withFixedBank(prg, size, 0),
    condition: () => 'writes a bank number of 15, or sets bits 5-4 of it, which switch CHR on the card',
  },
};

export const FITTING_MAPPERS: readonly number[] = Object.keys(FITS).map(Number);

export function boardFit({ mapper, chr }: NesRom): BoardFit | undefined {
  const fit: BoardFit | undefined = FITS[mapper];
  return fit === FIXED_PRG && chr.length === 0 ? FIXED_PRG_WITH_CHR_RAM : fit;
}
