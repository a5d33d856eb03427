/** The fields of an opcode, and the twelve addressing modes. */
import { A0, type Core, Size, SP } from './core.js';

/** In the order of their encoding. */
export enum Mode {
  DataRegister,
  AddressRegister,
  Indirect,
  PostIncrement,
  PreDecrement,
  Displaced,
  Indexed,
  AbsoluteWord,
  AbsoluteLong,
  PcDisplaced,
  PcIndexed,
  Immediate,
}

export interface EffectiveAddress {
  readonly mode: Mode;
  /** An index into `registers`. */
  readonly register: number;
}

function effectiveAddress(mode: number, register: number): EffectiveAddress {
  return { mode: mode === 7 ? mode + register : mode, register: mode === Mode.DataRegister ? register : A0 + register };
}

/** Bits 5-0. The encodings that no mode has give values past `Mode.Immediate`. */
export const addressField = (opcode: number): EffectiveAddress => effectiveAddress((opcode >> 3) & 7, opcode & 7);

/** Bits 11-6 of MOVE. */
export const destinationField = (opcode: number): EffectiveAddress =>
  effectiveAddress((opcode >> 6) & 7, registerField(opcode));

/** Bits 11-9. */
export const registerField = (opcode: number): number => (opcode >> 9) & 7;

/** Bits 11-9 as a number from 1 to 8. */
export const quickField = (opcode: number): number => registerField(opcode) || 8;

/** Bits 7-6. */
export const sizeField = (opcode: number): Size => [Size.Byte, Size.Word, Size.Long][(opcode >> 6) & 3];

export const isInMemory = (mode: Mode): boolean => mode > Mode.AddressRegister && mode !== Mode.Immediate;

/** How far (An)+ and -(An) move. The stack pointer stays even. */
export function stride(register: number, size: Size): number {
  return size === Size.Byte && register === SP ? 2 : 4 - (size >> 3);
}

/** What a brief extension word adds: an index register, whole or its low word, and a byte. */
export function indexOffset(cpu: Core, extension: number): number {
  const index = cpu.registers[(extension >> 12) & 15];
  return ((extension & 0x800 ? index : (index << 16) >> 16) + ((extension << 24) >> 24)) | 0;
}

/** Works out where a memory operand lies, with all that this fetches, changes and costs. */
export function locate(cpu: Core, mode: Mode, register: number, size: Size): number {
  const registers = cpu.registers;
  const base = registers[register];
  switch (mode) {
    case Mode.Indirect:
      return base;
    case Mode.PostIncrement:
      registers[register] = base + stride(register, size);
      return base;
    case Mode.PreDecrement:
      cpu.cycles += 2;
      registers[register] = base - stride(register, size);
      return registers[register];
    default:
      return locateByExtension(cpu, mode, base);
  }
}

function locateByExtension(cpu: Core, mode: Mode, base: number): number {
  const here = cpu.prefetchAddress;
  if (mode === Mode.Indexed || mode === Mode.PcIndexed) cpu.cycles += 2;
  const extension = cpu.nextWord();
  switch (mode) {
    case Mode.Displaced:
      return (base + extension) | 0;
    case Mode.Indexed:
      return (base + indexOffset(cpu, extension)) | 0;
    case Mode.AbsoluteWord:
      return extension;
    case Mode.AbsoluteLong:
      return (extension << 16) | (cpu.nextWord() & 0xffff);
    case Mode.PcDisplaced:
      return (here + extension) | 0;
    default:
      return (here + indexOffset(cpu, extension)) | 0;
  }
}

export function readImmediate(cpu: Core, size: Size): number {
  const first = cpu.nextWord();
  return size === Size.Long ? (first << 16) | (cpu.nextWord() & 0xffff) : first << size;
}

export function readOperand(cpu: Core, mode: Mode, register: number, size: Size): number {
  if (mode <= Mode.AddressRegister) return cpu.registers[register] << size;
  if (mode === Mode.Immediate) return readImmediate(cpu, size);
  return cpu.read(locate(cpu, mode, register, size), size);
}
