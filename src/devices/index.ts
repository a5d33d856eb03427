/** The `cartwright/devices` package: device models for the cartridge slot of someone else's emulator. */
export { type MdPlus, type MdPlusOptions, mdPlus } from './megasd/embed.js';
export { type MagicCard, superMagicCard } from './smc/embed.js';
export { type FlashCardOptions, flashCard, type MasterSystemCard } from './sms-card/embed.js';
