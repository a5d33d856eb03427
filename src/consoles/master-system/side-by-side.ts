/**
 * A device and the game's own cartridge on one bus. Both see every write, and a read that they answer differently is
 * reported. If the console hears the device, the game is off its true path from there on: whatever else differed would
 * prove nothing, and the comparison ends. If it hears the own cartridge, every such read is reported.
 *
 * A page stays on the console's fast path while both sides show the same ROM bytes in it.
 */
import type { State } from '../../chips/common/state.js';
import { BANK_SHIFT, type MappedCartridge, SEGA_CONTROL, SLOT_1 } from './mappers.js';
import {
  ASK,
  type Cartridge,
  type Connector,
  PAGE_BITS,
  PAGE_COUNT,
  PAGE_SIZE,
  PageTable,
  readCartridge,
  type SlotHost,
} from './slot.js';

export interface BusAccess {
  readonly frame: number;
  readonly pc: number;
  readonly address: number;
  readonly value: number;
}

/** What the game's own cartridge was doing at the address. `bank` is ordinary paging of slot 1 or 2. */
export type Feature = 'cartridge-ram' | 'other-mapper' | 'bank-shift' | 'slot-0' | 'bank';

export interface Difference {
  readonly feature: Feature;
  /** With the device's answer. */
  readonly read: BusAccess;
  readonly expected: number;
  /** The last write to the register behind `feature`; undefined if that still holds its power-on value. */
  readonly cause: BusAccess | undefined;
}

export class SideBySide implements Cartridge {
  connector: Connector;
  readonly pages: PageTable;
  /** True until the game leaves its true path, or `stop`. */
  comparing = true;
  /** The first write that only the own cartridge's RAM took. */
  firstRamWrite: BusAccess | undefined;

  private host: SlotHost = { frame: 0, pc: 0, microseconds: 0 };
  private readonly lastWrites: (BusAccess | undefined)[] = [];
  /** For each page of the device's ROM, the offset of a page of the own cartridge's that is known to equal it. */
  private readonly twins: Int32Array;
  private layoutVersion = 0;
  private romVersion = 0;

  constructor(
    private readonly device: Cartridge,
    private readonly own: MappedCartridge,
    private readonly onDifference: (difference: Difference) => void,
    private readonly heard: 'device' | 'own' = 'device',
  ) {
    this.connector = device.connector;
    this.pages = new PageTable(device.pages.memory, device.pages.romSize);
    this.twins = new Int32Array(device.pages.romSize >> PAGE_BITS).fill(ASK);
    this.remap();
  }

  connect(host: SlotHost): void {
    this.host = host;
    this.device.connect?.(host);
    this.remap();
  }

  read(address: number): number {
    const value = readCartridge(this.device, address);
    const expected = readCartridge(this.own, address);
    if (value !== expected && this.comparing) {
      if (this.heard === 'device') this.stop();
      this.onDifference({ ...this.explain(address), read: this.access(address, value), expected });
    }
    this.followChanges();
    return this.comparing ? expected : value;
  }

  write(address: number, value: number): void {
    const { own } = this;
    const register = own.registerAt(address);
    if (register >= 0) this.lastWrites[register] = this.access(address, value);
    if (this.comparing && own.showsRam(address)) this.firstRamWrite ??= this.access(address, value);
    this.device.write(address, value);
    own.write(address, value);
    this.followChanges();
  }

  /** Ends the comparison, because the game has left its true path. */
  stop(): void {
    this.comparing = false;
    this.remap();
  }

  sync(state: State): void {
    this.device.sync(state);
    state.part('own', this.own);
    this.comparing = state.flag('comparing', this.comparing);
    if (state.loading) this.remap();
  }

  private access(address: number, value: number): BusAccess {
    return { frame: this.host.frame, pc: this.host.pc, address, value };
  }

  private explain(address: number): Pick<Difference, 'feature' | 'cause'> {
    const { own, lastWrites } = this;
    const control = own.registerAt(SEGA_CONTROL);
    const cause = lastWrites[own.registerBehind(address)];
    if (control < 0) return { feature: 'other-mapper', cause };
    if (own.showsRam(address)) return { feature: 'cartridge-ram', cause };
    if (own.values[control] & BANK_SHIFT) return { feature: 'bank-shift', cause: lastWrites[control] };
    return { feature: address < SLOT_1 && cause?.value ? 'slot-0' : 'bank', cause };
  }

  private followChanges(): void {
    const { layoutVersion, romVersion } = this.device.pages;
    if (layoutVersion + this.own.pages.layoutVersion !== this.layoutVersion || romVersion !== this.romVersion) {
      this.remap();
    }
  }

  private remap(): void {
    const device = this.device.pages;
    if (device.romVersion !== this.romVersion) this.twins.fill(ASK);
    this.romVersion = device.romVersion;
    this.layoutVersion = device.layoutVersion + this.own.pages.layoutVersion;
    for (let page = 0; page < PAGE_COUNT; page++) {
      const offset = device.offsets[page];
      this.pages.offsets[page] = !this.comparing || this.sameRom(offset, this.own.pages.offsets[page]) ? offset : ASK;
    }
  }

  private sameRom(offset: number, ownOffset: number): boolean {
    const device = this.device.pages;
    const own = this.own.pages;
    if (offset === ASK || ownOffset === ASK || offset >= device.romSize || ownOffset >= own.romSize) return false;
    if (this.twins[offset >> PAGE_BITS] === ownOffset) return true;
    for (let at = 0; at < PAGE_SIZE; at++) if (device.memory[offset + at] !== own.memory[ownOffset + at]) return false;
    this.twins[offset >> PAGE_BITS] = ownOffset;
    return true;
  }
}
