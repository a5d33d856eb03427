/** Addition, subtraction, comparison and the logical operations. */
import { compare, Operation, operate, operateExtended } from '../alu.js';
import { A0, type Core, type Instruction, Size } from '../core.js';
import {
  addressField,
  isInMemory,
  locate,
  Mode,
  quickField,
  readImmediate,
  readOperand,
  registerField,
  sizeField,
  stride,
} from '../operands.js';

/** The adder is 16 bits wide. A long's second pass takes four clocks, two of which hide behind a read from memory. */
function secondPass(size: Size, source = Mode.DataRegister): number {
  if (size !== Size.Long) return 0;
  return isInMemory(source) ? 2 : 4;
}

function intoRegister(cpu: Core, operation: Operation, register: number, size: Size, source: number): void {
  cpu.setRegister(register, size, operate(cpu, operation, cpu.registers[register] << size, source));
  cpu.prefetch();
}

function intoMemory(cpu: Core, operation: Operation, address: number, size: Size, source: number): void {
  const result = operate(cpu, operation, cpu.read(address, size), source);
  cpu.prefetch();
  cpu.writeDownwards(address, size, result);
}

/** ADD, SUB, AND and OR as `<ea>,Dn`. */
export function toRegister(opcode: number, operation: Operation): Instruction {
  const size = sizeField(opcode);
  const { mode, register } = addressField(opcode);
  const target = registerField(opcode);
  const idle = secondPass(size, mode);
  if (mode <= Mode.AddressRegister) return betweenRegisters(operation, size, register, target);
  return (cpu) => {
    intoRegister(cpu, operation, target, size, readOperand(cpu, mode, register, size));
    cpu.cycles += idle;
  };
}

/** ADD, SUB, AND, OR and EOR as `Dn,<ea>`. */
export function fromRegister(opcode: number, operation: Operation): Instruction {
  const size = sizeField(opcode);
  const { mode, register } = addressField(opcode);
  const source = registerField(opcode);
  if (mode === Mode.DataRegister) return betweenRegisters(operation, size, source, register);
  return (cpu) => intoMemory(cpu, operation, locate(cpu, mode, register, size), size, cpu.registers[source] << size);
}

function betweenRegisters(operation: Operation, size: Size, source: number, target: number): Instruction {
  const idle = secondPass(size);
  return (cpu) => {
    intoRegister(cpu, operation, target, size, cpu.registers[source] << size);
    cpu.cycles += idle;
  };
}

/** ADDI, SUBI, ANDI, ORI and EORI. */
export function immediate(opcode: number, operation: Operation): Instruction {
  const size = sizeField(opcode);
  const { mode, register } = addressField(opcode);
  const idle = secondPass(size);
  if (mode === Mode.DataRegister) {
    return (cpu) => {
      intoRegister(cpu, operation, register, size, readImmediate(cpu, size));
      cpu.cycles += idle;
    };
  }
  return (cpu) => {
    const source = readImmediate(cpu, size);
    intoMemory(cpu, operation, locate(cpu, mode, register, size), size, source);
  };
}

/** ADDQ and SUBQ. */
export function quick(opcode: number, operation: Operation): Instruction {
  const size = sizeField(opcode);
  const { mode, register } = addressField(opcode);
  const source = quickField(opcode) << size;
  const idle = secondPass(size);
  if (mode === Mode.AddressRegister) {
    const change = operation === Operation.Add ? quickField(opcode) : -quickField(opcode);
    return (cpu) => {
      cpu.registers[register] += change;
      cpu.prefetch();
      cpu.cycles += 4;
    };
  }
  if (mode === Mode.DataRegister) {
    return (cpu) => {
      intoRegister(cpu, operation, register, size, source);
      cpu.cycles += idle;
    };
  }
  return (cpu) => intoMemory(cpu, operation, locate(cpu, mode, register, size), size, source);
}

