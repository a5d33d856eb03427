/** What the copier has mapped, for people to read. */
import { BANK_SIZE } from '../../consoles/master-system/slot.js';
import { CARTRIDGE_END } from '../../consoles/mega-drive/slot.js';
import { COPIER_SAVE_SIZE, SAVE_START } from '../../formats/mega-drive/saves.js';
import type { DeviceView, MappedWindow } from '../device.js';
import { WORK_RAM_WINDOW } from '../master-system.js';
import { cartridgeView } from '../mega-drive.js';
import {
  BANK_MASK,
  BIOS_SIZE,
  type Board,
  CARTRIDGE_WINDOW,
  DRAM_WINDOW,
  type Mode,
  PLAIN_DRAM_SIZE,
} from './board.js';

const PAGES = 256;

const RUNNING: Readonly<Record<Mode, string>> = {
  bios: 'the Z80 runs the BIOS',
  'z80-game': 'the Z80 runs from DRAM',
  cartridge: 'the 68000 runs the cartridge',
  '68000-game': 'the 68000 runs from DRAM',
};

const fixed = (start: number, size: number, memory: string): MappedWindow => ({ bus: 'CPU', start, size, memory });

function banked(start: number, memory: string, bank: number, banks: number): MappedWindow {
  return bank < banks ? { ...fixed(start, BANK_SIZE, memory), bank, banks } : fixed(start, BANK_SIZE, 'nothing');
}

function windowsOf({ mode, page, saveBit, dram, slot }: Board): readonly MappedWindow[] {
  const dramBanks = dram.length / BANK_SIZE;
  switch (mode) {
    case 'bios':
      return [
        fixed(0, BIOS_SIZE, 'BIOS'),
        fixed(BIOS_SIZE, CARTRIDGE_WINDOW - BIOS_SIZE, 'registers'),
        saveBit ? banked(CARTRIDGE_WINDOW, 'save RAM', 0, 2) : banked(CARTRIDGE_WINDOW, 'cartridge', page, PAGES),
        saveBit ? banked(DRAM_WINDOW, 'save RAM', 1, 2) : banked(DRAM_WINDOW, 'DRAM', page, dramBanks),
        WORK_RAM_WINDOW,
      ];
    case 'z80-game': {
      const banks = Math.min(dramBanks, BANK_MASK + 1);
      const slots = [0, 1, page & BANK_MASK].map((bank, index) => banked(index * BANK_SIZE, 'DRAM', bank, banks));
      return [...slots, WORK_RAM_WINDOW];
    }
    case 'cartridge':
      return slot.cartridge ? cartridgeView(slot.cartridge, 'cartridge').windows : [fixed(0, CARTRIDGE_END, 'nothing')];
    case '68000-game':
      if (saveBit) return [fixed(0, dram.length, 'DRAM')];
      return [
        fixed(0, Math.min(dram.length, PLAIN_DRAM_SIZE), 'DRAM'),
        fixed(SAVE_START, COPIER_SAVE_SIZE, 'save RAM'),
      ];
  }
}

export function viewOfBoard(board: Board): DeviceView {
  const { mode, page, control, saveBit } = board;
  const saveMeaning = mode === 'bios' ? ', with save RAM in both windows' : ', with DRAM in the place of save RAM';
  const registers = [{ name: '$2001', value: control, meaning: RUNNING[mode] + (saveBit ? saveMeaning : '') }];
  if (mode === 'bios') registers.unshift({ name: '$2000', value: page, meaning: `page ${page}` });
  if (mode === 'z80-game') registers.push({ name: '$E000-$FFFF', value: page, meaning: `bank ${page & BANK_MASK}` });
  return { windows: windowsOf(board), registers };
}
