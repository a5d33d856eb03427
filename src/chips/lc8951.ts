/**
 * The Sanyo LC8951 CD-ROM decoder: it finds the sectors in what the drive reads, keeps them in a 16 KB ring, and hands
 * them on a byte at a time. The register address has five bits, as on the later members of the family.
 *
 * Left out: error correction, since a disc image has no errors, and the command and status ports, which the Mega CD
 * does not wire.
 */
import type { State, Stateful } from './common/state.js';

const RING_SIZE = 0x4000;
const SECTOR_SIZE = 2352;
const SYNC_SIZE = 12;

enum ReadRegister {
  IFSTAT = 1,
  DBCL,
  DBCH,
  HEAD0,
  HEAD1,
  HEAD2,
  HEAD3,
  PTL,
  PTH,
  WAL,
  WAH,
  STAT0,
  STAT1,
  STAT2,
  STAT3,
}

enum WriteRegister {
  IFCTRL = 1,
  DBCL,
  DBCH,
  DACL,
  DACH,
  DTTRG,
  DTACK,
  WAL,
  WAH,
  CTRL0,
  CTRL1,
  PTL,
  PTH,
  RESET = 15,
}

/** IFSTAT shows these inverted. The two interrupts have their enable bits at the same places in IFCTRL. */
const DTEI = 0x40;
const DECI = 0x20;
const DTBSY = 0x08;
const DTEN = 0x02;
/** IFCTRL */
const DOUTEN = 0x02;
/** CTRL0 */
const DECEN = 0x80;
const AUTORQ = 0x10;
const WRRQ = 0x04;
/** CTRL1 */
const SYIEN = 0x80;
const MODRQ = 0x08;
const FORMRQ = 0x04;
const SHDREN = 0x01;
/** STAT0 */
const CRCOK = 0x80;
const NOSYNC = 0x20;
/** STAT3: set while the other status registers are not valid. */
const VALST = 0x80;

const withLow = (word: number, byte: number): number => (word & 0xff00) | byte;
const withHigh = (word: number, byte: number): number => (word & 0x00ff) | (byte << 8);

export interface Lc8951Pins {
  /** The interrupt line has gone active. It does not do so again until every cause has been cleared. */
  interrupt(): void;
  transferBegins(): void;
}

export class Lc8951 implements Stateful {
  /** Which register comes next. It steps on after each access, unless it is 0. */
  address = 0;

  private readonly ring = new Uint8Array(RING_SIZE);
  /** The last sector's header, then its subheader. */
  private readonly headers = new Uint8Array(8);
  private flags = 0;
  private ifctrl = 0;
  private ctrl0 = 0;
  private ctrl1 = 0;
  private stat0 = 0;
  private stat2 = 0;
  private byteCount = 0;
  private dataAddress = 0;
  private blockPointer = 0;
  private writeAddress = 0;

  constructor(private readonly pins: Lc8951Pins) {}

  get transferring(): boolean {
    return (this.flags & DTBSY) !== 0;
  }

  reset(): void {
    this.flags = 0;
    this.ifctrl = 0;
    this.ctrl0 = 0;
    this.ctrl1 = 0;
    this.stat0 = 0;
    this.stat2 = 0;
  }

  read(): number {
    const register = this.nextRegister();
    switch (register) {
      case ReadRegister.IFSTAT:
        return ~this.flags & 0xff;
      case ReadRegister.DBCL:
        return this.byteCount & 0xff;
      case ReadRegister.DBCH:
        return this.byteCount >> 8;
      case ReadRegister.HEAD0:
      case ReadRegister.HEAD1:
      case ReadRegister.HEAD2:
      case ReadRegister.HEAD3:
        return this.headers[register - ReadRegister.HEAD0 + (this.ctrl1 & SHDREN ? 4 : 0)];
      case ReadRegister.PTL:
        return this.blockPointer & 0xff;
      case ReadRegister.PTH:
        return this.blockPointer >> 8;
      case ReadRegister.WAL:
        return this.writeAddress & 0xff;
      case ReadRegister.WAH:
        return this.writeAddress >> 8;
      case ReadRegister.STAT0:
        return this.stat0;
      case ReadRegister.STAT1:
        return 0;
      case ReadRegister.STAT2:
        return this.stat2;
      case ReadRegister.STAT3: {
        const valid = this.flags & DECI;
        this.flags &= ~DECI;
        return valid ? 0 : VALST;
      }
      default:
        return 0xff;
    }
  }

