/**
 * Our own design for the card: which net each pin is on, and the equations of the two PLDs. The fuse maps, the
 * pin-level board and the manual's wiring table all come from here. It has never been built, and it is no drop-in
 * for the original boards, whose pin assignments are unpublished.
 */
import type { Equation } from '../../../chips/gal16v8.js';

export const HIGH = '+5V';
const LOW = 'GND';
export const UNCONNECTED = '-';

export interface Part {
  readonly name: string;
  readonly chip: string;
  /** The net on each pin, from pin 1. */
  readonly pins: readonly string[];
}

export interface Pld extends Part {
  readonly file: string;
  readonly role: string;
  /** Eight characters that a programmer can read back. */
  readonly signature: string;
  readonly equations: readonly Equation<string>[];
}

const nets = (list: string): string[] => list.split(' ');

/**
 * The card slot has no A15. /M0-7 stands in for it: high from $8000 up. Without /IORQ, it is /MREQ that keeps port
 * writes out of the registers.
 */
const DECODER: Pld = {
  name: 'U1',
  chip: 'ATF16V8B',
  file: 'address-decoder.jed',
  role: 'address decoder',
  signature: 'CW-DEC-1',
  pins: nets('A2 A3 A4 A5 A6 A7 A8 A9 A10 GND A11 A12 A13 A14 /REG - /M0-7 /MREQ /CE +5V'),
  equations: [
    {
      output: '/REG',
      active: 'low',
      terms: [{ high: nets('/M0-7 A14 A13 A12 A11 A10 A9 A8 A7 A6 A5 A4 A3 A2'), low: nets('/MREQ /CE') }],
    },
  ],
};

/** A load line is low for as long as /WR, so its register is clocked as the write ends, while the data still stands. */
const CONTROL: Pld = {
  name: 'U2',
  chip: 'ATF16V8B',
  file: 'mapper-control.jed',
  role: 'mapper control',
  signature: 'CW-MAP-1',
  pins: nets('/REG A0 A1 A14 /M0-7 /M8-B /MREQ /CE /WR GND GND GND GND GND /ROM /OE1 /OE2 /LD1 /LD2 +5V'),
  equations: [
    { output: '/LD1', active: 'low', terms: [{ high: ['A1'], low: nets('A0 /REG /WR') }] },
    { output: '/LD2', active: 'low', terms: [{ high: nets('A1 A0'), low: nets('/REG /WR') }] },
    { output: '/OE1', active: 'low', terms: [{ high: ['A14'], low: ['/M0-7'] }] },
    { output: '/OE2', active: 'low', terms: [{ high: [], low: ['/M8-B'] }] },
    {
      output: '/ROM',
      active: 'low',
      terms: [
        { high: [], low: nets('/M0-7 /MREQ /CE') },
        { high: [], low: nets('/M8-B /MREQ /CE') },
      ],
    },
  ],
};

export interface Register extends Part {
  readonly slot: 1 | 2;
  /** The lowest bit of the bank number that it holds. */
  readonly firstBit: number;
}

function register(name: string, slot: 1 | 2, firstBit: 0 | 4): Register {
  const [outputs, inputs] = firstBit === 0 ? ['FA14 FA15 FA16 FA17', 'D3 D2 D1 D0'] : ['FA18 - - -', 'GND GND GND D4'];
  const pins = nets(`/OE${slot} GND ${outputs} /LD${slot} GND GND GND ${inputs} GND +5V`);
  return { name, chip: '74LS173', slot, firstBit, pins };
}

export const REGISTERS = [register('U3', 1, 0), register('U4', 1, 4), register('U5', 2, 0), register('U6', 2, 4)];

export const FLASH: Part = {
  name: 'U7',
  chip: 'SST39SF040',
  pins: nets(
    'FA18 FA16 FA15 A12 A7 A6 A5 A4 A3 A2 A1 A0 D0 D1 D2 GND D3 D4 D5 D6 D7 /ROM A10 /RD A11 A9 A8 A13 FA14 FA17 /WE +5V',
  ),
};

/** Where a resistor takes each net while no register drives it. That makes slot 0 bank 0. */
export const PULLS: Readonly<Record<string, string>> = { FA14: 'A14', FA15: LOW, FA16: LOW, FA17: LOW, FA18: LOW };

export const PLDS = [DECODER, CONTROL];
export const PARTS: readonly Part[] = [...PLDS, ...REGISTERS, FLASH];

/** As GAL assemblers write it, except that a net keeps its slash and `!` means "is low". */
export function equationText({ output, active, terms }: Equation<string>): string {
  const products = terms.map(({ high, low }) => [...high, ...low.map((net) => `!${net}`)].join(' & '));
  return `${active === 'low' ? '!' : ''}${output} = ${products.join(' # ')}`;
}
