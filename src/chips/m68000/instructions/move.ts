/** Instructions that move data. */
import { A0, type Core, type Instruction, Size, SP } from '../core.js';
import {
  addressField,
  destinationField,
  isInMemory,
  locate,
  Mode,
  readImmediate,
  readOperand,
  registerField,
  stride,
} from '../operands.js';

const moveSize = (opcode: number): Size => [Size.Byte, Size.Long, Size.Word][(opcode >> 12) - 1];

export function move(opcode: number): Instruction {
  const size = moveSize(opcode);
  const { mode: from, register: source } = addressField(opcode);
  const { mode: to, register: target } = destinationField(opcode);

  // The commonest pairs of modes have a function each, which lets the engine compile each for its own path.
  if (to === Mode.DataRegister) {
    if (from <= Mode.AddressRegister) return (cpu) => load(cpu, target, size, cpu.registers[source] << size);
    if (from === Mode.Immediate) return (cpu) => load(cpu, target, size, readImmediate(cpu, size));
    return (cpu) => load(cpu, target, size, cpu.read(locate(cpu, from, source, size), size));
  }
  if (to === Mode.Indirect || to === Mode.PostIncrement) {
    const step = to === Mode.PostIncrement ? stride(target, size) : 0;
    return (cpu) => {
      const operand = readOperand(cpu, from, source, size);
      cpu.setLogicFlags(operand);
      cpu.write(cpu.registers[target], size, operand);
      cpu.registers[target] += step;
      cpu.prefetch();
    };
  }
  if (to === Mode.PreDecrement) {
    const step = stride(target, size);
    return (cpu) => {
      const operand = readOperand(cpu, from, source, size);
      cpu.setLogicFlags(operand);
      cpu.prefetch();
      cpu.registers[target] -= step;
      cpu.writeDownwards(cpu.registers[target], size, operand);
    };
  }
  if (to === Mode.AbsoluteLong && isInMemory(from)) {
    // The write comes as soon as the address's low word is in the queue.
    return (cpu) => {
      const operand = readOperand(cpu, from, source, size);
      cpu.setLogicFlags(operand);
      cpu.write((cpu.nextWord() << 16) | cpu.prefetched, size, operand);
      cpu.nextWord();
      cpu.prefetch();
    };
  }
  return (cpu) => {
    const operand = readOperand(cpu, from, source, size);
    cpu.setLogicFlags(operand);
    cpu.write(locate(cpu, to, target, size), size, operand);
    cpu.prefetch();
  };
}

function load(cpu: Core, register: number, size: Size, operand: number): void {
  cpu.setRegister(register, size, operand);
  cpu.setLogicFlags(operand);
  cpu.prefetch();
}

export function movea(opcode: number): Instruction {
  const size = moveSize(opcode);
  const { mode, register } = addressField(opcode);
  const target = A0 + registerField(opcode);
  return (cpu) => {
    cpu.registers[target] = readOperand(cpu, mode, register, size) >> size;
    cpu.prefetch();
  };
}

export function moveq(opcode: number): Instruction {
  const target = registerField(opcode);
  const value = (opcode << 24) >> 24;
  return (cpu) => load(cpu, target, Size.Long, value);
}

const lowestBit = (mask: number): number => 31 - Math.clz32(mask & -mask);

export function movemToMemory(opcode: number): Instruction {
  const size = opcode & 0x40 ? Size.Long : Size.Word;
  const step = size === Size.Long ? 4 : 2;
  const { mode, register } = addressField(opcode);
  if (mode === Mode.PreDecrement) {
    // Here the mask runs from A7 down to D0.
    return (cpu) => {
      const registers = cpu.registers;
      let address = registers[register];
      for (let mask = cpu.nextWord() & 0xffff; mask !== 0; mask &= mask - 1) {
        address = (address - step) | 0;
        cpu.writeDownwards(address, size, registers[SP - lowestBit(mask)] << size);
      }
      registers[register] = address;
      cpu.prefetch();
    };
  }
  return (cpu) => {
    let mask = cpu.nextWord() & 0xffff;
    for (let address = locate(cpu, mode, register, size); mask !== 0; mask &= mask - 1) {
      cpu.write(address, size, cpu.registers[lowestBit(mask)] << size);
      address = (address + step) | 0;
    }
    cpu.prefetch();
  };
}

