/** The Z80's main opcode page, the CB page, and what the DD and FD prefixes make of both. */
import {
  accumulate,
  addWord,
  CARRY,
  complement,
  decimalAdjust,
  decrement,
  HALF,
  increment,
  PARITY,
  rotateAccumulator,
  SIGN,
  setCarry,
  shift,
  testBit,
  ZERO,
} from './alu.js';
import { A, B, BC, DE, HL, HOLDS_INTERRUPTS, type Z80Core } from './core.js';
import { executeExtended } from './extended.js';

/** The register field that means (HL). */
const MEMORY = 6;
const HALT = 0x76;

/** NZ and Z, NC and C, PO and PE, P and M. */
const CONDITION_FLAGS = Uint8Array.of(ZERO, CARRY, PARITY, SIGN);

function holds(cpu: Z80Core, opcode: number): boolean {
  return ((cpu.f & CONDITION_FLAGS[(opcode >> 4) & 3]) === 0) === ((opcode & 8) === 0);
}

export function execute(cpu: Z80Core, opcode: number): void {
  const { registers, pairs } = cpu;
  /** The register that bits 3-5 name. */
  const target = ((opcode >> 3) & 7) ^ 1;
  // biome-ignore format: an opcode table
  switch (opcode) {
    // 8-bit loads. LD r,r' is under `default`.
    case 0x06: case 0x0e: case 0x16: case 0x1e: case 0x26: case 0x2e: case 0x3e:
      registers[target] = cpu.fetchByte(); break;
    case 0x46: case 0x4e: case 0x56: case 0x5e: case 0x66: case 0x6e: case 0x7e:
      registers[target] = cpu.read(pairs[HL]); break;
    case 0x70: case 0x71: case 0x72: case 0x73: case 0x74: case 0x75: case 0x77:
      cpu.write(pairs[HL], registers[(opcode & 7) ^ 1]); break;
    case 0x36: cpu.write(pairs[HL], cpu.fetchByte()); break;
    case 0x0a: case 0x1a: loadAccumulator(cpu, pairs[opcode >> 4]); break;
    case 0x02: case 0x12: storeAccumulator(cpu, pairs[opcode >> 4]); break;
    case 0x3a: loadAccumulator(cpu, cpu.fetchWord()); break;
    case 0x32: storeAccumulator(cpu, cpu.fetchWord()); break;

    // 16-bit loads
    case 0x01: case 0x11: case 0x21: pairs[opcode >> 4] = cpu.fetchWord(); break;
    case 0x31: cpu.sp = cpu.fetchWord(); break;
    case 0x2a: pairs[HL] = cpu.readWord(cpu.fetchWord()); break;
    case 0x22: cpu.writeWord(cpu.fetchWord(), pairs[HL]); break;
    case 0xf9: cpu.sp = pairs[HL]; cpu.cycles += 2; break;
    case 0xc5: case 0xd5: case 0xe5: cpu.push(pairs[(opcode >> 4) & 3]); break;
    case 0xc1: case 0xd1: case 0xe1: pairs[(opcode >> 4) & 3] = cpu.pop(); break;
    case 0xf5: cpu.push(cpu.af); break;
    case 0xf1: cpu.af = cpu.pop(); break;

    // Exchanges
    case 0x08: { const af = cpu.af; cpu.af = cpu.shadowAf; cpu.shadowAf = af; break; }
    case 0xeb: { const de = pairs[DE]; pairs[DE] = pairs[HL]; pairs[HL] = de; break; }
    case 0xd9: exchangeShadowPairs(cpu); break;
    case 0xe3: exchangeStackTop(cpu); break;

    // 8-bit arithmetic. That on registers is under `default`.
    case 0xc6: case 0xce: case 0xd6: case 0xde: case 0xe6: case 0xee: case 0xf6: case 0xfe:
      accumulate(cpu, opcode, cpu.fetchByte()); break;
    case 0x86: case 0x8e: case 0x96: case 0x9e: case 0xa6: case 0xae: case 0xb6: case 0xbe:
      accumulate(cpu, opcode, cpu.read(pairs[HL])); break;
    case 0x04: case 0x0c: case 0x14: case 0x1c: case 0x24: case 0x2c: case 0x3c:
      registers[target] = increment(cpu, registers[target]); break;
    case 0x05: case 0x0d: case 0x15: case 0x1d: case 0x25: case 0x2d: case 0x3d:
      registers[target] = decrement(cpu, registers[target]); break;
    case 0x34: case 0x35: countInMemory(cpu, opcode, pairs[HL]); break;
    case 0x07: case 0x0f: case 0x17: case 0x1f: rotateAccumulator(cpu, opcode); break;
    case 0x27: decimalAdjust(cpu); break;
    case 0x2f: complement(cpu); break;
    case 0x37: setCarry(cpu, CARRY); break;
    case 0x3f: setCarry(cpu, cpu.f & CARRY ? HALF : CARRY); break;

    // 16-bit arithmetic
    case 0x09: case 0x19: case 0x29: addWord(cpu, pairs[opcode >> 4]); break;
    case 0x39: addWord(cpu, cpu.sp); break;
    case 0x03: case 0x13: case 0x23: pairs[opcode >> 4]++; cpu.cycles += 2; break;
    case 0x0b: case 0x1b: case 0x2b: pairs[opcode >> 4]--; cpu.cycles += 2; break;
    case 0x33: cpu.sp = (cpu.sp + 1) & 0xffff; cpu.cycles += 2; break;
    case 0x3b: cpu.sp = (cpu.sp - 1) & 0xffff; cpu.cycles += 2; break;

    // Jumps, calls and returns
    case 0x18: jumpRelative(cpu, true); break;
    case 0x20: case 0x28: case 0x30: case 0x38: jumpRelative(cpu, holds(cpu, opcode & 0x18)); break;
    case 0x10: cpu.cycles++; jumpRelative(cpu, --registers[B] !== 0); break;
    case 0xc3: cpu.jump(cpu.fetchWord()); break;
    case 0xc2: case 0xca: case 0xd2: case 0xda: case 0xe2: case 0xea: case 0xf2: case 0xfa:
      cpu.wz = cpu.fetchWord(); if (holds(cpu, opcode)) cpu.pc = cpu.wz; break;
    case 0xe9: cpu.pc = pairs[HL]; break;
    case 0xcd: cpu.call(cpu.fetchWord()); break;
    case 0xc4: case 0xcc: case 0xd4: case 0xdc: case 0xe4: case 0xec: case 0xf4: case 0xfc:
      cpu.wz = cpu.fetchWord(); if (holds(cpu, opcode)) cpu.call(cpu.wz); break;
    case 0xc7: case 0xcf: case 0xd7: case 0xdf: case 0xe7: case 0xef: case 0xf7: case 0xff:
      cpu.call(opcode & 0x38); break;
    case 0xc9: cpu.jump(cpu.pop()); break;
    case 0xc0: case 0xc8: case 0xd0: case 0xd8: case 0xe0: case 0xe8: case 0xf0: case 0xf8:
      cpu.cycles++; if (holds(cpu, opcode)) cpu.jump(cpu.pop()); break;

    // Ports and control
    case 0xdb: inputAccumulator(cpu); break;
    case 0xd3: outputAccumulator(cpu); break;
    case 0x00: break;
    case 0x76: cpu.halted = true; break;
    case 0xf3: cpu.iff1 = cpu.iff2 = false; break;
    case 0xfb: cpu.iff1 = cpu.iff2 = true; cpu.effects = HOLDS_INTERRUPTS; break;

    // Prefixes
    case 0xcb: executeBits(cpu); break;
    case 0xed: executeExtended(cpu); break;
    case 0xdd: cpu.ix = executeIndexed(cpu, cpu.ix); break;
    case 0xfd: cpu.iy = executeIndexed(cpu, cpu.iy); break;

    default:
      if (opcode < 0x80) registers[target] = registers[(opcode & 7) ^ 1];
      else accumulate(cpu, opcode, registers[(opcode & 7) ^ 1]);
  }
}

