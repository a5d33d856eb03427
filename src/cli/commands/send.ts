import type { Command } from 'commander';
import { DRAM_MEGABITS } from '../../devices/smd/options.js';
import { READ_OPTIONS } from '../../formats/identify.js';
import { formatSize } from '../../formats/numbers.js';
import type { OptionSpec } from '../../formats/options.js';
import { sendGame } from '../../jobs/transfer/send.js';
import { type CableFlags, cableCommand, overCable } from '../cable.js';
import { openGame } from '../game-input.js';
import { optionalFile } from '../inputs.js';
import { addSettings } from '../settings.js';
import { settingsAmong } from '../virtual-copier.js';

interface Flags extends CableFlags {
  readonly patch?: string;
}

const DRAM: OptionSpec = {
  name: 'dram',
  kind: 'text',
  value: 'MBIT',
  choices: DRAM_MEGABITS,
  description: "the Super Magic Drive's memory for games, in place of what it reports",
};

function send(path: string, { device, patch }: Flags, command: Command): Promise<void> {
  const settings = settingsAmong(command, [DRAM, ...READ_OPTIONS]);
  const plan = sendGame(openGame(path, settings), { device, patch: optionalFile(patch), settings });
  return overCable(command, plan, () => ({ size, started }) => ({
    lines: [`sent ${path}, ${formatSize(size)}${started ? ', and started it' : ''}`],
    facts: { file: path, size, started },
  }));
}

export function register(program: Command): void {
  const command = cableCommand(program, 'send <GAME>', 'send a game to a copier, and start it', ['smd', 'smc'], [DRAM])
    .option('--patch <FILE>', 'apply an IPS or BPS patch to the game first')
    .action(send);
  addSettings(command, 'Reading files', READ_OPTIONS);
}
