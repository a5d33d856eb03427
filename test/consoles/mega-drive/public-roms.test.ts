// Public test programs. Their verdicts are read from memory or from the screen.
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { BUTTONS } from '../../../src/chips/common/system.js';
import { runMegaDrive } from '../../support/mega-drive.js';
import { lacksRom, romPath } from '../../support/needs.js';

const SLOW = 120_000;
const SANDOPOLIS = 'pixel-clover/sandopolis/tests/testroms';

function withRom(path, title, body) {
  it.skipIf(lacksRom(path))(
    title,
    () => body(() => runMegaDrive(new Uint8Array(readFileSync(romPath(path))), 0)),
    SLOW,
  );
}

function play(console, frames, buttons = 0) {
  console.setButtons(0, buttons);
  for (let frame = 0; frame < frames; frame++) console.runFrame();
}

function tap(console, button) {
  play(console, 3, button);
  play(console, 3);
}

/** How many pixels are plainly green, and how many plainly red. */
function verdicts({ picture }) {
  const count = (shift) =>
    picture.pixels.filter((pixel) => {
      const [own, other, blue] = [shift, 8 - shift, 16].map((bits) => (pixel >> bits) & 0xff);
      return own > 80 && own > 2 * other && own > 2 * blue;
    }).length;
  return { green: count(8), red: count(0) };
}

function expectAllGreen(console, least) {
  const { green, red } = verdicts(console);
  expect(red).toBe(0);
  expect(green).toBeGreaterThan(least);
}

describe('public Mega Drive test programs', () => {
  withRom('kprevas/rust-nes/tests/m68k/bcd-verifier-u1.bin', 'the BCD verifier counts no failure', (start) => {
    const console = start();
    console.ram.fill(0xff, 0xff00, 0xff18);
    play(console, 900);
    expect(console.pc).toBe(0x123a);
    expect([...console.ram.subarray(0xff00, 0xff18)]).toEqual(new Array(24).fill(0));
  });

  withRom(`${SANDOPOLIS}/SpriteMaskingTestRom.bin`, 'the sprite masking test passes in both widths', (start) => {
    const console = start();
    for (const width of [256, 320]) {
      play(console, 30);
      expect(console.picture.width).toBe(width);
      expectAllGreen(console, 1200);
      // The screen asks for Start, but the program reads C.
      tap(console, BUTTONS.c);
    }
  });

  withRom('kprevas/rust-nes/tests/gen_vdp/VDPFIFOTesting.bin', 'VDPFIFOTesting passes all 122', (start) => {
    const console = start();
    play(console, 100);
    // B runs on to the first page with a failure, which is shown in red, or else to the last page.
    play(console, 5, BUTTONS.b);
    play(console, 2400);
    expectAllGreen(console, 2000);
  });

  withRom(`${SANDOPOLIS}/dma_speed_test.bin`, 'the DMA speed test finds all 12 figures in range', (start) => {
    const console = start();
    play(console, 1700);
    expectAllGreen(console, 12 * 100);
  });

  withRom(
    'jsgroth/hw-test-roms/genesis/vdp-basic-tests/vdp-basic-tests.gen',
    'vdp-basic-tests passes all 12',
    (start) => {
      for (let test = 0; test < 12; test++) {
        const console = start();
        play(console, 30);
        for (let step = 0; step < test; step++) tap(console, BUTTONS.down);
        tap(console, BUTTONS.a | BUTTONS.start);
        play(console, 20);
        expectAllGreen(console, 80);
      }
    },
  );
});