export function movemToRegisters(opcode: number): Instruction {
  const size = opcode & 0x40 ? Size.Long : Size.Word;
  const step = size === Size.Long ? 4 : 2;
  const { mode, register } = addressField(opcode);
  return (cpu) => {
    const registers = cpu.registers;
    let mask = cpu.nextWord() & 0xffff;
    let address = mode === Mode.PostIncrement ? registers[register] : locate(cpu, mode, register, size);
    for (; mask !== 0; mask &= mask - 1) {
      registers[lowestBit(mask)] = cpu.read(address, size) >> size;
      address = (address + step) | 0;
    }
    cpu.read16(address); // The chip reads one word too many.
    if (mode === Mode.PostIncrement) registers[register] = address;
    cpu.prefetch();
  };
}

/** To or from every other byte, for 8-bit peripherals. */
export function movep(opcode: number): Instruction {
  const size = opcode & 0x40 ? Size.Long : Size.Word;
  const toMemory = (opcode & 0x80) !== 0;
  const data = registerField(opcode);
  const base = A0 + (opcode & 7);
  return (cpu) => {
    let address = locate(cpu, Mode.Displaced, base, size);
    let operand = toMemory ? cpu.registers[data] << size : 0;
    for (let shift = 24; shift >= size; shift -= 8) {
      if (toMemory) cpu.write8(address, operand >> shift);
      else operand |= cpu.read8(address) << shift;
      address = (address + 2) | 0;
    }
    cpu.setRegister(data, size, operand);
    cpu.prefetch();
  };
}

const indexingDelay = (mode: Mode): number => (mode === Mode.Indexed || mode === Mode.PcIndexed ? 2 : 0);

export function lea(opcode: number): Instruction {
  const { mode, register } = addressField(opcode);
  const target = A0 + registerField(opcode);
  const idle = indexingDelay(mode);
  return (cpu) => {
    cpu.registers[target] = locate(cpu, mode, register, Size.Long);
    cpu.cycles += idle;
    cpu.prefetch();
  };
}

export function pea(opcode: number): Instruction {
  const { mode, register } = addressField(opcode);
  const idle = indexingDelay(mode);
  const pushesFirst = mode === Mode.AbsoluteWord || mode === Mode.AbsoluteLong;
  return (cpu) => {
    const address = locate(cpu, mode, register, Size.Long);
    cpu.cycles += idle;
    if (pushesFirst) cpu.push32(address);
    cpu.prefetch();
    if (!pushesFirst) cpu.push32(address);
  };
}

export function link(opcode: number): Instruction {
  const frame = A0 + (opcode & 7);
  return (cpu) => {
    const registers = cpu.registers;
    const displacement = cpu.nextWord();
    cpu.push32(registers[frame]);
    registers[frame] = registers[SP];
    registers[SP] += displacement;
    cpu.prefetch();
  };
}

export function unlk(opcode: number): Instruction {
  const frame = A0 + (opcode & 7);
  return (cpu) => {
    const registers = cpu.registers;
    const outer = cpu.read32(registers[frame]);
    registers[SP] = registers[frame] + 4;
    registers[frame] = outer;
    cpu.prefetch();
  };
}

export function exg(opcode: number): Instruction {
  const first = registerField(opcode) + ((opcode & 0x48) === 0x48 ? A0 : 0);
  const second = opcode & 15;
  return (cpu) => {
    const registers = cpu.registers;
    const held = registers[first];
    registers[first] = registers[second];
    registers[second] = held;
    cpu.prefetch();
    cpu.cycles += 2;
  };
}

export function swap(opcode: number): Instruction {
  const register = opcode & 7;
  return (cpu) => {
    const value = cpu.registers[register];
    load(cpu, register, Size.Long, (value << 16) | (value >>> 16));
  };
}

export function ext(opcode: number): Instruction {
  const register = opcode & 7;
  const [from, to] = opcode & 0x40 ? [Size.Word, Size.Long] : [Size.Byte, Size.Word];
  return (cpu) => load(cpu, register, to, (cpu.registers[register] << from) >> (from - to));
}
