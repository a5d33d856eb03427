/** Arithmetic and its flags. Operands and results lie at the top of 32 bits (see `Size`). */
import { type Core, Size } from './core.js';

export enum Operation {
  Add,
  Subtract,
  And,
  Or,
  Eor,
  AddExtended,
  SubtractExtended,
  AddDecimal,
  SubtractDecimal,
}

function flagSum(cpu: Core, target: number, source: number, sum: number): void {
  cpu.n = sum;
  cpu.v = (target ^ sum) & (source ^ sum);
  cpu.c = (target & source) | ((target | source) & ~sum);
}

function flagDifference(cpu: Core, target: number, source: number, difference: number): void {
  cpu.n = difference;
  cpu.v = (target ^ source) & (target ^ difference);
  cpu.c = (source & difference) | ((source | difference) & ~target);
}

export function compare(cpu: Core, target: number, source: number): number {
  const difference = (target - source) | 0;
  flagDifference(cpu, target, source, difference);
  cpu.nonZero = difference;
  return difference;
}

/** The five everyday operations. */
export function operate(cpu: Core, operation: Operation, target: number, source: number): number {
  let result: number;
  if (operation === Operation.Add) {
    result = (target + source) | 0;
    flagSum(cpu, target, source, result);
    cpu.nonZero = result;
    cpu.x = cpu.c;
  } else if (operation === Operation.Subtract) {
    result = compare(cpu, target, source);
    cpu.x = cpu.c;
  } else {
    if (operation === Operation.And) result = target & source;
    else result = operation === Operation.Or ? target | source : target ^ source;
    cpu.setLogicFlags(result);
  }
  return result;
}

/** The operations that take X in. They can only clear Z, so that it speaks for a whole number of many parts. */
export function operateExtended(cpu: Core, operation: Operation, size: Size, target: number, source: number): number {
  const carry = cpu.x >>> 31;
  let result: number;
  if (operation === Operation.AddExtended) {
    result = (target + source + (carry << size)) | 0;
    flagSum(cpu, target, source, result);
  } else if (operation === Operation.SubtractExtended) {
    result = (target - source - (carry << size)) | 0;
    flagDifference(cpu, target, source, result);
  } else {
    const decimal = operation === Operation.AddDecimal ? addDecimal : subtractDecimal;
    result = decimal(cpu, target >>> Size.Byte, source >>> Size.Byte, carry) << Size.Byte;
    cpu.n = result;
  }
  cpu.nonZero |= result;
  cpu.x = cpu.c;
  return result;
}

/** A binary sum, then a correction of 6 for each digit. V, officially undefined, is the correction's overflow. */
function addDecimal(cpu: Core, target: number, source: number, carry: number): number {
  const binary = target + source + carry;
  const lowCarries = (target & 15) + (source & 15) + carry > 9;
  const highCarries = binary > 0x99;
  const result = binary + (lowCarries ? 0x06 : 0) + (highCarries ? 0x60 : 0);
  cpu.c = highCarries ? -1 : 0;
  cpu.v = (~binary & result) << Size.Byte;
  return result;
}

function subtractDecimal(cpu: Core, target: number, source: number, borrow: number): number {
  const binary = target - source - borrow;
  const lowBorrows = (target & 15) - (source & 15) - borrow < 0;
  const result = binary - (lowBorrows ? 0x06 : 0) - (binary < 0 ? 0x60 : 0);
  cpu.c = result;
  cpu.v = (binary & ~result) << Size.Byte;
  return result;
}

/** Whether the condition in bits 11-8 of Bcc, DBcc and Scc holds. Each odd one denies the even one before it. */
export function holds(cpu: Core, condition: number): boolean {
  let denied: boolean;
  switch (condition >> 1) {
    case 0: // F
      denied = false;
      break;
    case 1: // LS
      denied = cpu.c < 0 || cpu.nonZero === 0;
      break;
    case 2: // CS
      denied = cpu.c < 0;
      break;
    case 3: // EQ
      denied = cpu.nonZero === 0;
      break;
    case 4: // VS
      denied = cpu.v < 0;
      break;
    case 5: // MI
      denied = cpu.n < 0;
      break;
    case 6: // LT
      denied = (cpu.n ^ cpu.v) < 0;
      break;
    default: // LE
      denied = (cpu.n ^ cpu.v) < 0 || cpu.nonZero === 0;
  }
  return condition & 1 ? denied : !denied;
}
