// Free games, played from the same pad script here and in Nestopia.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { BUTTONS } from '../../../src/chips/common/system.js';
import { pixelOf } from '../../../src/chips/nes-ppu/palette.js';
import { lacksRom, lacksTool, ROOT, romPath } from '../../support/needs.js';
import { scratch } from '../../support/scratch.js';
import { bootFile, record, rms } from './rig.js';

const CORE = 'libretro/nestopia/nestopia_libretro.so';
const GAMES = 'retrobrews/nes-games';
const CHECKPOINTS = [90, 400, 800, 1200];
const LIBRETRO_BUTTONS = { start: 0x8, left: 0x40, right: 0x80, a: 0x100 };

function heldAt(frame) {
  if (frame < 700) return frame % 120 >= 100 && frame % 120 < 104 ? 'start' : undefined;
  return ['right', 'right', 'right', 'right', 'a', 'left', 'left'][Math.floor(frame / 10) % 10];
}

function ours(path) {
  const { nes } = bootFile(path);
  const [pictures, sound] = [[], []];
  while (nes.frame < CHECKPOINTS.at(-1)) {
    nes.setButtons(0, BUTTONS[heldAt(nes.frame)] ?? 0);
    sound.push(...record(nes, 1));
    if (CHECKPOINTS.includes(nes.frame)) pictures.push(nes.picture.pixels.slice());
  }
  return { pictures, sound };
}

function theirs(path, cwd) {
  const presses = Array.from({ length: CHECKPOINTS.at(-1) }, (_, frame) => frame)
    .filter((frame) => frame > 0 && heldAt(frame) !== heldAt(frame - 1))
    .map((frame) => `@${frame}=${(LIBRETRO_BUTTONS[heldAt(frame)] ?? 0).toString(16)}`);
  const options = ['palette=raw', 'blargg_ntsc_filter=disabled', 'ram_power_state=0x00', 'favored_system=ntsc'];
  const words = ['ppm=picture', 'raw=sound', ...presses, ...options.map((option) => `nestopia_${option}`)];
  const pictures = CHECKPOINTS.map((frames) => {
    execFileSync('./host', [romPath(CORE), romPath(path), String(frames), ...words], { cwd, stdio: 'pipe' });
    // Its raw palette gives hue, brightness and emphasis as red, green and blue.
    const rgb = readFileSync(join(cwd, 'picture')).subarray(-256 * 240 * 3);
    const part = (at, most) => Math.round((rgb[at] * most) / 255);
    return Uint32Array.from({ length: 256 * 240 }, (_, at) =>
      pixelOf(part(3 * at, 15) + 16 * part(3 * at + 1, 3), part(3 * at + 2, 7)),
    );
  });
  const stereo = new Int16Array(new Uint8Array(readFileSync(join(cwd, 'sound'))).buffer);
  return { pictures, sound: stereo.filter((_, at) => at % 2 === 0) };
}

/** From the second second on: the strength of each semitone from 110 Hz to 3.5 kHz, in each 1/20 s. */
function spectrogram(samples, rate) {
  const blocks = CHECKPOINTS.at(-1) / 3;
  const size = Math.floor(samples.length / blocks);
  const strengths = [];
  for (let block = 20; block < blocks; block++) {
    const start = Math.floor((block * samples.length) / blocks);
    const windowed = Float64Array.from(
      { length: size },
      (_, at) => samples[start + at] * Math.sin((Math.PI * at) / size) ** 2,
    );
    for (let semitone = 0; semitone <= 60; semitone++) {
      const factor = 2 * Math.cos((2 * Math.PI * 110 * 2 ** (semitone / 12)) / rate);
      let [last, before] = [0, 0];
      for (let at = 0; at < size; at++) {
        const next = windowed[at] + factor * last - before;
        before = last;
        last = next;
      }
      strengths.push(Math.sqrt(Math.abs(last ** 2 + before ** 2 - factor * last * before)) / size);
    }
  }
  return strengths;
}

const likeness = (a, b) => a.reduce((sum, value, at) => sum + value * b[at], 0) / a.length / rms(a) / rms(b);

describe.skipIf(lacksRom(CORE) || lacksRom(GAMES) || lacksTool('cc'))('beside Nestopia', () => {
  let cwd = '';
  beforeAll(() => {
    cwd = scratch();
    execFileSync('cc', [join(ROOT, 'bench/libretro-host.c'), '-o', 'host', '-ldl'], { cwd });
  });

  const SAME = [0, 0, 0, 0];
  // The most pixels that may differ at each checkpoint; docs/accuracy/nes.md has the reasons.
  it.each([
    ['blaster', SAME],
    ['bootee', SAME],
    ['cheril-the-goddess', SAME],
    ['croom', SAME],
    ['falling', SAME],
    ['fff', [2000, 8, 0, 0]],
    ['jetpaco', SAME],
    ['lala', SAME],
  ])('%s looks and sounds alike', (name, allowed) => {
    const [here, there] = [ours(`${GAMES}/${name}.nes`), theirs(`${GAMES}/${name}.nes`, cwd)];
    const differing = here.pictures.map(
      (pixels, at) => pixels.filter((pixel, n) => pixel !== there.pictures[at][n]).length,
    );
    const [heard, expected] = [spectrogram(here.sound, 44100), spectrogram(there.sound, 48000)];
    const aSecondLate = [...expected.slice(20 * 61), ...expected.slice(0, 20 * 61)];
    expect(likeness(heard, expected)).toBeGreaterThan(0.96);
    expect(likeness(heard, aSecondLate)).toBeLessThan(0.5);
    // Nestopia plays everything 4 dB louder.
    expect(20 * Math.log10(rms(expected) / rms(heard))).toBeCloseTo(4, 0);
    for (const [at, count] of differing.entries()) expect(count).toBeLessThanOrEqual(allowed[at]);
  });
});
