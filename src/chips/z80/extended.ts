/** The ED page: block transfers, port access through C, 16-bit arithmetic and interrupt control. */
import {
  addWordWithCarry,
  CARRY,
  HALF,
  LOGIC_FLAGS,
  PARITY,
  SIGN,
  SUBTRACT,
  subtract,
  subtractWordWithCarry,
  XY,
  ZERO,
} from './alu.js';
import { A, B, BC, C, COPIED_IFF2, DE, HL, L, SET_R, type Z80Core } from './core.js';

const SP = 3;
/** The register field that elsewhere means (HL). Here IN discards its byte, and OUT sends zero. */
const NO_REGISTER = 6;
const INTERRUPT_MODES = [0, 0, 1, 2];

export function executeExtended(cpu: Z80Core): void {
  const opcode = cpu.fetchOpcode();
  if ((opcode & 0xe4) === 0xa0) executeBlock(cpu, opcode);
  else if ((opcode & 0xc0) === 0x40) executeRegular(cpu, opcode);
  // The rest of the page does nothing.
}

function executeRegular(cpu: Z80Core, opcode: number): void {
  const { registers, pairs } = cpu;
  const field = (opcode >> 3) & 7;
  const pair = field >> 1;
  const word = pair === SP ? cpu.sp : pairs[pair];
  switch (opcode & 7) {
    case 0: {
      cpu.wz = (pairs[BC] + 1) & 0xffff;
      const value = cpu.input(pairs[BC]);
      if (field !== NO_REGISTER) registers[field ^ 1] = value;
      cpu.setFlags(LOGIC_FLAGS[value] | (cpu.f & CARRY));
      break;
    }
    case 1:
      cpu.wz = (pairs[BC] + 1) & 0xffff;
      cpu.output(pairs[BC], field === NO_REGISTER ? 0 : registers[field ^ 1]);
      break;
    case 2:
      if (field & 1) addWordWithCarry(cpu, word);
      else subtractWordWithCarry(cpu, word);
      break;
    case 3:
      if (!(field & 1)) cpu.writeWord(cpu.fetchWord(), word);
      else if (pair === SP) cpu.sp = cpu.readWord(cpu.fetchWord());
      else pairs[pair] = cpu.readWord(cpu.fetchWord());
      break;
    case 4: {
      // NEG
      const value = registers[A];
      registers[A] = 0;
      subtract(cpu, value, 0);
      break;
    }
    case 5:
      // RETN and RETI
      cpu.iff1 = cpu.iff2;
      cpu.jump(cpu.pop());
      break;
    case 6:
      cpu.interruptMode = INTERRUPT_MODES[field & 3];
      break;
    default:
      executeSpecial(cpu, field);
  }
}

function executeSpecial(cpu: Z80Core, field: number): void {
  const a = cpu.registers[A];
  // biome-ignore format: one instruction a line
  switch (field) {
    case 0: cpu.cycles++; cpu.i = a; break;
    case 1: cpu.cycles++; cpu.r = a; cpu.effects = SET_R; break;
    case 2: loadFromSpecial(cpu, cpu.i); break;
    case 3: loadFromSpecial(cpu, cpu.r); break;
    case 4: rotateDigits(cpu, false); break;
    case 5: rotateDigits(cpu, true); break;
  }
}

function loadFromSpecial(cpu: Z80Core, value: number): void {
  cpu.cycles++;
  cpu.registers[A] = value;
  cpu.setFlags((LOGIC_FLAGS[value] & ~PARITY) | (cpu.iff2 ? PARITY : 0) | (cpu.f & CARRY));
  cpu.effects |= COPIED_IFF2;
}

/** RLD and RRD. */
function rotateDigits(cpu: Z80Core, left: boolean): void {
  const address = cpu.pairs[HL];
  const a = cpu.registers[A];
  const value = cpu.read(address);
  cpu.cycles += 4;
  cpu.write(address, (left ? (value << 4) | (a & 15) : (a << 4) | (value >> 4)) & 0xff);
  cpu.registers[A] = (a & 0xf0) | (left ? value >> 4 : value & 15);
  cpu.setFlags(LOGIC_FLAGS[cpu.registers[A]] | (cpu.f & CARRY));
  cpu.wz = (address + 1) & 0xffff;
}

