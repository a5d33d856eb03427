/** For a game with an ordinary header, the MegaSD stands in for its own cartridge: save RAM, Sega's mapper and all. */
import { StandardCartridge } from '../../../consoles/mega-drive/cartridge.js';
import type { DeviceView } from '../../device.js';
import { cartridgeOptions, cartridgeView, loadSave, storeSave } from '../../mega-drive.js';
import type { Board, BoardContext } from '../board.js';

export class StandardBoard extends StandardCartridge implements Board {
  readonly romWritable = false;

  constructor({ game, rom, options }: BoardContext) {
    super(rom.bytes, cartridgeOptions(game));
    loadSave(this, options.save);
  }

  save(): Uint8Array | undefined {
    return storeSave(this);
  }

  view(): DeviceView {
    return cartridgeView(this);
  }
}
