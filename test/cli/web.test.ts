import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { cartwright } from '../support/cli.js';
import { noise, tinyMasterSystemGame } from '../support/files.js';
import { render, tone, wavFile } from '../support/music.js';
import { ROOT } from '../support/needs.js';
import { scratch } from '../support/scratch.js';
import { served } from '../support/served.js';

const GAME = readFileSync(join(ROOT, 'examples/night-drive/night-drive.bin'));
const WAV = wavFile(render(588, tone(440)));
const CUE = 'FILE "music/one.wav" WAVE\nTRACK 01 AUDIO\nINDEX 01 00:00:00\nFILE "../above.wav" WAVE\nTRACK 02 AUDIO\n';

/** The path goes out exactly as it is written, which `fetch` would not allow. */
function ask(address, path, options = {}) {
  return new Promise((resolve, reject) => {
    const answered = async (response) => {
      const body = Buffer.concat(await response.toArray());
      resolve({ status: response.statusCode, headers: response.headers, body });
    };
    request(address, { path, ...options }, answered)
      .on('error', reject)
      .end();
  });
}

async function offered(cwd, input) {
  const { body } = await ask(await served(cwd, input, '--port', '0'), '/input.json');
  return JSON.parse(body)
    .files.map(({ path }) => path)
    .sort();
}

function packFolder() {
  const files = {
    'game.md': GAME,
    'game.cue': CUE,
    'music/one.wav': WAV,
    'music/other.wav': WAV,
    'diary.txt': 'private',
    '.key': 'private',
    'other.sms': tinyMasterSystemGame(),
  };
  const root = scratch({
    'above.wav': WAV,
    ...Object.fromEntries(Object.entries(files).map(([path, file]) => [`pack/${path}`, file])),
  });
  symlinkSync(join(root, 'above.wav'), join(root, 'pack/link.wav'));
  return join(root, 'pack');
}

describe('cartwright web', () => {
  test('serves the page on the loopback address, and finds another port for a second server', async () => {
    const folder = scratch();
    const [first, second] = [await served(folder), JSON.parse(await served(folder, '--json')).url];
    expect(first).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
    expect(second).not.toBe(first);
    const { headers, body } = await ask(second, '/');
    expect(headers['content-type']).toBe('text/html; charset=utf-8');
    expect(body.equals(readFileSync(join(ROOT, 'dist/web/index.html')))).toBe(true);
    expect(JSON.parse((await ask(first, '/input.json')).body).files).toEqual([]);

    const { port } = new URL(first);
    expect(cartwright(folder, 'web', '--port', port)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(`port ${port} is in use`),
    });
    expect(cartwright(folder, 'web', 'gone.md')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('gone.md: it cannot be read'),
    });
  });

  test('refuses a foreign Host header, and anything but reading', async () => {
    const address = await served(packFolder(), 'game.md', '--port', '0');
    const { port } = new URL(address);
    const status = async (host, path) => (await ask(address, path, { headers: { host } })).status;
    for (const path of ['/', '/input.json', '/input/game.md']) {
      expect(await status(`localhost:${port}`, path)).toBe(200);
      for (const host of [`site.example:${port}`, 'localhost.example', '127.0.0.1.example', 'not-localhost']) {
        expect(await status(host, path), host).toBe(403);
      }
    }
    expect((await ask(address, '/input/game.md', { method: 'PUT' })).status).toBe(405);
  });

  test('gives out only the page and the input', async () => {
    const address = await served(packFolder(), 'game.md', '--port', '0');
    const { headers, body } = await ask(address, '/input/music/one.wav');
    expect(body.equals(WAV)).toBe(true);
    expect(headers).toMatchObject({
      'content-type': 'application/octet-stream',
      'cross-origin-resource-policy': 'same-origin',
    });
    const inputs = [
      'diary.txt',
      '.key',
      'other.sms',
      'music/other.wav',
      'link.wav',
      '',
      'music',
      '../above.wav',
      '..%2fabove.wav',
      '%',
      '%00',
    ];
    for (const path of [
      ...inputs.map((name) => `/input/${name}`),
      '/game.md',
      '/../cartwright.js',
      '/%2e%2e/package.json',
      '/assets',
    ]) {
      expect((await ask(address, path)).status, path).toBe(404);
    }
  });

  test('offers what each kind of input needs, and no other neighbour', async () => {
    const folder = packFolder();
    const pack = ['game.cue', 'game.md', 'music/one.wav'];
    expect(await offered(folder, 'game.md')).toEqual(pack);
    expect(await offered(join(folder, 'music'), '../game.cue')).toEqual(pack);
    expect(await offered(folder, 'other.sms')).toEqual(['other.sms']);
    expect(await offered(folder, '.')).toEqual(['diary.txt', ...pack, 'music/other.wav', 'other.sms']);
    writeFileSync(join(folder, 'pack.json'), '{"cartwrightPack": 1, "tracks": [{"file": "music/other.wav"}]}');
    expect(await offered(folder, 'pack.json')).toEqual(['music/other.wav', 'pack.json']);

    writeFileSync(join(folder, 'big.md'), Buffer.concat([GAME, noise(15 << 16)]));
    const made = (...args) =>
      cartwright(folder, ...args, '--json').json[0].outputs.map((path) => path.replace('./', ''));
    const parts = made('convert', 'big.md', '--to', 'smd-split', '-o', 'big.1');
    const disks = made('prepare', 'big.md', '--device', 'smd', '--disk', '720', '-o', '.');
    made('prepare', 'other.sms', '--device', 'smd', '-o', '.');
    expect([parts.length, disks.length]).toEqual([2, 2]);
    expect(await offered(folder, parts[1])).toEqual(parts);
    expect(await offered(folder, disks[1])).toEqual(disks);
  });

  test('answers ranges, and sees a game that has been built again', async () => {
    const folder = scratch({ 'game.md': GAME });
    const address = await served(folder, 'game.md', '--port', '0');
    const range = (bytes) => ask(address, '/input/game.md', { headers: { range: `bytes=${bytes}` } });
    const { status, headers, body } = await range('256-259');
    expect([status, headers['content-range'], String(body)]).toEqual([206, 'bytes 256-259/65536', 'SEGA']);
    expect((await range('65530-99999')).body).toHaveLength(6);
    expect((await range('65536-')).status).toBe(416);

    writeFileSync(join(folder, 'game.md'), Buffer.concat([GAME, GAME]));
    expect(JSON.parse((await ask(address, '/input.json')).body).files).toEqual([{ path: 'game.md', size: 131072 }]);
    expect((await range('65792-65795')).body.toString()).toBe('SEGA');
  });
});
