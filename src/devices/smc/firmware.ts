/** Our own BIOS, built from firmware/smc, and the addresses in it that firmware/smc/memory.inc and hook.s fix. */
import image from '../../../firmware/smc/smc.bin?bytes';
import { repeatTo } from '../../formats/bytes.js';
import { InputError } from '../../formats/errors.js';
import { readWhole } from '../../formats/files.js';
import { formatSize } from '../../formats/numbers.js';
import { fileSetting, type Settings } from '../../formats/options.js';
import { BIOS_SIZE } from './card.js';

export const FIRMWARE = {
  header: 0x5020,
  /** 0 while a game runs; otherwise it is halted or captured. */
  phase: 0x5031,
  nmiHook: 0x5032,
  /** The operand of the jump that ends the hook. */
  gameNmi: 0x504f,
  /** Calls $7003, then jumps through $FFFC. */
  callTrainer: 0x5051,
  residentEnd: 0x5500,
  /** Which of `SCREENS` is waiting for a key, or 0. */
  screen: 0x5520,
  /** The cursor's place in the whole list. */
  choice: 0x5521,
  gameName: 0x5528,
  stateBlock: 0x5840,
  /** Scratch RAM from here on is left to trainers. */
  trainerSpace: 0x5d00,
  /** In the GUI map: resumes the game whose state is staged. */
  resume: 0xc000,
} as const;

export const SCREENS = { main: 1, files: 2, frozen: 3, message: 4 } as const;

/** Which WRAM banks hold what while a game is frozen. */
export const FROZEN_WRAM = { workRam: 0, firstChr: 2, console: 3 } as const;

/** The part that runs from scratch RAM, starting with the NMI hook. */
export function residentCode(): Uint8Array {
  return image.subarray(0x3032, 0x3032 + FIRMWARE.residentEnd - FIRMWARE.nmiHook);
}

/** The user's own dump, or else ours. */
export function biosImage(settings: Settings): Uint8Array {
  const file = fileSetting(settings, 'bios');
  if (!file) return image;
  const dump = readWhole(file, BIOS_SIZE, 'a Super Magic Card BIOS');
  if (dump.length === BIOS_SIZE || dump.length === BIOS_SIZE / 2) return repeatTo(dump, BIOS_SIZE);
  const problem = `it has ${formatSize(dump.length)}, and a Super Magic Card BIOS has ${formatSize(BIOS_SIZE)}`;
  throw new InputError(file.name, problem, 'Give the plain dump, or leave --bios out to use our firmware');
}
