/** BTST, BCHG, BCLR and BSET: on any bit of a register, or of a byte in memory. */
import { type Core, type Instruction, Size } from '../core.js';
import { addressField, locate, Mode, readOperand, registerField } from '../operands.js';

/** Bits 7-6 of the opcode. */
enum Action {
  Test,
  Change,
  Clear,
  Set,
}

/** The bit's number is in a data register if bit 8 of the opcode is set, and otherwise follows the opcode. */
const bitNumber = (cpu: Core, opcode: number): number =>
  opcode & 0x100 ? cpu.registers[registerField(opcode)] : cpu.nextWord();

export function btst(opcode: number): Instruction {
  const { mode, register } = addressField(opcode);
  const size = mode === Mode.DataRegister ? Size.Long : Size.Byte;
  const idle = mode === Mode.DataRegister || mode === Mode.Immediate ? 2 : 0;
  return (cpu) => {
    const bit = bitNumber(cpu, opcode) & (31 - size);
    cpu.nonZero = (readOperand(cpu, mode, register, size) >> (size + bit)) & 1;
    cpu.prefetch();
    cpu.cycles += idle;
  };
}

function alter(cpu: Core, action: Action, value: number, mask: number): number {
  cpu.nonZero = value & mask;
  if (action === Action.Change) return value ^ mask;
  return action === Action.Clear ? value & ~mask : value | mask;
}

export function alterBit(opcode: number): Instruction {
  const action: Action = (opcode >> 6) & 3;
  const { mode, register } = addressField(opcode);
  if (mode === Mode.DataRegister) {
    const idle = action === Action.Clear ? 4 : 2;
    return (cpu) => {
      const bit = bitNumber(cpu, opcode) & 31;
      cpu.registers[register] = alter(cpu, action, cpu.registers[register], 1 << bit);
      cpu.prefetch();
      cpu.cycles += bit < 16 ? idle : idle + 2;
    };
  }
  return (cpu) => {
    const bit = bitNumber(cpu, opcode) & 7;
    const address = locate(cpu, mode, register, Size.Byte);
    const result = alter(cpu, action, cpu.read8(address), 1 << bit);
    cpu.prefetch();
    cpu.write8(address, result);
  };
}
