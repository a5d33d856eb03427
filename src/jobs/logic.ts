/** `logic`: the fuse maps for the flash card's two PLDs. */
import { PLDS } from '../devices/sms-card/logic/design.js';
import { provenFuseMaps } from '../devices/sms-card/logic/fuse-maps.js';
import type { ByteSource } from '../formats/files.js';

export interface LogicResult {
  /** JEDEC files. */
  readonly files: readonly ByteSource[];
  /** The bus cycles on which a pin-level card with these fuses matched the model that games run on. */
  readonly cycles: number;
  /** What to do with the files. */
  readonly next: string;
}

export function logic(): LogicResult {
  const next = [
    ...PLDS.map(({ file, chip, name }) => `Program ${file} into an ${chip}, for ${name}.`),
    'Wire them as docs/devices/sms-card-logic.md shows.',
    "The design is Cartwright's own: it has never been built, and is no drop-in for the original boards.",
  ];
  return { ...provenFuseMaps(), next: next.join('\n') };
}
