import type { Command } from 'commander';
import { attempt, InputError } from '../../formats/errors.js';
import type { Facts } from '../../formats/family.js';
import { type Located, LoneCueSheet, locateGame, SeveralGames } from '../../formats/locate.js';
import { encodeText } from '../../formats/text.js';
import { CHECK_FRAMES, type CheckResult, checkLoaded, checkSheet } from '../../jobs/check.js';
import { loadLocated } from '../../jobs/load.js';
import { batchItems, runBatch } from '../batch.js';
import { addDeviceOptions, addPlayOptions } from '../device-options.js';
import { EXIT, exitWith } from '../exit.js';
import { openInput, protect } from '../inputs.js';
import { forced, withOutputs, writeStaged } from '../outputs.js';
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

async function checkOne(path: string, subject: Located | LoneCueSheet, call: CheckCall): Promise<void> {
  const options = checkOptions(call);
  const loaded = subject instanceof LoneCueSheet ? subject : loadLocated(subject, 'check', options);
  const run = async (): Promise<CheckResult> =>
    loaded instanceof LoneCueSheet
      ? checkSheet(loaded, options)
      : withProgress('check', 'frames', (progress) =>
          checkLoaded(loaded, { ...options, onProgress: (frame, frames) => progress.update(frame, frames) }),
        );
  const runAndReport = async (target: string): Promise<CheckResult> => {
    const { reportHtml, filesOf } = await import('../../jobs/report/report.js');
    const shown = loaded instanceof LoneCueSheet ? loaded.cue : loaded;
    for (const { path } of filesOf(shown)) if (path) protect(path);
    return withOutputs(forced(call.flags.force), async (outputs) => {
      const staged = outputs.stage(target);
      const result = await run();
      writeStaged(staged, encodeText(reportHtml(result, shown)));
      return result;
    });
  };
  const { report, json } = call.flags;
  showCheck(path, await (report === undefined ? run() : runAndReport(report)), json);
}

export function register(program: Command): void {
  const command = subcommand(
    program,
    'check <INPUT...>',
    'say what would go wrong on the device, from the files and from a run',
  );
  addPlayOptions(command, CHECK_FRAMES)
    .option('--save <FILE>', 'start with this save, which is left as it is')
    .option('--report <FILE>', 'also write the result as one HTML page')
    .option('--force', 'replace the report if it exists');
  addDeviceOptions(command, 'check').action((paths: string[], flags: CheckCall['flags']) => {
    const call = { flags, settings: givenSettings(command) };
    const { settings } = checkOptions(call);
    const only = paths.length === 1 ? attempt(() => locateGame(openInput(paths[0]), settings)) : undefined;
    if (only instanceof LoneCueSheet || (only && !(only instanceof InputError))) return checkOne(paths[0], only, call);
    if (only && !(only instanceof SeveralGames)) throw only;
    const { json, report } = flags;
    if (report !== undefined) throw only ?? new InputError('--report', 'a report is on one game', 'Name one input');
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
