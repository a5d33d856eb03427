/** Doctor disks: Famicom disks on which a header file hands the loading over to a copier. */
import { concatBytes } from '../bytes.js';
import { InputError } from '../errors.js';
import { formatSize, plural } from '../numbers.js';
import {
  BANK_SIZE,
  type CardImage,
  type CardSetup,
  DOCTOR_HEADER_SIZE,
  FFE_GAME,
  headerProblem,
  readDoctorHeader,
  SUPER_MARK,
} from './doctor-header.js';
import { type DiskFile, type DiskSide, readSides, writeSides } from './fds.js';
import { KIB, TRAINER_SIZE } from './rom.js';

/** Either address works on both cards; these are the ones that we write. */
const MAGIC_CARD_HEADER_ADDRESS = 0x4fff;
const SUPER_HEADER_ADDRESS = 0x43ff;
const SUPER_TRAINER_ADDRESS = 0x0600;

/** A Magic Card takes every CPU file as this long, whatever it declares. */
const MAGIC_CARD_FILE_SIZE = 32 * KIB;
const MAGIC_CARD_FILES_A_SIDE = 2;
const SUPER_FILES_A_SIDE = 7;

export interface DiskSet {
  readonly sides: readonly DiskSide[];
  /** Absent on an ordinary Famicom disk, and on one for another maker's copier. */
  readonly card?: CardImage;
  /** That other copier. */
  readonly copier?: string;
}

function isDoctorHeader({ bus, address, data }: DiskFile): boolean {
  const addressed = address === MAGIC_CARD_HEADER_ADDRESS || address === SUPER_HEADER_ADDRESS;
  return bus === 'CPU' && addressed && data.length === DOCTOR_HEADER_SIZE;
}

function otherCopier(header: Uint8Array): string | undefined {
  if (header[7] === SUPER_MARK) return undefined;
  if (!(header[0] & FFE_GAME)) return 'Venus Turbo Game Doctor';
  return header[7] === 0 ? undefined : 'Bung Super Game Doctor';
}

export function readDiskSet(name: string, bytes: Uint8Array): DiskSet {
  let header: Uint8Array | undefined;
  const before: DiskFile[] = [];
  const after: DiskFile[] = [];
  const sides = readSides(name, bytes, {
    sizeOf({ bus }, declared) {
      if (!header || header[7] === SUPER_MARK || otherCopier(header)) return declared;
      const { model, chrSize } = readDoctorHeader(header);
      return bus === 'PPU' && model === 'magic-card' && chrSize > 0 ? chrSize : MAGIC_CARD_FILE_SIZE;
    },
    onFile(file) {
      if (header) after.push(file);
      else if (isDoctorHeader(file)) header = file.data;
      else before.push(file);
    },
  });
  if (!header) return { sides };
  const copier = otherCopier(header);
  if (copier) return { sides, copier };
  const problem = headerProblem(header);
  if (problem) throw new InputError(name, problem);

  const setup = readDoctorHeader(header);
  const isSuper = setup.model === 'super-magic-card';
  const needed = isSuper ? header[6] + 1 : magicCardSides(setup);
  const parts = isSuper ? placeByIds(setup, after) : appendInOrder(setup, after);
  if (sides.length < needed && (isSuper || !parts)) {
    throw new InputError(
      name,
      `the game takes ${plural(needed, 'disk side')}, and the image has ${sides.length}`,
      'Join all its sides, in order, in one .fds file',
    );
  }
  if (!parts) {
    const declared = formatSize(setup.prgSize + setup.chrSize);
    throw new InputError(name, `its files do not make up the ${declared} that its Doctor header declares`);
  }
  if (setup.trainerSize === 0) return { sides, card: { header, ...parts } };

  const trainer = isSuper ? superTrainer(before) : sides[0].trainer;
  if (!trainer) throw new InputError(name, 'its Doctor header declares a trainer, and side 1 has none');
  return { sides, card: { header, trainer, ...parts } };
}

type Parts = Pick<CardImage, 'prg' | 'chr'>;

