/** The card alone, with a game loaded, for the cartridge slot of someone else's Famicom. */
import { NEVER, type NesSlot, type PpuWatcher } from '../../consoles/nes/slot.js';
import { InputError } from '../../formats/errors.js';
import type { Game } from '../../formats/media.js';
import { layOnCard } from '../../formats/nes/card-layout.js';
import { CopierDrive } from '../copier.js';
import { SuperMagicCard } from './card.js';
import { loadDirectly } from './direct-start.js';
import { biosImage } from './firmware.js';
import { SCRATCH } from './registers.js';

/** It has no floppy, cable or red button, and the Disk System's RAM adapter is in its connector. */
export interface MagicCard {
  /** CPU writes that the BIOS would have made to the console's own RAM and registers. Make them at power-on. */
  readonly startWrites: readonly (readonly [address: number, value: number])[];
  /** Where the CPU starts at power-on: in a trainer, if there is one. After a reset it reads $FFFC as usual. */
  readonly startAddress: number;
  /** /IRQ is low. */
  readonly irq: boolean;
  /** A read from $4020 on. Where the card does not answer, it gives `openBus`. */
  cpuRead(address: number, openBus?: number): number;
  /** Every CPU write: the card keeps copies of those to the PPU and the APU. */
  cpuWrite(address: number, value: number): void;
  /** A fetch from $0000-$3EFF, nametables included. The counter and the MMC4 mode go by these, so keep their order. */
  ppuRead(address: number): number;
  ppuWrite(address: number, value: number): void;
  /** The PPU shows an address and transfers nothing, as after a second write to $2006. */
  ppuAddress(address: number): void;
  /** Lets CPU cycles pass. */
  clock(cycles: number): void;
  /** The console's reset button. */
  reset(): void;
}

const NTSC_CLOCK_RATE = 1_789_773;
const CARTRIDGE_SPACE = 0x4020;
const RESET_VECTOR = 0xfffc;

/** A console that is never behind its CPU, so there is nothing to catch up. */
class Socket implements NesSlot {
  readonly nametableRam = new Uint8Array(0x800);
  readonly clockRate = NTSC_CLOCK_RATE;
  readonly frame = 0;
  readonly pc = 0;
  cycle = 0;
  irqCycle: number = NEVER;
  watcher: PpuWatcher | undefined;

  setIrq(cycle: number): void {
    this.irqCycle = cycle;
  }

  syncPpu(): void {}

  watchPpu(watcher: PpuWatcher | undefined): void {
    this.watcher = watcher;
  }
}

/** Throws an `InputError` for a game that the card cannot take. */
export function superMagicCard(game: Game): MagicCard {
  if (game.kind !== 'nes-game') throw new InputError(game.file.name, 'it is not a Famicom game');
  const socket = new Socket();
  const drive = new CopierDrive([], {}, () => card.microseconds);
  const card: SuperMagicCard = new SuperMagicCard({ bios: biosImage({}), floppy: drive.controller });
  const { writes = [], registers } = loadDirectly(card, layOnCard(game).card, 'GAME');
  card.connect(socket);
  for (const [address, value] of writes) card.cpuWrite(address, value);

  const cpuRead = (address: number, openBus = address >> 8): number => {
    const paged = address >= SCRATCH ? card.cpuPages.read(address, -1) : -1;
    return paged < 0 ? card.cpuRead(address, openBus) : paged;
  };
  return {
    startWrites: writes.filter(([address]) => address < CARTRIDGE_SPACE),
    startAddress: registers?.pc ?? cpuRead(RESET_VECTOR) | (cpuRead(RESET_VECTOR + 1) << 8),
    get irq() {
      return socket.cycle >= socket.irqCycle;
    },
    cpuRead,
    cpuWrite: (address, value) => card.cpuWrite(address, value),
    ppuRead(address) {
      const value = card.ppuPages.read(address, address & 0xff);
      socket.watcher?.ppuAddress(address, true);
      return value;
    },
    ppuWrite(address, value) {
      card.ppuWrite(address, value);
      socket.watcher?.ppuAddress(address, false);
    },
    ppuAddress: (address) => socket.watcher?.ppuAddress(address, false),
    clock(cycles) {
      socket.cycle += cycles;
    },
    reset: () => card.reset(),
  };
}
