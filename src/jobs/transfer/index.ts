/** What the library offers of the cable. */
export { LinkError } from '../../link/errors.js';
export type { LinkOptions as TransferOptions } from '../../link/link.js';
export type { Port } from '../../link/port.js';
export { getState, putState } from './card.js';
export { dumpCartridge } from './dump.js';
export { getSave, putSave } from './saves.js';
export { sendGame } from './send.js';
export { type Transfer, transfer } from './transfer.js';
export { type VirtualOptions, VirtualPort } from './virtual-port.js';
