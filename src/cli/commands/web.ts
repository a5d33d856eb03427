import { fileURLToPath } from 'node:url';
import type { Command } from 'commander';
import { integerSetting } from '../../formats/options.js';
import { subcommand } from '../settings.js';
import { print, printJson, say } from '../terminal.js';
import { offerOf } from '../web/offer.js';
import { serve } from '../web/server.js';

interface Flags {
  readonly port?: string;
  readonly json?: boolean;
}

export function register(program: Command): void {
  subcommand(program, 'web [INPUT]', 'serve the workbench to a browser on this machine')
    .option('--port <N>', 'the port to listen on (default: a free one). A browser keeps saves for each port apart')
    .action(async (input: string | undefined, { port, json }: Flags) => {
      const url = await serve({
        page: fileURLToPath(new URL('./web', import.meta.url)),
        port: integerSetting({ port }, 'port', 0, 65535) ?? 0,
        offer: input === undefined ? undefined : () => offerOf(input),
      });
      if (json) return printJson({ url, file: input });
      print(url);
      say('Open that address in a browser. Ctrl-C stops the server.');
    });
}
