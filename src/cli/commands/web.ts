import { fileURLToPath } from 'node:url';
import type { Command } from 'commander';
import { integerSetting } from '../../formats/options.js';
import { subcommand } from '../settings.js';
import { print, printJson, say } from '../terminal.js';
import { offerOf } from '../web/offer.js';
import { serve, USUAL_PORT } from '../web/server.js';

interface Flags {
  readonly port?: string;
  readonly json?: boolean;
}

export function register(program: Command): void {
  subcommand(program, 'web [INPUT]', 'serve the workbench to a browser on this machine')
    .option('--port <N>', `the port to listen on; 0 for any (default: ${USUAL_PORT} if it is free, else any)`)
    .action(async (input: string | undefined, { port, json }: Flags) => {
      const url = await serve({
        page: fileURLToPath(new URL('./web', import.meta.url)),
        port: integerSetting({ port }, 'port', 0, 65535),
        offer: input === undefined ? undefined : () => offerOf(input),
      });
      if (port === undefined && Number(url.port) !== USUAL_PORT) {
        say(
          `Port ${USUAL_PORT} is in use. The browser keeps saves apart for each port, so those made there will not show.`,
        );
      }
      if (json) return printJson({ url: url.href, file: input });
      print(url.href);
      say('Open that address in a browser. Ctrl-C stops the server.');
    });
}