function loadAccumulator(cpu: Z80Core, address: number): void {
  cpu.registers[A] = cpu.read(address);
  cpu.wz = (address + 1) & 0xffff;
}

function storeAccumulator(cpu: Z80Core, address: number): void {
  const a = cpu.registers[A];
  cpu.write(address, a);
  cpu.wz = (a << 8) | ((address + 1) & 0xff);
}

function inputAccumulator(cpu: Z80Core): void {
  const port = (cpu.registers[A] << 8) | cpu.fetchByte();
  cpu.registers[A] = cpu.input(port);
  cpu.wz = (port + 1) & 0xffff;
}

function outputAccumulator(cpu: Z80Core): void {
  const a = cpu.registers[A];
  const port = cpu.fetchByte();
  cpu.output((a << 8) | port, a);
  cpu.wz = (a << 8) | ((port + 1) & 0xff);
}

function exchangeShadowPairs({ pairs, shadowPairs }: Z80Core): void {
  for (let pair = BC; pair <= HL; pair++) {
    const value = pairs[pair];
    pairs[pair] = shadowPairs[pair];
    shadowPairs[pair] = value;
  }
}

function exchangeStackTop(cpu: Z80Core): void {
  cpu.wz = cpu.pop();
  cpu.push(cpu.pairs[HL]);
  cpu.pairs[HL] = cpu.wz;
  cpu.cycles += 2;
}

