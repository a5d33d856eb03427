/** The person at the pad, when there is none: presses the keys that make our firmware load one file. */
import type { State, Stateful } from '../../chips/common/state.js';
import { BUTTONS } from '../../chips/common/system.js';
import { extensionOf } from '../../formats/files.js';
import type { Volume } from '../../formats/floppy/volume.js';
import { FIRMWARE, SCREENS } from './firmware.js';
import { SCRATCH } from './registers.js';

/** The file's place in the firmware's list of games: the root directory in order, without the real-time saves. */
export function placeInList(volume: Volume, name: string): number | undefined {
  const listed = volume.files.filter(({ path }) => !path.includes('/') && extensionOf(path) !== 'rts');
  const place = listed.findIndex(({ path }) => path === name);
  return place < 0 ? undefined : place;
}

export class Operator implements Stateful {
  private chosen = false;
  /** Once the firmware has taken the choice, the pad is left alone, whatever comes of it. */
  private done = false;

  constructor(
    private readonly scratch: Uint8Array,
    private readonly place: number,
  ) {}

  /** The firmware has stopped to tell of a fault. */
  get stuck(): boolean {
    return this.scratch[FIRMWARE.screen - SCRATCH] === SCREENS.message;
  }

  /** What to hold for this frame; undefined once the job is done. The firmware sees a key only as it goes down. */
  buttons(frame: number): number | undefined {
    const [screen, choice] = [FIRMWARE.screen, FIRMWARE.choice].map((address) => this.scratch[address - SCRATCH]);
    if (this.done) return undefined;
    this.done = this.chosen && screen !== SCREENS.files;
    if (this.done || frame & 2 || (screen !== SCREENS.main && screen !== SCREENS.files)) return 0;
    if (screen === SCREENS.main) return BUTTONS.a;
    this.chosen = choice === this.place;
    return this.chosen ? BUTTONS.a : BUTTONS.down;
  }

  sync(state: State): void {
    this.chosen = state.flag('chosen', this.chosen);
    this.done = state.flag('done', this.done);
  }
}
