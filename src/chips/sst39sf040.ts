/**
 * The SST39SF040: 512 KiB of flash in 128 sectors, with its command sequences, its IDs and both kinds of status
 * polling. Times are microseconds, and operations take the data sheet's typical durations.
 *
 * Inferred: that a broken sequence returns to reading, and that the other six bits read 0 while it is busy.
 * Left out: wear, and an operation cut short by a loss of power.
 */
import type { State, Stateful } from './common/state.js';

export const FLASH_SIZE = 512 << 10;
const SECTOR_SIZE = 4 << 10;
const ERASED = 0xff;
const MANUFACTURER_AND_DEVICE = [0xbf, 0xb7];

const PROGRAM_TIME = 14;
const SECTOR_ERASE_TIME = 18_000;
const CHIP_ERASE_TIME = 70_000;

/** Commands are decoded from A14-A0 alone. */
const COMMAND_ADDRESS_MASK = 0x7fff;
const DATA_POLLING = 0x80;
const TOGGLE = 0x40;

type Step = 'start' | 'unlock' | 'command' | 'program' | 'erase-start' | 'erase-unlock' | 'erase-command';
type Action = 'enter-id' | 'exit-id' | 'program-byte' | 'erase-sector' | 'erase-chip';

const ANY = undefined;

/** Each write that continues a sequence: from which step, its address and data, and what follows. */
const SEQUENCES: readonly (readonly [Step, number | undefined, number | undefined, Step, Action?])[] = [
  ['start', 0x5555, 0xaa, 'unlock'],
  ['start', ANY, 0xf0, 'start', 'exit-id'],
  ['unlock', 0x2aaa, 0x55, 'command'],
  ['command', 0x5555, 0x90, 'start', 'enter-id'],
  ['command', 0x5555, 0xf0, 'start', 'exit-id'],
  ['command', 0x5555, 0xa0, 'program'],
  ['command', 0x5555, 0x80, 'erase-start'],
  ['program', ANY, ANY, 'start', 'program-byte'],
  ['erase-start', 0x5555, 0xaa, 'erase-unlock'],
  ['erase-unlock', 0x2aaa, 0x55, 'erase-command'],
  ['erase-command', ANY, 0x30, 'start', 'erase-sector'],
  ['erase-command', 0x5555, 0x10, 'start', 'erase-chip'],
];

export class Sst39sf040 implements Stateful {
  readonly cells = new Uint8Array(FLASH_SIZE).fill(ERASED);
  /** Programs and erases so far. */
  operations = 0;
  private step: Step = 'start';
  private identifying = false;
  private busy = false;
  private readyAt = 0;
  private status = 0;

  /** Whether a read gives the cell, as of the last access. */
  get showsCells(): boolean {
    return !this.busy && !this.identifying;
  }

  read(address: number, time: number): number {
    if (this.busyAt(time)) {
      this.status ^= TOGGLE;
      return this.status;
    }
    return this.identifying ? MANUFACTURER_AND_DEVICE[address & 1] : this.cells[address];
  }

  write(address: number, value: number, time: number): void {
    if (this.busyAt(time)) return;
    const command = address & COMMAND_ADDRESS_MASK;
    const [, , , next = 'start', action] =
      SEQUENCES.find(([step, at = command, data = value]) => step === this.step && at === command && data === value) ??
      [];
    this.step = next;
    switch (action) {
      case 'enter-id':
      case 'exit-id':
        this.identifying = action === 'enter-id';
        break;
      case 'program-byte':
        // Programming can only clear bits.
        this.cells[address] &= value;
        this.begin(time + PROGRAM_TIME, value);
        break;
      case 'erase-sector':
        this.cells.fill(ERASED, address & -SECTOR_SIZE, (address & -SECTOR_SIZE) + SECTOR_SIZE);
        this.begin(time + SECTOR_ERASE_TIME, ERASED);
        break;
      case 'erase-chip':
        this.cells.fill(ERASED);
        this.begin(time + CHIP_ERASE_TIME, ERASED);
        break;
    }
  }

  sync(state: State): void {
    state.array('cells', this.cells);
    this.step = state.text('step', this.step);
    for (const name of ['operations', 'readyAt', 'status'] as const) this[name] = state.number(name, this[name]);
    for (const name of ['identifying', 'busy'] as const) this[name] = state.flag(name, this[name]);
  }

  private busyAt(time: number): boolean {
    this.busy &&= time < this.readyAt;
    return this.busy;
  }

  /** Until it is done, DQ7 shows the inverse of what the cell will hold. */
  private begin(readyAt: number, result: number): void {
    this.operations++;
    this.busy = true;
    this.readyAt = readyAt;
    this.status = ~result & DATA_POLLING;
  }
}
