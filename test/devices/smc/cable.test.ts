// Our firmware's end of the cable, through the handshake lines.
import { describe, expect, it } from 'vitest';
import { assemble6502 } from '../../support/assemble.js';
import { fileOf, noise } from '../../support/files.js';
import { lacksShared, lacksTool } from '../../support/needs.js';
import { ffeFile, hexOf, inesFile, KIB, noiseInes, numberedBanks, same } from '../../support/nes-files.js';
import { fill, reference, referenceJson, sha1 } from '../../support/ucon64.js';
import { Pc } from './pc.js';
import {
  atLaunch,
  film,
  idle,
  playing,
  press,
  restlessGame,
  runFrames,
  runUntil,
  screenText,
  start,
} from './support.js';

const [RESET, RUN, PASS_THROUGH, PAUSE, CONTINUE, ABORT] = [0, 1, 2, 3, 4, 5];

function connected(settings) {
  const machine = runFrames(idle(settings), 10);
  return { machine, card: machine.card, pc: new Pc(machine) };
}

/** Replays a transcript. Its longer blocks are known by their hashes, and found in `file`. Gives what was read. */
function replay(pc, name, file = []) {
  const read = [];
  const block = ({ length, dataHex, dataSha1 }) => {
    if (dataHex !== undefined) return Buffer.from(dataHex, 'hex');
    for (let at = 0; at < file.length; at += 256) {
      if (sha1(file.subarray(at, at + length)) === dataSha1) return file.subarray(at, at + length);
    }
    throw new Error(`${name} has a block that the file lacks`);
  };
  const jobs = referenceJson(`transcripts/${name}.json`).map((frame) => {
    const { command, address, length } = frame;
    if (command === 5) return pc.header(command, address, length);
    return command & 1 ? pc.read(address, length, read, command) : pc.write(address, block(frame), command);
  });
  pc.run(...jobs);
  return read;
}

describe('frames', () => {
  it('writes and reads CPU memory, the zero page and the stack page included', () => {
    const { pc, machine } = connected();
    const data = noise(0x1e0);
    const read = [];
    pc.run(pc.write(0, data), pc.read(0, data.length, read), pc.read(0xfffc, 2, read), pc.read(0x6000, 0, read));
    expect(same(machine.console.ram.subarray(0, data.length), data)).toBe(true);
    expect(read.map(hexOf)).toEqual(
      [data, [machine.console.peek(0xfffc), machine.console.peek(0xfffd)], []].map(hexOf),
    );
    expect(pc.verdict).toBe(4);
  });

  it('writes and reads PPU memory, the palette included', () => {
    const { pc, card } = connected();
    const data = noise(300);
    pc.run(pc.write(0x4510, [9]), pc.write(0x0010, data, 2), pc.write(0x3f01, [0x21, 0x16], 2));
    expect(same(card.chr.subarray(9 * KIB + 16, 9 * KIB + 316), data)).toBe(true);
    expect(same(pc.peek(0x0010, 300, 3), data)).toBe(true);
    expect(hexOf(pc.peek(0x3f01, 2, 3).map((colour) => colour & 0x3f))).toBe('2116');
  });

  it.skipIf(lacksTool('ca65'))('jumps to an address, and serves again after an RTS', () => {
    const { pc } = connected();
    pc.run(pc.write(0x0300, assemble6502('lda #$77\nsta $0310\nrts')), pc.header(4, 0x0300, 0));
    expect(hexOf(pc.peek(0x0310, 1))).toBe('77');
  });

  it('refuses a wrong check, an unknown command and an unknown function, and keeps its step', () => {
    const { pc } = connected();
    for (const job of [
      () => pc.send([0xd5, 0xaa, 0x96, 0, 0, 3, 1, 0, 0x82, 0x55, 0xd4]),
      () => pc.send([0xd5, 0xaa, 0x96, 0, 1, 3, 1, 0, 0x82, 0x55, 0xd5]),
      () => pc.header(6, 0, 0),
      () => pc.header(5, 6, 0),
      () => pc.header(5, 0x100, 0),
    ]) {
      pc.run(pc.write(0x0300, [1]));
      expect(pc.verdict).toBe(4);
      pc.run(job());
      expect([pc.verdict, pc.peek(0x0300, 1)[0]]).toEqual([0, 1]);
    }
  });

  it('finds a frame after noise, and after one that stops halfway', () => {
    const { pc, machine } = connected();
    pc.run(pc.send([0, 0xd5, 0xd5, 0xaa, 0xd5]), pc.write(0x0300, [7]), pc.header(0, 0x0400, 100), pc.send([1, 2]));
    runFrames(machine, 30);
    pc.run(pc.header(1, 0x0400, 100));
    runFrames(machine, 60);
    expect(hexOf(pc.peek(0x0300, 1))).toBe('07');
  });

  it('keeps the port when the PC selects the floppy controller or pass-through', () => {
    const { pc } = connected();
    pc.run(pc.write(0x4500, [0x8a]));
    expect(hexOf(pc.peek(0x5500, 1))).toBe('02');
  });

  it('draws the menu afresh at a key, or at function 5', () => {
    const { pc, machine } = connected();
    const wipe = () => pc.run(pc.write(0x2000, Buffer.alloc(960, 0x20), 2));
    wipe();
    expect(screenText(machine)).toBe('');
    pc.special(ABORT);
    expect(press(machine)).toContain('MAIN MENU');
    wipe();
    machine.console.setButtons(0, 0x10);
    expect(screenText(runFrames(machine, 40))).toContain('MAIN MENU');
  });
});

