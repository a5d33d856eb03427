/** The game's own cartridge: the reference that the other devices are compared with. */
import type { Device } from '../device.js';
import { inspectMegaDrive, MEGA_DRIVE_OPTIONS } from '../mega-drive.js';
import { startMasterSystem } from './master-system.js';
import { startMegaDrive } from './mega-drive.js';
import { inspectNes, startNes } from './nes.js';

const STARTERS = { 'master-system': startMasterSystem, 'mega-drive': startMegaDrive, nes: startNes };

export const cart: Device = {
  id: 'cart',
  name: "The game's own cartridge",
  consoles: ['master-system', 'mega-drive', 'nes'],
  options: MEGA_DRIVE_OPTIONS,
  inspect({ game }) {
    if (game.kind === 'mega-drive-game') return inspectMegaDrive(game);
    return game.kind === 'nes-game' ? inspectNes(game) : [];
  },
  start: (load, options) => STARTERS[load.game.console](load, options),
};
