// What the tests take from one bundle.
export { convert } from '../../../src/jobs/convert.js';
export { controlCard } from '../../../src/jobs/transfer/card.js';
export * from '../../../src/jobs/transfer/index.js';
export { readMemory } from '../../../src/jobs/transfer/memory.js';
