import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { bytesSource } from '../../../src/formats/files.js';
import { prepare, Session } from '../../../src/jobs/index.js';
import { bundled } from '../../support/bundled.js';
import { contentsOf, fileOf, noise } from '../../support/files.js';
import { lacksRom, romPath } from '../../support/needs.js';
import { ffeFile, hexOf, inesFile, KIB, noiseInes, same } from '../../support/nes-files.js';
import { sha1 } from '../../support/ucon64.js';
import { JOYRIDE, loadOf, pictureHash, runFrames, start } from './support.js';

const demo = fileOf('joyride.nes', JOYRIDE);

function played(session, frames) {
  return Array.from({ length: frames }, () => {
    session.runFrame();
    return `${pictureHash(session.machine)} ${sha1(Buffer.from(session.sound.slice().buffer))}`;
  });
}

describe('prepare', () => {
  it('writes the FFE file, and a floppy that holds it under an 8.3 name', () => {
    const { files } = prepare(fileOf('Long Title (E).nes', noiseInes(0, 16, 8, 1)), { device: 'smc' });
    expect(files.map(({ name, size }) => [name, size])).toEqual([
      ['Long Title (E).ffe', 41472],
      ['Long Title (E).img', 1474560],
    ]);
    const { game } = loadOf(contentsOf(files[1]));
    expect([game.file.name, same(contentsOf(game.file), contentsOf(files[0]))]).toEqual(['LONGTITL.FFE', true]);
  });

  it.each([
    [1, /mmc\.nes: it needs mapper 1 \(MMC1\), whose registers differ.*patched/],
    [4, /mmc\.nes: it needs mapper 4 \(MMC3\)/],
  ])('refuses mapper %i with the reason', (mapper, message) => {
    expect(() => prepare(fileOf('mmc.nes', noiseInes(mapper, 128, 0)), { device: 'smc' })).toThrow(message);
  });
});

describe('run', () => {
  it.each([
    ['in the game', {}, 20],
    ['while the firmware reads the disk', { boot: 'firmware' }, 110],
  ])('goes on identically from a snapshot taken %s', (_, settings, frames) => {
    const [first, second] = [0, 1].map(() => Session.open(demo, { settings }));
    played(first, frames);
    second.restore(bytesSource('snapshot', first.snapshot()));
    expect(played(second, 20)).toEqual(played(first, 20));
    expect(same(second.snapshot(), first.snapshot())).toBe(true);
  });

  it("restarts at the console's reset through the game's vector, without the trainer", () => {
    // The trainer counts its calls at $20; the game counts its starts at $21, and loops.
    const [trainer, prg] = [Buffer.alloc(512), Buffer.alloc(32 * KIB)];
    trainer.set([0xe6, 0x20, 0x60], 3);
    prg.set([0xe6, 0x21, 0x4c, 0x02, 0x80]);
    prg.writeUInt16LE(0x8000, 0x7ffc);
    const machine = runFrames(start(inesFile({ mapper: 6, submapper: 7, flags: 2, trainer, prg })), 1);
    machine.console.reset();
    expect([hexOf(runFrames(machine, 1).console.ram.subarray(0x20, 0x22)), machine.save]).toEqual(['0102', undefined]);
  });

  it('never throws on random bytes', () => {
    for (let seed = 0; seed < 12; seed++) {
      const bytes = ffeFile([0xc0, seed << 5, 0x70, 8, 2, seed, 0, seed & 1 ? 0xaa : 0], noise(512 + 256 * KIB, seed));
      const machine = start(bytes, {}, { onFinding() {}, onTrace() {} });
      const writes = noise(900, seed);
      for (let at = 0; at < writes.length; at += 3) {
        machine.card.cpuWrite([0x42fc, 0x43fc, 0x4500, 0x4500][writes[at] & 3] + (writes[at + 1] & 31), writes[at + 2]);
        if (at % 150 === 0) expect(runFrames(machine, 1).view().windows.length).toBeGreaterThan(2);
      }
    }
  });

  it("runs the user's own BIOS, and refuses one of another size", () => {
    const bios = Buffer.alloc(16 * KIB);
    bios.set([0xa9, 0x77, 0x85, 0x20, 0x4c, 0x04, 0xc0]);
    bios.writeUInt16LE(0xc000, 0x3ffc);
    expect(runFrames(start(JOYRIDE, { bios: fileOf('my.rom', bios) }), 1).console.ram[0x20]).toBe(0x77);
    expect(() => start(JOYRIDE, { bios: fileOf('my.rom', noise(100)) })).toThrow(/my\.rom: it has 100 bytes/);
  });

  it.each([
    [{ bios: demo, boot: 'direct' }, /--bios: a direct start/],
    [{ rts: demo, boot: 'firmware' }, /--rts: it needs a direct start/],
    [{ rts: demo }, /joyride\.nes: .*a real-time save has 45,568 bytes/],
    [{ cartridge: demo }, /joyride\.nes: there is no model of a cartridge with mapper 17/],
  ])('refuses options that cannot work (%#)', (settings, message) => {
    expect(() => start(JOYRIDE, settings)).toThrow(message);
  });

  it("sends a Super Magic Card game's NMI through the hook, at a cost of 25 cycles", () => {
    // NMI on, then a loop; the handler is at $E010.
    const prg = Buffer.alloc(32 * KIB);
    prg.set([0xa9, 0x80, 0x8d, 0x00, 0x20, 0x4c, 0x05, 0xe0], 0x6000);
    prg.set([0x10, 0xe0, 0x00, 0xe0], 0x7ffa);
    const { console, card } = start(inesFile({ mapper: 17, prg }));
    const cycleAt = (pc) => {
      for (let steps = 0; console.cpu.pc !== pc && steps < 20000; steps++) console.cpu.step();
      return console.cycle;
    };
    expect(-cycleAt(0x5032) + cycleAt(0xe010)).toBe(25);
    expect(hexOf(card.scratch.subarray(0x4f, 0x51))).toBe('10e0');
  });

  it('traces register writes, and shows what is in each window', () => {
    const events = [];
    const machine = runFrames(start(JOYRIDE, {}, { onTrace: (event) => events.push(event) }), 5);
    expect(events.find(({ register }) => register === 'control')).toMatchObject({
      address: 0x4500,
      value: 0x4f,
      meaning: 'play map, WRAM bank 0, counting A12, 1 KiB CHR, console nametables',
    });
    const shown = machine
      .view()
      .windows.map(({ bus, start, memory, bank }) => `${bus} ${start.toString(16)} ${memory} ${bank}`);
    expect(shown).toEqual(
      expect.arrayContaining(['CPU e000 PRG DRAM 3', 'PPU 1000 CHR RAM 7', 'PPU 2800 nametable RAM 1']),
    );
  });
});

