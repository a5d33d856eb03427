/** The eight bytes that tell a Magic Card how to load and start a game, in an FFE file and on a Doctor disk alike. */
import { KIB, TRAINER_SIZE } from './rom.js';

export const DOCTOR_HEADER_SIZE = 8;

/** The card loads, and counts, in banks of this size. */
export const BANK_SIZE = 8 * KIB;
export const CARD_PRG_SIZE = 512 * KIB;
export const CARD_CHR_SIZE = 256 * KIB;
/** Where in PRG memory a 4M game's second part goes. */
export const SECOND_PART_OFFSET = 256 * KIB;

/** Byte 0. */
export const FFE_GAME = 0x80;
export const HAS_TRAINER = 0x40;
export const SIZE_CODE_SHIFT = 4;
/** Byte 1, which is the value for $42FF. */
export const MODE_SHIFT = 5;
export const HORIZONTAL = 0x10;
/** Byte 7. */
export const SUPER_MARK = 0xaa;

/** Byte 2 of a Super Magic Card header, by the submapper of mapper 17. */
export const TRAINER_PAGES: readonly number[] = [0x70, 0x5d, 0x5e, 0x5f];

export type Sizes = readonly [prg: number, chr: number];

/** The eight latch modes, and the KiB that a file holds for each. */
export const LATCH_MODES: readonly { readonly name: string; readonly sizes: Sizes }[] = [
  { name: 'UNROM', sizes: [128, 0] },
  { name: 'UN1ROM with CHR switch', sizes: [256, 0] },
  { name: 'UOROM', sizes: [256, 0] },
  { name: 'reverse UOROM with CHR switch', sizes: [256, 0] },
  { name: 'GNROM', sizes: [128, 32] },
  { name: 'CNROM-256', sizes: [32, 32] },
  { name: 'CNROM-128', sizes: [32, 16] },
  { name: 'NROM-256', sizes: [32, 8] },
];

/** The KiB in a 4M game's two parts, for size codes 1-3. */
export const FOUR_MEG_SIZES: readonly Sizes[] = [
  [128, 256],
  [256, 128],
  [256, 256],
];

/** A game as the card takes it. */
export interface CardImage {
  readonly header: Uint8Array;
  readonly trainer?: Uint8Array;
  readonly prg: Uint8Array;
  /** For a 4M game this is the second part, which goes to PRG memory. */
  readonly chr: Uint8Array;
}

export interface CardSetup {
  /** The card that the game was made for, which decides how it starts. */
  readonly model: 'magic-card' | 'magic-card-4m' | 'super-magic-card';
  readonly mode: number;
  readonly mirroring: 'horizontal' | 'vertical';
  readonly trainerSize: number;
  readonly trainerAddress: number;
  readonly prgSize: number;
  readonly chrSize: number;
  /** Where PRG goes in the card's memory: modes 5-7 show only the 32 KiB at $18000. */
  readonly prgOffset: number;
}

export function readDoctorHeader(header: Uint8Array): CardSetup {
  const mode = header[1] >> MODE_SHIFT;
  const sizeCode = (header[0] >> SIZE_CODE_SHIFT) & 3;
  const model = header[7] === SUPER_MARK ? 'super-magic-card' : sizeCode > 0 ? 'magic-card-4m' : 'magic-card';
  const [prg, chr] = {
    'super-magic-card': [header[3] * 8, header[4] * 8],
    'magic-card-4m': FOUR_MEG_SIZES[sizeCode - 1],
    'magic-card': LATCH_MODES[mode].sizes,
  }[model];
  return {
    model,
    mode,
    mirroring: header[1] & HORIZONTAL ? 'horizontal' : 'vertical',
    trainerSize: header[0] & HAS_TRAINER ? TRAINER_SIZE : 0,
    trainerAddress: (model === 'super-magic-card' ? header[2] : TRAINER_PAGES[0]) << 8,
    prgSize: prg * KIB,
    chrSize: chr * KIB,
    prgOffset: model === 'magic-card' && mode >= 5 ? 0x18000 : 0,
  };
}

/** Why no card can load a game with this header, if none can. */
export function headerProblem(header: Uint8Array): string | undefined {
  const { prgSize, chrSize } = readDoctorHeader(header);
  if (prgSize === 0) return 'its header declares no PRG';
  if (prgSize > CARD_PRG_SIZE) return `its header declares ${header[3]} PRG banks, and the card has 64`;
  if (chrSize > CARD_CHR_SIZE) return `its header declares ${header[4]} CHR banks, and the card has 32`;
  return undefined;
}

/** The 8 KiB bank that slot 3 starts on. The other three slots start on the banks before it. */
export function startBank({ header, prg }: CardImage): number {
  return header[7] === SUPER_MARK ? header[5] : Math.ceil(prg.length / BANK_SIZE) - 1;
}
