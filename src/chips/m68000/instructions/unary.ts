/** Instructions that replace one operand. All of them read it first, even those that have no use for it. */
import { holds, Operation, operate, operateExtended } from '../alu.js';
import { type Core, type Instruction, Size } from '../core.js';
import { addressField, locate, Mode, sizeField } from '../operands.js';

type Change = (cpu: Core, operand: number, size: Size) => number;

/** `registerIdle`: the clocks that it takes beyond the prefetch when the operand is a register. */
export function modify(opcode: number, size: Size, registerIdle: number, change: Change): Instruction {
  const { mode, register } = addressField(opcode);
  if (mode === Mode.DataRegister) {
    return (cpu) => {
      cpu.setRegister(register, size, change(cpu, cpu.registers[register] << size, size));
      cpu.prefetch();
      cpu.cycles += registerIdle;
    };
  }
  return (cpu) => {
    const address = locate(cpu, mode, register, size);
    const result = change(cpu, cpu.read(address, size), size);
    cpu.prefetch();
    cpu.writeDownwards(address, size, result);
  };
}

function sized(opcode: number, change: Change): Instruction {
  const size = sizeField(opcode);
  return modify(opcode, size, size === Size.Long ? 2 : 0, change);
}

export const clr = (opcode: number): Instruction => sized(opcode, (cpu) => operate(cpu, Operation.And, 0, 0));

export const not = (opcode: number): Instruction =>
  sized(opcode, (cpu, operand, size) => operate(cpu, Operation.Eor, operand, -1 << size));

export const neg = (opcode: number): Instruction =>
  sized(opcode, (cpu, operand) => operate(cpu, Operation.Subtract, 0, operand));

export const negx = (opcode: number): Instruction =>
  sized(opcode, (cpu, operand, size) => operateExtended(cpu, Operation.SubtractExtended, size, 0, operand));

export const nbcd = (opcode: number): Instruction =>
  modify(opcode, Size.Byte, 2, (cpu, operand, size) =>
    operateExtended(cpu, Operation.SubtractDecimal, size, 0, operand),
  );

export function scc(opcode: number): Instruction {
  const condition = (opcode >> 8) & 15;
  const set = modify(opcode, Size.Byte, 2, () => -1);
  const clear = modify(opcode, Size.Byte, 0, () => 0);
  return (cpu) => (holds(cpu, condition) ? set(cpu) : clear(cpu));
}

export function tas(opcode: number): Instruction {
  const { mode, register } = addressField(opcode);
  return (cpu) => {
    if (mode === Mode.DataRegister) {
      cpu.setLogicFlags(cpu.registers[register] << Size.Byte);
      cpu.registers[register] |= 0x80;
    } else {
      const address = locate(cpu, mode, register, Size.Byte);
      const value = cpu.read8(address);
      cpu.setLogicFlags(value << Size.Byte);
      cpu.cycles += 2;
      if (cpu.bus.dropsTasWrite) cpu.cycles += 4;
      else cpu.write8(address, value | 0x80);
    }
    cpu.prefetch();
  };
}
