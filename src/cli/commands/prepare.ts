import type { Command } from 'commander';
import { type PrepareResult, prepare } from '../../jobs/prepare.js';
import { addDeviceOptions, type DeviceFlags } from '../device-options.js';
import { openGame } from '../game-input.js';
import { optionalFile } from '../inputs.js';
import { forced, withOutputs } from '../outputs.js';
import { settingsOf, subcommand } from '../settings.js';
import { findingLines, print, printJson } from '../terminal.js';

interface Flags extends DeviceFlags {
  readonly output: string;
  readonly force?: boolean;
}

function showPrepared(
  file: string,
  { device, findings, next }: PrepareResult,
  outputs: readonly string[],
  json: boolean | undefined,
): void {
  if (json) printJson({ file, device, outputs, findings, next });
  else
    print(
      `${file} for ${device}:`,
      ...outputs.map((path) => `  wrote ${path}`),
      ...findingLines(findings),
      ...next.split('\n'),
    );
}

export function register(program: Command): void {
  const command = subcommand(program, 'prepare <GAME>', 'write the files that the device takes')
    .requiredOption('-o, --output <DIR>', 'the folder to write them in')
    .option('--force', 'replace files that exist');
  addDeviceOptions(command, 'prepare').action(async (path: string, { device, patch, output, force, json }: Flags) => {
    const settings = settingsOf(command);
    const prepared = prepare(openGame(path, settings), { device, patch: optionalFile(patch), settings });
    showPrepared(
      path,
      prepared,
      await withOutputs(forced(force), (outputs) => outputs.writeAll(output, prepared.files)),
      json,
    );
  });
}
