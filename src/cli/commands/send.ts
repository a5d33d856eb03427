import type { Command } from 'commander';
import { READ_OPTIONS } from '../../formats/identify.js';
import { formatSize } from '../../formats/numbers.js';
import { sendGame } from '../../jobs/transfer/send.js';
import { type CableFlags, cableCommand, overCable } from '../cable.js';
import { openInput, optionalFile } from '../inputs.js';
import { addSettings, givenSettings, openSettings } from '../settings.js';

interface Flags extends CableFlags {
  readonly patch?: string;
}

const isAboutGame = ({ name }: { name: string }): boolean =>
  name === 'dram' || READ_OPTIONS.some((option) => option.name === name);

function send(path: string, { device, patch }: Flags, command: Command): Promise<void> {
  const settings = openSettings(givenSettings(command).filter(isAboutGame));
  const plan = sendGame(openInput(path), { device, patch: optionalFile(patch), settings });
  return overCable(command, plan, () => ({ size, started }) => ({
    lines: [`sent ${path}, ${formatSize(size)}${started ? ', and started it' : ''}`],
    facts: { file: path, size, started },
  }));
}

export function register(program: Command): void {
  const command = cableCommand(program, 'send <GAME>', 'send a game to a copier, and start it', ['smd', 'smc'])
    .option('--patch <FILE>', 'apply an IPS or BPS patch to the game first')
    .action(send);
  addSettings(command, 'Reading files', READ_OPTIONS);
}
