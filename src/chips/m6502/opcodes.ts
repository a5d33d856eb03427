/** The NMOS 6502's opcode matrix, undocumented opcodes included. */

/** Grouped by what an operation does on the bus; the core tells the groups apart by their first members. */
// biome-ignore format: a row for each family
export enum Op {
  // Read an operand.
  LDA, LDX, LDY, AND, ORA, EOR, ADC, SBC, CMP, CPX, CPY, BIT, NOP,
  LAX, LAS, LXA, ANC, ALR, ARR, ANE, SBX,
  // Read a byte that they ignore, and work on the registers.
  TAX, TAY, TXA, TYA, TSX, TXS, INX, INY, DEX, DEY, CLC, SEC, CLI, SEI, CLD, SED, CLV,
  // Read, write the same byte back, then write the result.
  ASL, LSR, ROL, ROR, INC, DEC,
  SLO, SRE, RLA, RRA, ISC, DCP,
  // Each with a sequence of its own.
  STA, STX, STY, SAX, SHA, SHX, SHY, TAS,
  PHA, PHP, PLA, PLP, JMP, JSR, RTS, RTI, BRK, JAM,
  BPL, BMI, BVC, BVS, BCC, BCS, BNE, BEQ,
}

export enum Mode {
  Implied,
  /** Also the modes whose first byte the operation fetches for itself: branches, JSR and BRK. */
  Immediate,
  ZeroPage,
  ZeroPageX,
  ZeroPageY,
  Absolute,
  AbsoluteX,
  AbsoluteY,
  Indirect,
  IndirectX,
  IndirectY,
}

const NOTATION: Readonly<Record<string, Mode>> = {
  '': Mode.Implied,
  '#': Mode.Immediate,
  z: Mode.ZeroPage,
  zx: Mode.ZeroPageX,
  zy: Mode.ZeroPageY,
  a: Mode.Absolute,
  ax: Mode.AbsoluteX,
  ay: Mode.AbsoluteY,
  i: Mode.Indirect,
  ix: Mode.IndirectX,
  iy: Mode.IndirectY,
};

const MATRIX = `
  BRK.# ORA.ix JAM   SLO.ix NOP.z  ORA.z  ASL.z  SLO.z  PHP ORA.#  ASL ANC.#  NOP.a  ORA.a  ASL.a  SLO.a
  BPL.# ORA.iy JAM   SLO.iy NOP.zx ORA.zx ASL.zx SLO.zx CLC ORA.ay NOP SLO.ay NOP.ax ORA.ax ASL.ax SLO.ax
  JSR.# AND.ix JAM   RLA.ix BIT.z  AND.z  ROL.z  RLA.z  PLP AND.#  ROL ANC.#  BIT.a  AND.a  ROL.a  RLA.a
  BMI.# AND.iy JAM   RLA.iy NOP.zx AND.zx ROL.zx RLA.zx SEC AND.ay NOP RLA.ay NOP.ax AND.ax ROL.ax RLA.ax
  RTI   EOR.ix JAM   SRE.ix NOP.z  EOR.z  LSR.z  SRE.z  PHA EOR.#  LSR ALR.#  JMP.a  EOR.a  LSR.a  SRE.a
  BVC.# EOR.iy JAM   SRE.iy NOP.zx EOR.zx LSR.zx SRE.zx CLI EOR.ay NOP SRE.ay NOP.ax EOR.ax LSR.ax SRE.ax
  RTS   ADC.ix JAM   RRA.ix NOP.z  ADC.z  ROR.z  RRA.z  PLA ADC.#  ROR ARR.#  JMP.i  ADC.a  ROR.a  RRA.a
  BVS.# ADC.iy JAM   RRA.iy NOP.zx ADC.zx ROR.zx RRA.zx SEI ADC.ay NOP RRA.ay NOP.ax ADC.ax ROR.ax RRA.ax
  NOP.# STA.ix NOP.# SAX.ix STY.z  STA.z  STX.z  SAX.z  DEY NOP.#  TXA ANE.#  STY.a  STA.a  STX.a  SAX.a
  BCC.# STA.iy JAM   SHA.iy STY.zx STA.zx STX.zy SAX.zy TYA STA.ay TXS TAS.ay SHY.ax STA.ax SHX.ay SHA.ay
  LDY.# LDA.ix LDX.# LAX.ix LDY.z  LDA.z  LDX.z  LAX.z  TAY LDA.#  TAX LXA.#  LDY.a  LDA.a  LDX.a  LAX.a
  BCS.# LDA.iy JAM   LAX.iy LDY.zx LDA.zx LDX.zy LAX.zy CLV LDA.ay TSX LAS.ay LDY.ax LDA.ax LDX.ay LAX.ay
  CPY.# CMP.ix NOP.# DCP.ix CPY.z  CMP.z  DEC.z  DCP.z  INY CMP.#  DEX SBX.#  CPY.a  CMP.a  DEC.a  DCP.a
  BNE.# CMP.iy JAM   DCP.iy NOP.zx CMP.zx DEC.zx DCP.zx CLD CMP.ay NOP DCP.ay NOP.ax CMP.ax DEC.ax DCP.ax
  CPX.# SBC.ix NOP.# ISC.ix CPX.z  SBC.z  INC.z  ISC.z  INX SBC.#  NOP SBC.#  CPX.a  SBC.a  INC.a  ISC.a
  BEQ.# SBC.iy JAM   ISC.iy NOP.zx SBC.zx INC.zx ISC.zx SED SBC.ay NOP ISC.ay NOP.ax SBC.ax INC.ax ISC.ax`
  .trim()
  .split(/\s+/)
  .map((cell) => cell.split('.'));

export const OPERATIONS = Uint8Array.from(MATRIX, ([name]) => Op[name as keyof typeof Op]);
export const MODES = Uint8Array.from(MATRIX, ([, mode = '']) => NOTATION[mode]);
