import { describe, expect, it } from 'vitest';
import { smdDemo } from '../../../src/devices/smd/demo.js';
import { smd } from '../../../src/devices/smd/device.js';
import { openVolume } from '../../../src/formats/floppy/family.js';
import { open } from '../../formats/mega-drive/support.js';
import { contentsOf, fileOf, noise, tinyMasterSystemGame } from '../../support/files.js';
import { noiseRom } from '../../support/ucon64.js';
import { boot, floppy, Menu, poke, runFrames, State, same, start } from './support.js';

const DEMO = contentsOf(smdDemo.files()[0]);
/** A BIOS that only waits: jr $ */
const IDLE_BIOS = poke(new Uint8Array(0x2000), 0, [0x18, 0xfe]);
const ROM = noiseRom(0x40000);

/** A copier, and the Z80's bus. */
function idle(settings = {}, disks = []) {
  const machine = smd.startIdle({ bios: fileOf('bios', IDLE_BIOS), ...settings }, { region: 'usa' }, disks);
  return { machine, z80: machine.console.markIii };
}

/** What the 68000 would get; `machine` keeps this side to itself. */
const side68000 = (machine) => machine.slot68000;
const pictureOf = ({ console }) => Buffer.from(console.picture.pixels.slice().buffer);

describe("the BIOS's map", () => {
  it('has the ROM, then registers, and work RAM twice', () => {
    const { z80 } = idle();
    z80.write(0x0000, 0);
    z80.write(0xe123, 0x42);
    expect([0x0000, 0x0001, 0x2000, 0x2001, 0x3000, 0xc123].map((address) => z80.read(address))).toEqual([
      0x18, 0xfe, 0xff, 0xff, 0xff, 0x42,
    ]);
  });

  it("pages a 68000 cartridge at $4000, each block's odd bytes first, and ignores writes there", () => {
    const { z80 } = idle({ cartridge: fileOf('cart', ROM) });
    z80.write(0x2000, 5);
    z80.write(0x4003, ROM[0x14007] ^ 1);
    expect([0x4000, 0x4003, 0x6000, 0x7fff].map((address) => z80.read(address))).toEqual(
      [0x14001, 0x14007, 0x14000, 0x17ffe].map((at) => ROM[at]),
    );
  });

  it('shows the first 48 KiB of a Z80 cartridge, in plain order', () => {
    const game = poke(noise(0x20000), 0x7ff0, 'TMR SEGA');
    const { z80 } = idle({ cartridge: fileOf('cart', game) });
    const second = (page) => [z80.write(0x2000, page), z80.read(0x4001)][1];
    expect([0, 1, 2, 3].map(second)).toEqual([game[1], game[0x4001], game[0x8001], 0xff]);
  });

  it('pages DRAM at $8000, as far as it is fitted, and the 68000 finds the halves merged', () => {
    const { machine, z80 } = idle({ dram: 8 });
    for (const [address, value] of [
      [0x2000, 63],
      [0x8002, 0x34],
      [0xa002, 0x12],
      [0x2000, 64],
      [0x8002, 0x56],
    ])
      z80.write(address, value);
    expect(z80.read(0x8002)).toBe(0xff);
    z80.write(0x2001, 3);
    expect([side68000(machine).read16(63 * 0x4000 + 4), side68000(machine).read16(4)]).toEqual([0x1234, 0xffff]);
  });

  it('puts save RAM in both windows while bit 2 of $2001 is set', () => {
    const { machine, z80 } = idle();
    for (const [address, value] of [
      [0x2001, 4],
      [0x4001, 0x11],
      [0x6001, 0x22],
      [0x9fff, 0x33],
      [0x2001, 0],
    ])
      z80.write(address, value);
    expect(z80.read(0x9fff)).toBe(0xff);
    z80.write(0x2001, 3);
    expect([0x200003, 0x200002, 0x207fff, 0x208003].map((address) => side68000(machine).read8(address))).toEqual([
      0x11, 0x22, 0x33, 0xff,
    ]);
  });

  it.each([
    [16, 0xff],
    [24, 0x42],
  ])('loses DRAM that the same bit leaves unrefreshed on the first model only (%i Mbit)', (dram, left) => {
    const { machine, z80 } = idle({ dram });
    z80.write(0x8000, 0x42);
    z80.write(0x2001, 4);
    runFrames(machine, 121);
    z80.write(0x2001, 0);
    expect(z80.read(0x8000)).toBe(left);
  });

  it('has the parallel port at $2002 and $2003', () => {
    const { machine, z80 } = idle();
    const { port } = machine.copier;
    expect([z80.read(0x2003), port.status]).toEqual([0, 0x80]);
    Object.assign(port, { data: 0xd5, strobe: true });
    expect([z80.read(0x2003), port.status, z80.read(0x2002), z80.read(0x2003), port.status]).toEqual([
      0x80, 0, 0xd5, 0, 0x80,
    ]);
    z80.write(0x2002, 0xf9);
    z80.read(0x2002);
    expect(port.status).toBe(9 << 3);
  });

  it('has the floppy controller at $2009-$200E, with data below status', () => {
    const { z80 } = idle({}, [openVolume(floppy())]);
    z80.write(0x200b, 0x2d);
    z80.cpu.cycles = 0; // when the index hole passes
    expect([z80.read(0x200d), z80.read(0x2009)]).toEqual([0x80, 0xc0]);
    z80.write(0x200c, 0x08);
    expect([0x200d, 0x200c, 0x200c, 0x200d].map((address) => z80.read(address))).toEqual([0xd0, 0xc0, 0x00, 0x80]);
  });

  it('refuses a BIOS of the wrong size, and a cartridge of another console', () => {
    expect(() => idle({ bios: fileOf('b.bin', noise(5000)) })).toThrow(/b\.bin: it holds 5,000 bytes/);
    const famicom = poke(new Uint8Array(16 + 0x6000), 0, 'NES\x1a\x01\x01');
    expect(() => idle({ cartridge: fileOf('c.nes', famicom) })).toThrow(/c\.nes: it is not a Sega game/);
  });
});

