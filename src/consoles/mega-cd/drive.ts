/**
 * The CD drive and its microcontroller. Seventy-five times a second it reads a sector and sends ten digits of status,
 * and it takes commands of ten digits. The digits follow logs of a real unit.
 *
 * Left out: a paused drive's circling over its last eight sectors, the positions glimpsed during a seek, and the sound
 * of a scan. Waits are estimates, and do not vary.
 */
import type { State, Stateful } from '../../chips/common/state.js';

export interface DriveTrack {
  readonly number: number;
  readonly type: 'audio' | 'data';
  /** The LBA of its index 1. */
  readonly start: number;
}

/** What the drive needs of a disc. */
export interface DriveDisc {
  /** In disc order. */
  readonly tracks: readonly DriveTrack[];
  readonly leadOut: number;
  trackAt(lba: number): DriveTrack | undefined;
  /** Fills `samples`, left then right, from sample frame `frame` of the disc on. */
  readAudio(frame: number, samples: Int16Array): void;
  /** All 2352 bytes of a sector. */
  readRaw(lba: number): Uint8Array;
}

export enum DriveStatus {
  Stopped = 0x0,
  Playing = 0x1,
  Seeking = 0x2,
  Scanning = 0x3,
  Paused = 0x4,
  TrayOpen = 0x5,
  BadChecksum = 0x6,
  Rejected = 0x7,
  ReadingToc = 0x9,
  Jumping = 0xa,
  NoDisc = 0xb,
  LeadOut = 0xc,
}

enum Command {
  Nothing = 0x0,
  Stop = 0x1,
  Report = 0x2,
  Play = 0x3,
  Seek = 0x4,
  Pause = 0x6,
  Resume = 0x7,
  ScanForward = 0x8,
  ScanBack = 0x9,
  Jump = 0xa,
  CloseTray = 0xc,
  OpenTray = 0xd,
}

/** What the status digits tell of. */
enum Report {
  DiscTime,
  TrackTime,
  Track,
  DiscLength,
  TrackRange,
  TrackStart,
  NotReady = 0xf,
}

/** The status's ninth digit. */
const MUTED = 1;
const DATA = 4;

export const SECTOR_RATE = 75;
const SECTOR_FRAMES = 588;
const LEAD_IN = 150;
/** A seek ends this many sectors short of its target. */
const RUN_UP = 3;
const SCAN_SECTORS = 10;

/** Waits, in sectors. */
const SPIN_UP = 25;
const TOC_READ = 20;
const SETTLING = 12;
const SEEK_PER_MM = 5;

/** The spiral starts 25 mm out, and has a pitch of 1.6 micrometres; a sector is 16 mm of it. */
const PITCH = 0.0016;
const AREA_PER_SECTOR = (16 * PITCH) / Math.PI;
const radiusOf = (lba: number): number => Math.sqrt(25 * 25 + (lba + LEAD_IN) * AREA_PER_SECTOR);

/** In a command to do nothing, drives that are themselves emulated take these digits as a switch for seek times. */
const SEEK_SWITCH = [0x2, 0xa, 0x5, 0x5];

const digitsOf = (...numbers: number[]): number[] => numbers.flatMap((n) => [Math.floor(n / 10) % 10, n % 10]);
const timeDigits = (sectors: number): number[] =>
  digitsOf(Math.floor(sectors / SECTOR_RATE / 60), Math.floor(sectors / SECTOR_RATE) % 60, sectors % SECTOR_RATE);
const numberAt = (digits: Uint8Array, at: number): number => digits[at] * 10 + digits[at + 1];
const checksum = (digits: Uint8Array): number => ~digits.subarray(0, 9).reduce((sum, digit) => sum + digit) & 15;

export class Drive implements Stateful {
  /** The digits, samples and data of the last `tick`. */
  readonly digits = new Uint8Array(10);
  readonly audio = new Int16Array(SECTOR_FRAMES * 2);
  data: Uint8Array | undefined;
  music = false;
  status = DriveStatus.Stopped;
  /** The sector that is read next. */
  lba = 0;

