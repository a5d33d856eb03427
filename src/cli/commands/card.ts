import type { Command } from 'commander';
import { type CardAction, controlCard } from '../../jobs/transfer/card.js';
import { cableCommand, overCable } from '../cable.js';

const COMMANDS: readonly (readonly [CardAction, description: string])[] = [
  ['pause', 'freeze its game'],
  ['continue', 'let its frozen game go on'],
  ['reset', 'go back to its menu'],
  ['pass-through', 'run the cartridge in its connector'],
];

export function register(program: Command): void {
  for (const [action, description] of COMMANDS) {
    cableCommand(program, action, `tell a Super Magic Card to ${description}`, ['smc']).action((_, command: Command) =>
      overCable(command, controlCard(action), () => () => ({
        lines: [`told it to ${description}`],
        facts: { action },
      })),
    );
  }
}
