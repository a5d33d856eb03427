/** The cartridge slot on top of the copier. */
import { ownCartridge } from '../../consoles/master-system/mappers.js';
import { BANK_SIZE, OPEN_BUS, readCartridge } from '../../consoles/master-system/slot.js';
import type { StandardCartridge } from '../../consoles/mega-drive/cartridge.js';
import { padToMultiple } from '../../formats/bytes.js';
import { InputError } from '../../formats/errors.js';
import type { Game } from '../../formats/media.js';
import type { MegaDriveGame } from '../../formats/mega-drive/game.js';
import { plainAddress } from '../../formats/mega-drive/interleave.js';
import { referenceCartridge } from '../mega-drive.js';

/** Writes do not reach a Master System cartridge's mapper, so its three slots stay as at power-on. */
const Z80_PAGES = 3;

export interface OwnSlot {
  /** What the 68000 gets when the copier passes it through. */
  readonly cartridge?: StandardCartridge;
  /** A byte of the BIOS's cartridge window. */
  readPage(page: number, offset: number): number;
}

/** The game's own cartridge, with its last block completed as in the copier's files. */
export function paddedCartridge(game: MegaDriveGame): StandardCartridge {
  return referenceCartridge(game.withImage(padToMultiple(game.image, BANK_SIZE)));
}

export function ownSlot(game: Game | undefined): OwnSlot {
  if (!game) return { readPage: () => OPEN_BUS };
  if (game.kind === 'mega-drive-game') {
    const cartridge = paddedCartridge(game);
    return { cartridge, readPage: (page, offset) => cartridge.read8(plainAddress(page * BANK_SIZE + offset)) };
  }
  if (game.kind !== 'master-system-game') {
    throw new InputError(game.file.name, "it is not a Sega game, so it does not fit the Super Magic Drive's slot");
  }
  const cartridge = ownCartridge(game.image, game.mapper);
  return {
    readPage: (page, offset) => (page < Z80_PAGES ? readCartridge(cartridge, page * BANK_SIZE + offset) : OPEN_BUS),
  };
}
