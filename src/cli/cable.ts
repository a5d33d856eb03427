/** What the commands that use the cable share: their options, the port, progress, the transcript, and how they end. */
import { createHash } from 'node:crypto';
import type { Command } from 'commander';
import { InputError } from '../formats/errors.js';
import type { Facts } from '../formats/family.js';
import { plural } from '../formats/numbers.js';
import type { OptionSpec } from '../formats/options.js';
import { Transcript } from '../jobs/transfer/transcript.js';
import {
  type CopierId,
  copierNamed,
  type Outcome,
  type Transfer,
  type TransferReport,
  transfer,
} from '../jobs/transfer/transfer.js';
import { LinkError } from '../link/errors.js';
import type { Port } from '../link/port.js';
import { EXIT, exitWith } from './exit.js';
import { breathe, forced, type Outputs, withOutputs, writeStaged } from './outputs.js';
import { withProgress } from './progress.js';
import { addSettings, subcommand } from './settings.js';
import { findingLines, print, printJson, say } from './terminal.js';
import { addVirtualOptions, refuseVirtualOptions, type VirtualFlags, withVirtualPort } from './virtual-copier.js';

export interface CableFlags extends VirtualFlags {
  readonly port: string;
  readonly device?: string;
  readonly verify: boolean;
  readonly transcript?: string;
  readonly force?: boolean;
  readonly json?: boolean;
}

/** What a command adds to the report: lines for people, the first of them its headline, and fields for `--json`. */
export interface Shown {
  readonly lines: readonly string[];
  readonly facts?: Facts;
}

/** Declares a command that works on `copiers`. `ownSettings` apply on any port, even if a virtual copier has them too. */
export function cableCommand(
  parent: Command,
  usage: string,
  description: string,
  copiers: readonly CopierId[],
  ownSettings: readonly OptionSpec[] = [],
): Command {
  const command = subcommand(parent, usage, description)
    .requiredOption('-p, --port <PORT>', 'a device such as /dev/parport0, or "virtual" for a modelled copier')
    .option('-d, --device <DEVICE>', `the copier: ${copiers.join(' or ')}`)
    .option('--no-verify', 'read nothing back, and read nothing twice')
    .option('--transcript <FILE>', 'write every frame as JSON, even if the transfer fails')
    .option('--force', 'replace files that exist');
  addSettings(command, 'Options', ownSettings);
  addVirtualOptions(command, copiers);
  return command;
}

/** For a command that cannot tell the copier from its input. */
export function namedCopier({ device }: CableFlags): CopierId {
  if (device !== undefined) return copierNamed(device);
  throw new InputError('--device', 'this command must be told which copier is on the cable', 'Add --device smd or smc');
}

function showReport(report: Outcome & TransferReport, { lines, facts }: Shown, { port, json }: CableFlags): void {
  const { device, verified, retries, findings } = report;
  const remarks = [verified ? 'verified' : 'not verified', ...(retries > 0 ? [plural(retries, 'repeat')] : [])];
  const headline = `${device} on ${port}: ${lines[0]} (${remarks.join(', ')})`;
  if (json) printJson({ device, port, ...facts, verified, retries, findings });
  else print(headline, ...lines.slice(1), ...findingLines(findings));
}

function showFailure({ code, message }: LinkError, device: CopierId, { port, json }: CableFlags): void {
  say(`cartwright: ${port}: ${message}`);
  if (json) printJson({ device, port, code, error: `${port}: ${message}` });
  exitWith(EXIT.fault);
}

/**
 * Runs `plan` on the port that the flags name. `prepare` stages the command's outputs before the port is opened, and
 * gives the function that fills them. After a failure only the transcript is written.
 */
export async function overCable<T extends Outcome>(
  command: Command,
  plan: Transfer<T>,
  prepare: (outputs: Outputs) => (result: T) => Shown,
): Promise<void> {
  const flags = command.opts<CableFlags>();
  if (flags.device !== undefined && copierNamed(flags.device) !== plan.device) {
    throw new InputError('--device', `${flags.device} cannot do this`, `It is for --device ${plan.device}`);
  }
  const isVirtual = flags.port.toLowerCase() === 'virtual';
  if (!isVirtual) refuseVirtualOptions(command);

  const transcript = new Transcript((bytes) => createHash('sha1').update(bytes).digest('hex'));
  const use = (port: Port): Promise<T & TransferReport> =>
    withProgress(command.name(), 'bytes', (progress) =>
      transfer(port, plan, {
        verify: flags.verify,
        onFrame: flags.transcript === undefined ? undefined : transcript.add,
        onProgress(done, total) {
          progress.update(done, total);
          return breathe();
        },
      }),
    );

  // What a virtual copier is told to write is replaced, as with `run`.
  const show = await withOutputs('forced', async (outputs) => {
    const finish = prepare(outputs);
    const log = flags.transcript === undefined ? undefined : outputs.stage(flags.transcript, forced(flags.force));
    try {
      const report = isVirtual
        ? await withVirtualPort(command, plan, outputs, use)
        : await (await import('./ppdev/ppdev.js')).withPpdev(flags.port, use);
      const shown = finish(report);
      if (log) writeStaged(log, Buffer.from(String(transcript)));
      return () => showReport(report, shown, flags);
    } catch (error) {
      if (!(error instanceof LinkError)) throw error;
      outputs.abandon();
      if (log) outputs.write(log.path, Buffer.from(String(transcript)));
      return () => showFailure(error, plan.device, flags);
    }
  });
  show();
}

/** For a transfer that fetches one file. */
export function fetchInto<T extends Outcome & { readonly bytes: Uint8Array }>(
  path: string,
  command: Command,
  plan: Transfer<T>,
  describe: (result: T) => Shown,
): Promise<void> {
  return overCable(command, plan, (outputs) => {
    const file = outputs.stage(path, forced(command.opts<CableFlags>().force));
    return (result) => {
      writeStaged(file, result.bytes);
      const { lines, facts } = describe(result);
      return { lines: [...lines, `  wrote ${path}`], facts: { output: path, ...facts } };
    };
  });
}