  /** Sectors until `status` becomes `arrival`. */
  private wait = 0;
  private arrival = DriveStatus.Stopped;
  private report = Report.DiscTime;
  private reportedTrack = 0;
  /** Shown once in place of the status. */
  private complaint = 0;
  /** Where the last seek was aimed: the run-up before it is not heard. */
  private target = 0;
  private scanStep = 0;
  private instantSeeks = false;

  constructor(private readonly disc: DriveDisc | undefined) {}

  reset(): void {
    this.enter(DriveStatus.Stopped);
    this.lba = 0;
    this.report = Report.DiscTime;
    this.complaint = 0;
    this.instantSeeks = false;
  }

  /** One sector's time. */
  tick(): void {
    const disc = this.disc;
    if (this.wait > 0 && --this.wait === 0) this.status = this.arrival;
    const moving = this.status === DriveStatus.Playing || this.status === DriveStatus.Scanning;
    const track = disc?.trackAt(this.lba);
    if (moving && !track) this.status = DriveStatus.LeadOut;

    const playing = this.status === DriveStatus.Playing;
    this.data = playing && track?.type === 'data' ? disc?.readRaw(this.lba) : undefined;
    this.music = playing && track?.type === 'audio';
    if (this.music && this.lba >= this.target) disc?.readAudio(this.lba * SECTOR_FRAMES, this.audio);
    else this.audio.fill(0);

    this.describe(track);
    if (playing) this.lba++;
    else if (this.status === DriveStatus.Scanning) this.lba = Math.max(0, this.lba + this.scanStep);
  }

  receive(command: Uint8Array): void {
    if (command[9] !== checksum(command)) {
      this.complaint = DriveStatus.BadChecksum;
    } else if (command[0] === Command.Nothing) {
      if (SEEK_SWITCH.every((digit, at) => command[2 + at] === digit)) this.instantSeeks = command[7] !== 0;
    } else if (command[0] === Command.OpenTray) {
      this.enter(DriveStatus.TrayOpen);
    } else if (this.status === DriveStatus.TrayOpen) {
      if (command[0] === Command.CloseTray) this.enter(DriveStatus.Stopped);
    } else if (this.disc) {
      this.obey(command);
    } else {
      this.enter(DriveStatus.NoDisc);
    }
  }

  sync(state: State): void {
    this.status = state.number('status', this.status);
    this.lba = state.number('lba', this.lba) | 0;
    this.wait = state.number('wait', this.wait);
    this.arrival = state.number('arrival', this.arrival);
    this.report = state.number('report', this.report);
    this.reportedTrack = state.number('reportedTrack', this.reportedTrack);
    this.complaint = state.number('complaint', this.complaint);
    this.target = state.number('target', this.target);
    this.scanStep = state.number('scanStep', this.scanStep);
    this.instantSeeks = state.flag('instantSeeks', this.instantSeeks);
  }

  private obey(command: Uint8Array): void {
    switch (command[0]) {
      case Command.Stop:
        this.enter(DriveStatus.Stopped);
        this.lba = 0;
        break;
      case Command.Report:
        this.chooseReport(command[3], numberAt(command, 4));
        break;
      case Command.Play:
      case Command.Seek: {
        const time = (numberAt(command, 2) * 60 + numberAt(command, 4)) * SECTOR_RATE + numberAt(command, 6);
        this.seek(time - LEAD_IN, command[0] === Command.Play ? DriveStatus.Playing : DriveStatus.Paused);
        break;
      }
      case Command.Pause:
        this.carryOn(DriveStatus.Paused);
        break;
      case Command.Resume:
        this.carryOn(DriveStatus.Playing);
        break;
      case Command.ScanForward:
      case Command.ScanBack:
        this.scanStep = command[0] === Command.ScanForward ? SCAN_SECTORS : -SCAN_SECTORS;
        this.carryOn(DriveStatus.Scanning);
        break;
      case Command.Jump: {
        const turns = command.subarray(4, 8).reduce((sum, digit) => sum * 16 + digit, 0);
        const radius = Math.max(25, radiusOf(this.lba) + (command[3] ? -turns : turns) * PITCH);
        this.seek(Math.round((radius * radius - 25 * 25) / AREA_PER_SECTOR) - LEAD_IN, DriveStatus.Paused);
        if (this.wait > 0) this.status = DriveStatus.Jumping;
        break;
      }
      case Command.CloseTray:
        break;
      default:
        this.complaint = DriveStatus.Rejected;
    }
  }