/** ADDA and SUBA. */
export function toAddressRegister(opcode: number, operation: Operation): Instruction {
  const size = opcode & 0x100 ? Size.Long : Size.Word;
  const { mode, register } = addressField(opcode);
  const target = A0 + registerField(opcode);
  const idle = size === Size.Word ? 4 : secondPass(size, mode);
  return (cpu) => {
    const source = readOperand(cpu, mode, register, size) >> size;
    if (operation === Operation.Add) cpu.registers[target] += source;
    else cpu.registers[target] -= source;
    cpu.prefetch();
    cpu.cycles += idle;
  };
}

/** ADDX, SUBX, ABCD and SBCD. */
export function extended(opcode: number, operation: Operation): Instruction {
  const size = sizeField(opcode);
  const source = opcode & 7;
  const target = registerField(opcode);
  if (!(opcode & 8)) {
    const idle = operation >= Operation.AddDecimal ? 2 : secondPass(size);
    return (cpu) => {
      const registers = cpu.registers;
      const result = operateExtended(cpu, operation, size, registers[target] << size, registers[source] << size);
      cpu.setRegister(target, size, result);
      cpu.prefetch();
      cpu.cycles += idle;
    };
  }
  return (cpu) => {
    cpu.cycles += 2;
    const operand = readDownwards(cpu, A0 + source, size);
    const result = operateExtended(cpu, operation, size, readDownwards(cpu, A0 + target, size), operand);
    const address = cpu.registers[A0 + target];
    if (size === Size.Long) cpu.write16((address + 2) | 0, result);
    cpu.prefetch();
    cpu.write(address, size === Size.Long ? Size.Word : size, result);
  };
}

/** -(An), with a long's low word first. */
function readDownwards(cpu: Core, register: number, size: Size): number {
  const address = (cpu.registers[register] - stride(register, size)) | 0;
  const low = size === Size.Long ? cpu.read16((address + 2) | 0) : 0;
  cpu.registers[register] = address;
  return cpu.read(address, size === Size.Long ? Size.Word : size) | low;
}

export function cmp(opcode: number): Instruction {
  const size = sizeField(opcode);
  const { mode, register } = addressField(opcode);
  const target = registerField(opcode);
  const idle = size === Size.Long ? 2 : 0;
  return (cpu) => {
    const source = readOperand(cpu, mode, register, size);
    compare(cpu, cpu.registers[target] << size, source);
    cpu.prefetch();
    cpu.cycles += idle;
  };
}

export function cmpa(opcode: number): Instruction {
  const size = opcode & 0x100 ? Size.Long : Size.Word;
  const { mode, register } = addressField(opcode);
  const target = A0 + registerField(opcode);
  return (cpu) => {
    const source = readOperand(cpu, mode, register, size) >> size;
    compare(cpu, cpu.registers[target], source);
    cpu.prefetch();
    cpu.cycles += 2;
  };
}

export function cmpi(opcode: number): Instruction {
  const size = sizeField(opcode);
  const { mode, register } = addressField(opcode);
  const idle = size === Size.Long && mode === Mode.DataRegister ? 2 : 0;
  return (cpu) => {
    const source = readImmediate(cpu, size);
    compare(cpu, readOperand(cpu, mode, register, size), source);
    cpu.prefetch();
    cpu.cycles += idle;
  };
}

export function cmpm(opcode: number): Instruction {
  const size = sizeField(opcode);
  const first = A0 + (opcode & 7);
  const second = A0 + registerField(opcode);
  return (cpu) => {
    const source = readOperand(cpu, Mode.PostIncrement, first, size);
    compare(cpu, readOperand(cpu, Mode.PostIncrement, second, size), source);
    cpu.prefetch();
  };
}

export function tst(opcode: number): Instruction {
  const size = sizeField(opcode);
  const { mode, register } = addressField(opcode);
  return (cpu) => {
    cpu.setLogicFlags(readOperand(cpu, mode, register, size));
    cpu.prefetch();
  };
}
