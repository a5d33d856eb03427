// Test programs are written in assembly and built on the spot. Guard their tests with `lacksTool`.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from './scratch.js';

function assemble(files, commands) {
  const cwd = scratch(files);
  for (const command of commands) {
    const [tool, ...args] = command.split(' ');
    execFileSync(tool, args, { cwd, stdio: 'pipe' });
  }
  return new Uint8Array(readFileSync(join(cwd, 'out.bin')));
}

/** Needs `pasmo`. */
export const assembleZ80 = (source) => assemble({ 'in.asm': source }, ['pasmo --bin in.asm out.bin']);

/** Needs `ca65`. `layout` is an ld65 configuration; without one the code is flat, placed by its own `.org`. */
export const assemble6502 = (source, layout = FLAT) =>
  assemble({ 'in.s': source, 'in.cfg': layout }, ['ca65 --cpu 6502x in.s -o in.o', 'ld65 -C in.cfg in.o -o out.bin']);

const FLAT = 'MEMORY { ALL: start = 0, size = $100000, file = %O; } SEGMENTS { CODE: load = ALL; }';

/** Needs `m68k-linux-gnu-as`. Registers need no `%`, and `|` starts a comment. */
export const assemble68000 = (source, origin = 0) =>
  assemble({ 'in.s': `${source}\n` }, [
    'm68k-linux-gnu-as -m68000 --register-prefix-optional in.s -o in.o',
    `m68k-linux-gnu-ld -Ttext=${origin.toString(16)} -e 0 --oformat binary in.o -o out.bin`,
  ]);
