import type { Command } from 'commander';
import { getState, putState, type StateOptions } from '../../jobs/transfer/card.js';
import { cableCommand, fetchInto, overCable } from '../cable.js';
import { openFile } from '../inputs.js';

export function register(program: Command): void {
  const state = program.command('state').description("copy a Super Magic Card's real-time save to or from a file");
  const declare = (usage: string, description: string): Command =>
    cableCommand(state, usage, description, ['smc']).option('--paused', 'leave the game paused afterwards');

  declare('get <FILE>', 'freeze the running game, save it, and let it go on').action(
    (path: string, { paused }: StateOptions, command: Command) =>
      fetchInto(path, command, getState({ paused }), () => ({ lines: ["read the game's state"] })),
  );
  declare('put <FILE>', 'take the running game back to a state of its own').action(
    (path: string, { paused }: StateOptions, command: Command) =>
      overCable(command, putState(openFile(path), { paused }), () => () => ({
        lines: [`restored ${path}`],
        facts: { file: path },
      })),
  );
}
