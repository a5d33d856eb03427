/** A Mega Drive game on its own cartridge. */
import { InputError } from '../../formats/errors.js';
import type { Finding } from '../../formats/finding.js';
import type { MegaDriveGame } from '../../formats/mega-drive/game.js';
import type { Load, Machine, StartOptions } from '../device.js';
import { cartridgeView, consoleFor, referenceCartridge, storeSave } from '../mega-drive.js';

export function inspectMegaDrive(game: MegaDriveGame): Finding[] {
  if (game.header.save?.kind !== 'eeprom') return [];
  return [
    {
      code: 'eeprom-not-modelled',
      severity: 'warning',
      file: game.file.name,
      message: 'The game saves to a serial EEPROM, which this model of its cartridge does not have',
      fix: 'Expect it not to save here, or to stop at its own memory check',
    },
  ];
}

export function startMegaDrive(load: Load, options: StartOptions): Machine {
  const { game } = load;
  if (game.kind !== 'mega-drive-game') throw new InputError(game.file.name, 'it is not a Mega Drive game');
  const cartridge = referenceCartridge(game, options.save);
  const console = consoleFor(cartridge, load, options);
  return {
    console,
    save: () => storeSave(cartridge),
    view: () => cartridgeView(cartridge),
    sync: (state) => console.sync(state),
  };
}
