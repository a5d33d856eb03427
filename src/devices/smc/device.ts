/** The Super Magic Card, as the jobs see it. */
import { InputError } from '../../formats/errors.js';
import { type ByteSource, baseName, bytesSource } from '../../formats/files.js';
import type { Finding } from '../../formats/finding.js';
import { shortBase } from '../../formats/floppy/names.js';
import { layInFile, layOnCard } from '../../formats/nes/card-layout.js';
import type { CardImage } from '../../formats/nes/doctor-header.js';
import type { NesGame } from '../../formats/nes/family.js';
import { writeFfe } from '../../formats/nes/ffe.js';
import { readRealTimeSave } from '../../formats/nes/real-time-save.js';
import { isCardGame } from '../../formats/nes/rom.js';
import { fileSetting } from '../../formats/options.js';
import { bootsFirmware, COPIER_OPTIONS, disksOf, preparedDisks } from '../copier.js';
import type { Device, Load, Prepared, StartOptions } from '../device.js';
import { besideOwnCartridge } from './comparison.js';
import { loadDirectly, resumeDirectly } from './direct-start.js';
import { imageFindings, inspectGame } from './file-rules.js';
import { SmcMachine } from './machine.js';
import { placeInList } from './operator.js';
import { watchCardGame } from './run-rules.js';

function gameOf({ game }: Load): NesGame {
  if (game.kind === 'nes-game') return game;
  throw new InputError(game.file.name, 'it is not a Famicom game');
}

const nameOnDisk = (game: NesGame): string => shortBase(baseName(game.file.name));

function fileOnDisk(game: NesGame, image: CardImage): ByteSource {
  return bytesSource(`${nameOnDisk(game)}.FFE`, writeFfe(image));
}

function prepare(load: Load): Prepared {
  const game = gameOf(load);
  const { card, findings } = layInFile(game);
  return {
    files: [
      bytesSource(`${baseName(game.file.name)}.ffe`, writeFfe(card)),
      ...preparedDisks(load, [fileOnDisk(game, card)]),
    ],
    findings: [...findings, ...imageFindings(card, game.file.name)],
    next: 'Write the image to a floppy or copy it to a Gotek stick, or send the .ffe file over the cable.',
  };
}

function notWatched(game: NesGame, why: string, fix: string): Finding {
  return {
    code: 'smc-not-compared',
    severity: 'note',
    message: `The run was not watched: ${why}.`,
    fix,
    file: game.file.name,
  };
}

function startFromFloppy(load: Load, options: StartOptions): SmcMachine {
  const { settings, medium } = load;
  const game = gameOf(load);
  if (settings.rts !== undefined) {
    throw new InputError(
      '--rts',
      'it needs a direct start',
      'With the firmware, put the file on a floppy and load it from the menu',
    );
  }
  const disks = disksOf(load, () => [fileOnDisk(game, layInFile(game).card)]);
  const presses = !options.scripted && settings.bios === undefined;
  const place = medium.kind === 'floppy' ? placeInList(disks[0], game.file.name) : 0;
  if (presses && medium.kind === 'floppy' && (place === undefined || game.format !== 'ffe')) {
    const problem = `the firmware loads only FFE files from a disk's top folder, and ${game.file.name} is not one`;
    throw new InputError(medium.file.name, problem, '"cartwright prepare" makes a disk that it can load');
  }
  options.onFinding?.(notWatched(game, "the firmware's menu can load anything", 'Leave out --boot firmware.'));
  return new SmcMachine(settings, options, { disks, autoload: presses ? place : undefined });
}

function startDirectly(load: Load, options: StartOptions): SmcMachine {
  const { settings, medium } = load;
  const game = gameOf(load);
  if (settings.bios !== undefined) {
    throw new InputError('--bios', 'a direct start does not run the BIOS', 'Leave out --boot direct');
  }
  const image = layOnCard(game).card;
  const saveFile = fileSetting(settings, 'rts');
  const save = saveFile && readRealTimeSave(saveFile).contents;
  if (save) options.onFinding?.(notWatched(game, 'it starts in the middle of the game', 'Leave out --rts.'));
  const onFinding = save ? undefined : options.onFinding;

  const machine = new SmcMachine(settings, options, {
    disks: medium.kind === 'floppy' ? medium.disks() : [],
    load(card) {
      const loaded = loadDirectly(card, image, nameOnDisk(game));
      return save ? resumeDirectly(card, loaded, save) : loaded;
    },
    wrap: (card) => (onFinding && !isCardGame(game) ? besideOwnCartridge(card, game, onFinding) : card),
  });
  if (onFinding && isCardGame(game)) watchCardGame(machine.card, machine.console, image, onFinding);
  return machine;
}

export const smc: Device = {
  id: 'smc',
  name: 'Super Magic Card',
  consoles: ['nes'],
  options: [
    ...COPIER_OPTIONS,
    {
      name: 'rts',
      kind: 'file',
      value: 'FILE',
      jobs: ['run', 'check'],
      description: "resume the game from one of the card's real-time saves",
    },
  ],
  inspect: (load) => inspectGame(gameOf(load)),
  prepare,
  start: (load, options) => (bootsFirmware(load.settings) ? startFromFloppy : startDirectly)(load, options),
  startIdle: (settings, options, disks) => new SmcMachine(settings, options, { disks }),
};
