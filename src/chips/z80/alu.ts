/** The Z80's arithmetic, with every flag: bits 3 and 5, which Zilog left undocumented, included. */
import { A, HL, SET_FLAGS, type Z80Core } from './core.js';

export const CARRY = 0x01;
export const SUBTRACT = 0x02;
/** Overflow, after arithmetic. */
export const PARITY = 0x04;
export const HALF = 0x10;
export const ZERO = 0x40;
export const SIGN = 0x80;
/** Bits 3 and 5, which mostly copy those of the result. */
export const XY = 0x28;

const SIGN_ZERO_PARITY = SIGN | ZERO | PARITY;

/** Sign, zero, bits 3 and 5 and parity, for each result. */
export const LOGIC_FLAGS = Uint8Array.from({ length: 256 }, (_, value) => {
  const folded = value ^ (value >> 4);
  const odd = (0x6996 >> (folded & 15)) & 1;
  return (value & (SIGN | XY)) | (value === 0 ? ZERO : 0) | (odd ? 0 : PARITY);
});

/** `carries` holds the carry into each bit, which is both operands and the unmasked result, XORed. */
function arithmeticFlags(result: number, carries: number): number {
  const overflow = ((carries >> 6) ^ (carries >> 5)) & PARITY;
  return (LOGIC_FLAGS[result & 0xff] & ~PARITY) | (carries & HALF) | overflow | ((carries >> 8) & CARRY);
}

export function add(cpu: Z80Core, value: number, carry: number): void {
  const a = cpu.registers[A];
  const result = a + value + carry;
  cpu.registers[A] = result;
  cpu.setFlags(arithmeticFlags(result, a ^ value ^ result));
}

export function subtract(cpu: Z80Core, value: number, borrow: number): void {
  const a = cpu.registers[A];
  const result = a - value - borrow;
  cpu.registers[A] = result;
  cpu.setFlags(arithmeticFlags(result, a ^ value ^ result) | SUBTRACT);
}

/** Bits 3 and 5 come from the operand. */
function compare(cpu: Z80Core, value: number): void {
  const a = cpu.registers[A];
  const result = a - value;
  cpu.setFlags((arithmeticFlags(result, a ^ value ^ result) & ~XY) | (value & XY) | SUBTRACT);
}

function logic(cpu: Z80Core, result: number, half: number): void {
  cpu.registers[A] = result;
  cpu.setFlags(LOGIC_FLAGS[result] | half);
}

/** The operation on A that bits 3-5 of `opcode` name. */
export function accumulate(cpu: Z80Core, opcode: number, value: number): void {
  // biome-ignore format: one operation a line
  switch ((opcode >> 3) & 7) {
    case 0: add(cpu, value, 0); break;
    case 1: add(cpu, value, cpu.f & CARRY); break;
    case 2: subtract(cpu, value, 0); break;
    case 3: subtract(cpu, value, cpu.f & CARRY); break;
    case 4: logic(cpu, cpu.registers[A] & value, HALF); break;
    case 5: logic(cpu, cpu.registers[A] ^ value, 0); break;
    case 6: logic(cpu, cpu.registers[A] | value, 0); break;
    default: compare(cpu, value);
  }
}

export function increment(cpu: Z80Core, value: number): number {
  const result = value + 1;
  cpu.setFlags((arithmeticFlags(result, value ^ result) & ~CARRY) | (cpu.f & CARRY));
  return result & 0xff;
}

export function decrement(cpu: Z80Core, value: number): number {
  const result = value - 1;
  cpu.setFlags((arithmeticFlags(result, value ^ result) & ~CARRY) | (cpu.f & CARRY) | SUBTRACT);
  return result & 0xff;
}