function magicCardSides({ prgSize, chrSize }: CardSetup): number {
  return Math.ceil((prgSize + chrSize) / MAGIC_CARD_FILE_SIZE / MAGIC_CARD_FILES_A_SIDE);
}

function appendInOrder({ model, prgSize, chrSize }: CardSetup, files: readonly DiskFile[]): Parts | undefined {
  const joined = (list: readonly DiskFile[]): Uint8Array => concatBytes(list.map(({ data }) => data));
  const first = joined(model === 'magic-card-4m' ? files : files.filter(({ bus }) => bus === 'CPU'));
  const second = model === 'magic-card-4m' ? first.subarray(prgSize) : joined(files.filter(({ bus }) => bus === 'PPU'));
  if (first.length < prgSize || second.length < chrSize) return undefined;
  return { prg: first.subarray(0, prgSize), chr: second.subarray(0, chrSize) };
}

/** A file's ID is its bank: 8 KiB for the CPU, 1 KiB for the PPU. Banks that no file fills stay blank. */
function placeByIds({ prgSize, chrSize }: CardSetup, files: readonly DiskFile[]): Parts | undefined {
  const parts = { prg: new Uint8Array(prgSize), chr: new Uint8Array(chrSize).fill(0xff) };
  for (const { bus, id, address, data } of files) {
    const [memory, unit] = bus === 'CPU' ? [parts.prg, BANK_SIZE] : [parts.chr, KIB];
    const offset = id * unit + (address % BANK_SIZE);
    if (offset + data.length > memory.length) return undefined;
    memory.set(data, offset);
  }
  return files.length > 0 ? parts : undefined;
}

function superTrainer(files: readonly DiskFile[]): Uint8Array | undefined {
  const file = files.find(({ bus, address }) => bus === 'CPU' && address === SUPER_TRAINER_ADDRESS);
  if (!file) return undefined;
  const trainer = new Uint8Array(TRAINER_SIZE);
  trainer.set(file.data.subarray(0, TRAINER_SIZE));
  return trainer;
}

function pieces<T extends Uint8Array | DiskFile[]>(whole: T, size: number): T[] {
  return Array.from({ length: Math.ceil(whole.length / size) }, (_, i) => whole.slice(i * size, (i + 1) * size) as T);
}

/** `card` has the sizes that its header declares. */
export function writeDoctorDisk(card: CardImage): Uint8Array {
  const { model } = readDoctorHeader(card.header);
  const isSuper = model === 'super-magic-card';
  const size = isSuper ? BANK_SIZE : MAGIC_CARD_FILE_SIZE;
  const filesOf = (part: Uint8Array, label: string, bus: DiskFile['bus']): DiskFile[] =>
    pieces(part, size).map((data, i) => ({
      id: isSuper ? i * (bus === 'CPU' ? 1 : BANK_SIZE / KIB) : 0,
      name: `${label}${i}`,
      address: bus === 'PPU' ? 0 : isSuper ? 0x6000 : 0x8000,
      bus,
      data,
    }));
  const groups = pieces(
    [...filesOf(card.prg, 'PRG', 'CPU'), ...filesOf(card.chr, 'CHR', model === 'magic-card-4m' ? 'CPU' : 'PPU')],
    isSuper ? SUPER_FILES_A_SIDE : MAGIC_CARD_FILES_A_SIDE,
  );

  // On a disk, bytes 0 and 7 also say whose copier the game is for.
  const header = Uint8Array.from(card.header);
  header[0] |= FFE_GAME;
  if (isSuper) header[6] = groups.length - 1;
  else header[7] = 0;
  const bootFile = (name: string, address: number, data: Uint8Array): DiskFile => ({
    id: 0,
    name,
    address,
    bus: 'CPU',
    data,
  });
  groups[0].unshift(bootFile('DOCTOR', isSuper ? SUPER_HEADER_ADDRESS : MAGIC_CARD_HEADER_ADDRESS, header));
  if (isSuper && card.trainer) groups[0].unshift(bootFile('TRAINER', SUPER_TRAINER_ADDRESS, card.trainer));
  return writeSides(groups.map((files, i) => ({ files, trainer: i === 0 && !isSuper ? card.trainer : undefined })));
}
