/**
 * The execution phase of the commands that meet the disk: read, write, read ID and format.
 *
 * The disk does not wait. Each byte has its moment, set by where its sector lies on the turning track, and one that
 * has not been moved by the time of the next is an overrun. Nothing ticks: `advance` works out what has happened
 * since it was last called. Times are in microseconds, and the index hole passes at each multiple of a turn.
 */
import type { State, Stateful } from '../common/state.js';
import {
  bytesPerTurn,
  type FloppyDisk,
  SECTOR_OVERHEAD,
  sectorCount,
  sectorData,
  TRACK_LEAD,
  type Track,
  TURN_MICROSECONDS,
} from './disk.js';
import { ST0, ST1, ST2 } from './status.js';

export type Operation = 'read' | 'write' | 'readId' | 'format';

/** What the controller's pins reach. */
export interface Surface {
  /** The disk, while it turns in the selected drive. */
  readonly disk: FloppyDisk | undefined;
  readonly cylinder: number;
  /** In kbit/s. */
  readonly rate: number;
}

/** From the start of a sector: the ID's mark, the ID's end, and the first data byte. */
const ID_MARK = 12;
const ID_END = 22;
const DATA_START = 60;
const CRC_SIZE = 2;

const MULTI_TRACK = 0x80;
const MFM = 0x40;
/** Places in a read or write command. */
const [SELECT, C, H, R, N, LAST_SECTOR] = [1, 2, 3, 4, 5, 6];
/** Places in a format command. */
const [FORMAT_N, FORMAT_SECTORS, FORMAT_GAP, FORMAT_FILLER] = [2, 3, 4, 5];

/** `waiting` has found no turning disk yet; `moving` is within a sector or on its way to one; `ending` waits for `due`. */
type Stage = 'waiting' | 'moving' | 'ending';

export class Transfer implements Stateful {
  operation: Operation = 'read';
  /** The command's bytes. C, H and R count on as sectors go by. */
  private readonly command = new Uint8Array(9);
  private readonly status = new Uint8Array(3);
  private stage: Stage = 'ending';
  /** When the next byte can be moved; or, when ending, when the result is ready. */
  private due = 0;
  /** The sector's place on the track, and the next byte's place in it. */
  private place = 0;
  private offset = 0;
  private formatStart = 0;
  private readonly pendingId = new Uint8Array(4);

  constructor(private readonly surface: Surface) {}

  /** ST0, ST1, ST2, C, H, R and N. */
  get result(): number[] {
    return [
      this.status[0] | (this.command[SELECT] & 7),
      this.status[1],
      this.status[2],
      ...this.command.subarray(C, N + 1),
    ];
  }

  begin(operation: Operation, command: Uint8Array, now: number): void {
    this.operation = operation;
    this.command.set(command);
    this.status.fill(0);
    this.stage = 'waiting';
    this.advance(now);
  }

  advance(now: number): void {
    const { disk } = this.surface;
    // With no index pulses the chip has nothing to count, and waits for ever.
    if (!disk && this.stage === 'moving') this.stage = 'waiting';
    if (disk && this.stage === 'waiting') this.start(disk, now);
    if (disk && this.stage === 'moving' && now >= this.due + this.byteTime) {
      if (this.operation === 'write') this.sector(disk).fill(0, this.offset);
      disk.changed ||= this.operation === 'write';
      this.end(this.due + this.byteTime, ST1.overrun);
    }
  }

  wantsByte(now: number): boolean {
    return this.stage === 'moving' && now >= this.due;
  }

  hasEnded(now: number): boolean {
    return this.stage === 'ending' && now >= this.due;
  }

  /** Moves the byte that `wantsByte` asked for: gives the one read, or takes `value`. */
  move(value: number): number {
    const { disk } = this.surface;
    if (!disk) return value;
    this.due += this.byteTime;
    if (this.operation === 'format') {
      this.takeIdByte(disk, value);
      return value;
    }
    const sector = this.sector(disk);
    if (this.operation === 'write') {
      sector[this.offset] = value;
      disk.changed = true;
    }
    const byte = sector[this.offset++] ?? 0;
    if (this.offset >= sector.length) this.nextSector(disk, this.due + CRC_SIZE * this.byteTime);
    return byte;
  }

  sync(state: State): void {
    this.operation = state.text('operation', this.operation);
    state.array('command', this.command);
    state.array('status', this.status);
    this.stage = state.text('stage', this.stage);
    this.due = state.number('due', this.due);
    this.place = state.number('place', this.place);
    this.offset = state.number('offset', this.offset);
    this.formatStart = state.number('formatStart', this.formatStart);
    state.array('pendingId', this.pendingId);
  }

  private get byteTime(): number {
    return 8000 / this.surface.rate;
  }