describe.skipIf(lacksShared('data/ucon64'))("uCON64's recorded uploads", () => {
  const trained = noiseInes(6, 128, 0, 4).subarray(16);
  it.each([
    // name, file, PRG offset and KiB, CHR KiB, $4500, and what $4500 and $4501 then read
    ['nrom256', () => reference('nrom256.ffe'), 0x18000, 32, 8, 0x42, 0x3b, 3],
    ['cnrom', () => reference('cnrom.ffe'), 0x18000, 32, 32, 0x42, 0x2f, 3],
    ['unrom', () => reference('unrom.ffe'), 0, 128, 0, 0x42, 0x03, 3],
    ['counted', () => reference('counted.ffe'), 0, 64, 32, 0x47, 0x03, 0],
    ['m6trainer', () => ffeFile([0x40], trained), 0, 128, 0, 0x42, 0x03, 3],
    ['512k', () => ffeFile([0xb0, 0x20], fill(512 * KIB, 4)), 0, 512, 0, 0x42, 0x0b, 0],
  ])('%s loads and starts', (name, make, offset, prgKib, chrKib, control, modeStatus, latchStatus) => {
    const { pc, machine } = connected();
    const file = make();
    replay(pc, `smc-upload-${name}`, file);
    const { prg, chr, workRam, scratch, banking } = atLaunch(machine);
    expect([banking.control, banking.modeStatus, banking.latchStatus]).toEqual([control, modeStatus, latchStatus]);

    const body = file.subarray(file[0] & 0x40 ? 1024 : 512);
    const vector = banking.prgBank(3) * 0x2000 + 0x1ffa;
    expect(hexOf(prg.subarray(vector, vector + 2))).toBe('3250');
    prg.set(scratch.subarray(0x4f, 0x51), vector);
    expect(same(prg.subarray(offset, offset + prgKib * KIB), body.subarray(0, prgKib * KIB))).toBe(true);
    const patterns = Buffer.concat([body.subarray(prgKib * KIB), Buffer.alloc((32 - chrKib) * KIB, 0xff)]);
    expect(same(chr.subarray(0, 32 * KIB), patterns)).toBe(true);
    if (file[0] & 0x40) expect(same(workRam.subarray(0x1000, 0x1200), trained.subarray(0, 512))).toBe(true);
  });
});

