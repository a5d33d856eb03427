import { setFlagsFromString } from 'node:v8';
import type { ConsoleKind } from '../chips/common/system.js';

/**
 * V8 stops inlining into a function after 920 bytes of callees. The 68000 is many small functions, and runs markedly
 * faster with all of them inlined. The 8-bit consoles gain nothing by it, and wait longer for the compiler.
 * The setting holds for every thread of the process.
 */
export function tuneForEmulation(console: ConsoleKind = 'mega-drive'): void {
  if (console === 'mega-drive') setFlagsFromString('--max-inlined-bytecode-size-cumulative=3000');
}