/** The shift or rotation that bits 3-5 of `opcode` name. Even ones go left, odd ones right. */
export function shift(cpu: Z80Core, opcode: number, value: number): number {
  let result: number;
  // biome-ignore format: one operation a line
  switch ((opcode >> 3) & 7) {
    case 0: result = (value << 1) | (value >> 7); break;    // RLC
    case 1: result = (value >> 1) | (value << 7); break;    // RRC
    case 2: result = (value << 1) | (cpu.f & CARRY); break; // RL
    case 3: result = (value >> 1) | (cpu.f << 7); break;    // RR
    case 4: result = value << 1; break;                     // SLA
    case 5: result = (value >> 1) | (value & 0x80); break;  // SRA
    case 6: result = (value << 1) | 1; break;               // SLL, undocumented
    default: result = value >> 1;                           // SRL
  }
  result &= 0xff;
  cpu.setFlags(LOGIC_FLAGS[result] | (opcode & 8 ? value & CARRY : value >> 7));
  return result;
}

/** RLCA, RRCA, RLA and RRA: as their prefixed forms, but sign, zero and parity stay. */
export function rotateAccumulator(cpu: Z80Core, opcode: number): void {
  const kept = cpu.f & SIGN_ZERO_PARITY;
  cpu.registers[A] = shift(cpu, opcode, cpu.registers[A]);
  cpu.f = kept | (cpu.f & (XY | CARRY));
}

/** BIT. Bits 3 and 5 come from `leak`: the register tested, or the top of WZ for a memory operand. */
export function testBit(cpu: Z80Core, mask: number, value: number, leak: number): void {
  cpu.setFlags((LOGIC_FLAGS[value & mask] & ~XY) | (leak & XY) | HALF | (cpu.f & CARRY));
}

/** HL plus or minus a word and a carry. The flags are those of the upper bytes, but for zero. */
function addOrSubtractWord(cpu: Z80Core, value: number, result: number): number {
  const hl = cpu.pairs[HL];
  cpu.wz = (hl + 1) & 0xffff;
  cpu.pairs[HL] = result;
  cpu.cycles += 7;
  return (arithmeticFlags(result >> 8, (hl ^ value ^ result) >> 8) & ~ZERO) | (result & 0xffff ? 0 : ZERO);
}

export function addWord(cpu: Z80Core, value: number): void {
  const flags = addOrSubtractWord(cpu, value, cpu.pairs[HL] + value);
  cpu.setFlags((cpu.f & SIGN_ZERO_PARITY) | (flags & (XY | HALF | CARRY)));
}

export function addWordWithCarry(cpu: Z80Core, value: number): void {
  cpu.setFlags(addOrSubtractWord(cpu, value, cpu.pairs[HL] + value + (cpu.f & CARRY)));
}

export function subtractWordWithCarry(cpu: Z80Core, value: number): void {
  cpu.setFlags(addOrSubtractWord(cpu, value, cpu.pairs[HL] - value - (cpu.f & CARRY)) | SUBTRACT);
}

export function decimalAdjust(cpu: Z80Core): void {
  const { f } = cpu;
  const a = cpu.registers[A];
  const carry = f & CARRY || a > 0x99 ? CARRY : 0;
  const correction = (carry ? 0x60 : 0) | (f & HALF || (a & 15) > 9 ? 0x06 : 0);
  const result = (f & SUBTRACT ? a - correction : a + correction) & 0xff;
  cpu.registers[A] = result;
  cpu.setFlags(LOGIC_FLAGS[result] | ((a ^ result) & HALF) | (f & SUBTRACT) | carry);
}

export function complement(cpu: Z80Core): void {
  cpu.registers[A] ^= 0xff;
  cpu.setFlags((cpu.f & (SIGN_ZERO_PARITY | CARRY)) | (cpu.registers[A] & XY) | HALF | SUBTRACT);
}

/** SCF and CCF. Bits 3 and 5 come from A, and also stay set unless the last instruction computed flags. */
export function setCarry(cpu: Z80Core, carryAndHalf: number): void {
  const lingering = cpu.previousEffects & SET_FLAGS ? 0 : cpu.f;
  cpu.setFlags((cpu.f & SIGN_ZERO_PARITY) | ((lingering | cpu.registers[A]) & XY) | carryAndHalf);
}
