/** Where the MegaSD answers otherwise than the game's own cartridge, and the game did not ask it to. */

import { type Difference, SideBySide } from '../../../consoles/mega-drive/side-by-side.js';
import type { MegaDriveCartridge } from '../../../consoles/mega-drive/slot.js';
import type { MegaDriveGame } from '../../../formats/mega-drive/game.js';
import { hex } from '../../../formats/numbers.js';
import { referenceCartridge } from '../../mega-drive.js';
import { StandardBoard } from '../boards/standard.js';
import type { MegaSdCartridge } from '../cartridge.js';
import type { Watch } from './watch.js';

export function besideOwnCartridge(device: MegaSdCartridge, game: MegaDriveGame, watch: Watch): MegaDriveCartridge {
  const reference = referenceCartridge(game);
  // Only the standard board's save is one that the game's own cartridge could have made.
  if (device.board instanceof StandardBoard) reference.saveRam?.set(device.board.saveRam ?? []);
  const onDifference = ({ frame, pc, address, value, expected, size, cause }: Difference): void => {
    const { wiring, saveShown } = reference;
    const inSaveRam = wiring && saveShown && (address | 1) >= wiring.start && (address & ~1) <= wiring.end;
    const read = `At ${hex(address, 6)}h the MegaSD gives ${hex(value, size * 2)}h, and the game's own cartridge ${hex(expected, size * 2)}h`;
    const place = { frame, pc, address, value, cause };
    if (inSaveRam) watch.raise('megasd-save-ram-absent', `${read}: in this mode it has no save RAM there`, place);
    else watch.raise('megasd-read-differs', read, place);
  };
  return new SideBySide(device, reference, {
    ignores: (address) => device.departsFromCartridge(address),
    onDifference,
  });
}
