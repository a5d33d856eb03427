/** The run-time rules of the overlay and the enhanced mapper: how grave each is, and its cure. */
import type { Severity } from '../../../formats/finding.js';

const WAIT = 'First wait, with a time-out, until the high byte of the command port (3F7FEh) is zero';
const RUN_FROM_RAM = 'Send it and wait for it from code in RAM, with interrupts masked and no DMA from ROM';

/** The vertical interrupt's level, which is the Mega Drive's highest: a mask below it lets interrupts in. */
export const HIGHEST_INTERRUPT = 6;

export const READERS = { '68000': 'The game', dma: 'DMA', z80: 'The Z80' } as const;

export const RULES = {
  'overlay-hides-rom': [
    'error',
    'Close the overlay straight after each command and mask interrupts meanwhile, or move what lies at 3F7F6h-3FFFFh',
  ],
  'overlay-may-hide-rom': [
    'warning',
    'If the ROM was meant, close the overlay straight after each command and mask interrupts meanwhile',
  ],
  'overlay-left-open': ['warning', 'Write 0 to 3F7FAh after each command: the music plays on'],
  'command-while-closed': ['error', 'Write the word CD54h to 3F7FAh first'],
  'data-while-closed': ['warning', 'Write the word CD54h to 3F7FAh before filling the data area'],
  'port-byte-write': ['error', 'Write the port with one move.w'],
  'command-while-busy': ['warning', WAIT],
  'reply-while-busy': ['warning', WAIT],
  'wait-without-timeout': ['warning', 'Count the tries and give up, so that the game still starts on other cartridges'],
  'result-byte-read': ['warning', 'Read the whole word at 3F7FCh and test it for zero'],

  'command-unknown': ['warning', 'Check the word: the command goes in its high byte, and the parameter in its low'],
  'command-failed': ['warning', 'Check its parameters in the data area, and the files on the card'],
  'loop-offset-past-end': [
    'error',
    'Count sectors of 588 samples from the start of the track; for 1Bh, disc sectors; for 1Fh, samples',
  ],
  'resume-without-pause': ['note', 'If the music should come back here, play the track again'],
  'resume-during-fade': ['warning', 'Pause with no fade (1300h) where a resume may follow soon'],
  'play-at-zero-volume': ['warning', 'Set the volume with 15FFh: it outlasts the track that it was set for'],

  'transfer-from-rom': ['error', RUN_FROM_RAM],
  'listing-from-rom': ['warning', RUN_FROM_RAM],
  'transfer-with-interrupts': ['warning', RUN_FROM_RAM],
  'rom-read-during-transfer': ['error', RUN_FROM_RAM],

  'write-bit-clear': ['error', 'Write A0h to A130F0h first'],
  'mapper-locked': ['warning', 'Set bit 7 of A130F0h. For saves, choose bank 80h at A130FFh'],
  'slot-0-with-interrupts': ['warning', 'Mask interrupts first, as their vectors move with the bank'],
  'megasd-save-ram-absent': [
    'error',
    'Give the ROM an ordinary header, or save through bank 80h (SEGA SSF2) or backup RAM (SEGA MEGASD)',
  ],
  'megasd-read-differs': ['error', 'Look at the earlier write. With the Mega CD hardware on, the MegaSD has no mapper'],
} as const satisfies Record<string, readonly [severity: Severity, fix: string]>;

export type RuleCode = keyof typeof RULES;
