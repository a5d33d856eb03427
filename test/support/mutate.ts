import fc from 'fast-check';
import { attempt } from '../../src/formats/errors.js';

/**
 * Damages `sample` in many seeded ways, and requires of `parse` a result or an InputError each time.
 * `span`: how much of the start to aim at, where the rest is only payload.
 */
export function survivesMutation(sample, parse, { runs = 300, span = sample.length } = {}) {
  const byte = fc.oneof(fc.constantFrom(0, 1, 0x7f, 0x80, 0xff), fc.nat(255));
  const edits = fc.array(fc.tuple(fc.nat(span - 1), byte), { maxLength: 8 });
  const length = fc.oneof(
    { weight: 4, arbitrary: fc.constant(sample.length) },
    { weight: 1, arbitrary: fc.nat(sample.length) },
  );
  fc.assert(
    fc.property(edits, length, (changes, size) => {
      const bytes = Uint8Array.from(sample);
      for (const [offset, value] of changes) bytes[offset] = value;
      attempt(() => parse(bytes.subarray(0, size)));
    }),
    { numRuns: runs },
  );
}
