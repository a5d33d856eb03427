/**
 * The ports and data area that the MegaSD lays over 3F7F6h-3FFFFh, and the ARM's busy state behind them. A command
 * takes effect when its time is up, whether or not the overlay is still open.
 */

import type { SoundBuffer } from '../../chips/common/sound-buffer.js';
import { type State, type Stateful, StateMismatch } from '../../chips/common/state.js';
import type { SlotHost } from '../../consoles/mega-drive/slot.js';
import type { Firmware, Outcome } from './firmware.js';
import {
  ARGUMENTS_SIZE,
  COMMAND_PORT,
  DATA_AREA,
  ID_PORT,
  OVERLAY_KEY,
  OVERLAY_PORT,
  RESULT_PORT,
  type Request,
} from './protocol.js';

/**
 * The manual forbids a command while the last is running, yet the vendor's own patches send them, and work. So they
 * are taken in turn here. When this many are waiting, a further one replaces the newest.
 */
const QUEUE_LENGTH = 8;

/** Where the manual, the vendor's code and the emulators disagree. */
export interface Dialect {
  readonly id: 'RATE' | 'BATE';
  readonly resultByte: 'high' | 'low';
}

export interface CommandListener {
  /** Its time is up, and it is about to take effect. */
  executing?(request: Request): void;
  finished(request: Request, outcome: Outcome): void;
}

/** As much of the console as it takes to time a command. */
interface Host extends Pick<SlotHost, 'frame' | 'pc' | 'clock' | 'clockRate'> {
  readonly soundBuffer: Pick<SoundBuffer, 'sampleAt'>;
}

export class Overlay implements Stateful {
  open = false;
  result = 0;
  readonly listeners: CommandListener[] = [];

  private host!: Host;
  /** The first is running. */
  private queue: Request[] = [];
  /** The clock at which it ends. */
  private due = 0;

  constructor(
    readonly firmware: Firmware,
    readonly dialect: Dialect,
  ) {}

  connect(host: Host): void {
    this.host = host;
  }

  /** The commands that have been sent and have not finished, oldest first. */
  get pending(): readonly Request[] {
    return this.queue;
  }

  /** What the command port shows: the newest command until all have finished. */
  get commandWord(): number {
    const newest = this.queue.at(-1);
    return newest ? (newest.command << 8) | newest.parameter : 0;
  }

  /** While open. `address` is even. */
  read(address: number): number {
    const { id, resultByte } = this.dialect;
    switch (address) {
      case ID_PORT:
      case ID_PORT + 2:
        return (id.charCodeAt(address - ID_PORT) << 8) | id.charCodeAt(address - ID_PORT + 1);
      case OVERLAY_PORT:
        return OVERLAY_KEY;
      case RESULT_PORT:
        return resultByte === 'high' ? this.result << 8 : this.result;
      case COMMAND_PORT:
        return this.commandWord;
      default: {
        const { dataArea } = this.firmware;
        return (dataArea[address - DATA_AREA] << 8) | dataArea[address - DATA_AREA + 1];
      }
    }
  }

  /** While open. The ports take words only. */
  write8(address: number, value: number): void {
    if (address >= DATA_AREA) this.firmware.dataArea[address - DATA_AREA] = value;
  }

  /** While open, or at the overlay port. */
  write16(address: number, value: number): void {
    if (address === OVERLAY_PORT) this.open = value === OVERLAY_KEY;
    else if (address === COMMAND_PORT) this.send(value >> 8, value & 0xff);
    else {
      this.write8(address, value >> 8);
      this.write8(address + 1, value);
    }
  }

  /** Finishes every command that is due by `clock`, each at its own sample of the sound. */
  runTo(clock: number): void {
    while (this.queue.length > 0 && this.due <= clock) {
      const [request, next] = this.queue;
      this.queue.shift();
      this.firmware.player.runTo(this.host.soundBuffer.sampleAt(this.due));
      for (const listener of this.listeners) listener.executing?.(request);
      const outcome = this.firmware.execute(request);
      this.result = outcome.result ?? this.result;
      for (const listener of this.listeners) listener.finished(request, outcome);
      if (next) this.begin(next, this.due);
    }
  }

  endFrame(clocks: number): void {
    this.runTo(clocks);
    this.due = Math.max(0, this.due - clocks);
  }

  reset(): void {
    this.open = false;
    this.result = 0;
    this.queue = [];
    this.firmware.reset();
  }

  sync(state: State): void {
    this.open = state.flag('open', this.open);
    this.result = state.number('result', this.result);
    this.due = state.number('due', this.due);
    const length = state.number('pending', this.queue.length);
    if (!(length >= 0 && length <= QUEUE_LENGTH)) throw new StateMismatch('too many MegaSD commands are waiting');
    this.queue = Array.from({ length }, (_, index) => {
      const request: Request | undefined = this.queue[index];
      const field = (name: Exclude<keyof Request, 'data'>): number =>
        state.number(`pending${index}.${name}`, request?.[name] ?? 0);
      const data = request?.data ?? new Uint8Array(ARGUMENTS_SIZE);
      state.array(`pending${index}.data`, data);
      return { frame: field('frame'), pc: field('pc'), command: field('command'), parameter: field('parameter'), data };
    });
    state.part('firmware', this.firmware);
  }

  private send(command: number, parameter: number): void {
    // A command byte of zero is what the port shows when idle, so the ARM cannot see it.
    if (command === 0) return;
    const { frame, pc, clock } = this.host;
    const request = { frame, pc, command, parameter, data: this.firmware.dataArea.slice(0, ARGUMENTS_SIZE) };
    if (this.queue.length === 0) this.begin(request, clock);
    if (this.queue.length === QUEUE_LENGTH) this.queue.pop();
    this.queue.push(request);
  }

  private begin(request: Request, clock: number): void {
    this.due = clock + Math.round((this.firmware.duration(request) * this.host.clockRate) / 1e6);
  }
}
