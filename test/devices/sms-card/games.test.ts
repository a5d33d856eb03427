import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { smsCardDemo } from '../../../src/devices/sms-card/demo.js';
import { BUTTONS, bytesSource, check, inputFile, prepare, Session } from '../../../src/jobs/index.js';
import { pictureCrc } from '../../consoles/master-system/scenes.js';
import { fileOf, noise } from '../../support/files.js';
import { lacksRom, romPath } from '../../support/needs.js';

/** Frame 1,200 of each game in Genesis Plus GX, played as `play` does. */
const PEER = {
  astroforce: 0xaeac1120,
  baraburu: 0x8a75c0f1,
  baythirddungeon: 0x54c084f0,
  bloki: 0x1f084df,
  diggerball: 0xdbe4c93b,
  galacticrevenge: 0x4497eea,
  gotris: 0x283d076f,
  kunkunkokokun2: 0x8833771f,
};
const PEER_DEMO = 0xb782fa8e;

const PRESSES = [1, 1, 'right', 1, 2, 'left'];

/** Prepares the game and plays its flash image, with a press each second from frame 420 on. */
function play(game) {
  const findings = [];
  const session = Session.open(inputFile(prepare(game).files[0]), { onFinding: (finding) => findings.push(finding) });
  for (let frame = 0; frame < 1200; frame++) {
    const button = PRESSES[Math.floor(frame / 60 - 7) % PRESSES.length];
    const held = frame >= 420 && frame % 60 < (typeof button === 'number' ? 6 : 30);
    session.setButtons(0, held ? BUTTONS[button] : 0);
    session.runFrame();
  }
  return { crc: pictureCrc(session.picture), errors: findings.filter(({ severity }) => severity === 'error') };
}

describe('the demo', () => {
  const demo = inputFile(smsCardDemo.files()[0]);

  it('plays as in Genesis Plus GX', { timeout: 60_000 }, () => {
    expect(play(demo)).toEqual({ crc: PEER_DEMO, errors: [] });
  });

  it('pages both slots, whatever they held at power-on, with no finding', () => {
    expect(check(demo, { frames: 60 }).findings).toEqual([]);
    const session = Session.open(demo, { settings: { 'power-on': '30,17' } });
    for (let frame = 0; frame < 60; frame++) session.runFrame();
    expect(session.view().registers.map(({ value }) => value)).toEqual([5, 2]);
  });

  it.each([
    ['cart', {}],
    ['sms-card', {}],
    ['sms-card', { onFinding: () => {}, settings: { 'flash-writable': true } }],
  ])('carries on from a snapshot on %s with the same picture and sound', (device, options) => {
    const [first, second] = [0, 1].map(() => Session.open(demo, { device, ...options }));
    for (let frame = 0; frame < 50; frame++) first.runFrame();
    second.restore(bytesSource('a.state', first.snapshot()));
    const next = (session) => {
      session.runFrame();
      return [pictureCrc(session.picture), session.sound.join()];
    };
    for (let frame = 0; frame < 20; frame++) expect(next(second)).toEqual(next(first));
    expect(Math.max(...first.sound)).toBeGreaterThan(500);
  });
});

it.each(['sega', 'codemasters', 'korean'])('runs random bytes as a %s game without throwing', (mapper) => {
  for (let seed = 0; seed < 6; seed++) {
    const rom = noise(0x2000 << seed, seed).map((byte) => (byte === 0x76 ? 0xd3 : byte));
    const settings = { as: 'sms', 'sms-mapper': mapper, 'flash-writable': seed % 2 === 0 };
    expect(check(fileOf('noise.sms', rom), { frames: 10, settings }).frames).toBe(10);
  }
});

const GAMES = 'retrobrews/sms-games';

describe.skipIf(lacksRom(GAMES))('free games', () => {
  it.each(Object.keys(PEER))('%s plays from its flash image as in Genesis Plus GX', { timeout: 60_000 }, (name) => {
    const game = fileOf(`${name}.sms`, readFileSync(romPath(`${GAMES}/${name}.sms`)));
    expect(play(game)).toEqual({ crc: PEER[name], errors: [] });
  });
});
