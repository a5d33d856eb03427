/**
 * Serves the workbench to this machine alone. Every answer comes from one of two tables, the page's files and the
 * offered input's, so nothing in a request ever becomes a path on the disk.
 */
import { once } from 'node:events';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join, sep } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { InputError } from '../../formats/errors.js';
import { type ByteSource, bytesSource, extensionOf } from '../../formats/files.js';
import { encodeText } from '../../formats/text.js';
import { onFile } from '../system-error.js';
import type { Offer } from './offer.js';

/** A browser keeps saves apart for each port, so each visit should find the same one. */
export const USUAL_PORT = 6502;

const LOOPBACK = '127.0.0.1';
/** Another site can point its own name at the loopback address, but cannot make a browser send one of these. */
const OWN_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;
const LISTING = '/input.json';
const LISTING_VERSION = 1;
const INPUT_ROOT = '/input/';
const CHUNK = 1 << 20;

const TYPES = new Map([
  ['html', 'text/html; charset=utf-8'],
  ['js', 'text/javascript; charset=utf-8'],
  ['css', 'text/css; charset=utf-8'],
  ['json', 'application/json'],
  ['png', 'image/png'],
  ['svg', 'image/svg+xml'],
]);
/** Whatever its name, an input is never something for the browser to show or run. */
const PLAIN_BYTES = 'application/octet-stream';

const HEADERS = {
  'Cache-Control': 'no-store',
  // The page carries its own policy, for static hosts. Its workers take theirs from here.
  'Content-Security-Policy':
    "default-src 'self' blob:; script-src 'self' 'wasm-unsafe-eval'; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'",
  'Cross-Origin-Resource-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
};

function pageFiles(folder: string): Map<string, ByteSource> {
  return onFile(folder, 'read', () => {
    const paths = readdirSync(folder, { recursive: true, encoding: 'utf8' });
    const files = paths.filter((path) => statSync(join(folder, path)).isFile());
    return new Map(
      files.map((path) => [`/${path.split(sep).join('/')}`, bytesSource(path, readFileSync(join(folder, path)))]),
    );
  });
}

function listingOf({ files, ...offer }: Offer): ByteSource {
  const listed = [...files].map(([path, { size }]) => ({ path, size }));
  return bytesSource(LISTING, encodeText(JSON.stringify({ version: LISTING_VERSION, ...offer, files: listed })));
}

function pathOf({ url = '' }: IncomingMessage): string | undefined {
  try {
    return decodeURIComponent(url.split('?')[0]);
  } catch {
    return undefined;
  }
}

function refuse(response: ServerResponse, status: number, text: string, headers = {}): void {
  response.writeHead(status, { ...HEADERS, ...headers, 'Content-Type': 'text/plain; charset=utf-8' }).end(`${text}\n`);
}

function* chunksOf(file: ByteSource, start: number, end: number): Generator<Uint8Array> {
  for (let at = start; at < end; at += CHUNK) yield file.read(at, Math.min(CHUNK, end - at));
}

/** It honours one range that has a start. HTTP lets a server answer any other kind with the whole file. */
async function send(request: IncomingMessage, response: ServerResponse, file: ByteSource, type: string): Promise<void> {
  const range = /^bytes=(\d+)-(\d*)$/.exec(request.headers.range ?? '');
  const start = Number(range?.[1] ?? 0);
  const end = Math.min(range?.[2] ? Number(range[2]) + 1 : Infinity, file.size);
  if (range && start >= end) {
    return refuse(response, 416, 'That range is not in the file.', { 'Content-Range': `bytes */${file.size}` });
  }
  response.writeHead(range ? 206 : 200, {
    ...HEADERS,
    // These are named by their content, and every long job loads the worker's again.
    ...(request.url?.startsWith('/assets/') && { 'Cache-Control': 'max-age=86400' }),
    'Accept-Ranges': 'bytes',
    'Content-Length': end - start,
    'Content-Type': type,
    ...(range && { 'Content-Range': `bytes ${start}-${end - 1}/${file.size}` }),
  });
  await pipeline(chunksOf(file, start, request.method === 'HEAD' ? start : end), response);
}

async function listen(server: Server, port: number): Promise<void> {
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    const cause = code === 'EADDRINUSE' ? 'is in use' : `cannot be opened (${code})`;
    throw new InputError('--port', `port ${port} ${cause}`, 'Leave out --port to take a free one');
  }
}

export interface Site {
  /** The folder of the built page. */
  readonly page: string;
  /** 0 takes any free one. Without it, `USUAL_PORT` if that is free. */
  readonly port?: number;
  /** Called at the start and on each load of the page, so that a reload shows a game that has been built again. */
  readonly offer?: () => Offer;
}

/** Gives the page's address once it listens, and serves until the process ends. */
export async function serve({ page: folder, port, offer }: Site): Promise<URL> {
  let offered = offer?.();
  const page = pageFiles(folder);

  const answer = async (request: IncomingMessage, response: ServerResponse): Promise<void> => {
    if (!OWN_HOST.test(request.headers.host ?? '')) return refuse(response, 403, `Use the address ${LOOPBACK}.`);
    if (request.method !== 'GET' && request.method !== 'HEAD') {
      return refuse(response, 405, 'Nothing can be sent here.', { Allow: 'GET, HEAD' });
    }
    const path = pathOf(request) ?? '';
    if (path === LISTING && offer) {
      offered = offer();
      page.set(LISTING, listingOf(offered));
    }
    const isInput = path.startsWith(INPUT_ROOT);
    const file = isInput
      ? offered?.files.get(path.slice(INPUT_ROOT.length))
      : page.get(path === '/' ? '/index.html' : path);
    if (!file) return refuse(response, 404, 'There is no such file here.');
    return send(request, response, file, (!isInput && TYPES.get(extensionOf(file.name))) || PLAIN_BYTES);
  };

  const server = createServer((request, response) =>
    answer(request, response).catch((error: Error) => {
      if (response.headersSent) response.destroy();
      else refuse(response, 500, error.message);
    }),
  );
  await (port === undefined ? listen(server, USUAL_PORT).catch(() => listen(server, 0)) : listen(server, port));
  return new URL(`http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`);
}
