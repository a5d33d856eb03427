import { createHash } from 'node:crypto';
import { expect, it } from 'vitest';
import { DEVICES } from '../../src/devices/list.js';
import { check, run } from '../../src/jobs/index.js';
import { fileOf } from '../support/files.js';

const FRAMES = 3;

const random = (size, seed) => createHash('shake128', { outputLength: size }).update(String(seed)).digest();

/** Random bytes, with only as much put right as keeps the CPU from stopping at once. */
const GAMES = {
  'master-system': (seed) => [random(0x10000, seed).map((byte) => (byte === 0x76 ? 0xd3 : byte)), 'sms'],
  'mega-drive'(seed) {
    const rom = random(0x10000, seed);
    for (let vector = 4; vector < 0x100; vector += 4) rom.writeUInt32BE(rom.readUInt32BE(vector) & 0xfffe, vector);
    rom.writeUInt32BE(0xfff000, 0);
    return [rom, 'md'];
  },
  nes(seed) {
    const body = random(0x10000, seed).map((byte) => ((byte & 15) === 2 ? 0x8d : byte));
    return [Buffer.concat([Buffer.from('NES\x1a\x02\x04\x30'.padEnd(16, '\0')), body]), 'ines'];
  },
};

it.each(DEVICES.flatMap(({ id, consoles }) => consoles.map((console) => [console, id])))(
  'runs and checks random bytes as a %s game on %s',
  { timeout: 60_000 },
  (console, device) => {
    for (let seed = 0; seed < 3; seed++) {
      const [bytes, as] = GAMES[console](seed);
      const [file, options] = [fileOf('random.bin', bytes), { device, frames: FRAMES, settings: { as } }];
      expect([run(file, options).frame, check(file, options).frames]).toEqual([FRAMES, FRAMES]);
    }
  },
);