/** INC and DEC. */
function countInMemory(cpu: Z80Core, opcode: number, address: number): void {
  const value = cpu.read(address);
  cpu.cycles++;
  cpu.write(address, opcode & 1 ? decrement(cpu, value) : increment(cpu, value));
}

function jumpRelative(cpu: Z80Core, taken: boolean): void {
  const displacement = cpu.fetchDisplacement();
  if (!taken) return;
  cpu.jump((cpu.pc + displacement) & 0xffff);
  cpu.cycles += 5;
}

const isBitTest = (opcode: number): boolean => opcode >> 6 === 1;
const bitMask = (opcode: number): number => 1 << ((opcode >> 3) & 7);

/** A shift, RES or SET. */
function changeBits(cpu: Z80Core, opcode: number, value: number): number {
  if (opcode < 0x40) return shift(cpu, opcode, value);
  return opcode < 0xc0 ? value & ~bitMask(opcode) : value | bitMask(opcode);
}

function executeBits(cpu: Z80Core): void {
  const opcode = cpu.fetchOpcode();
  if ((opcode & 7) === MEMORY) {
    executeBitsInMemory(cpu, opcode, cpu.pairs[HL]);
    return;
  }
  const register = (opcode & 7) ^ 1;
  const value = cpu.registers[register];
  if (isBitTest(opcode)) testBit(cpu, bitMask(opcode), value, value);
  else cpu.registers[register] = changeBits(cpu, opcode, value);
}

function executeBitsInMemory(cpu: Z80Core, opcode: number, address: number): void {
  const value = cpu.read(address);
  cpu.cycles++;
  if (isBitTest(opcode)) {
    testBit(cpu, bitMask(opcode), value, cpu.wz >> 8);
    return;
  }
  const result = changeBits(cpu, opcode, value);
  cpu.write(address, result);
  // Behind an index prefix every opcode works on memory, and the register that it names gets a copy.
  if ((opcode & 7) !== MEMORY) cpu.registers[(opcode & 7) ^ 1] = result;
}

/** The main-page opcodes with an (HL) operand, and the CB page. */
const TAKES_DISPLACEMENT = Uint8Array.from({ length: 256 }, (_, opcode) => {
  const reads = opcode >= 0x40 && opcode < 0xc0 && (opcode & 7) === MEMORY;
  const writes = (opcode & 0xf8) === 0x70 || (opcode >= 0x34 && opcode <= 0x36);
  return Number(opcode !== HALT && (reads || writes || opcode === 0xcb));
});

/** Runs the next opcode with `index` standing in for HL, and returns the index register's new value. */
function executeIndexed(cpu: Z80Core, index: number): number {
  const opcode = cpu.fetchOpcode();
  if (TAKES_DISPLACEMENT[opcode]) {
    cpu.wz = (index + cpu.fetchDisplacement()) & 0xffff;
    executeDisplaced(cpu, opcode, cpu.wz);
    return index;
  }
  if (opcode === 0xdd || opcode === 0xfd) {
    // Only the last prefix counts. Give the fetch back, so that an endless row of them still yields.
    cpu.pc = (cpu.pc - 1) & 0xffff;
    cpu.pass(-4, -1);
    cpu.effects = HOLDS_INTERRUPTS;
    return index;
  }
  if (opcode === 0xeb || opcode === 0xd9 || opcode === 0xed) {
    // EX DE,HL, EXX and the ED page ignore the prefix.
    execute(cpu, opcode);
    return index;
  }
  const hl = cpu.pairs[HL];
  cpu.pairs[HL] = index;
  execute(cpu, opcode);
  const result = cpu.pairs[HL];
  cpu.pairs[HL] = hl;
  return result;
}

/** With (IX+d) or (IY+d) as one operand, H and L as the other are themselves. Adding d takes five T-states. */
function executeDisplaced(cpu: Z80Core, opcode: number, address: number): void {
  if (opcode === 0xcb || opcode === 0x36) {
    // One more byte is fetched during the addition.
    const operand = cpu.fetchByte();
    cpu.cycles += 2;
    if (opcode === 0xcb) executeBitsInMemory(cpu, operand, address);
    else cpu.write(address, operand);
    return;
  }
  cpu.cycles += 5;
  if (opcode < 0x40) countInMemory(cpu, opcode, address);
  else if (opcode >= 0x80) accumulate(cpu, opcode, cpu.read(address));
  else if ((opcode & 7) === MEMORY) cpu.registers[((opcode >> 3) & 7) ^ 1] = cpu.read(address);
  else cpu.write(address, cpu.registers[(opcode & 7) ^ 1]);
}
