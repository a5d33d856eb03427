import type { Command } from 'commander';
import { attempt, InputError } from '../../formats/errors.js';
import type { Facts } from '../../formats/family.js';
import { type Located, locateGame, SeveralGames } from '../../formats/locate.js';
import { CHECK_FRAMES, type CheckResult, checkLoaded } from '../../jobs/check.js';
import { loadLocated } from '../../jobs/load.js';
import { batchItems, runBatch } from '../batch.js';
import { addDeviceOptions, addPlayOptions, type PlayFlags } from '../device-options.js';
import { EXIT, exitWith } from '../exit.js';
import { openInput } from '../inputs.js';
import { withProgress } from '../progress.js';
import { givenSettings, subcommand } from '../settings.js';
import { type CheckCall, checkOptions } from '../tasks/check.js';
import { factLines, findingLines, print, printJson } from '../terminal.js';

/** Long lists, such as a timeline, are for --json and the report. */
function briefFacts(facts: Facts): Facts {
  return Object.fromEntries(
    Object.entries(facts).filter(([, fact]) => [fact].flat().every((each) => typeof each !== 'object')),
  );
}

export function showCheck(file: string, result: CheckResult, json: boolean | undefined): string {
  if (json) printJson({ file, ...result });
  else
    print(
      `${file} on ${result.device}: ${result.verdict}`,
      ...findingLines(result.findings),
      ...factLines(briefFacts(result.facts)),
    );
  if (!result.ok) exitWith(EXIT.fault);
  if (!result.ok) return 'with errors';
  return result.findings.some(({ severity }) => severity === 'warning') ? 'with warnings only' : 'with no fault found';
}

async function checkOne(path: string, located: Located, call: CheckCall): Promise<void> {
  const options = checkOptions(call);
  const loaded = loadLocated(located, 'check', options);
  const result = await withProgress('check', 'frames', (progress) =>
    checkLoaded(loaded, { ...options, onProgress: (frame, frames) => progress.update(frame, frames) }),
  );
  showCheck(path, result, call.flags.json);
}

export function register(program: Command): void {
  const command = subcommand(
    program,
    'check <INPUT...>',
    'say what would go wrong on the device, from the files and from a run',
  );
  addPlayOptions(command, CHECK_FRAMES).option('--save <FILE>', 'start with this save, which is left as it is');
  addDeviceOptions(command, 'check').action((paths: string[], flags: PlayFlags) => {
    const call = { flags, settings: givenSettings(command) };
    const { settings } = checkOptions(call);
    const only = paths.length === 1 ? attempt(() => locateGame(openInput(paths[0]), settings)) : undefined;
    if (only && !(only instanceof InputError)) return checkOne(paths[0], only, call);
    if (only && !(only instanceof SeveralGames)) throw only;
    const { json } = flags;
    return runBatch({
      task: 'check',
      shared: call,
      paths,
      items: batchItems(paths),
      json,
      show: (file, result) => showCheck(file, result, json),
    });
  });
}
