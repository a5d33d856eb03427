/** Shifts and rotations. A count can be as large as 63, where JavaScript's own operators wrap at 32. */
import { type Core, type Instruction, Size } from '../core.js';
import { quickField, registerField, sizeField } from '../operands.js';
import { modify } from './unary.js';

/** Twice the opcode's type field, plus its direction bit. */
enum Shift {
  Asr,
  Asl,
  Lsr,
  Lsl,
  Roxr,
  Roxl,
  Ror,
  Rol,
}

const left = (value: number, count: number): number => (count < 32 ? value << count : 0);
const right = (value: number, count: number): number => (count < 32 ? (value >>> count) | 0 : 0);

function shift(cpu: Core, kind: Shift, size: Size, operand: number, count: number): number {
  let result = operand;
  cpu.v = 0;
  if (count === 0) {
    cpu.c = kind === Shift.Roxl || kind === Shift.Roxr ? cpu.x : 0;
  } else if (kind >= Shift.Ror) {
    result = rotate(cpu, kind, size, operand, count);
  } else if (kind >= Shift.Roxr) {
    result = rotateThroughX(cpu, kind, size, operand, count);
  } else if (kind & 1) {
    // All steps but the last, which pushes the carry out.
    const almost = left(operand, count - 1);
    result = almost << 1;
    cpu.x = cpu.c = almost;
    if (kind === Shift.Asl && result >> count !== operand) cpu.v = -1;
  } else {
    const almost = kind === Shift.Asr ? operand >> Math.min(count - 1, 31) : right(operand, count - 1);
    result = (kind === Shift.Asr ? almost >> 1 : almost >>> 1) & (-1 << size);
    cpu.x = cpu.c = almost << (31 - size);
  }
  cpu.n = result;
  cpu.nonZero = result;
  return result;
}

function rotate(cpu: Core, kind: Shift, size: Size, operand: number, count: number): number {
  const width = 32 - size;
  const leftwards = (kind === Shift.Rol ? count : width - count) & (width - 1);
  const result = ((operand << leftwards) | right(operand, width - leftwards)) & (-1 << size);
  cpu.c = kind === Shift.Rol ? result << (31 - size) : result;
  return result;
}

function rotateThroughX(cpu: Core, kind: Shift, size: Size, operand: number, count: number): number {
  let result = operand;
  for (let step = 0; step < count; step++) {
    const carry = cpu.x >>> 31;
    cpu.x = kind === Shift.Roxl ? result : result << (31 - size);
    result = kind === Shift.Roxl ? (result << 1) | (carry << size) : ((result >>> 1) & (-1 << size)) | (carry << 31);
  }
  cpu.c = cpu.x;
  return result;
}

export function shiftRegister(opcode: number): Instruction {
  const kind: Shift = ((opcode >> 2) & 6) | ((opcode >> 8) & 1);
  const size = sizeField(opcode);
  const register = opcode & 7;
  const counter = registerField(opcode);
  const fixedCount = opcode & 0x20 ? 0 : quickField(opcode);
  const idle = size === Size.Long ? 4 : 2;
  return (cpu) => {
    const count = fixedCount || cpu.registers[counter] & 63;
    cpu.setRegister(register, size, shift(cpu, kind, size, cpu.registers[register] << size, count));
    cpu.prefetch();
    cpu.cycles += idle + 2 * count;
  };
}

export function shiftMemory(opcode: number): Instruction {
  const kind: Shift = (opcode >> 8) & 7;
  return modify(opcode, Size.Word, 0, (cpu, operand) => shift(cpu, kind, Size.Word, operand, 1));
}
