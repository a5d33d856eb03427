import { join } from 'node:path';
import type { Command } from 'commander';
import type { Demo } from '../../devices/demo.js';
import { DEMOS } from '../../devices/list.js';
import { InputError } from '../../formats/errors.js';
import { bytesSource } from '../../formats/files.js';
import { encodeText } from '../../formats/text.js';
import { check } from '../../jobs/check.js';
import { demoInput } from '../../jobs/demo.js';
import { prepare } from '../../jobs/prepare.js';
import { Session } from '../../jobs/session.js';
import { EXIT, exitWith } from '../exit.js';
import { openInput } from '../inputs.js';
import { forced, withOutputs } from '../outputs.js';
import { play } from '../play.js';
import { subcommand } from '../settings.js';
import { findingLines, print, printJson, table } from '../terminal.js';

interface Flags {
  readonly output: string;
  readonly force?: boolean;
  readonly json?: boolean;
}

/** The whole route: what is checked and run is what `prepare` wrote. */
async function showDemo(demo: Demo, { output, force, json }: Flags): Promise<void> {
  const { id, device, frames } = demo;
  const folder = join(output, id);
  const script = bytesSource('input.txt', encodeText(demo.script));
  const prepared = prepare(demoInput(demo), { device });
  const files = await withOutputs(forced(force), (outputs) => {
    outputs.writeAll(join(folder, 'game'), demo.files());
    outputs.writeAll(folder, [script]);
    return outputs.writeAll(join(folder, 'prepared'), prepared.files);
  });

  const medium = openInput(join(folder, 'prepared'));
  const { ok, verdict, findings } = check(medium, { device, frames, script });
  const [screenshot, wav] = [join(folder, 'picture.png'), join(folder, 'sound.wav')];
  await withOutputs(forced(force), (outputs) =>
    play(Session.open(medium, { device, script }), { frames, afterLoading: false }, outputs, { screenshot, wav }),
  );

  if (!ok) exitWith(EXIT.fault);
  if (json) return printJson({ demo: id, device, outputs: files, verdict, findings, screenshot, wav });
  const rows = [
    ['prepared', join(folder, 'prepared')],
    ['checked', verdict],
    ['picture', screenshot],
    ['sound', wav],
  ];
  print(`${demo.title} (--device ${device}): ${demo.description}`, ...table(rows, '  '), ...findingLines(findings), '');
}

export function register(program: Command): void {
  const ids = DEMOS.map(({ id }) => id).join(', ');
  subcommand(program, 'demo [NAME...]', `prepare, check and run the bundled games: ${ids}`)
    .option('-o, --output <DIR>', 'the folder to write in', 'demo-output')
    .option('--force', 'replace files that exist')
    .action(async (names: string[], flags: Flags) => {
      const unknown = names.find((name) => !DEMOS.some(({ id }) => id === name));
      if (unknown) throw new InputError(unknown, 'there is no such demo', `Choose from ${ids}`);
      for (const demo of DEMOS) if (names.length === 0 || names.includes(demo.id)) await showDemo(demo, flags);
    });
}