describe("a Z80 game's map", () => {
  it('has two fixed banks, and a third chosen by six bits of any write from $E000 on', () => {
    const game = poke(noise(0x100000), 0x7ff0, 'TMR SEGA');
    const { markIii: z80 } = start(game).console;
    const banks = () => [0x0123, 0x4123, 0x8123].map((address) => z80.read(address));
    const showing = (bank) => [game[0x123], game[0x4123], game[bank * 0x4000 + 0x123]];
    expect(banks()).toEqual(showing(2));
    for (const [address, value, bank] of [
      [0xffff, 63, 63],
      [0xe000, 0xc5, 5],
      [0xdfff, 9, 5],
      [0xfffe, 7, 7],
      [0x2001, 0, 7],
      [0x8123, 0, 7],
    ]) {
      z80.write(address, value);
      expect(banks()).toEqual(showing(bank));
    }
  });

  it('restarts the Z80 at the reset button, and stays in the game', () => {
    const machine = runFrames(start(tinyMasterSystemGame()), 2);
    machine.console.markIii.cpu.sp = 0;
    machine.console.reset();
    runFrames(machine, 1);
    expect([machine.console.markIii.cpu.sp, machine.board.mode, machine.console.kind]).toEqual([
      0xdff0,
      'z80-game',
      'master-system',
    ]);
  });
});

describe("a 68000 game's map", () => {
  it('has 32 KiB of save RAM, of which a word access moves one byte', () => {
    const slot = side68000(start(ROM));
    slot.write16(0x207ffe, 0x1234);
    slot.write8(0x000100, 0);
    expect([slot.read8(0x207ffe), slot.read8(0x207fff), slot.read16(0x207ffe), slot.read8(0x100)]).toEqual([
      0xff, 0x34, 0x3434, 0x53,
    ]);
  });

  it('has DRAM there in a game of over 2 MiB', () => {
    const rom = noiseRom(0x210000);
    const machine = start(rom, { dram: 24 });
    side68000(machine).write8(0x200001, ~rom[0x200001] & 0xff);
    expect([machine.board.control, side68000(machine).read8(0x200001)]).toEqual([7, rom[0x200001]]);
  });
});

