/** From a card image to the NES 2.0 game that starts in the same way. */
import { concatBytes } from '../bytes.js';
import { hex } from '../numbers.js';
import { BANK_SIZE, type CardImage, readDoctorHeader, startBank, TRAINER_PAGES } from './doctor-header.js';
import { KIB, type NesRom } from './rom.js';

export function romOfCard({ header, trainer, prg, chr }: CardImage): NesRom {
  const { model, mode, mirroring } = readDoctorHeader(header);
  const [mapper, submapper] = {
    'magic-card': [6, mode],
    'magic-card-4m': [12, 1],
    'super-magic-card': [17, Math.max(0, TRAINER_PAGES.indexOf(header[2]))],
  }[model];
  const switchesChrRam = mapper === 12 || (mapper === 6 && (mode === 1 || mode === 3));
  // iNES counts PRG in pairs of banks. Doubling an odd last bank keeps it the one that the game starts in.
  const odd = prg.length % (2 * BANK_SIZE) !== 0;
  return {
    mapper,
    submapper,
    mirroring,
    battery: false,
    region: 'usa',
    trainer,
    prg: odd ? concatBytes([prg, prg.subarray(-BANK_SIZE)]) : prg,
    chr,
    prgRamSize: 8 * KIB,
    chrRamSize: switchesChrRam ? 32 * KIB : chr.length === 0 ? 8 * KIB : 0,
  };
}

/** What `romOfCard` has no place for. `matters`: the game may then start wrongly. */
export function lostFromCard(card: CardImage): { what: string; matters: boolean }[] {
  const { header, trainer, prg } = card;
  const { model, mode, trainerAddress } = readDoctorHeader(header);
  const isSuper = model === 'super-magic-card';
  const banks = prg.length / BANK_SIZE;
  const losses: [applies: boolean, matters: boolean, what: string][] = [
    [!isSuper && header.subarray(2, 7).some((byte) => byte !== 0), false, 'the catalogue number'],
    [isSuper && header[6] !== 0, false, 'the count of disk sides'],
    [model !== 'magic-card' && mode !== 1, true, `latch mode ${mode} (it starts in mode 1)`],
    [
      isSuper && trainer !== undefined && !TRAINER_PAGES.includes(header[2]),
      true,
      `a trainer at $${hex(trainerAddress, 4)} (it goes to $7000)`,
    ],
    [startBank(card) !== banks - 1, true, `a start in bank ${startBank(card)} (it starts in the last bank)`],
    [banks % 2 === 1, true, 'an odd number of PRG banks (the last is doubled)'],
  ];
  return losses.filter(([applies]) => applies).map(([, matters, what]) => ({ what, matters }));
}
