/**
 * Bytes over the cable. Each side owns a flag and inverts it to hand over, and the status shows "ready" while the two
 * match. Bytes go out whole, and come back as two nibbles on the status lines.
 */
import { CONTROL_IDLE, CONTROL_STROBE, MILLISECOND, type Port, STATUS_NIBBLE_SHIFT, STATUS_READY } from './port.js';

const READY = STATUS_READY;
const BUSY = 0;

/** A copier at work answers within microseconds. Past this it is slow or absent, and the host may rest between looks. */
const SPIN = 2 * MILLISECOND;
/** A Magic Card needs a quarter of a second to freeze a game, and takes no byte meanwhile. */
const BYTE_LIMIT = 1000 * MILLISECOND;
const NIBBLE_LIMIT = 150 * MILLISECOND;

/** What became of a byte that was offered for a while. `stuck`: the status does not follow the strobe. */
export type Knock = 'taken' | 'ignored' | 'stuck';

export class Handshake {
  private control: number;

  /** An odd number of bytes leaves the strobe high, so its level is read rather than assumed. */
  constructor(private readonly port: Port) {
    this.control = CONTROL_IDLE | (port.readControl() & CONTROL_STROBE);
  }

  /** Gives the number of bytes that were seen to be taken. The last has `lastLimit` for that, and then stays on offer. */
  async send(bytes: Uint8Array, lastLimit = BYTE_LIMIT): Promise<number> {
    for (let at = 0; at < bytes.length; at++) {
      if (!this.soon(READY) && !(await this.within(BYTE_LIMIT, READY))) return at;
      this.port.writeData(bytes[at]);
      this.flip();
      if (!this.soon(READY) && !(await this.within(at === bytes.length - 1 ? lastLimit : BYTE_LIMIT, READY))) return at;
    }
    return bytes.length;
  }

  /** Undefined if the copier falls silent first. */
  async receive(length: number): Promise<Uint8Array | undefined> {
    const bytes = new Uint8Array(length);
    for (let nibble = 0; nibble < 2 * length; nibble++) {
      if (!this.soon(BUSY) && !(await this.within(NIBBLE_LIMIT, BUSY))) return undefined;
      // A second look, because the nibble's lines may settle later than the flag's.
      bytes[nibble >> 1] |= ((this.port.readStatus() >> STATUS_NIBBLE_SHIFT) & 0x0f) << ((nibble & 1) * 4);
      this.flip();
    }
    return bytes;
  }

  /**
   * Flips the strobe until the copier stays ready: that takes what is left of a reply, and takes back a byte that
   * nobody wanted. False if it is still busy after `most` flips.
   */
  clear(most: number): boolean {
    for (let flips = 0; this.soon(BUSY); flips++) {
      if (flips === most) return false;
      this.flip();
    }
    return true;
  }

  /** Offers a byte that begins no frame, and takes it back after `limit`. */
  async knock(limit: number): Promise<Knock> {
    if (!this.clear(1)) return 'stuck';
    if ((await this.send(Uint8Array.of(0), limit)) === 1) return 'taken';
    return this.clear(1) ? 'ignored' : 'stuck';
  }

  private flip(): void {
    this.control ^= CONTROL_STROBE;
    this.port.writeControl(this.control);
  }

  private shows(level: number): boolean {
    return (this.port.readStatus() & STATUS_READY) === level;
  }

  private soon(level: number): boolean {
    if (this.shows(level)) return true;
    const end = this.port.microseconds + SPIN;
    while (this.port.microseconds < end) if (this.shows(level)) return true;
    return false;
  }

  /** It looks once more after the limit, so a host that was itself held up does not blame the copier. */
  private async within(limit: number, level: number): Promise<boolean> {
    const end = this.port.microseconds + limit;
    do {
      await this.port.wait(MILLISECOND);
      if (this.shows(level)) return true;
    } while (this.port.microseconds < end);
    return this.shows(level);
  }
}