  private enter(status: DriveStatus, wait = 0, arrival = status): void {
    this.status = status;
    this.wait = wait;
    this.arrival = arrival;
  }

  private get onTheDisc(): boolean {
    return this.status !== DriveStatus.Stopped && this.status !== DriveStatus.ReadingToc;
  }

  /** The table of contents is read when first asked for; a track's start sends the head back to it. */
  private chooseReport(report: number, track: number): void {
    if (report > Report.TrackStart) {
      this.complaint = DriveStatus.Rejected;
      return;
    }
    this.report = report;
    this.reportedTrack = track;
    if (this.status === DriveStatus.Stopped) {
      if (report >= Report.DiscLength && this.wait === 0) {
        this.enter(DriveStatus.Stopped, SPIN_UP + TOC_READ, DriveStatus.ReadingToc);
      }
    } else if (report === Report.TrackStart) {
      this.enter(DriveStatus.ReadingToc);
      this.lba = 0;
    }
  }

  private seek(target: number, arrival: DriveStatus): void {
    const travel = Math.round(SEEK_PER_MM * Math.abs(radiusOf(target) - radiusOf(this.lba)));
    const wait = SETTLING + travel + (this.onTheDisc ? 0 : SPIN_UP);
    if (!this.onTheDisc || this.report >= Report.DiscLength) this.report = Report.DiscTime;
    this.target = target;
    this.lba = this.instantSeeks ? target : Math.max(-LEAD_IN, target - RUN_UP);
    if (this.instantSeeks) this.enter(arrival);
    else this.enter(DriveStatus.Seeking, wait, arrival);
  }

  /** Goes on from where the head is, or is going. A drive at rest goes to the start of the disc first. */
  private carryOn(status: DriveStatus): void {
    if (!this.onTheDisc) this.seek(0, status);
    else if (this.wait > 0) this.arrival = status;
    else this.enter(status);
    if (status === DriveStatus.Scanning) this.target = 0;
  }

  private describe(track: DriveTrack | undefined): void {
    const digits = this.digits;
    const placed = this.disc && this.onTheDisc && this.status !== DriveStatus.TrayOpen;
    const flags = (this.status === DriveStatus.Playing ? 0 : MUTED) | (placed && track?.type === 'data' ? DATA : 0);
    const told = this.wait > 0 ? undefined : this.reportDigits(placed ? flags : undefined, track);
    digits.fill(0);
    digits[0] = this.complaint || this.status;
    digits[1] = told && !this.complaint ? this.report : Report.NotReady;
    digits[8] = flags;
    digits.set(told ?? [], 2);
    digits[9] = checksum(digits);
    this.complaint = 0;
  }

  /** `flags` is undefined where the head is not over the programme. */
  private reportDigits(flags: number | undefined, track: DriveTrack | undefined): number[] | undefined {
    const { disc, lba } = this;
    if (!disc || (flags === undefined && this.status !== DriveStatus.ReadingToc)) return undefined;
    const { tracks, leadOut } = disc;
    switch (this.report) {
      case Report.DiscLength:
        return timeDigits(leadOut + LEAD_IN);
      case Report.TrackRange:
        return digitsOf(tracks[0]?.number ?? 0, Math.max(0, ...tracks.map(({ number }) => number)));
      case Report.TrackStart: {
        // A number that the disc skips is given no length: it starts where the next track does.
        const asked = tracks.find(({ number }) => number >= this.reportedTrack);
        const digits = [...timeDigits((asked?.start ?? leadOut) + LEAD_IN), this.reportedTrack % 10];
        if (asked?.type === 'data') digits[4] |= 8;
        return digits;
      }
    }
    if (flags === undefined) return undefined;
    if (this.report === Report.DiscTime) return timeDigits(lba + LEAD_IN);
    const intoTrack = lba - (track?.start ?? leadOut);
    if (this.report === Report.TrackTime) return timeDigits(Math.abs(intoTrack));
    return [...(track ? digitsOf(track.number) : [0xa, 0xa]), 0, intoTrack < 0 ? 0 : 1, flags];
  }
}
