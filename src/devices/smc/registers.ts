/** The Super Magic Card's registers, and the Disk System adapter's that its games use. */

export const REGISTER = {
  /** Four addresses: A1 protects PRG, and A0 with D4 sets the mirroring. D7-D5 are the latch mode. */
  mode: 0x42fc,
  /** Four addresses, one for each `SCHEME`. The data goes to the latch. */
  scheme: 0x43fc,
  control: 0x4500,
  counterStop: 0x4501,
  counterLow: 0x4502,
  counterHigh: 0x4503,
  /** Four addresses. */
  slots: 0x4504,
  /** Eight addresses: the floppy controller, or the parallel port. */
  peripheral: 0x4508,
  /** Twelve addresses: eight for the pattern tables, four for the nametables. */
  chrBanks: 0x4510,
} as const;

export const STATUS = 0x4500;
export const LATCH_STATUS = 0x4501;

export const ADAPTER = { writeData: 0x4024, control: 0x4025, status: 0x4030, readData: 0x4031 } as const;

/** Address bits of a `mode` write. */
export const TWO_SCREENS = 0x01;
export const PROTECT = 0x02;

/** Address bits of a `scheme` write. With A0 set, A1 makes no difference. */
export const SCHEME = { fourMeg: 0, twoMeg: 2, latch: 3 } as const;

export const CONTROL = {
  passThrough: 0x80,
  play: 0x40,
  workRamBank: 0x30,
  /** One flag with two jobs: the counter takes PPU A12, and the floppy controller replaces the parallel port. */
  a12AndFloppy: 0x08,
  noMmc4: 0x04,
  consoleNametables: 0x02,
  fineChr: 0x01,
} as const;

export const SCRATCH = 0x5000;

/** Where in scratch RAM the card copies writes to registers that cannot be read. */
export const COPIES = { apu: 0x5000, card: 0x5500, ppu: 0x5800, palette: 0x5820 } as const;
