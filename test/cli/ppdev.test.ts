// The ppdev code itself, on a scratch file, with a preloaded library answering its ioctls. No real port is opened.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { CLI, cartwright } from '../support/cli.js';
import { lacksShared, lacksTool, sharedPath } from '../support/needs.js';
import { scratch } from '../support/scratch.js';
import { noiseRom, referenceJson } from '../support/ucon64.js';

const folder = (files = {}) => scratch({ port: '', 'game.md': noiseRom(0x4000), ...files });
const callsIn = (cwd) => readFileSync(join(cwd, 'port'), 'latin1').trim().split('\n');

describe.skipIf(process.platform !== 'linux' || lacksTool('cc'))('with a stand-in for ppdev', () => {
  const library = join(scratch(), 'stand-in.so');
  beforeAll(() => {
    execFileSync('cc', ['-shared', '-fPIC', '-o', library, join(import.meta.dirname, 'ppdev-stand-in.c'), '-ldl']);
  });
  const launch = (start, cwd, mode, words) =>
    start(process.execPath, [CLI, ...words, '--port', 'port'], {
      cwd,
      encoding: 'utf8',
      env: { ...process.env, LD_PRELOAD: library, STAND_IN: mode },
    });
  const run = (cwd, mode, ...words) => ({ ...launch(spawnSync, cwd, mode, words), calls: callsIn(cwd) });

  describe.skipIf(lacksShared('data/ucon64'))("makes uCON64's calls", () => {
    const isRegister = (call) => /^PP(RSTATUS|WDATA|WCONTROL)/.test(call);
    const recorded = (name) =>
      referenceJson(`port-ops-${name}.json`)
        .map(({ op, value }) => `${op} ${value}`)
        .filter(isRegister);

    it('for an upload, between a claim and a release', () => {
      const { status, calls } = run(folder(), '', 'send', sharedPath('data/ucon64/md128.smd'), '--no-verify');
      expect([status, ...calls.slice(0, 5), calls.at(-1)]).toEqual([
        0,
        ...['PPEXCL 0', 'PPCLAIM 0', 'PPDATADIR 0', 'PPSETMODE 256', 'PPRCONTROL 12', 'PPRELEASE 0'],
      ]);
      // Two reads of one byte, for the sizes, come first.
      const start = 2 * (9 * 4 + 2 * 6);
      const wanted = recorded('upload');
      expect(calls.filter(isRegister).slice(start, start + wanted.length)).toEqual(wanted);
    });

    it('for a download', () => {
      const { status, calls } = run(folder(), '', 'dump', '-o', 'dump.md', '--size', '16K', '--no-verify');
      const wanted = recorded('download');
      expect([status, calls.filter(isRegister).slice(0, wanted.length)]).toEqual([0, wanted]);
    });
  });

  it('starts from the strobe level that it finds', () => {
    const { stdout, calls } = run(folder(), 'high', 'memory', 'read', '1', '3', '-d', 'smd');
    expect([stdout, calls.find((call) => call.startsWith('PPWCONTROL'))]).toEqual([
      expect.stringContaining('0001  07 0E 15'),
      'PPWCONTROL 4',
    ]);
  });

  it('exits 1 for a status stuck at 80h, releases the port, and writes only the transcript', () => {
    const cwd = folder();
    const { status, stdout, stderr, calls } = run(
      cwd,
      'empty quiet',
      'dump',
      '-o',
      'a.md',
      '--transcript',
      't.json',
      '--json',
    );
    expect([status, JSON.parse(stdout).code, calls.at(-1)]).toEqual([1, 'no-answer', 'PPRELEASE 0']);
    expect(stderr).toMatch(/^cartwright: port: no Super Magic Drive answers.*80h.*switched on and in its main menu/);
    expect(readdirSync(cwd).sort()).toEqual(['game.md', 'port', 't.json']);
    expect(JSON.parse(readFileSync(join(cwd, 't.json')))[0]).toEqual({
      command: 1,
      address: 0xdff1,
      length: 1,
      headerChecksum: 175,
    });
  });

  it('releases a port that fails under it', () => {
    const { status, stderr, calls } = run(folder(), 'failing', 'send', 'game.md');
    expect([status, stderr, calls.at(-1)]).toEqual([1, expect.stringContaining('(EIO)'), 'PPRELEASE 0']);
  });

  it('says that the printer driver holds the port', () => {
    const { status, stderr, calls } = run(folder(), 'held', 'send', 'game.md');
    expect([status, stderr, calls.at(-1)]).toEqual([2, expect.stringContaining('modprobe -r lp'), 'PPCLAIM 0']);
  });

  it('stops between two frames at Ctrl-C, releases the port, and leaves no file', async () => {
    const cwd = folder();
    const child = launch(spawn, cwd, 'endless', ['dump', '-o', 'out/a.md', '--transcript', 't.json']);
    await vi.waitFor(() => expect(statSync(join(cwd, 'port')).size).toBeGreaterThan(100_000), { timeout: 60_000 });
    child.kill('SIGINT');
    const [status] = await once(child, 'exit');
    expect([status, callsIn(cwd).at(-1), readdirSync(cwd).sort()]).toEqual([130, 'PPRELEASE 0', ['game.md', 'port']]);
  });
});

describe.skipIf(process.platform !== 'linux')('a port that cannot be used exits 2', () => {
  const cwd = folder({ 'usb/lp0': '', lp1: '', locked: '' });
  symlinkSync('usb/lp0', join(cwd, 'printer'));
  chmodSync(join(cwd, 'locked'), 0);

  it.each([
    ['parport7', /no such port.*modprobe ppdev/],
    ['printer', /USB printer adapter/],
    ['lp1', /printer driver's device.*parport1/],
    ['0x378', /named by its device file/],
    ['port', /not a parallel port/],
    ...(process.getuid?.() === 0 ? [] : [['locked', /permission is denied.*usermod/]]),
  ])('%s', (port, cause) => {
    const { status, stderr } = cartwright(cwd, 'send', 'game.md', '--port', port);
    expect([status, stderr]).toEqual([2, expect.stringMatching(cause)]);
  });

  it.each([
    ['another system', 'Object.defineProperty(process, "platform", { value: "darwin" })', /Linux.*this is darwin/],
    [
      'no koffi',
      `const Module = require("module"), load = Module._load;
       Module._load = (name, ...rest) => load(name === "koffi" ? "./absent" : name, ...rest);`,
      /koffi, which is not installed/,
    ],
  ])('%s', (_, code, cause) => {
    const preload = join(scratch({ 'preload.cjs': code }), 'preload.cjs');
    const words = ['-r', preload, CLI, 'reset', '--port', 'port'];
    expect(spawnSync(process.execPath, words, { cwd, encoding: 'utf8' })).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(cause),
    });
  });
});