describe('the demo', () => {
  it('scrolls its bands at different speeds, in NTSC and PAL, and changes scene at Start', () => {
    for (const region of ['usa', 'europe']) {
      const machine = runFrames(start(JOYRIDE, {}, { region }), 10);
      const line = (y) => [...machine.console.picture.pixels.subarray(y * 256, y * 256 + 256)];
      const rows = [24, 108, 148, 188];
      const before = rows.map(line);
      runFrames(machine, 16);
      const moved = rows.map((y, at) =>
        Array.from({ length: 32 }, (_, by) => by).find((by) =>
          line(y).every((pixel, x) => pixel === before[at][(x + by) & 255]),
        ),
      );
      // 21/16 of a pixel a frame on the road, 6/16 of that in the forest and 1/16 on the mountains.
      expect(moved.map((by, at) => Math.abs(by - [0, 21 / 16, (21 * 6) / 16, 21][at]) < 1)).toEqual(
        rows.map(() => true),
      );
      machine.console.setButtons(0, 0x80);
      expect(runFrames(machine, 3).card.banking.slots[0]).toBe(1);
    }
  });

  it('opens on an E at 659 Hz', () => {
    const machine = runFrames(start(JOYRIDE), 3);
    const samples = Array.from({ length: 12 }, () => [...runFrames(machine, 1).console.sound]).flat();
    const strength = (hertz) => {
      const sum = (wave) =>
        samples.reduce((total, sample, at) => total + sample * wave(((at >> 1) * 2 * Math.PI * hertz) / 44100), 0);
      return Math.hypot(sum(Math.sin), sum(Math.cos));
    };
    const candidates = Array.from({ length: 80 }, (_, step) => 500 + step * 3);
    const strengths = candidates.map(strength);
    expect(candidates[strengths.indexOf(Math.max(...strengths))]).toBe(659);
  });
});

const GAMES = ['blaster', 'bootee', 'cheril-the-goddess', 'croom', 'falling', 'fff', 'jetpaco', 'lala'];

describe.skipIf(lacksRom('retrobrews/nes-games'))('free games', () => {
  it.each(GAMES)('%s plays from its FFE file frame for frame as on its cartridge', async (name) => {
    const { cart } = await bundled('src/devices/cart/device.ts');
    const bytes = readFileSync(romPath(`retrobrews/nes-games/${name}.nes`));
    const [ffe] = prepare(fileOf(`${name}.nes`, bytes), { device: 'smc' }).files;
    const findings = [];
    const machines = [
      cart.start(loadOf(bytes), { region: 'usa' }),
      start(contentsOf(ffe)),
      start(bytes, {}, { onFinding: (finding) => findings.push(finding) }),
    ];
    const pictures = new Set();
    for (let frame = 0; frame < 600; frame++) {
      const buttons = frame % 100 > 90 ? 0x80 : frame > 300 ? 8 | (frame & 16) : 0;
      for (const machine of machines) machine.console.setButtons(0, buttons);
      const [own, ...others] = machines.map((machine) => pictureHash(runFrames(machine, 1)));
      expect(others, `frame ${frame}`).toEqual([own, own]);
      pictures.add(own);
    }
    expect([pictures.size > 3, findings]).toEqual([true, []]);
  });
});
