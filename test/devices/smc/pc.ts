// The PC's end of the cable, as uCON64 drives it. It moves each time that the card touches the port.
import { runUntil } from './support.js';

const checkOf = (bytes) => bytes.reduce((sum, byte) => sum ^ byte, 0x81);

export class Pc {
  /** It does all that it can between two of the card's looks, as a PC far faster than the Famicom does. */
  constructor(machine) {
    this.machine = machine;
    this.port = machine.copier.port;
    const { pending, read } = Object.getOwnPropertyDescriptors(Object.getPrototypeOf(this.port));
    Object.defineProperty(this.port, 'pending', {
      get: () => {
        this.move();
        return pending.get.call(this.port);
      },
    });
    this.port.read = () => {
      const byte = read.value.call(this.port);
      this.move();
      return byte;
    };
  }

  move() {
    const job = this.job;
    this.job = undefined;
    if (job && !job.next().done) this.job = job;
  }

  /** The nibble that the card has left on the status lines. */
  get verdict() {
    return (this.port.status >> 3) & 15;
  }

  *send(bytes) {
    for (const byte of bytes) {
      while (!(this.port.status & 0x80)) yield;
      this.port.data = byte;
      this.port.strobe = !this.port.strobe;
      while (!(this.port.status & 0x80)) yield;
    }
  }

  *header(command, address, length) {
    const fields = [command, address & 0xff, address >> 8, length & 0xff, length >> 8];
    const check = checkOf(fields);
    yield* this.send([0xd5, 0xaa, 0x96, ...fields, check]);
  }

  *write(address, data, command = 0) {
    yield* this.header(command, address, data.length);
    yield* this.send([...data, checkOf(data)]);
  }

  *read(address, length, into, command = 1) {
    yield* this.header(command, address, length);
    const nibbles = [];
    while (nibbles.length < (length + 1) * 2) {
      while (this.port.status & 0x80) yield;
      nibbles.push(this.verdict);
      this.port.strobe = !this.port.strobe;
    }
    const bytes = Array.from({ length: length + 1 }, (_, at) => nibbles[at * 2] | (nibbles[at * 2 + 1] << 4));
    if (bytes.pop() !== checkOf(bytes)) throw new Error('the card sent a wrong check byte');
    into.push(Buffer.from(bytes));
  }

  /** Does the jobs with no pause between them, and a frame more. */
  run(...jobs) {
    this.job = (function* () {
      for (const job of jobs) yield* job;
    })();
    runUntil(this.machine, () => !this.job);
    this.machine.console.runFrame();
  }

  peek(address, length, command = 1) {
    const into = [];
    this.run(this.read(address, length, into, command));
    return into[0];
  }

  special(number) {
    this.run(this.header(5, number, 0));
  }
}