/** Bit 3 of the opcode turns the direction; bit 4 repeats, by stepping back to run the instruction again. */
function executeBlock(cpu: Z80Core, opcode: number): void {
  const step = opcode & 0x08 ? -1 : 1;
  const address = cpu.pairs[HL];
  cpu.pairs[HL] = address + step;
  let unfinished: boolean;
  // biome-ignore format: one instruction a line
  switch (opcode & 3) {
    case 0: unfinished = blockLoad(cpu, address, step); break;
    case 1: unfinished = blockCompare(cpu, address, step); break;
    case 2: unfinished = blockInput(cpu, address, step); break;
    default: unfinished = blockOutput(cpu, address, step);
  }
  if (!(unfinished && opcode & 0x10)) return;
  cpu.cycles += 5;
  cpu.pc = (cpu.pc - 2) & 0xffff;
  cpu.wz = (cpu.pc + 1) & 0xffff;
  cpu.f = (cpu.f & ~XY) | ((cpu.pc >> 8) & XY);
  if (opcode & 2) disturbPortFlags(cpu);
}

/** After a block load or compare, flag bits 3 and 5 are bits 3 and 1 of an internal sum. */
function blockFlags(cpu: Z80Core, sum: number): number {
  cpu.pairs[BC]--;
  return (sum & 0x08) | ((sum << 4) & 0x20) | (cpu.pairs[BC] ? PARITY : 0) | (cpu.f & CARRY);
}

function blockLoad(cpu: Z80Core, address: number, step: number): boolean {
  const value = cpu.read(address);
  cpu.write(cpu.pairs[DE], value);
  cpu.pairs[DE] += step;
  cpu.cycles += 2;
  cpu.setFlags(blockFlags(cpu, value + cpu.registers[A]) | (cpu.f & (SIGN | ZERO)));
  return cpu.pairs[BC] !== 0;
}

function blockCompare(cpu: Z80Core, address: number, step: number): boolean {
  const a = cpu.registers[A];
  const value = cpu.read(address);
  const difference = (a - value) & 0xff;
  const half = (a ^ value ^ difference) & HALF;
  cpu.cycles += 5;
  cpu.wz = (cpu.wz + step) & 0xffff;
  cpu.setFlags(blockFlags(cpu, difference - (half >> 4)) | (LOGIC_FLAGS[difference] & (SIGN | ZERO)) | half | SUBTRACT);
  return cpu.pairs[BC] !== 0 && difference !== 0;
}

function blockInput(cpu: Z80Core, address: number, step: number): boolean {
  cpu.cycles++;
  cpu.wz = (cpu.pairs[BC] + step) & 0xffff;
  const value = cpu.input(cpu.pairs[BC]);
  cpu.registers[B]--;
  cpu.write(address, value);
  return setPortFlags(cpu, value, (cpu.registers[C] + step) & 0xff);
}

function blockOutput(cpu: Z80Core, address: number, step: number): boolean {
  cpu.cycles++;
  const value = cpu.read(address);
  cpu.registers[B]--;
  cpu.output(cpu.pairs[BC], value);
  cpu.wz = (cpu.pairs[BC] + step) & 0xffff;
  return setPortFlags(cpu, value, cpu.registers[L]);
}

function setPortFlags(cpu: Z80Core, value: number, addend: number): boolean {
  const b = cpu.registers[B];
  const sum = value + addend;
  const parity = LOGIC_FLAGS[(sum & 7) ^ b] & PARITY;
  cpu.setFlags((LOGIC_FLAGS[b] & ~PARITY) | parity | (sum > 0xff ? HALF | CARRY : 0) | ((value >> 6) & SUBTRACT));
  return b !== 0;
}

/** While a port block repeats, the ALU works on B once more. Only an interrupt handler can see the result. */
function disturbPortFlags(cpu: Z80Core): void {
  const b = cpu.registers[B];
  const adjusted = cpu.f & CARRY ? b + (cpu.f & SUBTRACT ? -1 : 1) : b;
  cpu.f = ((cpu.f & ~HALF) | ((b ^ adjusted) & HALF)) ^ (~LOGIC_FLAGS[adjusted & 7] & PARITY);
}
