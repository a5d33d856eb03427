import { setFlagsFromString } from 'node:v8';

/**
 * V8 stops inlining into a function after 920 bytes of callees. A CPU core is one large function of many small ones,
 * and runs markedly faster with all of them inlined. The setting holds for every thread of the process.
 */
export function tuneForEmulation(): void {
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=3000');
}
