import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { lacksRom, lacksTool, ROOT, romPath } from '../../support/needs.js';
import { hexOf } from '../../support/nes-files.js';
import { scratch } from '../../support/scratch.js';
import { buildProbe, PROBES, RESULTS } from './probes.js';
import { runFrames, start } from './support.js';

const FRAMES = 8;
const FCEUMM = 'libretro/libretro-fceumm/fceumm_libretro.so';

/** Its answers where they are not ours. docs/accuracy/smc.md gives the reason for each. */
const FCEUMM_DIFFERS = {
  'mode 7, CHR': '18',
  'slot registers shift after $43FD': '2c',
  '8 KiB CHR under 4M ignores the latch mode': '00',
  MMC4: '101331232031434113103341',
  'MMC4 takes A10 into the choice of register': '10111213',
  'MMC4 triggers on the second plane only': '2320',
  'MMC4 flags rest in other modes, and on writes': '2020',
  'writable PRG unprotects CHR': '00',
  'CHR nametables are never protected': '0101',
  'four WRAM banks': '0505',
  'the register copies': '0000c9660000',
  'the status register': '4747',
  'the latch status register': '454545',
  'the counter fires after 65536 - n cycles': '0a15',
  'the counter rests at 0 after firing': '0101',
  'the counter takes rises of A12': '0000',
  "the adapter's timer fires after 150 cycles": '01',
  'a trainer at $5F00 runs on into WRAM': '00',
  'small CHR repeats through its mode': 'ff',
};

const answers = (ram, { length }) => hexOf(ram.subarray(RESULTS, RESULTS + length));

describe.skipIf(lacksTool('ca65'))('the card, asked by 6502 programs', () => {
  it.each(PROBES)('$name', (probe) => {
    const { bytes, expected } = buildProbe(probe);
    expect(answers(runFrames(start(bytes), FRAMES).console.ram, expected)).toBe(hexOf(expected));
  });
});

describe.skipIf(lacksRom(FCEUMM) || lacksTool('ca65', 'cc'))('FCEUmm, asked by the same programs', () => {
  const host = join(scratch(), 'host');
  beforeAll(() => {
    execFileSync('cc', ['-o', host, join(ROOT, 'bench/libretro-host.c'), '-ldl']);
  });

  it.each(PROBES)('$name', (probe) => {
    const { bytes, expected } = buildProbe(probe);
    const cwd = scratch({ 'probe.nes': bytes });
    execFileSync(host, [romPath(FCEUMM), 'probe.nes', String(FRAMES), 'ram=ram.bin'], { cwd, stdio: 'pipe' });
    const theirs = FCEUMM_DIFFERS[probe.name];
    expect(answers(readFileSync(join(cwd, 'ram.bin')), expected)).toBe(theirs ? `${theirs}a5` : hexOf(expected));
  });
});