describe('the console follows the copier from mode to mode', () => {
  const direct = runFrames(start(DEMO), 30);

  it('into a game loaded by the firmware, with one count of frames', () => {
    const machine = boot(start(DEMO, { boot: 'firmware' }));
    const { frame, kind, picture } = machine.console;
    expect([kind, picture.width, machine.loading]).toEqual(['master-system', 256, false]);
    runFrames(machine, 30);
    expect([machine.console.kind, machine.console.frame]).toEqual(['mega-drive', frame + 30]);
    expect(same(pictureOf(machine), pictureOf(direct))).toBe(true);
  });

  it('into the cartridge', () => {
    const { machine } = new Menu([], { cartridge: fileOf('cart', DEMO) }).choose('RUN CARTRIDGE');
    runFrames(machine, 30 - machine.console.megaDrive.frame);
    expect([machine.board.control, same(pictureOf(machine), pictureOf(direct))]).toEqual([2, true]);
  });

  it('into a Master System cartridge, by way of DRAM', () => {
    const game = tinyMasterSystemGame();
    const { machine } = new Menu([], { cartridge: fileOf('cart', game) }).choose('RUN CARTRIDGE');
    expect(same(pictureOf(runFrames(machine, 3, 5)), pictureOf(runFrames(start(game), 3, 5)))).toBe(true);
  });
});

describe('a machine', () => {
  it.each([
    ['a 68000 game', DEMO],
    ['a Z80 game', tinyMasterSystemGame()],
  ])('goes on from a snapshot of %s with the same picture and sound', (_, game) => {
    const watched = () => start(game, { dram: 8 }, { onFinding: () => {} });
    const first = runFrames(watched(), 20, 1);
    const second = watched();
    State.load(second, State.save(first));
    for (const machine of [first, second]) runFrames(machine, 10, 2);
    expect(same(pictureOf(second), pictureOf(first))).toBe(true);
    expect(second.console.sound).toEqual(first.console.sound);
    expect(first.console.sound.some((sample) => sample !== 0)).toBe(true);
  });

  it("keeps the demo's best score, in the copier's own file or in the emulator's that it was given", () => {
    const events = [];
    const played = runFrames(start(DEMO, {}, { onTrace: (event) => events.push(event) }), 80);
    expect(events.map(({ event, address, value }) => [event, address, value])).toEqual(
      [
        [0x200005, 0],
        [0x200007, 1],
        [0x200001, 0x50],
        [0x200003, 0x44],
      ].map((write) => ['save-write', ...write]),
    );
    const file = played.save();
    expect([...file.subarray(8, 11), ...file.subarray(512, 517)]).toEqual([0xaa, 0xbb, 7, 0x50, 0x44, 0, 1, 0xff]);

    const srm = poke(poke(open({ file }).memory, 7, [42]), 0xf001, [0x77]);
    const again = runFrames(start(DEMO, {}, { save: fileOf('a.srm', srm) }), 10);
    expect([again.console.megaDrive.ram[7], same(again.save(), srm)]).toEqual([42, true]);
    expect(start(tinyMasterSystemGame()).save()).toBeUndefined();
  });

  it('runs any bytes as a game or as a BIOS', () => {
    for (let seed = 1; seed <= 3; seed++) {
      const options = { onFinding: () => {} };
      const machines = [
        start(noise(0x10000, seed), { as: 'md', dram: 8 }, options),
        start(noise(0x10000, seed), { as: 'sms', dram: 8 }, options),
        start(DEMO, { bios: fileOf('bios', noise(0x2000, seed)), dram: 8 }, options),
      ];
      for (const machine of machines) expect(runFrames(machine, 5).console.frame).toBe(5);
    }
  });
});
