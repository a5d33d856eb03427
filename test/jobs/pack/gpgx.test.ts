// A pack of ours in an outside emulator, judged by the sound that comes out of it.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { lacksAssembler, romOf } from '../../devices/megasd/rig.js';
import { cueEntry } from '../../support/cd.js';
import { largestDifference, largestStep, render, smpl, tone, wavFile } from '../../support/music.js';
import { lacksRom, lacksTool, ROOT, romPath } from '../../support/needs.js';
import { scratch } from '../../support/scratch.js';
import { pack } from './support.js';

const CORE = 'ekeeke/Genesis-Plus-GX/genesis_plus_gx_libretro.so';

/** The emulator's output, from where the music starts. */
function listen(files, frames) {
  const cwd = scratch(files);
  execFileSync('cc', [join(ROOT, 'bench/libretro-host.c'), '-o', 'host', '-ldl'], { cwd });
  execFileSync('./host', [romPath(CORE), join(cwd, 'Game.md'), String(frames), 'raw=sound'], { cwd, stdio: 'pipe' });
  const heard = new Int16Array(new Uint8Array(readFileSync(join(cwd, 'sound'))).buffer);
  return heard.subarray(heard.findIndex((sample) => Math.abs(sample) > 2000) & ~1);
}

/** A steady tone that swells once a loop, after an introduction in which it has a second voice. */
function music(rate, start, length) {
  const [carrier, swell] = [Math.round((length * 220) / rate), 1].map((cycles) => tone(cycles, length, 1, 1));
  const voice = (frame) => (frame < start ? tone(330, rate, 0.05)(frame) * (1 - frame / start) : 0);
  return render(start + length, (frame) => carrier(frame) * (0.4 + 0.1 * swell(frame)) + voice(frame));
}

describe.skipIf(lacksRom(CORE) || lacksAssembler || lacksTool('cc'))('in Genesis Plus GX', () => {
  // The game asks for track 3 to be played once. The filler keeps its number, and the cue sheet makes it loop.
  const rom = () => romOf('command 0x1103');
  const other = wavFile(render(588, tone(75)));

  it.each([
    [44100, 30011, 100_003],
    [48000, 20_000, 123_457],
  ])('a pack from %i Hz loops at the right length, with no click', async (rate, start, length) => {
    const source = wavFile(music(rate, start, length), { rate, after: [smpl(start, start + length - 1)] });
    const { output, reports } = await pack({ '1.wav': other, '3.wav': source }, { rom: rom() });
    const { sectors, loopSector } = reports[2];
    const [end, period] = [sectors * 588, (sectors - loopSector) * 588];
    const heard = listen(output, Math.ceil((end + 2 * period) / 735) + 60);

    const later = (shift) =>
      largestDifference(heard, heard.subarray((period + shift) * 2), end - period / 2, end + period / 2);
    const atSeams = Math.max(...[end, end + period].map((seam) => largestStep(heard, seam - 2000, seam + 2000)));
    expect(later(0)).toBeLessThan(8);
    expect(Math.min(later(-1), later(1))).toBeGreaterThan(200);
    expect(atSeams).toBeLessThanOrEqual(largestStep(heard, 2000, end - 2000));
  });

  it('the same music clicks if its loop point is only rounded', () => {
    const cue = cueEntry(1, '1.wav') + cueEntry(2, '1.wav') + cueEntry(3, '3.wav', '    REM LOOP 51');
    const heard = listen(
      { 'Game.md': rom(), 'Game.cue': cue, '1.wav': other, '3.wav': wavFile(music(44100, 30011, 100_003)) },
      300,
    );
    expect(largestStep(heard, 2000)).toBeGreaterThan(largestStep(heard, 2000, 120_000) * 5);
  });
});
