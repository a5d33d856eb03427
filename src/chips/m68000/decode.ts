/** The opcode map. An opcode is turned into a function, with its fields already read, the first time that it runs. */
import { Operation } from './alu.js';
import { type Instruction, Vector } from './core.js';
import * as arithmetic from './instructions/arithmetic.js';
import * as bits from './instructions/bits.js';
import * as flow from './instructions/flow.js';
import * as moves from './instructions/move.js';
import * as multiply from './instructions/multiply.js';
import * as shifts from './instructions/shifts.js';
import * as system from './instructions/system.js';
import * as unary from './instructions/unary.js';
import { addressField, destinationField, Mode } from './operands.js';

/** The manual's classes of addressing mode, one bit a `Mode`. */
const ALL = 0xfff;
const DATA = ALL & ~(1 << Mode.AddressRegister);
const ALTERABLE = (1 << Mode.PcDisplaced) - 1;
const DATA_ALTERABLE = DATA & ALTERABLE;
const MEMORY_ALTERABLE = DATA_ALTERABLE & ~(1 << Mode.DataRegister);
const CONTROL = DATA & ~(1 << Mode.DataRegister) & ~(3 << Mode.PostIncrement) & ~(1 << Mode.Immediate);
/** Bits 5-0 are no effective address. */
const NONE = -1;

/** Bits, where `ss` is a size (never 11) and `.` anything; the modes allowed in bits 5-0; and what it is. */
type Row = readonly [pattern: string, modes: number, build: (opcode: number) => Instruction];

const ILLEGAL = system.refused(Vector.IllegalInstruction);

const move = (opcode: number): Instruction =>
  DATA_ALTERABLE & (1 << destinationField(opcode).mode) ? moves.move(opcode) : ILLEGAL;

