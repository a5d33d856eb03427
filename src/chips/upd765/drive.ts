/** A 3.5" drive: a head that steps, and a disk that turns while the motor is on. Spin-up and settling are left out. */
import type { State, Stateful } from '../common/state.js';
import { CYLINDERS, type FloppyDisk } from './disk.js';

export class FloppyDrive implements Stateful {
  /** Where the head really is. The controller keeps a count of its own. */
  cylinder = 0;
  /** Set by taking a disk out, and cleared by a step with one in. */
  diskChanged = true;

  private slot = -1;

  /** `unit`: the drive-select line that it answers. `disks`: all that can be put in it. */
  constructor(
    readonly unit: number,
    readonly disks: readonly FloppyDisk[],
  ) {}

  /** Which of `disks` is in it. */
  get inserted(): number | undefined {
    return this.slot < 0 ? undefined : this.slot;
  }

  get disk(): FloppyDisk | undefined {
    return this.slot < 0 ? undefined : this.disks[this.slot];
  }

  insert(disk: number | undefined): void {
    this.slot = disk ?? -1;
    this.diskChanged = true;
  }

  step(steps: number): void {
    this.cylinder = Math.max(0, Math.min(CYLINDERS - 1, this.cylinder + steps));
    if (steps !== 0 && this.disk) this.diskChanged = false;
  }

  sync(state: State): void {
    this.cylinder = state.number('cylinder', this.cylinder);
    this.diskChanged = state.flag('diskChanged', this.diskChanged);
    this.slot = state.number('slot', this.slot);
    for (const [index, disk] of this.disks.entries()) state.part(`disk${index}`, disk);
  }
}
