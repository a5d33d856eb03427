/** What a ROM's Z80 code gives away, where no header tells. */

export const MAPPERS = ['sega', 'codemasters', 'korean'] as const;
export type Mapper = (typeof MAPPERS)[number];

const LD_A_N = 0x3e;
const LD_NN_A = 0x32;
const LD_SP_NN = 0x31;
const OUT_N_A = 0xd3;
const DI = 0xf3;
const JP = 0xc3;
const JR = 0x18;
const RET = 0xc9;
const CONSOLE_PORTS = [0x3e, 0x3f, 0x7e, 0x7f, 0xbe, 0xbf];
const NMI_HANDLER = 0x66;
const INSTRUCTIONS_FOLLOWED = 40;

/** The length of each instruction without a prefix, sixteen opcodes to a group. */
const LENGTHS = [
  '1311112111111121 2311112121111121 2331112121311121 2331112121311121',
  '1111111111111111 1111111111111111 1111111111111111 1111111111111111',
  '1111111111111111 1111111111111111 1111111111111111 1111111111111111',
  '1133312111323321 1132312111323121 1131312111313221 1131312111313121',
]
  .join('')
  .replaceAll(' ', '');

/**
 * Follows the first instructions from address 0, for what only Master System start-up code does: mask interrupts,
 * choose mode 1, put the stack in work RAM, set the mapper, write to the console's ports. A bare return where the
 * Pause button lands counts too.
 */
export function looksLikeStartUp(rom: Uint8Array): boolean {
  const signs = new Map<string, number>();
  if (rom[NMI_HANDLER] === 0xed && (rom[NMI_HANDLER + 1] & 0xf7) === 0x45) signs.set('ignores Pause', 2);
  let pc = 0;
  for (let count = 0; count < INSTRUCTIONS_FOLLOWED && pc >= 0 && pc + 1 < rom.length; count++) {
    const [opcode, low, high = 0] = rom.subarray(pc, pc + 3);
    const word = low | (high << 8);
    if (opcode === RET || (opcode & 0xc7) === 0xc7) break;
    if (opcode === DI && count < 3) signs.set('masks', 1);
    if (opcode === 0xed && low === 0x56) signs.set('mode', 2);
    if (opcode === LD_SP_NN && word > 0xc000) signs.set('stack', word >= 0xdf00 && word <= 0xe000 ? 2 : 1);
    if (opcode === LD_NN_A && word >= 0xfffc) signs.set('mapper', 2);
    if (opcode === OUT_N_A && CONSOLE_PORTS.includes(low)) signs.set(`port ${pc}`, 1);
    if (opcode === JR && low === 0xfe) signs.set('parks', 1);

    if (opcode === JP) pc = word;
    else if (opcode === JR) pc += 2 + ((low << 24) >> 24);
    else pc += opcode === 0xed && (low & 0xc7) === 0x43 ? 4 : Number(LENGTHS[opcode]);
  }
  return [...signs.values()].reduce((score, weight) => score + weight, 0) >= 2;
}

const REGISTERS: ReadonlyMap<number, Mapper> = new Map([
  [0xfffd, 'sega'],
  [0xfffe, 'sega'],
  [0xffff, 'sega'],
  [0x4000, 'codemasters'],
  [0x8000, 'codemasters'],
  [0xa000, 'korean'],
]);

/** The mapper whose registers are most often the target of `LD (nn),A`. Sega's, unless another clearly leads. */
export function guessMapper(rom: Uint8Array): Mapper {
  if (rom.length <= 0x8000) return 'sega';
  const votes = { sega: 0, codemasters: 0, korean: 0 };
  for (let at = rom.indexOf(LD_NN_A); at >= 0; at = rom.indexOf(LD_NN_A, at + 1)) {
    const target = rom[at + 1] | (rom[at + 2] << 8);
    if (target < 0xfffc && target & 0x1fff) continue;
    // Once cartridge RAM is switched in, stores to $8000 and $A000 are data.
    if (target === 0xfffc && rom[at - 2] === LD_A_N && rom[at - 1] & 0x08) return 'sega';
    const mapper = REGISTERS.get(target);
    if (mapper) votes[mapper]++;
  }
  return MAPPERS.reduce((best, mapper) => (votes[mapper] > votes[best] ? mapper : best));
}
