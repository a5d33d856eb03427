/** Sends a game's NMI through the firmware's hook in scratch RAM, which is what polls the red button. */
import { equalBytes } from '../../formats/bytes.js';
import { BANK_SIZE, type CardImage, readDoctorHeader, startBank } from '../../formats/nes/doctor-header.js';
import { Banking } from './banking.js';
import type { SuperMagicCard } from './card.js';
import { FIRMWARE } from './firmware.js';
import { REGISTER, SCHEME, SCRATCH } from './registers.js';

const VECTORS_SIZE = 6;
const HOOK = Uint8Array.of(FIRMWARE.nmiHook & 0xff, FIRMWARE.nmiHook >> 8);

export function schemeOf({ header }: CardImage): number {
  return readDoctorHeader(header).model === 'magic-card' ? SCHEME.latch : SCHEME.fourMeg;
}

/** The vectors that the game starts on, out of the card's PRG memory. */
export function startVectors(memory: Uint8Array, image: CardImage): Uint8Array {
  const banking = new Banking();
  banking.writeMode(REGISTER.mode, image.header[1]);
  banking.writeScheme(REGISTER.scheme | SCHEME.fourMeg, 0);
  banking.writeSlot(3, startBank(image));
  banking.writeScheme(REGISTER.scheme | schemeOf(image), 0);
  const end = (banking.prgBank(3) + 1) * BANK_SIZE;
  return memory.slice(end - VECTORS_SIZE, end);
}

/** The last six bytes of each bank, in place. */
function bankEnds(prg: Uint8Array): Uint8Array[] {
  return Array.from({ length: Math.floor(prg.length / BANK_SIZE) }, (_, bank) =>
    prg.subarray((bank + 1) * BANK_SIZE - VECTORS_SIZE, (bank + 1) * BANK_SIZE),
  );
}

const isHooked = (vectors: Uint8Array): boolean => equalBytes(vectors.subarray(0, 2), HOOK);

/** As the firmware does it: in every bank that ends with these vectors. */
function pointAtHook(prg: Uint8Array, vectors: Uint8Array): void {
  for (const end of bankEnds(prg)) if (equalBytes(end, vectors)) end.set(HOOK);
}

/** `prg` as the firmware would leave it, for the game that fills the card's PRG `memory`. */
export function hookedCopy(prg: Uint8Array, memory: Uint8Array, image: CardImage): Uint8Array {
  const copy = new Uint8Array(prg);
  pointAtHook(copy, startVectors(memory, image));
  return copy;
}

/** Makes the hook end in the game's NMI handler. A game that points its NMI there by itself is left to set that too. */
export function leadHookToGame({ prg, scratch }: SuperMagicCard, image: CardImage): void {
  const vectors = startVectors(prg, image);
  if (!isHooked(vectors)) scratch.set(vectors.subarray(0, 2), FIRMWARE.gameNmi - SCRATCH);
}

export function hookNmi(card: SuperMagicCard, image: CardImage): void {
  leadHookToGame(card, image);
  pointAtHook(card.prg, startVectors(card.prg, image));
}

/** For the red button after a direct start. Once the hook is in, the firmware may have loaded another game. */
export function hookNmiLate(card: SuperMagicCard, image: CardImage): void {
  if (
    card.banking.map === 'play' &&
    card.scratch[FIRMWARE.phase - SCRATCH] === 0 &&
    !bankEnds(card.prg).some(isHooked)
  ) {
    hookNmi(card, image);
  }
}
