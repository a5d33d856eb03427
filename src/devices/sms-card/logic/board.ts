/** The card pin by pin: the parts of design.ts on their nets, driven through the slot's contacts. */
import { Gal16v8 } from '../../../chips/gal16v8.js';
import { Ls173 } from '../../../chips/ls173.js';
import { Sst39sf040 } from '../../../chips/sst39sf040.js';
import { OPEN_BUS } from '../../../consoles/master-system/slot.js';
import type { CardBuild } from '../card.js';
import { FLASH, HIGH, PARTS, type Part, PLDS, PULLS, REGISTERS, UNCONNECTED } from './design.js';

/** The SST39SF040's DIP-32 package: the pins of A0-A18, of DQ0-DQ7, and of its three controls. */
const FLASH_ADDRESS_PINS = [12, 11, 10, 9, 8, 7, 6, 5, 27, 26, 23, 25, 4, 28, 29, 3, 2, 30, 1];
const FLASH_DATA_PINS = [13, 14, 15, 17, 18, 19, 20, 21];
const FLASH_CONTROL_PINS = [22, 24, 31];
// Those controls, read as a number: /CE, /OE, /WE from bit 0 up.
const FLASH_READING = 0b100;
const FLASH_WRITING = 0b010;

const NETS = [...new Set(PARTS.flatMap(({ pins }) => pins))];
const net = (name: string): number => NETS.indexOf(name);
const bus = (prefix: string, width: number): number[] => Array.from({ length: width }, (_, bit) => net(prefix + bit));
const netsAt = ({ pins }: Part, numbers: readonly number[]): number[] => numbers.map((pin) => net(pins[pin - 1]));

const ADDRESS = bus('A', 15);
const DATA = bus('D', 8);
const [NOWHERE, CE, MREQ, RD, WR, M0_7, M8_B, ROM, WE] = [
  UNCONNECTED,
  '/CE',
  '/MREQ',
  '/RD',
  '/WR',
  '/M0-7',
  '/M8-B',
  '/ROM',
  '/WE',
].map(net);
const PULLED = Object.entries(PULLS).map(([from, to]) => [net(from), net(to)]);
const FLASH_ADDRESS = netsAt(FLASH, FLASH_ADDRESS_PINS);
const FLASH_DATA = netsAt(FLASH, FLASH_DATA_PINS);
const FLASH_CONTROLS = netsAt(FLASH, FLASH_CONTROL_PINS);

interface Socket {
  readonly chip: Gal16v8 | Ls173;
  /** By pin number, so the first is a blank. */
  readonly nets: readonly number[];
}

export interface BusCycle {
  readonly address: number;
  /** What is written; undefined for a read. */
  readonly value?: number;
  /** A port access, which leaves /MREQ high. */
  readonly port?: boolean;
  /** Port $3E has the card slot off, which leaves /CE high. */
  readonly disabled?: boolean;
}

/** Two outputs drive one net. */
export class Contention extends Error {}

export class Board {
  readonly flash = new Sst39sf040();
  /** For the flash chip's timers. */
  microseconds = 0;
  private readonly levels = new Uint8Array(NETS.length);
  private readonly driven = new Uint8Array(NETS.length);
  /** In the order that signals pass through them. */
  private readonly sockets: readonly Socket[];
  private flashWrite: number | undefined;

  /** `fuseMaps`: one for each of `PLDS`. */
  constructor(
    fuseMaps: readonly Uint8Array[],
    private readonly build: CardBuild,
  ) {
    const socket = (chip: Socket['chip'], { pins }: Part): Socket => ({ chip, nets: [NOWHERE, ...pins.map(net)] });
    const plds = PLDS.map((part, index) => socket(new Gal16v8(fuseMaps[index]), part));
    const registers = REGISTERS.map((part) =>
      socket(new Ls173((build.powerOn[part.slot - 1] >> part.firstBit) & 15), part),
    );
    this.sockets = build.kind === 'mapper' ? [...plds, ...registers] : [];
    for (const line of [net(HIGH), RD, WR]) this.levels[line] = 1;
  }

  /** One Z80 machine cycle: address, strobe, release. Returns what the data lines held during the strobe. */
  cycle({ address, value, port, disabled }: BusCycle): number {
    const { levels } = this;
    const strobe = value === undefined ? RD : WR;
    this.put(ADDRESS, address);
    this.put(DATA, value ?? OPEN_BUS);
    // Whether the console gates these three with /MREQ is not known. Leaving them ungated is the harder case.
    levels[M0_7] = Number(address >= 0x8000);
    levels[M8_B] = Number(address >> 14 !== 2);
    levels[CE] = Number(disabled === true);
    levels[MREQ] = Number(port === true);
    this.settle();
    levels[strobe] = 0;
    this.settle();
    const data = this.get(DATA);
    levels[strobe] = levels[MREQ] = 1;
    this.settle();
    return data;
  }

  private get(lines: readonly number[]): number {
    let value = 0;
    for (let bit = 0; bit < lines.length; bit++) value |= this.levels[lines[bit]] << bit;
    return value;
  }

  private put(lines: readonly number[], value: number): void {
    for (let bit = 0; bit < lines.length; bit++) this.levels[lines[bit]] = (value >> bit) & 1;
  }

  private settle(): void {
    const { levels } = this;
    const driven = this.driven.fill(0);
    for (const { chip, nets } of this.sockets) {
      const result = chip.evaluate(this.get(nets));
      for (let pins = chip.outputs; pins !== 0; pins &= pins - 1) {
        const pin = 31 - Math.clz32(pins & -pins);
        if (nets[pin] === NOWHERE) continue;
        if (driven[nets[pin]]++) throw new Contention(`two outputs drive ${NETS[nets[pin]]}`);
        levels[nets[pin]] = (result >> pin) & 1;
      }
    }
    for (const [line, source] of PULLED) if (!driven[line]) levels[line] = levels[source];
    // The plain build has two gates of a 74LS32, and nothing else.
    if (this.build.kind === 'plain') levels[ROM] = levels[CE] | levels[M0_7] | levels[MREQ];
    levels[WE] = this.build.writable ? levels[WR] : 1;
    this.settleFlash();
  }

  /** A write takes its address as it begins, and its data as it ends. */
  private settleFlash(): void {
    const controls = this.get(FLASH_CONTROLS);
    if (controls === FLASH_WRITING) {
      this.flashWrite ??= this.get(FLASH_ADDRESS);
    } else if (this.flashWrite !== undefined) {
      this.flash.write(this.flashWrite, this.get(FLASH_DATA), this.microseconds);
      this.flashWrite = undefined;
    }
    if (controls === FLASH_READING) this.put(FLASH_DATA, this.flash.read(this.get(FLASH_ADDRESS), this.microseconds));
  }
}
