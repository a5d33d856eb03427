/** Where the MegaSD answers otherwise than the game's own cartridge, and the game did not ask it to. */
import type { MegaDriveCartridge } from '../../../consoles/mega-drive/slot.js';
import { type Difference, SideBySide } from '../../../consoles/mega-drive/side-by-side.js';
import type { Finding } from '../../../formats/finding.js';
import type { MegaDriveGame } from '../../../formats/mega-drive/game.js';
import { hex } from '../../../formats/numbers.js';
import { referenceCartridge } from '../../mega-drive.js';
import type { MegaSdCartridge } from '../cartridge.js';
import { StandardBoard } from '../boards/standard.js';
import type { Watch } from './watch.js';

export function besideOwnCartridge(device: MegaSdCartridge, game: MegaDriveGame, watch: Watch): MegaDriveCartridge {
  const reference = referenceCartridge(game);
  // Only the standard board's save is one that the game's own cartridge could have made.
  if (device.board instanceof StandardBoard) reference.saveRam?.set(device.board.saveRam ?? []);
  const findingOf = ({ frame, pc, address, value, expected, size, cause }: Difference): Finding => {
    const { wiring, saveShown } = reference;
    const inSaveRam = wiring && saveShown && (address | 1) >= wiring.start && (address & ~1) <= wiring.end;
    const read = `At ${hex(address, 6)}h the MegaSD gives ${hex(value, size * 2)}h, and the game's own cartridge ${hex(expected, size * 2)}h`;
    const place = { severity: 'error', frame, pc, address, value, cause } as const;
    if (inSaveRam) {
      const message = `${read}: in this mode the MegaSD has no save RAM there`;
      const fix = 'Give the ROM an ordinary header, or save through bank 80h (SEGA SSF2) or backup RAM (SEGA MEGASD)';
      return { code: 'megasd-save-ram-absent', message, fix, ...place };
    }
    const fix = 'Look at the earlier write. With the Mega CD hardware on, the MegaSD has no mapper';
    return { code: 'megasd-read-differs', message: read, fix, ...place };
  };
  return new SideBySide(device, reference, {
    ignores: (address) => device.departsFromCartridge(address),
    onDifference: (difference) => watch.report(findingOf(difference)),
  });
}
