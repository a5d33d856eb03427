// Driven only through the registers. Expected bytes are the 82077AA data sheet's.
import { describe, expect, it } from 'vitest';
import { State } from '../../src/chips/common/state.js';
import { FloppyDisk } from '../../src/chips/upd765/disk.js';
import { FloppyDrive } from '../../src/chips/upd765/drive.js';
import { Upd765 } from '../../src/chips/upd765/upd765.js';
import { noise } from '../support/files.js';

const [STATUS_A, DOR, MSR, DATA, CCR] = [0, 2, 4, 5, 7];
const IMAGE = Uint8Array.from(noise(1_474_560));
const sectorsOf = (cylinder, head, record, count = 1) => {
  const offset = ((cylinder * 2 + head) * 18 + record - 1) * 512;
  return [...IMAGE.subarray(offset, offset + count * 512)];
};

/** A polling driver, with a clock in microseconds. */
class Host {
  time = 0;
  disk = FloppyDisk.fromImage(IMAGE, 18, 2);
  drive = new FloppyDrive(1, [this.disk]);
  chip = new Upd765(this.drive, () => this.time);

  constructor() {
    this.drive.insert(0);
    this.chip.write(DOR, 0x25);
    this.afterReset = [0, 1, 2, 3, 4].map(() => this.command([0x08]).result);
    this.chip.write(CCR, 0);
    this.command([0x03, 0xdf, 0x03]);
  }

  /** Gives up after a second, with `hung` set. `pace`: how long it takes over each data byte. */
  command(bytes, data = [], pace = 4) {
    const seen = { read: [], result: [], phases: new Set(), hung: false };
    const [toSend, toWrite] = [[...bytes], [...data]];
    for (const limit = this.time + 1e6; this.time < limit; this.time += 4) {
      const status = this.chip.read(MSR) & 0xf0;
      if (!(status & 0x80)) continue;
      if (status === 0x80 && toSend.length === 0) return seen;
      seen.phases.add(status);
      if (status === 0xf0) seen.read.push(this.chip.read(DATA));
      else if (status === 0xd0) seen.result.push(this.chip.read(DATA));
      else this.chip.write(DATA, (status === 0xb0 ? toWrite : toSend).shift());
      if (status & 0x20) this.time += pace - 4;
    }
    return { ...seen, hung: true };
  }

  /** Sends a seek or a recalibrate, and gives its sense bytes and how long it took. */
  move(bytes) {
    this.command(bytes);
    const start = this.time;
    while (!(this.chip.read(STATUS_A) & 0x80)) this.time += 100;
    return [Math.round((this.time - start) / 1000), ...this.command([0x08]).result];
  }
}

const transfer = (opcode, cylinder, head, first, last) => [
  opcode,
  head * 4 + 1,
  cylinder,
  head,
  first,
  2,
  last,
  0x1b,
  0xff,
];

describe('commands that do not meet the disk', () => {
  it('reports each drive once after a reset, then nothing', () => {
    expect(new Host().afterReset).toEqual([[0xc0, 0], [0xc1, 0], [0xc2, 0], [0xc3, 0], [0x80]]);
  });

  it('answers an unknown command with 80h', () => {
    expect(new Host().command([0x1f]).result).toEqual([0x80]);
  });

  it('seeks at the specified step rate, and shows the drive busy until sensed', () => {
    const host = new Host();
    expect(host.move([0x0f, 1, 40])).toEqual([120, 0x21, 40]);
    expect(host.command([0x04, 5]).result).toEqual([0x2d]);
    host.command([0x07, 1]);
    expect(host.chip.read(MSR)).toBe(0x82);
    expect(host.command([0x08]).result).toEqual([0x80]);
    host.time += 120_000;
    expect(host.command([0x08]).result).toEqual([0x21, 0]);
    expect([host.chip.read(MSR), ...host.command([0x04, 1]).result]).toEqual([0x80, 0x39]);
  });

  it('needs two recalibrates from past cylinder 79, and finds no track 0 on another drive', () => {
    const host = new Host();
    host.move([0x0f, 1, 82]);
    expect([host.move([0x07, 1])[1], host.move([0x07, 1])[1]]).toEqual([0x71, 0x21]);
    host.chip.write(DOR, 0x14);
    expect(host.move([0x07, 0])[1]).toBe(0x70);
  });

  it('shows a disk change until the head steps', () => {
    const host = new Host();
    expect(host.chip.read(7)).toBe(0x80);
    host.move([0x0f, 1, 1]);
    expect(host.chip.read(7)).toBe(0);
  });
});

