/** Branches, jumps and returns. They use their last extension word where it lies in the queue, and fetch no other. */
import { holds } from '../alu.js';
import { type Core, type Instruction, Size } from '../core.js';
import { addressField, indexOffset, Mode } from '../operands.js';

/** The furthest that a branch may go back and still be looked at as an idle loop. */
const SHORT_LOOP = -32;

const queuedWord = (cpu: Core): number => (cpu.prefetched << 16) >> 16;

/** Bcc and BRA. */
export function branch(opcode: number): Instruction {
  const condition = (opcode >> 8) & 15;
  const short = (opcode << 24) >> 24;
  return (cpu) => {
    if (holds(cpu, condition)) {
      const displacement = short || queuedWord(cpu);
      if (displacement < 0 && displacement >= SHORT_LOOP) cpu.noteShortLoop();
      cpu.cycles += 2;
      cpu.beginJump((cpu.prefetchAddress + displacement) | 0);
    } else {
      cpu.cycles += 4;
      if (short === 0) cpu.nextWord();
    }
    cpu.prefetch();
  };
}

export function bsr(opcode: number): Instruction {
  const short = (opcode << 24) >> 24;
  return (cpu) => {
    const base = cpu.prefetchAddress;
    cpu.cycles += 2;
    cpu.push32(short ? base : (base + 2) | 0);
    cpu.jump((base + (short || queuedWord(cpu))) | 0);
  };
}

export function dbcc(opcode: number): Instruction {
  const condition = (opcode >> 8) & 15;
  const counter = opcode & 7;
  return (cpu) => {
    if (holds(cpu, condition)) {
      cpu.cycles += 4;
      cpu.nextWord();
    } else {
      const base = cpu.prefetchAddress;
      const count = cpu.registers[counter] & 0xffff;
      cpu.cycles += 2;
      // The target is fetched before the chip knows whether the count has run out.
      cpu.beginJump((base + queuedWord(cpu)) | 0);
      cpu.setRegister(counter, Size.Word, (count - 1) << Size.Word);
      if (count === 0) cpu.beginJump((base + 2) | 0);
    }
    cpu.prefetch();
  };
}

function jumpTarget(cpu: Core, mode: Mode, register: number): number {
  if (mode === Mode.Indirect) return cpu.registers[register];
  if (mode === Mode.AbsoluteLong) return (cpu.nextWord() << 16) | cpu.prefetched;
  const indexed = mode === Mode.Indexed || mode === Mode.PcIndexed;
  const offset = indexed ? indexOffset(cpu, cpu.prefetched) : queuedWord(cpu);
  cpu.cycles += indexed ? 6 : 2;
  if (mode === Mode.AbsoluteWord) return offset;
  return ((mode >= Mode.PcDisplaced ? cpu.prefetchAddress : cpu.registers[register]) + offset) | 0;
}

export function jmp(opcode: number): Instruction {
  const { mode, register } = addressField(opcode);
  return (cpu) => cpu.jump(jumpTarget(cpu, mode, register));
}

export function jsr(opcode: number): Instruction {
  const { mode, register } = addressField(opcode);
  const queuedBytes = mode === Mode.Indirect ? 0 : 2;
  return (cpu) => {
    const target = jumpTarget(cpu, mode, register);
    const returnAddress = (cpu.prefetchAddress + queuedBytes) | 0;
    cpu.beginJump(target);
    cpu.push32(returnAddress);
    cpu.prefetch();
  };
}

export const rts: Instruction = (cpu) => cpu.jump(cpu.pop32());

export const nop: Instruction = (cpu) => cpu.prefetch();