  private track(disk: FloppyDisk): Track {
    return disk.track(this.surface.cylinder, (this.command[SELECT] >> 2) & 1);
  }

  private sector(disk: FloppyDisk): Uint8Array {
    return sectorData(this.track(disk), this.place);
  }

  private end(when: number, st1 = 0, st2 = 0): void {
    this.status.set([st1 ? ST0.abnormal : 0, st1, st2]);
    this.stage = 'ending';
    this.due = when;
  }

  private start(disk: FloppyDisk, now: number): void {
    const writes = this.operation === 'write' || this.operation === 'format';
    if (writes && disk.writeProtected) this.end(now, ST1.notWritable);
    else if (this.operation === 'format') this.startFormat(disk, now);
    else this.findSector(disk, now);
  }

  private findSector(disk: FloppyDisk, now: number): void {
    const { command, byteTime } = this;
    const track = this.track(disk);
    const readable = track.rate === this.surface.rate && command[0] & MFM ? sectorCount(track) : 0;
    const turn = Math.floor(now / TURN_MICROSECONDS) * TURN_MICROSECONDS;

    let soonest = Number.POSITIVE_INFINITY;
    let st2 = 0;
    for (let place = 0; place < readable; place++) {
      const id = track.ids.subarray(place * 4, place * 4 + 4);
      if (id[0] !== command[C]) st2 |= id[0] === 0xff ? ST2.badCylinder : ST2.wrongCylinder;
      if (this.operation !== 'readId' && id.some((byte, at) => byte !== command[C + at])) continue;
      let passes = turn + (TRACK_LEAD + place * track.pitch) * byteTime;
      if (passes + ID_MARK * byteTime < now) passes += TURN_MICROSECONDS;
      if (passes < soonest) [soonest, this.place] = [passes, place];
    }

    if (soonest === Number.POSITIVE_INFINITY) {
      // It gives up at the second index pulse.
      this.end(turn + 2 * TURN_MICROSECONDS, readable ? ST1.noData : ST1.missingMark, st2);
    } else if (this.operation === 'readId') {
      command.set(track.ids.subarray(this.place * 4, this.place * 4 + 4), C);
      this.end(soonest + ID_END * byteTime);
    } else {
      this.stage = 'moving';
      this.offset = 0;
      // A byte is read after it has passed, and asked for before it is written.
      this.due = soonest + (DATA_START + (this.operation === 'read' ? 1 : -1)) * byteTime;
    }
  }

  /** Neither copier is known to drive terminal count, so every transfer runs off its last sector and says so. */
  private nextSector(disk: FloppyDisk, now: number): void {
    const { command } = this;
    if (command[R]++ === command[LAST_SECTOR]) {
      const multiTrack = (command[0] & MULTI_TRACK) !== 0;
      command[R] = 1;
      if (multiTrack) command[H] ^= 1;
      if (!multiTrack || command[SELECT] & 4) {
        command[C]++;
        this.end(now, ST1.endOfCylinder);
        return;
      }
      command[SELECT] |= 4;
    }
    this.findSector(disk, now);
  }

  private get formatSize(): number {
    return 128 << Math.min(this.command[FORMAT_N], 7);
  }

  private startFormat(disk: FloppyDisk, now: number): void {
    const pitch = SECTOR_OVERHEAD + this.formatSize + this.command[FORMAT_GAP];
    const rate = this.command[0] & MFM ? this.surface.rate : 0;
    Object.assign(this.track(disk), { rate, pitch, ids: new Uint8Array(0), data: new Uint8Array(0) });
    disk.changed = true;
    this.formatStart = Math.ceil(now / TURN_MICROSECONDS) * TURN_MICROSECONDS;
    this.place = 0;
    this.awaitId(pitch);
  }

  private awaitId(pitch: number): void {
    const elapsed = (TRACK_LEAD + this.place * pitch) * this.byteTime;
    this.offset = 0;
    this.stage = 'moving';
    this.due = this.formatStart + elapsed + ID_MARK * this.byteTime;
    if (this.place === this.command[FORMAT_SECTORS]) {
      this.end(this.formatStart + Math.ceil(elapsed / TURN_MICROSECONDS) * TURN_MICROSECONDS);
    }
  }

  private takeIdByte(disk: FloppyDisk, value: number): void {
    this.pendingId[this.offset++] = value;
    if (this.offset < 4) return;
    const track = this.track(disk);
    // A sector that would run into the index hole is lost.
    if (TRACK_LEAD + this.place * track.pitch + SECTOR_OVERHEAD + this.formatSize <= bytesPerTurn(this.surface.rate)) {
      track.ids = Uint8Array.of(...track.ids, ...this.pendingId);
      track.data = new Uint8Array(sectorCount(track) * this.formatSize).fill(this.command[FORMAT_FILLER]);
    }
    this.place++;
    this.awaitId(track.pitch);
  }
}