describe('reading', () => {
  it('gives the sectors, and ends off the last one as it does without terminal count', () => {
    const host = new Host();
    host.move([0x0f, 1, 5]);
    const { read, result, phases } = host.command(transfer(0x46, 5, 1, 3, 4));
    expect(read).toEqual(sectorsOf(5, 1, 3, 2));
    expect(result).toEqual([0x45, 0x80, 0, 6, 1, 1, 2]);
    expect([...phases]).toEqual([0x80, 0x90, 0xf0, 0xd0]);
  });

  it('goes on to head 1 when multi-track, and takes a turn for each side', () => {
    const host = new Host();
    const { read, result } = host.command(transfer(0xc6, 0, 0, 1, 18));
    expect(read).toEqual(sectorsOf(0, 0, 1, 36));
    expect(result).toEqual([0x45, 0x80, 0, 1, 0, 1, 2]);
    expect(Math.round(host.time / 200_000)).toBe(2);
  });

  it('reads the next ID to pass', () => {
    const host = new Host();
    expect([1, 2].map(() => host.command([0x4a, 1]).result)).toEqual([
      [1, 0, 0, 0, 0, 1, 2],
      [1, 0, 0, 0, 0, 2, 2],
    ]);
  });

  it.each([
    ['a sector that is not there', () => {}, transfer(0x46, 0, 0, 19, 19), [0x41, 0x04, 0]],
    ['the wrong cylinder', () => {}, transfer(0x46, 7, 0, 1, 1), [0x41, 0x04, 0x10]],
    ['the wrong data rate', (host) => host.chip.write(CCR, 2), transfer(0x46, 0, 0, 1, 1), [0x41, 0x01, 0]],
    ['FM', () => {}, transfer(0x06, 0, 0, 1, 1), [0x41, 0x01, 0]],
    ['a blank track', (host) => host.move([0x0f, 1, 81]), transfer(0x46, 81, 0, 1, 1), [0x41, 0x01, 0]],
    [
      'DMA mode, which nothing answers',
      (host) => host.command([0x03, 0xdf, 0x02]),
      transfer(0x46, 0, 0, 1, 1),
      [0x41, 0x10, 0],
    ],
  ])('reports %s', (_, arrange, command, status) => {
    const host = new Host();
    arrange(host);
    const { read, result } = host.command(command);
    expect([read, result.slice(0, 3)]).toEqual([[], status]);
  });

  it('overruns a host that needs more than 16 microseconds a byte', () => {
    expect(new Host().command(transfer(0x46, 0, 0, 1, 1), [], 16).result[1]).toBe(0x80);
    expect(new Host().command(transfer(0x46, 0, 0, 1, 1), [], 17).result[1]).toBe(0x10);
  });

  it('waits for ever with no disk, until it is reset or one is put in', () => {
    const host = new Host();
    host.drive.insert(undefined);
    expect(host.command(transfer(0x46, 0, 0, 1, 1)).hung).toBe(true);
    expect(host.chip.index).toBe(false);
    host.drive.insert(0);
    expect(host.command([]).read).toEqual(sectorsOf(0, 0, 1));

    host.chip.write(DOR, 0x05);
    expect(host.command(transfer(0x46, 0, 0, 1, 1)).hung).toBe(true);
    host.chip.write(DOR, 0x21);
    host.chip.write(DOR, 0x25);
    expect(host.chip.read(MSR)).toBe(0x80);
  });

  it('goes on from a snapshot taken in the middle of a command', () => {
    const [host, other] = [new Host(), new Host()];
    for (const byte of transfer(0x46, 0, 1, 9, 9)) host.chip.write(DATA, byte);
    State.load(other.chip, State.save(host.chip));
    expect(other.command([]).read).toEqual(sectorsOf(0, 1, 9));
  });
});

describe('writing', () => {
  const data = [...noise(1024, 9)];

  it('changes those sectors of the image and no others', () => {
    const host = new Host();
    host.move([0x0f, 1, 79]);
    expect(host.command(transfer(0x45, 79, 1, 17, 18), data).result).toEqual([0x45, 0x80, 0, 80, 1, 1, 2]);
    expect(Buffer.from(host.disk.toImage()).equals(Buffer.concat([IMAGE.subarray(0, -1024), Buffer.from(data)]))).toBe(
      true,
    );
    expect(host.disk.changed).toBe(true);
  });

  it.each([[transfer(0x45, 0, 0, 1, 1)], [[0x4d, 1, 2, 18, 0x54, 0xf6]]])('refuses a protected disk', (command) => {
    const host = new Host();
    host.disk.writeProtected = true;
    expect(host.command([0x04, 1]).result).toEqual([0x79]);
    expect(host.command(command, data).result.slice(0, 3)).toEqual([0x41, 0x02, 0]);
    expect(host.disk.changed).toBe(false);
  });

  const format = (host, cylinder, head, records, gap) =>
    host.command(
      [0x4d, head * 4 + 1, 2, records.length, gap, 0xf6],
      records.flatMap((record) => [cylinder, head, record, 2]),
    );

  it('formats another density with an interleave, and gives the image in the new shape', () => {
    const host = new Host();
    host.chip.write(CCR, 2);
    for (const head of [0, 1])
      expect(format(host, 0, head, [1, 6, 2, 7, 3, 8, 4, 9, 5], 0x50).result.slice(0, 3)).toEqual([head * 4 + 1, 0, 0]);
    host.command(transfer(0x45, 0, 1, 2, 2), data);
    const expected = Buffer.alloc(18 * 512, 0xf6);
    expected.set(data.slice(0, 512), 10 * 512);
    expect(Buffer.from(host.disk.toImage())).toEqual(expected);
  });

  it('loses the sectors that too wide a gap pushes past the index hole', () => {
    const records = Array.from({ length: 20 }, (_, i) => i + 1);
    const lastSectorWith = (gap) => {
      const host = new Host();
      format(host, 0, 0, records, gap);
      return host.command(transfer(0x46, 0, 0, 20, 20)).result[1];
    };
    expect([lastSectorWith(0x28), lastSectorWith(0x54)]).toEqual([0x80, 0x04]);
  });
});