/** The first row that fits counts. */
const ROWS: readonly Row[] = [
  ['0000 0000 0.11 1100', NONE, (opcode) => system.immediateToStatus(opcode, Operation.Or)],
  ['0000 0010 0.11 1100', NONE, (opcode) => system.immediateToStatus(opcode, Operation.And)],
  ['0000 1010 0.11 1100', NONE, (opcode) => system.immediateToStatus(opcode, Operation.Eor)],
  ['0000 0000 ss.. ....', DATA_ALTERABLE, (opcode) => arithmetic.immediate(opcode, Operation.Or)],
  ['0000 0010 ss.. ....', DATA_ALTERABLE, (opcode) => arithmetic.immediate(opcode, Operation.And)],
  ['0000 0100 ss.. ....', DATA_ALTERABLE, (opcode) => arithmetic.immediate(opcode, Operation.Subtract)],
  ['0000 0110 ss.. ....', DATA_ALTERABLE, (opcode) => arithmetic.immediate(opcode, Operation.Add)],
  ['0000 1010 ss.. ....', DATA_ALTERABLE, (opcode) => arithmetic.immediate(opcode, Operation.Eor)],
  ['0000 1100 ss.. ....', DATA_ALTERABLE, arithmetic.cmpi],
  ['0000 1000 00.. ....', DATA & ~(1 << Mode.Immediate), bits.btst],
  ['0000 1000 .... ....', DATA_ALTERABLE, bits.alterBit],
  ['0000 ...1 00.. ....', DATA, bits.btst],
  ['0000 ...1 .... ....', DATA_ALTERABLE, bits.alterBit],
  ['0000 ...1 ..00 1...', NONE, moves.movep],

  ['0001 .... .... ....', DATA, move],
  ['001. ...0 01.. ....', ALL, moves.movea],
  ['001. .... .... ....', ALL, move],

  ['0100 0000 ss.. ....', DATA_ALTERABLE, unary.negx],
  ['0100 0000 11.. ....', DATA_ALTERABLE, system.moveFromSr],
  ['0100 0010 ss.. ....', DATA_ALTERABLE, unary.clr],
  ['0100 0100 ss.. ....', DATA_ALTERABLE, unary.neg],
  ['0100 0110 ss.. ....', DATA_ALTERABLE, unary.not],
  ['0100 01.0 11.. ....', DATA, system.moveToStatus],
  ['0100 1000 00.. ....', DATA_ALTERABLE, unary.nbcd],
  ['0100 1000 0100 0...', NONE, moves.swap],
  ['0100 1000 01.. ....', CONTROL, moves.pea],
  ['0100 1000 1.00 0...', NONE, moves.ext],
  ['0100 1000 1... ....', (CONTROL & ALTERABLE) | (1 << Mode.PreDecrement), moves.movemToMemory],
  ['0100 1010 ss.. ....', DATA_ALTERABLE, arithmetic.tst],
  ['0100 1010 11.. ....', DATA_ALTERABLE, unary.tas],
  ['0100 1100 1... ....', CONTROL | (1 << Mode.PostIncrement), moves.movemToRegisters],
  ['0100 1110 0100 ....', NONE, system.trap],
  ['0100 1110 0101 0...', NONE, moves.link],
  ['0100 1110 0101 1...', NONE, moves.unlk],
  ['0100 1110 0110 ....', NONE, system.moveUsp],
  ['0100 1110 0111 0000', NONE, () => system.reset],
  ['0100 1110 0111 0001', NONE, () => flow.nop],
  ['0100 1110 0111 0010', NONE, () => system.stop],
  ['0100 1110 0111 0011', NONE, () => system.rte],
  ['0100 1110 0111 0101', NONE, () => flow.rts],
  ['0100 1110 0111 0110', NONE, () => system.trapv],
  ['0100 1110 0111 0111', NONE, () => system.rtr],
  ['0100 1110 10.. ....', CONTROL, flow.jsr],
  ['0100 1110 11.. ....', CONTROL, flow.jmp],
  ['0100 ...1 10.. ....', DATA, system.chk],
  ['0100 ...1 11.. ....', CONTROL, moves.lea],

  ['0101 ...0 ss.. ....', ALTERABLE, (opcode) => arithmetic.quick(opcode, Operation.Add)],
  ['0101 ...1 ss.. ....', ALTERABLE, (opcode) => arithmetic.quick(opcode, Operation.Subtract)],
  ['0101 .... 1100 1...', NONE, flow.dbcc],
  ['0101 .... 11.. ....', DATA_ALTERABLE, unary.scc],
  ['0110 0001 .... ....', NONE, flow.bsr],
  ['0110 .... .... ....', NONE, flow.branch],
  ['0111 ...0 .... ....', NONE, moves.moveq],

  ['1000 ...0 ss.. ....', DATA, (opcode) => arithmetic.toRegister(opcode, Operation.Or)],
  ['1000 ...1 ss.. ....', MEMORY_ALTERABLE, (opcode) => arithmetic.fromRegister(opcode, Operation.Or)],
  ['1000 ...1 0000 ....', NONE, (opcode) => arithmetic.extended(opcode, Operation.SubtractDecimal)],
  ['1000 ...0 11.. ....', DATA, multiply.divu],
  ['1000 ...1 11.. ....', DATA, multiply.divs],

  ['1001 ...0 ss.. ....', ALL, (opcode) => arithmetic.toRegister(opcode, Operation.Subtract)],
  ['1001 ...1 ss.. ....', MEMORY_ALTERABLE, (opcode) => arithmetic.fromRegister(opcode, Operation.Subtract)],
  ['1001 ...1 ss00 ....', NONE, (opcode) => arithmetic.extended(opcode, Operation.SubtractExtended)],
  ['1001 .... 11.. ....', ALL, (opcode) => arithmetic.toAddressRegister(opcode, Operation.Subtract)],
  ['1010 .... .... ....', NONE, () => system.refused(Vector.LineA)],

  ['1011 ...0 ss.. ....', ALL, arithmetic.cmp],
  ['1011 ...1 ss.. ....', DATA_ALTERABLE, (opcode) => arithmetic.fromRegister(opcode, Operation.Eor)],
  ['1011 ...1 ss00 1...', NONE, arithmetic.cmpm],
  ['1011 .... 11.. ....', ALL, arithmetic.cmpa],

  ['1100 ...0 ss.. ....', DATA, (opcode) => arithmetic.toRegister(opcode, Operation.And)],
  ['1100 ...1 ss.. ....', MEMORY_ALTERABLE, (opcode) => arithmetic.fromRegister(opcode, Operation.And)],
  ['1100 ...1 0000 ....', NONE, (opcode) => arithmetic.extended(opcode, Operation.AddDecimal)],
  ['1100 ...1 0100 ....', NONE, moves.exg],
  ['1100 ...1 1000 1...', NONE, moves.exg],
  ['1100 .... 11.. ....', DATA, multiply.multiply],

  ['1101 ...0 ss.. ....', ALL, (opcode) => arithmetic.toRegister(opcode, Operation.Add)],
  ['1101 ...1 ss.. ....', MEMORY_ALTERABLE, (opcode) => arithmetic.fromRegister(opcode, Operation.Add)],
  ['1101 ...1 ss00 ....', NONE, (opcode) => arithmetic.extended(opcode, Operation.AddExtended)],
  ['1101 .... 11.. ....', ALL, (opcode) => arithmetic.toAddressRegister(opcode, Operation.Add)],

  ['1110 .... ss.. ....', NONE, shifts.shiftRegister],
  ['1110 0... 11.. ....', MEMORY_ALTERABLE, shifts.shiftMemory],
  ['1111 .... .... ....', NONE, () => system.refused(Vector.LineF)],
];

function fits([pattern, modes]: Row, opcode: number): boolean {
  let bit = 16;
  for (const symbol of pattern) {
    if (symbol === ' ') continue;
    if (symbol === ((opcode >> --bit) & 1 ? '0' : '1')) return false;
  }
  const { mode } = addressField(opcode);
  if (pattern.includes('ss')) {
    const size = (opcode >> 6) & 3;
    // An address register has no bytes.
    if (size === 3 || (size === 0 && modes !== NONE && mode === Mode.AddressRegister)) return false;
  }
  return (modes & (1 << mode)) !== 0;
}

export function decode(opcode: number): Instruction {
  return ROWS.find((row) => fits(row, opcode))?.[2](opcode) ?? ILLEGAL;
}

let table: Instruction[] | undefined;

/** By opcode. Instructions hold no state, so all processors share one table. */
export function instructionTable(): readonly Instruction[] {
  if (table) return table;
  const instructions: Instruction[] = new Array(0x10000).fill(((cpu) => {
    const instruction = decode(cpu.opcode);
    instructions[cpu.opcode] = instruction;
    instruction(cpu);
  }) satisfies Instruction);
  table = instructions;
  return table;
}