  write(value: number): void {
    switch (this.nextRegister()) {
      case WriteRegister.IFCTRL:
        this.change(value & DOUTEN ? this.flags : this.flags & ~(DTBSY | DTEN), value);
        break;
      case WriteRegister.DBCL:
        this.byteCount = withLow(this.byteCount, value);
        break;
      case WriteRegister.DBCH:
        this.byteCount = withHigh(this.byteCount, value & 15);
        break;
      case WriteRegister.DACL:
        this.dataAddress = withLow(this.dataAddress, value);
        break;
      case WriteRegister.DACH:
        this.dataAddress = withHigh(this.dataAddress, value);
        break;
      case WriteRegister.DTTRG:
        if (!(this.ifctrl & DOUTEN)) break;
        this.flags |= DTBSY | DTEN;
        this.byteCount &= 0xfff;
        this.pins.transferBegins();
        break;
      case WriteRegister.DTACK:
        this.flags &= ~DTEI;
        break;
      case WriteRegister.WAL:
        this.writeAddress = withLow(this.writeAddress, value);
        break;
      case WriteRegister.WAH:
        this.writeAddress = withHigh(this.writeAddress, value);
        break;
      case WriteRegister.CTRL0:
        this.ctrl0 = value;
        if (!(value & DECEN)) this.flags &= ~DECI;
        break;
      case WriteRegister.CTRL1:
        this.ctrl1 = value;
        break;
      case WriteRegister.PTL:
        this.blockPointer = withLow(this.blockPointer, value);
        break;
      case WriteRegister.PTH:
        this.blockPointer = withHigh(this.blockPointer, value);
        break;
      case WriteRegister.RESET:
        this.reset();
        break;
    }
  }

  /** The next byte of a transfer. The count is one less than the length, so the transfer ends as it passes zero. */
  takeByte(): number {
    const byte = this.ring[this.dataAddress & (RING_SIZE - 1)];
    this.dataAddress = (this.dataAddress + 1) & 0xffff;
    this.byteCount = (this.byteCount - 1) & 0xffff;
    if (this.byteCount === 0xffff) this.change((this.flags & ~(DTBSY | DTEN)) | DTEI, this.ifctrl);
    return byte;
  }

  /**
   * A sector's time has passed. `sector` is its 2352 bytes, or undefined if the drive read no data; the chip can then
   * insert the missing sync, and interrupts all the same.
   */
  decode(sector: Uint8Array | undefined): void {
    if (!(this.ctrl0 & DECEN) || !(sector || this.ctrl1 & SYIEN)) return;
    this.stat0 = sector ? CRCOK : NOSYNC;
    if (sector) {
      this.headers.set(sector.subarray(SYNC_SIZE, SYNC_SIZE + 8));
      const formTwo = this.ctrl0 & AUTORQ ? this.ctrl1 & MODRQ && this.headers[6] & 0x20 : this.ctrl1 & FORMRQ;
      this.stat2 = (this.ctrl1 & MODRQ) | (formTwo ? FORMRQ : 0);
      if (this.ctrl0 & WRRQ) this.store(sector);
    }
    this.change(this.flags | DECI, this.ifctrl);
  }

  /** Two fifths of the way to the next sector, the decoder withdraws its interrupt by itself. */
  endDecodeWindow(): void {
    this.flags &= ~DECI;
  }

  sync(state: State): void {
    state.array('ring', this.ring);
    state.array('headers', this.headers);
    this.address = state.number('address', this.address);
    this.flags = state.number('flags', this.flags);
    this.ifctrl = state.number('ifctrl', this.ifctrl);
    this.ctrl0 = state.number('ctrl0', this.ctrl0);
    this.ctrl1 = state.number('ctrl1', this.ctrl1);
    this.stat0 = state.number('stat0', this.stat0);
    this.stat2 = state.number('stat2', this.stat2);
    this.byteCount = state.number('byteCount', this.byteCount);
    this.dataAddress = state.number('dataAddress', this.dataAddress);
    this.blockPointer = state.number('blockPointer', this.blockPointer);
    this.writeAddress = state.number('writeAddress', this.writeAddress);
  }

  private nextRegister(): number {
    const register = this.address;
    if (register !== 0) this.address = (register + 1) & 31;
    return register;
  }

  /** The block pointer is left at the header, just after the sync. */
  private store(sector: Uint8Array): void {
    this.blockPointer = (this.blockPointer + SECTOR_SIZE) & 0xffff;
    this.writeAddress = (this.writeAddress + SECTOR_SIZE) & 0xffff;
    const start = (this.blockPointer - SYNC_SIZE) & (RING_SIZE - 1);
    this.ring.set(sector.subarray(0, RING_SIZE - start), start);
    this.ring.set(sector.subarray(RING_SIZE - start));
  }

  private change(flags: number, ifctrl: number): void {
    const wasActive = this.flags & this.ifctrl & (DTEI | DECI);
    this.flags = flags;
    this.ifctrl = ifctrl;
    if (!wasActive && flags & ifctrl & (DTEI | DECI)) this.pins.interrupt();
  }
}
