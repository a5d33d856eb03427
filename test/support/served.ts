import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { onTestFinished } from 'vitest';
import { CLI } from './cli.js';

/** Runs `cartwright web` in `cwd` until the test ends, and gives the address that it prints. */
export async function served(cwd, ...args) {
  const server = spawn(process.execPath, [CLI, 'web', ...args], { cwd });
  onTestFinished(() => void server.kill());
  let complaint = '';
  server.stderr.on('data', (text) => {
    complaint += text;
  });
  const [line] = await Promise.race([once(server.stdout, 'data'), once(server, 'close')]);
  if (!Buffer.isBuffer(line)) throw new Error(`the server ended: ${complaint}`);
  return String(line).trim();
}
