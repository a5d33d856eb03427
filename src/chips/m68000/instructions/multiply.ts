/** Multiplication and division. The microcode works a bit at a time, so the time depends on the operands. */
import { type Core, type Instruction, Size, Vector } from '../core.js';
import { addressField, readOperand, registerField } from '../operands.js';

function countOnes(word: number): number {
  let count = 0;
  for (let rest = word; rest !== 0; rest &= rest - 1) count++;
  return count;
}

/** MULU pays for each 1 in the source; MULS, by Booth's method, for each change from one bit to the next. */
export function multiply(opcode: number): Instruction {
  const signed = (opcode & 0x100) !== 0;
  const { mode, register } = addressField(opcode);
  const target = registerField(opcode);
  return (cpu) => {
    const source = readOperand(cpu, mode, register, Size.Word);
    const factor = cpu.registers[target] << Size.Word;
    const product = signed ? Math.imul(source >> 16, factor >> 16) : Math.imul(source >>> 16, factor >>> 16);
    cpu.registers[target] = product;
    cpu.setLogicFlags(product);
    cpu.prefetch();
    cpu.cycles += 34 + 2 * countOnes((signed ? source ^ (source << 1) : source) >>> 16);
  };
}

function finishDivision(cpu: Core, target: number, quotient: number, remainder: number): void {
  cpu.registers[target] = (remainder << 16) | (quotient & 0xffff);
  cpu.setLogicFlags(quotient << Size.Word);
}

/** The register keeps the dividend. */
function overflow(cpu: Core): void {
  cpu.setLogicFlags(-1);
  cpu.v = -1;
}

function divideByZero(cpu: Core, flagged: number): void {
  cpu.setLogicFlags(flagged);
  cpu.cycles += 8;
  cpu.exception(Vector.DivideByZero, cpu.prefetchAddress);
}

/** Fifteen steps of shift and subtract: 4 clocks if the shift carries, 6 if the divisor fits, 8 if it does not. */
function unsignedDivisionTime(dividend: number, divisor: number): number {
  const subtrahend = divisor << 16;
  let rest = dividend;
  let clocks = 12;
  for (let step = 0; step < 15; step++) {
    const carries = rest < 0;
    rest <<= 1;
    const fits = carries || rest >>> 16 >= divisor;
    if (fits) rest = (rest - subtrahend) | 0;
    clocks += carries ? 4 : fits ? 6 : 8;
  }
  return clocks;
}

export function divu(opcode: number): Instruction {
  const { mode, register } = addressField(opcode);
  const target = registerField(opcode);
  return (cpu) => {
    const divisor = readOperand(cpu, mode, register, Size.Word) >>> 16;
    const dividend = cpu.registers[target];
    if (divisor === 0) {
      divideByZero(cpu, dividend >> 16);
      return;
    }
    if (dividend >>> 16 >= divisor) {
      overflow(cpu);
      cpu.cycles += 6;
    } else {
      const quotient = ((dividend >>> 0) / divisor) | 0;
      finishDivision(cpu, target, quotient, (dividend - Math.imul(quotient, divisor)) | 0);
      cpu.cycles += unsignedDivisionTime(dividend, divisor);
    }
    cpu.prefetch();
  };
}

/** Divides the magnitudes and then mends the signs, so a quotient can prove too large early or late. */
export function divs(opcode: number): Instruction {
  const { mode, register } = addressField(opcode);
  const target = registerField(opcode);
  return (cpu) => {
    const divisor = readOperand(cpu, mode, register, Size.Word) >> 16;
    const dividend = cpu.registers[target];
    if (divisor === 0) {
      divideByZero(cpu, 0);
      return;
    }
    cpu.cycles += dividend < 0 ? 14 : 12;
    if (Math.abs(dividend) >>> 16 >= Math.abs(divisor)) {
      overflow(cpu);
    } else {
      const quotient = (dividend / divisor) | 0;
      const signs = divisor < 0 ? 2 : dividend < 0 ? 4 : 0;
      cpu.cycles += 104 + signs + 2 * (15 - countOnes(Math.abs(quotient) >> 1));
      if (quotient !== (quotient << 16) >> 16) overflow(cpu);
      else finishDivision(cpu, target, quotient, (dividend - Math.imul(quotient, divisor)) | 0);
    }
    cpu.prefetch();
  };
}
