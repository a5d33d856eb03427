// What a program running from the card cannot ask it: the cold state, the other two maps, and the connector.
import { describe, expect, it } from 'vitest';
import { FloppyDrive } from '../../../src/chips/upd765/drive.js';
import { Upd765 } from '../../../src/chips/upd765/upd765.js';
import { BoardCartridge } from '../../../src/consoles/nes/boards.js';
import { NEVER } from '../../../src/consoles/nes/slot.js';
import { SuperMagicCard } from '../../../src/devices/smc/card.js';
import { KIB, numberedBanks } from '../../support/nes-files.js';

const OPEN_BUS = 0xee;

function plugged(cartridge) {
  const slot = {
    nametableRam: new Uint8Array(2 * KIB),
    cycle: 1000,
    irq: NEVER,
    setIrq(cycle) {
      slot.irq = cycle;
    },
    syncPpu() {},
    watchPpu() {},
  };
  const floppy = new Upd765(new FloppyDrive(1, []), () => 0);
  const card = new SuperMagicCard({ bios: new Uint8Array(16 * KIB).fill(0xb1), floppy, cartridge });
  card.prg.set(numberedBanks(64, 8 * KIB));
  card.connect(slot);
  const read = (pages, call) => (address) => {
    const paged = pages.read(address, -1);
    return paged < 0 ? call.call(card, address, OPEN_BUS) : paged;
  };
  return {
    card,
    slot,
    reads: (...addresses) => addresses.map(read(card.cpuPages, card.cpuRead)),
    ppuReads: (...addresses) => addresses.map(read(card.ppuPages, card.ppuRead)),
    write(...pairs) {
      for (let at = 0; at < pairs.length; at += 2) card.cpuWrite(pairs[at], pairs[at + 1]);
    },
  };
}

const unrom = () =>
  new BoardCartridge({
    mapper: 2,
    submapper: 1,
    prg: numberedBanks(8, 16 * KIB, 0x80),
    chr: [],
    mirroring: 'vertical',
  });

describe('the GUI map', () => {
  it('is where the card comes up, with $43 and $03 in its status registers', () => {
    expect(plugged().reads(0x4500, 0x4501, 0xc000, 0xffff, 0x4502, 0x4600)).toEqual([
      0x43,
      3,
      0xb1,
      0xb1,
      OPEN_BUS,
      OPEN_BUS,
    ]);
  });

  it('shows slots 0 and 1 in a latch mode too, and slot 3 at $6000 while PRG is writable', () => {
    const { card, reads, write } = plugged();
    write(0x4504, 5 << 2, 0x4505, 6 << 2, 0x4507, 7 << 2, 0x6000, 0x55);
    expect(reads(0x8000, 0xa000, 0x6000)).toEqual([5, 6, 0x55]);
    write(0x42fd, 0, 0x6001, 0x66, 0xa001, 0x77);
    expect([...reads(0x6000), card.prg[7 * 8 * KIB + 1], card.prg[6 * 8 * KIB + 1]]).toEqual([7, 0x66, 0x77]);
  });

  it('lets writes to the BIOS reach neither the latch nor PRG', () => {
    const { card, reads, write } = plugged();
    write(0xc000, 0x3f, 0x42fd, 0, 0xe000, 0x3f);
    expect([...reads(0x4501, 0xc000), card.prg[0]]).toEqual([3, 0xb1, 0]);
  });
});

describe('pass-through', () => {
  it("gives the connector both buses and the card's own addresses, but for reads of scratch RAM", () => {
    const { card, reads, ppuReads, write } = plugged(unrom());
    write(0x5d00, 0x11, 0x4500, 0x80, 0x5d00, 0x22, 0x8000, 3, 0x6000, 0x33);
    card.ppuWrite(0x0000, 0x44);
    expect(reads(0x8000, 0xc000, 0x6000, 0x5d00, 0x4500)).toEqual([0x83, 0x87, 0x33, 0x11, OPEN_BUS]);
    expect([...ppuReads(0), card.chr[0], card.workRam[0], card.banking.latch]).toEqual([0x44, 0, 0, 0]);
  });

  it('still decodes register writes, and a scheme write ends it in the GUI map', () => {
    const { reads, write } = plugged(unrom());
    write(0x4500, 0xc0, 0x42fe, 0xb0, 0x43ff, 0);
    expect(reads(0x4500, 0xc000)).toEqual([0x6e, 0xb1]);
  });

  it('gives open bus from an empty connector', () => {
    const { reads, ppuReads, write } = plugged();
    write(0x4500, 0x80);
    expect([...reads(0xfffc), ...ppuReads(0x2000)]).toEqual([OPEN_BUS, OPEN_BUS]);
  });
});

describe('the button, the port and the floppy controller', () => {
  it('show in the status register', () => {
    const { card, reads } = plugged();
    card.buttonDown = true;
    Object.assign(card.port, { data: 0x5a, strobe: true });
    expect(reads(0x4500, 0x450a, 0x4500)).toEqual([0x83, 0x5a, 0x03]);
  });

  it('share $4508-$450F, and the controller is held in reset while the port has them', () => {
    const { card, reads, write } = plugged();
    write(0x450a, 0x09, 0x4500, 0x08, 0x450a, 0x04);
    expect([card.port.status, ...reads(0x450c, 0x4508)]).toEqual([0x80 | (9 << 3), 0x80, 0x80]);
    write(0x4500, 0, 0x4500, 0x08);
    expect(reads(0x450c)).toEqual([0]);
  });
});

describe('interrupts', () => {
  it.each([
    [0xffff, 1],
    [0x0000, 65536],
  ])('the counter at %i fires after %i cycles', (value, cycles) => {
    const { slot, write } = plugged();
    write(0x4502, value & 0xff, 0x4503, value >> 8);
    expect(slot.irq).toBe(1000 + cycles);
  });

  it("the adapter's gaps are 150, 149 and 149 cycles, and $4024, $4030 and $4031 each clear it", () => {
    const { slot, reads, write } = plugged();
    write(0x4025, 0x80);
    const gaps = [() => write(0x4024, 0), () => reads(0x4030), () => reads(0x4031), () => {}].map((clear) => {
      const gap = slot.irq - slot.cycle;
      slot.cycle = slot.irq;
      clear();
      return gap;
    });
    expect(gaps).toEqual([150, 149, 149, 150]);
  });

  it('a cartridge in the connector leaves no adapter', () => {
    const { slot, write } = plugged(unrom());
    write(0x4025, 0x80);
    expect(slot.irq).toBe(NEVER);
  });

  it("the console's reset stops both, and leaves banking and RAM", () => {
    const { card, slot, reads, write } = plugged();
    write(0x4500, 0x42, 0x8000, 3, 0x6000, 9, 0x4025, 0x80, 0x4503, 0);
    card.reset();
    expect([slot.irq, ...reads(0x8000, 0x6000)]).toEqual([NEVER, 6, 9]);
  });
});