describe.skipIf(lacksTool('ca65'))('a running game', () => {
  const setup = 'put $43FE, 0\nput $8000, 5 << 2\nput $A000, 9 << 2\nput $C000, 12 << 2 | 2';
  const file = () => inesFile({ mapper: 17, prg: restlessGame(16, `put $4500, $42\n${setup}`) });
  function running(settings) {
    const machine = runFrames(start(file(), settings), 20);
    return { machine, pc: new Pc(machine) };
  }
  function expectToGoOn(machine, from) {
    const straight = film(start(file()), 60);
    runUntil(machine, () => playing(machine));
    runFrames(machine, 2);
    expect(machine.console.ram[0] - from).toBeLessThan(4);
    for (const [frame, seen] of film(machine, 20)) expect(seen).toBe(straight.get(frame));
  }

  it.each([CONTINUE, ABORT])('is halted by a frame, read in its own map, and goes on at function %i', (number) => {
    const { machine, pc } = running();
    const [frames] = pc.peek(0, 1);
    runFrames(machine, 60);
    expect([0, 0x5031, 0xa000].map((address) => pc.peek(address, 1)[0])).toEqual([frames, 1, 9]);
    pc.special(number);
    expectToGoOn(machine, frames);
  });

  it('goes on by itself after a stray edge on the strobe', () => {
    const { machine } = running();
    machine.copier.port.strobe = true;
    const [frames] = runFrames(machine, 3).console.ram;
    expect(playing(machine)).toBe(false);
    expectToGoOn(machine, frames);
  });

  it.skipIf(lacksShared('data/ucon64'))("gives its state to uCON64's download, and takes it back by its upload", () => {
    const { machine, pc } = running();
    const before = runFrames(start(file()), 20);
    const [block, ...memories] = replay(pc, 'smc-rts-download');
    expect(screenText(machine)).toContain('FROZEN');
    // $2000, $2001, $4500 with a byte waiting, $4501; Y; the true slots.
    expect([hexOf(block.subarray(0, 4)), block[6], [...block.subarray(0x2c, 0x30)]]).toEqual([
      '830acfca',
      0x5a,
      [5, 9, 12, 15],
    ]);
    const [frames] = memories[0];
    expect(
      same(
        Buffer.concat(memories.slice(2)),
        runUntil(before, () => before.console.ram[0] === frames).card.chr.subarray(0, 32 * KIB),
      ),
    ).toBe(true);

    const state = Buffer.concat([Buffer.alloc(0x100), block, Buffer.alloc(0x98), ...memories]);
    const later = running();
    runFrames(later.machine, 100);
    const frameList = referenceJson('transcripts/smc-rts-upload.json');
    const blocks = [block, ...memories];
    later.pc.run(
      ...frameList.map(({ command, address, dataHex }) =>
        command === 5
          ? later.pc.header(5, address, 0)
          : later.pc.write(address, dataHex ? Buffer.from(dataHex, 'hex') : blocks.shift(), command),
      ),
    );
    later.pc.special(CONTINUE);
    expectToGoOn(later.machine, frames);

    state.set([0xaa, 0xbb, 1], 8);
    expectToGoOn(runFrames(start(file(), { rts: fileOf('game.rts', state) }), 1), frames);
  });

  it('is paused, reset to the menu, and run again from its start', () => {
    const { machine, pc } = running();
    pc.special(PAUSE);
    expect([press(machine), pc.peek(0x5031, 1)[0]]).toEqual([expect.stringContaining('FROZEN'), 2]);
    pc.special(RESET);
    expect(press(machine)).toContain('MAIN MENU');
    pc.special(RUN);
    runUntil(machine, () => playing(machine));
    expect(runFrames(machine, 12).console.ram[0]).toBe(10);
    expect(pc.peek(0x5031, 1)[0]).toBe(1);
  });

  it('gives way to a new game, even with its CHR locked', () => {
    const lock = 'put $42FE, $B0\naim $0000\nsta $2007\nput $42FF, $10';
    const machine = runFrames(start(inesFile({ mapper: 17, prg: restlessGame(4, lock) })), 10);
    const pc = new Pc(machine);
    pc.run(pc.write(0x4500, [2]), pc.write(0x5020, [0x80, 0x20, 0x70, 4, 2, 3, 0, 0xaa]), pc.write(0x43fc, [1]));
    pc.run(pc.write(0x0000, [0x12], 2), pc.header(5, CONTINUE, 0), pc.header(5, RUN, 0));
    expect(atLaunch(machine).chr[8 * KIB]).toBe(0x12);
  });

  it('gives way to the cartridge at function 2', () => {
    const cartridge = inesFile({ mapper: 0, prg: restlessGame(4), chr: numberedBanks(8, KIB) });
    const { machine, pc } = running({ cartridge: fileOf('own.nes', cartridge) });
    pc.special(PASS_THROUGH);
    runUntil(machine, () => machine.card.banking.map === 'pass-through');
    const frames = runFrames(machine, 30).console.ram[0];
    expect([frames > 20, machine.view().windows[1].memory]).toEqual([true, 'cartridge']);
  });
});
