import { describe, expect, it } from 'vitest';
import { M6502 } from '../../../src/chips/m6502/m6502.js';
import { superMagicCard } from '../../../src/devices/smc/embed.js';
import { locateGame } from '../../../src/formats/locate.js';
import { fileOf, tinyMasterSystemGame } from '../../support/files.js';
import { inesFile, KIB, noiseInes, numberedBanks } from '../../support/nes-files.js';

const cardWith = (bytes) => superMagicCard(locateGame(fileOf('game', bytes)).game);
const numbered = (spec = {}) =>
  cardWith(inesFile({ mapper: 17, prg: numberedBanks(16, 8 * KIB), chr: numberedBanks(64, KIB), ...spec }));
const write = (card, ...pairs) => {
  for (const [address, value] of pairs) card.cpuWrite(address, value);
};

describe("the card in someone else's console", () => {
  it('starts on its last four banks, and switches PRG and CHR', () => {
    const card = numbered();
    expect([0x8000, 0xa000, 0xc000, 0xe000].map((address) => card.cpuRead(address))).toEqual([12, 13, 14, 15]);
    expect([card.startAddress, card.startWrites]).toEqual([0x0f0f, [[0x4017, 0x40]]]);
    write(card, [0x4505, 3], [0x4512, 40]);
    expect([card.cpuRead(0xa000), card.ppuRead(0x0800), card.cpuRead(0x4700, 0x5a)]).toEqual([3, 40, 0x5a]);
  });

  it('holds the nametables, mirrored as the header says', () => {
    const card = numbered({ flags: 1 });
    card.ppuWrite(0x2005, 7);
    expect([0x2405, 0x2805, 0x3005].map((address) => card.ppuRead(address))).toEqual([0, 7, 7]);
  });

  it('interrupts after so many cycles, until it is reset', () => {
    const card = numbered();
    card.clock(1000);
    write(card, [0x4502, 0x9c], [0x4503, 0xff]);
    const after = (cycles) => {
      card.clock(cycles);
      return card.irq;
    };
    expect([after(99), after(1), after(70000)]).toEqual([false, true, true]);
    card.reset();
    expect(card.irq).toBe(false);
  });

  it('counts rises of A12 in reads, writes and bare addresses', () => {
    const card = numbered();
    write(card, [0x4500, 0x4f], [0x4502, 0xfd], [0x4503, 0xff]);
    const rises = [() => card.ppuRead(0x1000), () => card.ppuWrite(0x1000, 0), () => card.ppuAddress(0x1000)];
    const irqs = rises.map((rise) => {
      card.ppuRead(0x2000);
      rise();
      return card.irq;
    });
    expect(irqs).toEqual([false, false, true]);
  });

  it('switches MMC4 banks after the read that triggers it', () => {
    const card = numbered();
    write(card, [0x4500, 0x43], [0x4510, 8], [0x4511, 8], [0x4512, 16], [0x4513, 16]);
    expect([card.ppuRead(0x0fe8), card.ppuRead(0x0fe8)]).toEqual([11, 19]);
  });

  it('takes a bare 6502 through a trainer and into the game', () => {
    // At $7003: LDA #$99 / STA $10 / RTS. The game's vectors hold $8080.
    const trainer = Buffer.concat([Buffer.of(2, 2, 2, 0xa9, 0x99, 0x85, 0x10, 0x60), Buffer.alloc(504)]);
    const card = cardWith(inesFile({ mapper: 6, prg: Buffer.alloc(256 * KIB, 0x80), chr: Buffer.of(), trainer }));
    const ram = new Uint8Array(0x800);
    const cpu = new M6502({
      read: (address) => (address < 0x2000 ? ram[address & 0x7ff] : card.cpuRead(address)),
      write(address, value) {
        if (address < 0x2000) ram[address & 0x7ff] = value;
        card.cpuWrite(address, value);
      },
    });
    Object.assign(cpu, { pc: card.startAddress, s: 0xfd });
    for (let steps = 0; steps < 5; steps++) cpu.step();
    expect([ram[0x10], cpu.pc]).toEqual([0x99, 0x8080]);
  });

  it('refuses what the card cannot take', () => {
    expect(() => cardWith(noiseInes(4, 128, 128))).toThrow('mapper 4');
    expect(() => cardWith(tinyMasterSystemGame())).toThrow('not a Famicom game');
  });
});
