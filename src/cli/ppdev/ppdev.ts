/** A real parallel port, through Linux's ppdev: one ioctl for each use of a register. */
import { closeSync, constants, openSync } from 'node:fs';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { LinkError } from '../../link/errors.js';
import { MILLISECOND, type Port } from '../../link/port.js';
import { type Ioctl, loadIoctl } from './ioctl.js';
import { claimRefusal, openRefusal, refuseUnusable } from './refusals.js';

/** From <linux/ppdev.h>. */
const PPEXCL = 0x708f;
const PPCLAIM = 0x708b;
const PPRELEASE = 0x708c;
const PPDATADIR = 0x40047090;
const PPSETMODE = 0x40047080;
const PPRSTATUS = 0x80017081;
const PPWDATA = 0x40017086;
const PPRCONTROL = 0x80017083;
const PPWCONTROL = 0x40017084;

const DATA_OUT = 0;
const COMPATIBILITY_MODE = 0x100;

class Ppdev implements Port {
  private readonly byte = new Uint8Array(1);

  constructor(
    private readonly descriptor: number,
    private readonly ioctl: Ioctl,
  ) {}

  get microseconds(): number {
    return performance.now() * MILLISECOND;
  }

  writeData(byte: number): void {
    this.use(PPWDATA, byte);
  }

  readStatus(): number {
    return this.use(PPRSTATUS, 0);
  }

  writeControl(bits: number): void {
    this.use(PPWCONTROL, bits);
  }

  readControl(): number {
    return this.use(PPRCONTROL, 0);
  }

  /** Only here can Ctrl-C be heard, so it stops a healthy transfer between two frames. Timers count whole milliseconds. */
  async wait(microseconds: number): Promise<void> {
    const end = this.microseconds + microseconds;
    if (microseconds >= MILLISECOND) await setTimeout(microseconds / MILLISECOND);
    do await setImmediate();
    while (this.microseconds < end);
  }

  private use(request: number, byte: number): number {
    this.byte[0] = byte;
    const error = this.ioctl(this.descriptor, request, this.byte);
    if (error === undefined) return this.byte[0];
    throw new LinkError('port-lost', `the port has stopped working (${error})`, 'See what "dmesg" says of parport');
  }
}

function open(path: string): number {
  try {
    // Without O_NONBLOCK, a serial port named by mistake would wait for its carrier.
    return openSync(path, constants.O_RDWR | constants.O_NONBLOCK | constants.O_NOCTTY);
  } catch (error) {
    throw openRefusal(path, (error as NodeJS.ErrnoException).code);
  }
}

/** Has the port to itself while `action` runs. It is released however that ends, `process.exit` included. */
export async function withPpdev<T>(path: string, action: (port: Port) => Promise<T>): Promise<T> {
  refuseUnusable(path);
  const ioctl = loadIoctl(path);
  const descriptor = open(path);
  const setUp = (request: number, value?: number): void => {
    const error = ioctl(descriptor, request, value === undefined ? null : Int32Array.of(value));
    if (error !== undefined) throw claimRefusal(path, error);
  };
  let claimed = false;
  const release = (): void => {
    if (claimed) ioctl(descriptor, PPRELEASE, null);
    closeSync(descriptor);
  };

  process.on('exit', release);
  try {
    setUp(PPEXCL);
    setUp(PPCLAIM);
    claimed = true;
    setUp(PPDATADIR, DATA_OUT);
    setUp(PPSETMODE, COMPATIBILITY_MODE);
    return await action(new Ppdev(descriptor, ioctl));
  } finally {
    process.off('exit', release);
    release();
  }
}
