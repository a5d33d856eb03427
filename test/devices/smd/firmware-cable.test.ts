import { describe, expect, it } from 'vitest';
import { fileOf, tinyMasterSystemGame } from '../../support/files.js';
import { lacksShared } from '../../support/needs.js';
import { fill, reference, referenceJson, sha1 } from '../../support/ucon64.js';
import { Menu, runFrames, runUntil, same, start } from './support.js';

const check = (bytes) => [...bytes].reduce((sum, byte) => sum ^ byte, 0x81);

/** The PC's end, as uCON64 works it. Each `yield` is one operation on the port, and takes `microseconds`. */
function talk(machine, script, microseconds = 4) {
  const { port } = machine.copier;
  function* until(ready) {
    do yield;
    while (port.status >> 7 !== ready);
  }
  const pc = {
    *send(bytes) {
      for (const byte of bytes) {
        yield* until(1);
        port.data = byte;
        yield;
        port.strobe = !port.strobe;
        yield* until(1);
      }
    },
    *nibble() {
      yield* until(0);
      yield;
      const nibble = (port.status >> 3) & 15;
      port.strobe = !port.strobe;
      return nibble;
    },
    *command(command, address, length = 0) {
      const fields = [command, address & 0xff, address >> 8, length & 0xff, length >> 8];
      yield* pc.send([0xd5, 0xaa, 0x96, ...fields, check(fields)]);
    },
    *write(address, data, command = 0) {
      yield* pc.command(command, address, data.length);
      yield* pc.send([...data, check(data)]);
    },
    *read(address, length, command = 1) {
      yield* pc.command(command, address, length);
      const bytes = new Uint8Array(length + 1);
      for (let at = 0; at <= length; at++) bytes[at] = (yield* pc.nibble()) | ((yield* pc.nibble()) << 4);
      expect(bytes[length]).toBe(check(bytes.subarray(0, length)));
      return bytes.subarray(0, length);
    },
  };

  // The PC catches up whenever the copier looks at a register, and after each frame.
  const { board } = machine;
  const steps = script(pc);
  let time = board.microseconds;
  let last = { done: false };
  const catchUp = (now) => {
    for (; !last.done && time <= now; time += microseconds) last = steps.next();
    return last.done;
  };
  board.read = (address) => {
    catchUp(board.microseconds);
    return Object.getPrototypeOf(board).read.call(board, address);
  };
  runUntil(machine, () => catchUp(board.mode === 'bios' ? board.microseconds : time + 99));
  delete board.read;
  runFrames(machine, 1);
  return last.value;
}

/** Sends a recorded session's frames. `data` is what its blocks carried; the same must come back for its reads. */
function replay(machine, name, data) {
  let offset = 0;
  talk(machine, function* (pc) {
    for (const { command, address, length, dataHex, dataSha1 } of referenceJson(`transcripts/${name}.json`)) {
      const bytes = dataSha1 ? data.subarray(offset, offset + length) : Buffer.from(dataHex ?? '', 'hex');
      if (dataSha1) offset += length;
      if (command === 0) yield* pc.write(address, bytes);
      else if (command === 5) yield* pc.command(command, address);
      else if (dataSha1) expect(sha1(yield* pc.read(address, length))).toBe(dataSha1);
      else yield* pc.read(address, length);
    }
  });
  expect(offset).toBe(data.length);
}

describe.skipIf(lacksShared('data/ucon64/transcripts'))("the firmware serves uCON64's recorded sessions", () => {
  it('an upload, which starts the game', () => {
    const { machine } = new Menu();
    replay(machine, 'smd-rom-upload', reference('md128.smd'));
    const direct = start(reference('md128.bin'));
    expect([same(machine.board.dram, direct.board.dram), machine.view()]).toEqual([true, direct.view()]);
  });

  it('a dump', () => {
    const { machine } = new Menu([], { cartridge: fileOf('cart', reference('md128.bin')) });
    replay(machine, 'smd-rom-dump', reference('md128.smd').subarray(512));
  });

  it('a save, there and back', () => {
    const { machine } = new Menu();
    for (const name of ['smd-sram-upload', 'smd-sram-download'])
      replay(machine, name, reference('save32.sav').subarray(512));
    expect(same(machine.save(), reference('save32.sav'))).toBe(true);
  });
});

describe('the firmware on the cable', () => {
  const DATA = fill(300, 1);

  it.each([0.5, 4, 50])('writes and reads memory and video memory, with a port that takes %f µs', (microseconds) => {
    const menu = new Menu();
    const back = talk(
      menu.machine,
      function* (pc) {
        yield* pc.write(0xc100, DATA);
        yield* pc.write(0x4000 + 0x1000, DATA, 2);
        return [yield* pc.read(0xc100, 300), yield* pc.read(0x1000, 300, 3), yield* pc.read(0xc100, 0)];
      },
      microseconds,
    );
    expect([...back, menu.ram[0x1fde]]).toEqual([DATA, DATA, new Uint8Array(), 0]);
    expect(menu.ram.subarray(0x100, 0x100 + 300)).toEqual(DATA);
    expect(menu.machine.console.markIii.vdp.memory.vram.subarray(0x1000, 0x1000 + 300)).toEqual(DATA);
  });

  it('jumps, and goes on if the code returns', () => {
    const answer = talk(new Menu().machine, function* (pc) {
      yield* pc.write(0xc100, [0x3e, 0x77, 0x32, 0x00, 0xc2, 0xc9]); // ld a,$77; ld ($C200),a; ret
      yield* pc.command(4, 0xc100);
      return yield* pc.read(0xc200, 1);
    });
    expect([...answer]).toEqual([0x77]);
  });

  it('starts a Z80 game properly when mode 1 is written', () => {
    const { machine } = new Menu();
    machine.board.dram.set(tinyMasterSystemGame());
    talk(machine, (pc) => pc.write(0x2001, [1]));
    const colour = (running) => runFrames(running, 20, 0x05).console.picture.pixels[9999];
    expect(colour(machine)).toBe(colour(start(tinyMasterSystemGame())));
    expect(machine.view()).toEqual(start(tinyMasterSystemGame()).view());
  });

  it('skips noise, obeys no damaged frame, and finds its step after one that breaks off', () => {
    const menu = new Menu();
    talk(menu.machine, function* (pc) {
      yield* pc.send([0, 0xd5, 0xd5, 0xaa, 0x11]);
      yield* pc.send([0xd5, 0xaa, 0x96, 5, 9, 0, 0, 0, 0x00]);
      yield* pc.command(0, 0x2001, 1);
      yield* pc.send([3, 0x00]);
      yield* pc.command(0, 0xc100, 100);
    });
    runFrames(menu.machine, 40);
    const dropped = talk(menu.machine, (pc) => pc.read(0xdfde, 1));
    expect([dropped[0], menu.machine.board.page === 9, menu.inMenu]).toEqual([3, false, true]);
  });
});
