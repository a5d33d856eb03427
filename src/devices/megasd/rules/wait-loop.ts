/**
 * Tells from the code whether a 68000 loop that polls a port has any other way out. It must be sure: the loop has to
 * be made of instructions that count nothing, with a single conditional branch. Anything else may be a time-out.
 */

/** The word at an address, or undefined where reading might disturb something. */
export type Peek = (address: number) => number | undefined;

const MAX_INSTRUCTIONS = 12;
const LONG = 2;

interface Form {
  readonly mask: number;
  readonly match: number;
  /** Words of immediate data between the opcode and its operand's extension words. */
  readonly immediate?: 'word' | 'sized';
  /** It has no operand in its low six bits. */
  readonly bare?: true;
}

/** What a poll can be made of: fetching a value into a register, and testing it. */
const FORMS: readonly Form[] = [
  { mask: 0xffff, match: 0x4e71, bare: true }, // nop
  { mask: 0xf100, match: 0x7000, bare: true }, // moveq
  { mask: 0xffb8, match: 0x4880, bare: true }, // ext
  { mask: 0xf020, match: 0xe000, bare: true }, // a shift of a register by a constant
  { mask: 0xff00, match: 0x4a00 }, // tst
  { mask: 0xffc0, match: 0x0800, immediate: 'word' }, // btst #n
  { mask: 0xff00, match: 0x0c00, immediate: 'sized' }, // cmpi
  { mask: 0xff38, match: 0x0200, immediate: 'sized' }, // andi to a data register
  { mask: 0xf100, match: 0xb000 }, // cmp
  { mask: 0xf100, match: 0xc000 }, // and to a data register
  { mask: 0xf1c0, match: 0x1000 }, // move.b to a data register
  { mask: 0xe1c0, match: 0x2000 }, // move.w and move.l to a data register
];

/** `pc` is the instruction that read the port. */
export function waitsForEver(pc: number, peek: Peek): boolean {
  const returns = (at: number, steps: number, exits: number): boolean => {
    if (at === pc && steps > 0) return exits === 1;
    const opcode = steps < MAX_INSTRUCTIONS && exits <= 1 ? peek(at) : undefined;
    if (opcode === undefined) return false;
    if (opcode >> 12 !== 6) {
      const length = lengthOf(opcode);
      return length !== undefined && returns(at + length, steps + 1, exits);
    }
    const condition = (opcode >> 8) & 15;
    const short = (opcode << 24) >> 24;
    const target = at + 2 + (short || ((peek(at + 2) ?? 0) << 16) >> 16);
    // Condition 0 is bra. Condition 1 is bsr, and a subroutine may count.
    if (condition < 2) return condition === 0 && returns(target, steps + 1, exits);
    return [target, at + (short ? 2 : 4)].some((next) => returns(next, steps + 1, exits + 1));
  };
  return returns(pc, 0, 0);
}

/** In bytes; undefined unless the instruction is one of `FORMS`. */
function lengthOf(opcode: number): number | undefined {
  const form = FORMS.find(({ mask, match }) => (opcode & mask) === match);
  if (!form) return undefined;
  if (form.bare) return (opcode & 0xf0c0) === 0xe0c0 ? undefined : 2;
  const size = opcode >> 12 === 2 ? LONG : (opcode >> 6) & 3;
  const sized = size === LONG ? 4 : 2;
  const operand = operandLength((opcode >> 3) & 7, opcode & 7, sized);
  if (size > LONG || operand === undefined) return undefined;
  return 2 + (form.immediate === 'sized' ? sized : form.immediate ? 2 : 0) + operand;
}

/** Undefined for (An)+ and -(An), which count. */
function operandLength(mode: number, register: number, immediate: number): number | undefined {
  return mode < 7 ? [0, 0, 0, undefined, undefined, 2, 2][mode] : [2, 4, 2, 2, immediate][register];
}
