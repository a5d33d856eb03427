// The workbench in headless Chromium, worked as a user works it. Every wait is on a condition, never on the clock.
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { chromium } from 'playwright-core';
import { afterAll, expect, onTestFinished } from 'vitest';
import { DEMOS } from '../../src/devices/list.js';
import { CLI } from './cli.js';
import { contentsOf } from './files.js';
import { ROOT, toolPath } from './needs.js';
import { scratch } from './scratch.js';

/** Like the tests' own limits, it only catches hangs. */
const PATIENCE = 120_000;
const TYPES = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.png': 'image/png',
  '.svg': 'image/svg+xml',
};
const FOLDER = '/some/folder/';

let browser = null;
let host = null;
afterAll(async () => {
  await (await browser)?.close();
  host?.close();
});

/** The built page on a plain static host, in a folder, with no headers of ours. */
async function staticAddress() {
  host ??= createServer(({ url }, response) => {
    const path = url.slice(FOLDER.length) || 'index.html';
    try {
      const file = readFileSync(join(ROOT, 'dist/web', url.startsWith(FOLDER) ? path : 'missing'));
      response
        .writeHead(200, { 'Content-Type': TYPES[extname(path)] ?? 'application/json', 'Cache-Control': 'max-age=600' })
        .end(file);
    } catch {
      response.writeHead(404).end();
    }
  }).listen(0, '127.0.0.1');
  if (!host.listening) await new Promise((resolve) => host.once('listening', resolve));
  return `http://127.0.0.1:${host.address().port}${FOLDER}`;
}

export const eventually = (look) => expect.poll(look, { timeout: PATIENCE, interval: 100 });

/** Night Drive's music takes seconds to make. */
const demoFiles = new Map();

/** A bundled game's files on the disk. The first of `paths` is the game. */
export function demoFolder(id) {
  const files = demoFiles.get(id) ?? DEMOS.find((demo) => demo.id === id).files();
  demoFiles.set(id, files);
  const folder = scratch(Object.fromEntries(files.map((file) => [file.name, contentsOf(file)])));
  return { folder, paths: files.map(({ name }) => join(folder, name)) };
}

export function expectSameFiles(folder, expected) {
  const names = readdirSync(expected);
  expect(names).not.toEqual([]);
  expect(readdirSync(folder)).toEqual(names);
  for (const name of names) {
    expect(readFileSync(join(folder, name)).equals(readFileSync(join(expected, name))), name).toBe(true);
  }
}

/** Runs a command line that the page shows, as a shell reads it. */
export function shell(cwd, line) {
  const script = `cartwright() { "$NODE" "$CLI" "$@"; }; ${line}`;
  return spawnSync('sh', ['-c', script], {
    cwd,
    encoding: 'utf8',
    env: { ...process.env, NODE: process.execPath, CLI },
  });
}

/**
 * A new visitor, with empty storage. The test fails if the console shows an error or a request leaves the page's origin.
 * `prepare` runs in the page before its own scripts.
 */
export async function visit({ address, prepare } = {}) {
  browser ??= chromium.launch({ executablePath: toolPath('chromium'), args: ['--disable-gpu'] });
  const url = address ?? (await staticAddress());
  const context = await (await browser).newContext({ viewport: { width: 1100, height: 700 } });
  context.setDefaultTimeout(PATIENCE);
  const page = await context.newPage();
  const [errors, requests] = [[], []];
  context.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  context.on('weberror', (error) => errors.push(error.error().stack));
  context.on('request', (request) => requests.push(request));
  page.on('dialog', (dialog) => dialog.accept());
  onTestFinished(async () => {
    await context.close();
    expect(errors).toEqual([]);
    expect([...new Set(requests.map((request) => new URL(request.url()).origin))]).toEqual([new URL(url).origin]);
  });
  if (prepare) await page.addInitScript(prepare);
  await page.goto(url);
  const devtools = await context.newCDPSession(page);

  const button = (name) => page.getByRole('button', { name, exact: typeof name === 'string' });
  const frame = async () => Number(await page.locator('.readout').getAttribute('data-frame'));
  return {
    page,
    requests,
    button,
    frame,
    card: (name) => page.getByRole('region', { name }),
    show: (name) => page.getByRole('tab', { name }).click(),

    /** As from the desktop: real files and folders, by path. */
    async drop(...files) {
      await page.locator('.home, .subject').waitFor();
      const data = { items: [], files, dragOperationsMask: 1 };
      for (const type of ['dragEnter', 'dragOver', 'drop']) {
        await devtools.send('Input.dispatchDragEvent', { type, x: 300, y: 30, data });
      }
    },

    /** Through the file dialog that `opener` brings up. */
    async choose(opener, ...files) {
      const [chooser] = await Promise.all([page.waitForEvent('filechooser'), opener.click()]);
      await chooser.setFiles(files);
    },

    /** Clicks the button, and saves what it gives in `folder` under the name that the page chose. */
    async download(name, folder) {
      const [download] = await Promise.all([page.waitForEvent('download'), button(name).click()]);
      const path = join(folder, download.suggestedFilename());
      await download.saveAs(path);
      return readFileSync(path);
    },

    /** Lets the game run for at least so many more frames. */
    async play(frames) {
      // The figure on the page may be from before the last key, so the count starts at the next one.
      await eventually(frame).not.toBe(await frame());
      await eventually(frame).toBeGreaterThanOrEqual((await frame()) + frames);
    },

    /** The command line in a card, once it has one. */
    command: (card) => page.getByRole('region', { name: card }).locator('.command code').textContent(),

    async setOptions(values) {
      await button(/^Options/).click();
      for (const [name, value] of Object.entries(values)) {
        const field = page.getByLabel(new RegExp(`^--${name}[^a-z-]`));
        const isList = await field.evaluate((control) => control.matches('select'));
        await (isList ? field.selectOption(value) : field.fill(value));
      }
      await button('Apply').click();
    },
  };
}

/**
 * Pauses the game and downloads its recording. `shown` is the page's screenshot. `run` gives the picture that the page's
 * own replay command ends on, with the option called `without` left out.
 */
export async function recorded(bench, folder) {
  if (await bench.button('Pause (P)').isVisible()) await bench.button('Pause (P)').click();
  await bench.download('Download the input script', folder);
  const shown = await bench.download('Download a screenshot', folder);
  const line = await bench.command('Recording');
  const run = (without) => {
    const words = line.replace(' check ', ' run ').replace(new RegExp(` --${without} \\S+`), '');
    const { status, stderr } = shell(folder, `${words} --screenshot replay.png`);
    expect(status, stderr).toBe(0);
    return readFileSync(join(folder, 'replay.png'));
  };
  return { line, shown, run };
}
