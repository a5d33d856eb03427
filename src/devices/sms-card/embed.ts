/** The card alone, for the card slot of someone else's Master System. */
import { readCartridge } from '../../consoles/master-system/slot.js';
import { InputError } from '../../formats/errors.js';
import { FlashCard } from './card.js';
import { flashContents, misfit } from './image.js';
import { buildOf } from './options.js';

export interface FlashCardOptions {
  /** `mapper` by default; `plain` is a flat 32 KiB. */
  readonly build?: 'mapper' | 'plain';
  /** What the registers of slots 1 and 2 start with, each 0 to 31. By default 1 and 2. */
  readonly powerOn?: readonly [number, number];
}

/** Its flash chip cannot be written. Call it only while port $3E has the card slot on. */
export interface MasterSystemCard {
  /** A memory read. Where the card does not answer, as from $C000 on, it gives $FF. */
  read(address: number): number;
  /** Every memory write, those to work RAM included: the registers lie under its last two bytes. */
  write(address: number, value: number): void;
}

/** `image` is a flash image, or a plain game, which is repeated to fill the chip. Throws an `InputError` if too large. */
export function flashCard(image: Uint8Array, options: FlashCardOptions = {}): MasterSystemCard {
  const build = buildOf({ 'card-build': options.build, 'power-on': options.powerOn?.join() });
  const refusal = misfit(image, { ...build, kind: 'mapper' });
  if (refusal) throw new InputError('image', refusal.problem, refusal.fix);
  const card = new FlashCard(flashContents(image), build);
  return {
    read: (address) => readCartridge(card, address & 0xffff),
    write: (address, value) => card.write(address & 0xffff, value),
  };
}
