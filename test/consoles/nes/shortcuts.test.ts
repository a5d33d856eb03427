// Rendering by spans, lazy $2002 reads and scroll writes, and skipped idle loops must not show. Generated programs that abuse the
// PPU and APU run twice: freely, and under a cartridge that keeps the PPU in step with every cycle.
import { createHash } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { State } from '../../../src/chips/common/state.js';
import { BOARD_MAPPERS, BoardCartridge } from '../../../src/consoles/nes/boards.js';
import { NesConsole } from '../../../src/consoles/nes/console.js';
import { NEVER } from '../../../src/consoles/nes/slot.js';
import { random } from '../../support/music.js';
import { Probe, videoWrites } from './rig.js';

function dice(seed) {
  const next = random(seed * 7919);
  const below = (limit) => Math.floor(next() * limit);
  return { below, bytes: (length) => Uint8Array.from({ length }, () => below(256)) };
}

const word = (value) => [value & 0xff, value >> 8];
const store = (address, value) => [0xa9, value, 0x8d, ...word(address)];
/** LDA address; STA $0300,Y; INY. */
const note = (address) => [0xad, ...word(address), 0x99, 0x00, 0x03, 0xc8];

function torture(seed) {
  const { below, bytes } = dice(seed);
  const choose = (...options) => options[below(options.length)];
  /** Waits for a flag of $2002 or for the next NMI, which counts in $00, and notes the next value of $2004. */
  const waitFor = (flag) => [0xa6, 0, 0xa9, flag, 0xe4, 0, 0xd0, 5, 0x2c, 2, 0x20, 0xf0, 0xf7, ...note(0x2004)];
  const pieces = [
    () => store(0x2000, 0x80 | below(128)),
    () => store(0x2001, below(256) | choose(0, 0x18, 0x18, 0x18)),
    () => store(0x2003 + below(5), below(256)),
    // The scroll, set in the middle of the picture.
    () => [6, 5, 5, 6].flatMap((register) => store(0x2000 + register, below(256))),
    () => store(choose(0x4000 + below(0x14), 0x4015, 0x4017), below(256)),
    () => store(choose(0x4014, 0x8000), choose(0x90, 0xa0, 0xa1)),
    () => note(choose(0x2002, 0x2002, 0x2004, 0x2007, 0x4015)),
    () => [0xa2, below(256), 0xca, 0xd0, 0xfd],
    () => [0xa2, below(256), 0x48, 0x68, 0xca, 0xd0, 0xfb],
  ];
  const waits = [
    () => waitFor(choose(0x20, 0x40, 0x40, 0x80)),
    // A whole frame done properly: fresh sprites in vertical blank, a pause until it is over, and a wait for a flag.
    () => [
      ...[...waitFor(0), ...store(0x2001, 0x1e), ...store(0x2003, 0), ...store(0x4014, 0x90)],
      ...[0xa2, 200, 0x48, 0x68, 0xca, 0xd0, 0xfb, ...waitFor(choose(0x20, 0x40))],
    ],
    // BIT $2002; BVS past the end; BPL back.
    () => [0x2c, 2, 0x20, 0x70, 2, 0x10, 0xf9, ...note(0x2004)],
    // CLV; BVC to itself, three times.
    () => [0xb8, 0x50, 0xfe, 0xb8, 0x50, 0xfe, 0xb8, 0x50, 0xfe],
  ];
  // Odd seeds mostly wait, in loops that can be skipped; even ones never do, and so split many lines.
  const chosen = seed % 2 ? [...pieces, ...waits] : pieces;
  const main = Array.from({ length: 60 }, () => choose(...chosen)()).flat();
  const prg = bytes(0x8000);
  prg.set([...main, 0x4c, 0x00, 0x80]);
  // The NMI handler counts, and returns with V set: INC 0; PLA; ORA #$40; PHA; RTI.
  prg.set([0xe6, 0x00, 0x68, 0x09, 0x40, 0x48, 0x40], 0x7000);
  prg.set([...word(0xf000), ...word(0x8000)], 0x7ffa);
  // Crowded sprites for one DMA, and sparse ones for the others.
  for (let at = 0x1000; at < 0x1100; at += 4) prg[at] = 90 + below(40);
  const writes = [
    ...videoWrites(0x2000, [...bytes(0x800)]),
    ...videoWrites(0x3f00, [...bytes(32)]),
    [0x2000, 0x80],
    [0x2001, 0x1e],
  ];
  return { prg, chr: bytes(0x8000), writes };
}

function digest(...arrays) {
  const hash = createHash('sha1');
  for (const array of arrays) hash.update(array);
  return hash.digest('hex');
}

const outputOf = (nes) => digest(nes.picture.pixels, nes.sound, nes.ram, `${nes.cycle}`);

function outputs(nes, frames) {
  return Array.from({ length: frames }, () => {
    nes.runFrame();
    return outputOf(nes);
  });
}

/** `lag`: how many addresses the PPU may fall behind by, or undefined for no watcher at all. */
function play(seed, lag) {
  const { prg, chr, writes } = torture(seed);
  const probe = new Probe(prg, { mapper: 3, submapper: 1, chr });
  const nes = new NesConsole(probe, seed % 4 ? 'usa' : 'europe', { writes });
  let addresses = 0;
  if (lag !== undefined) {
    probe.slot.watchPpu({
      ppuAddress(address, read) {
        addresses = (Math.imul(addresses, 31) + address * 2 + Number(read)) | 0;
      },
      addressesToIrq: () => lag,
    });
  }
  const frames = outputs(nes, 8);
  return { frames, writes: digest(JSON.stringify(probe.writes)), addresses };
}

const SEEDS = Array.from({ length: 12 }, (_, seed) => seed + 1);

describe('a console that takes its shortcuts', () => {
  it.each(SEEDS)('gives the pictures, sound, cycles and PPU addresses of one that does not (seed %i)', (seed) => {
    const inStep = play(seed, 0);
    expect(play(seed, NEVER)).toEqual(inStep);
    expect(play(seed, undefined)).toEqual({ ...inStep, addresses: 0 });
  });
});

describe('a snapshot', () => {
  it.each(SEEDS)('loaded into a fresh console goes on alike (seed %i)', (seed) => {
    const { prg, chr, writes } = torture(seed);
    const spec = seed % 2 ? { mapper: 3, submapper: 1, chr } : { mapper: 2, submapper: 1, mirroring: 'four-screen' };
    const region = seed % 3 ? 'usa' : 'europe';
    const first = new NesConsole(new Probe(prg, spec), region, { writes });
    outputs(first, 5);
    const second = new NesConsole(new Probe(prg, spec), region);
    State.load(second, State.save(first));
    expect(outputs(second, 5)).toEqual(outputs(first, 5));
  });
});

describe('random bytes', () => {
  it.each(BOARD_MAPPERS)('run as a game on mapper %i, whatever their size', (mapper) => {
    const { below, bytes } = dice(mapper + 1);
    for (const size of [1, 0x2000, 0x6001, 0x20000]) {
      // Without the opcodes that jam, the CPU stays busy.
      const prg = bytes(size).map((byte) => ((byte & 0x0f) === 2 ? 0x8d : byte));
      const cartridge = new BoardCartridge({ mapper, prg, chr: bytes(below(2) * size), mirroring: 'horizontal' });
      const nes = new NesConsole(cartridge, 'usa');
      outputs(nes, 3);
      nes.reset();
      outputs(nes, 1);
      expect(nes.cycle / 29780).toBeCloseTo(3.9, 0.5);
    }
  });
});
