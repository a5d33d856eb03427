/** The `cartwright/formats` package: reading the devices' files, for an emulator to embed. */
export { InputError } from './errors.js';
export { type ByteSource, bytesSource, type Folder, folderOf, type Input, type InputFile, inputFile } from './files.js';
export { identify } from './identify.js';
export { locateGame } from './locate.js';
export type { Game, Media } from './media.js';
export { applyPatch } from './patch.js';
