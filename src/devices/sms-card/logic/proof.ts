/** Holds the pin-level board to the fast model that games run on. */
import { FLASH_SIZE } from '../../../chips/sst39sf040.js';
import { OPEN_BUS, readCartridge } from '../../../consoles/master-system/slot.js';
import { hex } from '../../../formats/numbers.js';
import { BANK_COUNT, type CardBuild, FlashCard, SLOT_1_REGISTER, SLOT_2_REGISTER } from '../card.js';
import { Board, type BusCycle } from './board.js';

export class Disagreement extends Error {}

/** No byte is $FF, and a change of bank or of any one address line changes the byte. */
function tellTaleContents(): Uint8Array {
  return new Uint8Array(FLASH_SIZE).map((_, at) => (at ^ (at >> 7) ^ (at >> 14)) & 0x7f);
}

/** Both models on one bus. */
export class Lockstep {
  cycles = 0;
  readonly board: Board;
  readonly card: FlashCard;

  constructor(fuseMaps: readonly Uint8Array[], build: CardBuild) {
    this.card = new FlashCard(tellTaleContents(), build);
    this.board = new Board(fuseMaps, build);
    this.board.flash.cells.set(this.card.flash.cells);
    this.card.connect(this.board);
  }

  /** Throws a `Disagreement` if they answer a read differently. */
  cycle(cycle: BusCycle): void {
    const { address, value, port, disabled } = cycle;
    // The console passes the fast model only memory cycles, and only while its slot is on.
    const reaches = !port && !disabled;
    this.cycles++;
    this.board.microseconds++;
    const pins = this.board.cycle(cycle);
    if (value !== undefined) {
      if (reaches) this.card.write(address, value);
      return;
    }
    const model = reaches ? readCartridge(this.card, address) : OPEN_BUS;
    if (pins !== model) {
      throw new Disagreement(`at $${hex(address, 4)} the board gives $${hex(pins)}, and the model $${hex(model)}`);
    }
  }

  /** A cycle, and a look at what both slots then show. */
  private probeAfter(cycle: BusCycle): void {
    this.cycle(cycle);
    this.cycle({ address: 0x4000 | (cycle.address & 0x3fff) });
    this.cycle({ address: 0x8000 | (cycle.address & 0x3fff) });
  }

  /** Every value into each register, and every kind of cycle that must leave the card alone. */
  exerciseRegisters(): void {
    for (const address of [SLOT_1_REGISTER, SLOT_2_REGISTER]) {
      for (let value = 0; value < 256; value++) {
        this.probeAfter({ address, value });
        this.probeAfter({ address });
      }
      for (const aside of [{ port: true }, { disabled: true }]) {
        this.probeAfter({ address, value: 0, ...aside });
        for (let slot = 0; slot < 4; slot++) this.cycle({ address: slot << 14, ...aside });
      }
    }
  }

  /** Reads and writes each of the 65,536 addresses, with a value that would show in either slot. */
  sweepAddresses(): void {
    for (let address = 0; address <= 0xffff; address++) {
      if (address % 0x400 === 0) {
        this.cycle({ address: SLOT_1_REGISTER, value: (address >> 10) % (BANK_COUNT - 2) });
        this.cycle({ address: SLOT_2_REGISTER, value: ((address >> 10) + 7) % (BANK_COUNT - 2) });
      }
      this.cycle({ address });
      this.probeAfter({ address, value: BANK_COUNT - 2 });
    }
  }
}
