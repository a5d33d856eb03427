/** A game on floppies for the Super Magic Drive. */
import { CARTRIDGE_END } from '../../consoles/mega-drive/slot.js';
import { type ByteSource, baseName, bytesSource } from '../../formats/files.js';
import type { Finding } from '../../formats/finding.js';
import { capacity, LAYOUTS } from '../../formats/floppy/layout.js';
import { shortBase } from '../../formats/floppy/names.js';
import { smdFile, smdParts, smdProgram } from '../../formats/mega-drive/smd-file.js';
import { diskSizeSetting, preparedDisks } from '../copier.js';
import type { Load, Prepared } from '../device.js';
import { dramSize } from './options.js';
import { gameRules, sizeFault, smdGameOf } from './rules.js';

/** One file if a disk holds it; else parts of 512 KiB, the only size that the copier is known to write. */
export function diskFiles(load: Load): ByteSource[] {
  const program = smdProgram(smdGameOf(load));
  const base = shortBase(baseName(load.game.file.name));
  const whole = smdFile(program);
  if (whole.length <= capacity(LAYOUTS[diskSizeSetting(load.settings)])) return [bytesSource(`${base}.SMD`, whole)];
  return smdParts(program).map((part, index) => bytesSource(`${base}.${index + 1}`, part));
}

/** The disks are the same whatever DRAM is fitted, so without `--dram` a game need only fit the largest unit. */
export function prepare(load: Load): Prepared {
  const game = smdGameOf(load);
  const dram = dramSize(load.settings);
  const fault = sizeFault(game, load.settings.dram === undefined ? CARTRIDGE_END : dram);
  if (fault) throw fault;
  const files = diskFiles(load);
  return {
    files: preparedDisks(load, files),
    findings: gameRules(game, dram).map(
      (finding): Finding => (finding.code === 'smd-too-large' ? { ...finding, severity: 'warning' } : finding),
    ),
    next: `Write each image to a floppy, or copy them all to a Gotek's stick, and load ${files[0].name} from the copier's menu.`,
  };
}
