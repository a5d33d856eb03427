import type { Command } from 'commander';
import type { Facts } from '../../formats/family.js';
import { READ_OPTIONS } from '../../formats/identify.js';
import { batchItems, runBatch } from '../batch.js';
import { addSettings, givenSettings, subcommand } from '../settings.js';
import { factLines, findingLines, print, printJson } from '../terminal.js';

interface Flags {
  readonly json?: boolean;
  readonly sha1?: boolean;
}

/** SHA-1 takes longer than all the rest, which shows only over many files. */
const MOST_HASHED = 32;

export function register(program: Command): void {
  const command = subcommand(
    program,
    'info <INPUT...>',
    'say what each file is, judged by its content; folders and zips too',
  )
    .option('--sha1', `give each game's SHA-1 (default: for up to ${MOST_HASHED} files)`)
    .action(async (paths: string[], { json, sha1 }: Flags) => {
      const items = batchItems(paths);
      await runBatch({
        task: 'info',
        shared: { settings: givenSettings(command), sha1: sha1 ?? items.length <= MOST_HASHED },
        paths,
        items,
        json,
        show(file, info) {
          const { kind, summary, findings, ...facts } = info;
          if (json) printJson({ file, ...info });
          else print(`${file}: ${summary}`, ...factLines(facts as Facts), ...findingLines(findings));
          return `${kind} (${info.format})`;
        },
      });
    });
  addSettings(command, 'Reading files', READ_OPTIONS);
}
