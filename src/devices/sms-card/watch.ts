/** A watched run: the game's own cartridge beside the card, and what the console shows of the game's needs. */
import { DISPLAY_ON, MODE_2, type VdpModel } from '../../chips/sms-vdp/memory.js';
import { DISABLE, type MasterSystem } from '../../consoles/master-system/console.js';
import { ownCartridge } from '../../consoles/master-system/mappers.js';
import { type BusAccess, type Difference, SideBySide } from '../../consoles/master-system/side-by-side.js';
import type { Cartridge } from '../../consoles/master-system/slot.js';
import type { Finding } from '../../formats/finding.js';
import type { MasterSystemGame } from '../../formats/master-system/game.js';
import type { FlashCard } from './card.js';
import {
  cardDisabled,
  chanceRead,
  differenceFinding,
  flashCommanded,
  isPowerOnValue,
  lostWrite,
  tallPicture,
} from './rules.js';

interface WatchOptions {
  readonly onFinding: (finding: Finding) => void;
  /** The console hears the game's own cartridge, so that one run finds each kind of fault that the game reaches. */
  readonly pastFaults?: boolean;
  /** The chip holds a save, and so no longer the game as it was. */
  readonly rewritten: boolean;
  /** The video chip, if the user has said which. */
  readonly vdp?: VdpModel;
}

export class Watch {
  readonly pair: SideBySide;
  /** Codes of findings, and features of the own cartridge. */
  private readonly reported = new Set<string>();
  private lastControl: BusAccess | undefined;

  constructor(
    private readonly card: FlashCard,
    game: MasterSystemGame,
    private readonly console: () => MasterSystem,
    private readonly options: WatchOptions,
  ) {
    card.watchPowerOn((address) => this.report(chanceRead(this.now(address))));
    const own = ownCartridge(game.image, game.mapper);
    this.pair = new SideBySide(
      card,
      own,
      (difference) => this.differs(difference),
      options.pastFaults ? 'own' : 'device',
    );
  }

  memoryControl(write: BusAccess): void {
    this.lastControl = write;
  }

  /** `inSlot` is the pair as the console has it. */
  unansweredRead(address: number, inSlot: Cartridge): void {
    const { pair, lastControl } = this;
    if (!pair.comparing || !lastControl) return;
    const finding = cardDisabled(this.now(address), lastControl);
    if (finding) this.report(finding);
    if (this.options.pastFaults) {
      // The pair moves to whichever connector the game has left on.
      const open = (['card', 'cartridge'] as const).find((connector) => !(lastControl.value & DISABLE[connector]));
      pair.connector = open ?? pair.connector;
      this.console().insert(inSlot);
    } else if (finding) pair.stop();
  }

  /** Between frames. */
  lookAtPicture(): void {
    const { vdp, frame, pc } = this.console();
    if (vdp.selectedHeight === 192 || !(vdp.memory.registers[MODE_2] & DISPLAY_ON)) return;
    if (this.options.vdp && vdp.memory.traits.tallModes) return;
    this.report(tallPicture(vdp.selectedHeight, this.options.vdp, { frame: frame - 1, pc }));
  }

  conclude(): Finding[] {
    const { comparing, firstRamWrite } = this.pair;
    this.lookAtPicture();
    return comparing && firstRamWrite && !this.reported.has('cartridge-ram') ? [lostWrite(firstRamWrite)] : [];
  }

  private now(address: number): Omit<BusAccess, 'value'> {
    const { frame, pc } = this.console();
    return { frame, pc, address };
  }

  private report(finding: Finding): void {
    if (!this.pair.comparing || this.reported.has(finding.code)) return;
    this.reported.add(finding.code);
    this.options.onFinding(finding);
  }

  private differs(difference: Difference): void {
    const { flash, build } = this.card;
    if (this.options.rewritten || flash.operations > 0 || !flash.showsCells) {
      this.pair.stop();
      this.options.onFinding(flashCommanded(difference.read));
    } else if (!this.reported.has(difference.feature) && !isPowerOnValue(difference, build)) {
      this.reported.add(difference.feature);
      this.options.onFinding(differenceFinding(difference, build));
    }
  }
}
