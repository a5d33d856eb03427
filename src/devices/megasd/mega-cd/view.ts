/** The mode's memory map and registers, for display. */
import { WORD_RAM_SIZE } from '../../../chips/mega-cd-gate-array/word-ram.js';
import { DriveStatus } from '../../../consoles/mega-cd/drive.js';
import {
  BOOT_ROM,
  BOOT_ROM_SIZE,
  type MegaCd,
  PROGRAM_WINDOW,
  PROGRAM_WINDOW_SIZE,
  WORD_RAM,
} from '../../../consoles/mega-cd/mega-cd.js';
import { formatTime, LEAD_IN_SECTORS } from '../../../formats/cd/sector.js';
import type { DeviceView } from '../../device.js';

export function megaCdView({ gateArray, drive }: MegaCd, romWritable: boolean, bios = 'stand-in BIOS'): DeviceView {
  const { wordRam, subHasBus, programBank } = gateArray;
  const bus = 'CPU';
  const wordRamBank = wordRam.split ? { bank: wordRam.mainBank, banks: 2 } : {};
  const owner = wordRam.givenToSub ? 'sub' : 'main';
  const driveState = DriveStatus[drive.status].replace(/\B[A-Z]/g, ' $&').toLowerCase();
  return {
    windows: [
      { bus, start: 0, size: BOOT_ROM, memory: romWritable ? 'ROM area, writable' : 'ROM area' },
      { bus, start: BOOT_ROM, size: BOOT_ROM_SIZE, memory: bios },
      { bus, start: PROGRAM_WINDOW, size: PROGRAM_WINDOW_SIZE, memory: 'program RAM', bank: programBank, banks: 4 },
      { bus, start: WORD_RAM, size: WORD_RAM_SIZE / (wordRam.split ? 2 : 1), memory: 'word RAM', ...wordRamBank },
    ],
    registers: [
      { name: 'Sub CPU', value: Number(subHasBus), meaning: subHasBus ? 'running' : 'held' },
      { name: 'Word RAM', value: wordRam.mode, meaning: wordRam.split ? '1M mode' : `2M mode, with the ${owner} CPU` },
      { name: 'Drive', value: drive.status, meaning: `${driveState} at ${formatTime(drive.lba + LEAD_IN_SECTORS)}` },
    ],
  };
}
