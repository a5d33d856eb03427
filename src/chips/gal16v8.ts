/**
 * The GAL16V8 and ATF16V8B in simple mode: eight outputs, each the OR of eight product terms.
 * Left out: the complex and registered modes, propagation delay, and an output's feedback into the array.
 */

const FUSE_COUNT = 2194;
export const PIN_COUNT = 20;

const COLUMNS = 32;
const ROWS_A_CELL = 8;
const CELLS = 8;
/** Cell 0 drives this pin, and the others count down from it. */
const FIRST_CELL_PIN = 19;

// Where each group of fuses after the array begins
const XOR = 2048;
const SIGNATURE = 2056;
const AC1 = 2120;
const PTD = 2128;
const SYN = 2192;
const AC0 = 2193;

/** The pin behind each pair of columns: its level, then its inverse. Pins 15 and 16 have none. */
const COLUMN_PINS = [2, 1, 3, 19, 4, 18, 5, 17, 6, 14, 7, 13, 8, 12, 9, 11];

/** True when every pin of `high` is high and every pin of `low` is low. */
export interface ProductTerm<Pin = number> {
  readonly high: readonly Pin[];
  readonly low: readonly Pin[];
}

export interface Equation<Pin = number> {
  readonly output: Pin;
  /** The level that the output takes when any term is true. */
  readonly active: 'high' | 'low';
  readonly terms: readonly ProductTerm<Pin>[];
}

/** The fuse map for `equations`. Every other pin that can be an input is one. A fuse of 0 makes a connection. */
export function assembleFuses(equations: readonly Equation[], signature: string): Uint8Array {
  const fuses = new Uint8Array(FUSE_COUNT).fill(1, PTD, SYN + 1);
  for (let cell = 0; cell < CELLS; cell++) fuses[AC1 + cell] = Number(COLUMN_PINS.includes(FIRST_CELL_PIN - cell));
  for (let bit = 0; bit < 64; bit++) fuses[SIGNATURE + bit] = (signature.charCodeAt(bit >> 3) >> (7 - (bit & 7))) & 1;

  const columnOf = (pin: number): number => {
    const readable = COLUMN_PINS.includes(pin) && !equations.some(({ output }) => output === pin);
    if (!readable) throw new RangeError(`pin ${pin} is not an input`);
    return COLUMN_PINS.indexOf(pin) * 2;
  };
  for (const { output, active, terms } of equations) {
    const cell = FIRST_CELL_PIN - output;
    if (cell < 0 || cell >= CELLS) throw new RangeError(`pin ${output} is not an output`);
    if (terms.length > ROWS_A_CELL) throw new RangeError(`pin ${output} has more than ${ROWS_A_CELL} terms`);
    fuses[AC1 + cell] = 0;
    fuses[XOR + cell] = Number(active === 'high');
    for (const [index, { high, low }] of terms.entries()) {
      const start = (cell * ROWS_A_CELL + index) * COLUMNS;
      const row = fuses.subarray(start, start + COLUMNS).fill(1);
      for (const pin of high) row[columnOf(pin)] = 0;
      for (const pin of low) row[columnOf(pin) + 1] = 0;
    }
  }
  return fuses;
}

/** Sets of pins are numbers, in which bit n is pin n. */
export class Gal16v8 {
  /** The pins that it drives. */
  readonly outputs: number;
  private readonly inverted: number;
  private readonly terms: { readonly output: number; readonly high: number; readonly low: number }[] = [];

  constructor(fuses: Uint8Array) {
    if (fuses.length !== FUSE_COUNT || fuses[SYN] !== 1 || fuses[AC0] !== 0) {
      throw new RangeError('the fuses are not those of a GAL16V8 in simple mode');
    }
    let outputs = 0;
    let inverted = 0;
    for (let cell = 0; cell < CELLS; cell++) {
      const pin = FIRST_CELL_PIN - cell;
      if (fuses[AC1 + cell] && COLUMN_PINS.includes(pin)) continue;
      outputs |= 1 << pin;
      if (!fuses[XOR + cell]) inverted |= 1 << pin;
      for (let row = cell * ROWS_A_CELL; row < (cell + 1) * ROWS_A_CELL; row++) {
        const connected = (inverse: number): number =>
          COLUMN_PINS.reduce(
            (pins, input, pair) => (fuses[row * COLUMNS + pair * 2 + inverse] ? pins : pins | (1 << input)),
            0,
          );
        const term = { output: 1 << pin, high: connected(0), low: connected(1) };
        if (fuses[PTD + row] && (term.high & term.low) === 0) this.terms.push(term);
      }
    }
    this.outputs = outputs;
    this.inverted = inverted;
  }

  /** The outputs that are high when the pins of `levels` are. */
  evaluate(levels: number): number {
    let sums = 0;
    for (const { output, high, low } of this.terms) if ((levels & (high | low)) === high) sums |= output;
    return sums ^ this.inverted;
  }
}
