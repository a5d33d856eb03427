// Seeded transfers over a bad cable, each judged by what is in the copier's memory afterwards.
import { getState, putState } from '../../src/jobs/transfer/card.js';
import { dumpCartridge } from '../../src/jobs/transfer/dump.js';
import { readMemory, writeMemory } from '../../src/jobs/transfer/memory.js';
import { getSave, putSave } from '../../src/jobs/transfer/saves.js';
import { sendGame } from '../../src/jobs/transfer/send.js';
import { transfer } from '../../src/jobs/transfer/transfer.js';
import { VirtualPort } from '../../src/jobs/transfer/virtual-port.js';
import { LinkError } from '../../src/link/errors.js';
import { countingGame } from '../jobs/transfer/support.js';
import { fileOf, noise, tinyMasterSystemGame } from '../support/files.js';
import { FaultyPort } from './faulty-port.js';
import { CardMap, DriveMap, StandIn } from './stand-in.js';

const same = (a, b) => Buffer.from(a).equals(Buffer.from(b));
const headed = (fields, ...parts) => Buffer.concat([Buffer.from(fields), Buffer.alloc(512 - fields.length), ...parts]);

const ROM = noise(0x8000, 1);
ROM.write('SEGA MEGA DRIVE '.padEnd(0x100), 0x100);
ROM.set([0, 0, 0, 0, 0, 0, 2, 0]);
ROM.set([0x60, 0xfe], 0x200); // bra.s *
/** Odd bytes, then even ones, in each 16 KiB. */
const PAGES = ROM.map((_, at) => ROM[(at & 0x4000) + (at & 0x1fff) * 2 + (at & 0x2000 ? 0 : 1)]);
const Z80_ROM = tinyMasterSystemGame();
const SAVE = noise(0x8000, 2);
const OLD_SAVE = noise(0x8000, 3);
const [PRG, CHR, DATA] = [noise(0x4000, 4), noise(0x4000, 5), noise(700, 6)];
PRG.set([0x4c, 0xf0, 0xff], 0x3ff0); // jmp *
PRG.set([0x32, 0x50, 0xf0, 0xff], 0x3ffa); // the NMI is hooked already, so that starting it changes nothing
const FFE = headed([0x80, 0x20, 0, 2, 2, 1, 0, 0xaa, 0xaa, 0xbb], PRG, CHR);
const STATE = headed([0, 0, 0, 0, 0, 0, 0, 0, 0xaa, 0xbb, 1], noise(0xb000, 7));
STATE.set(noise(0x68, 8), 0x100);

const stateIn = ({ scratch, workRam, chr }) =>
  Buffer.concat([
    scratch.subarray(0x840, 0x8a8),
    workRam.subarray(0x6000, 0x7000),
    workRam.subarray(0, 0x2000),
    workRam.subarray(0x4000, 0x6000),
    chr.subarray(0x2000, 0x8000),
  ]);
const stateOf = (file) => Buffer.concat([file.subarray(0x100, 0x168), file.subarray(0x200)]);
const holds = (memory, bytes, offset = 0) => same(memory.subarray(offset, offset + bytes.length), bytes);

/** `right` is given the copier's memories and the transfer's result. */
const JOBS = [
  { name: 'send 68000', plan: () => sendGame(fileOf('a.md', ROM)), right: ({ dram }) => holds(dram, PAGES) },
  { name: 'send Z80', plan: () => sendGame(fileOf('a.sms', Z80_ROM)), right: ({ dram }) => holds(dram, Z80_ROM) },
  { name: 'dump', cartridge: true, plan: () => dumpCartridge(), right: (_, { bytes }) => same(bytes, ROM) },
  {
    name: 'save get',
    fill: ({ saveRam }) => saveRam.set(SAVE),
    plan: () => getSave(),
    right: (_, { bytes }) => same(bytes.subarray(512), SAVE),
  },
  {
    name: 'save put',
    fill: ({ saveRam }) => saveRam.set(OLD_SAVE),
    plan: (kept) =>
      putSave(fileOf('a.sav', headed([0, 0, 0, 0, 0, 0, 0, 0, 0xaa, 0xbb, 7], SAVE)), {
        keep: (old) => kept.push(old),
      }),
    right: ({ saveRam }, _, [old]) => same(saveRam, SAVE) && same(old.subarray(512), OLD_SAVE),
  },
  {
    name: 'send FFE',
    plan: () => sendGame(fileOf('a.ffe', FFE)),
    // CHR bank 0 waits in work RAM until the game starts.
    right: ({ prg, chr, workRam, scratch }) =>
      holds(prg, PRG) &&
      holds(scratch, FFE.subarray(0, 8), 0x20) &&
      holds(chr, CHR.subarray(0x2000), 0x2000) &&
      (holds(chr, CHR) || holds(workRam, CHR.subarray(0, 0x2000), 0x4000)),
  },
  {
    name: 'state get',
    running: true,
    fill: ({ workRam, chr }) => [workRam.set(SAVE), chr.set(OLD_SAVE)],
    plan: () => getState({ paused: true }),
    watch: (card, { address }, kept) => address === 0x5840 && kept.push(stateIn(card)),
    // Two matching flips can turn a select into a write to the card's work RAM, which no PC can prevent or see.
    // The file must then be the state as it was either before that or after it.
    right: (card, { bytes }, [captured]) => [captured, stateIn(card)].some((state) => same(stateOf(bytes), state)),
  },
  {
    name: 'state put',
    running: true,
    plan: () => putState(fileOf('a.rts', STATE), { paused: true }),
    right: (card) => same(stateIn(card), stateOf(STATE)),
  },
  {
    name: 'memory read',
    fill: ({ dram }) => dram.set(DATA, 0x4100),
    plan: () => readMemory({ device: 'smd', space: 'cpu', address: 0x8100, page: 1 }, DATA.length),
    right: (_, { bytes }) => same(bytes, DATA),
  },
  {
    name: 'memory write',
    plan: () => writeMemory({ device: 'smc', space: 'cpu', address: 0x5d00 }, DATA),
    right: ({ scratch }) => holds(scratch, DATA, 0xd00),
  },
  {
    name: 'memory read, of a running game',
    running: true,
    fill: ({ scratch }) => scratch.set(DATA, 0xd00),
    plan: () => readMemory({ device: 'smc', space: 'cpu', address: 0x5d00 }, DATA.length),
    right: (_, { bytes }) => same(bytes, DATA),
  },
  {
    name: 'memory write, to a page',
    plan: () => writeMemory({ device: 'smd', space: 'cpu', address: 0x8100, page: 2 }, DATA),
    right: ({ dram }) => holds(dram, DATA, 0x8100),
  },
];

let playing = null;
async function cardPlaying() {
  const port = new VirtualPort({ device: 'smc' });
  await transfer(port, sendGame(fileOf('a.nes', countingGame())), { verify: false });
  port.wait(500_000);
  return fileOf('snapshot', port.settle().snapshot());
}

const COPIERS = {
  standIn(device, { cartridge, running }) {
    const memories =
      device === 'smd' ? new DriveMap({ cartridge: cartridge && PAGES }) : new CardMap({ phase: running ? 1 : 0 });
    return { port: new StandIn(memories), memories };
  },
  async firmware(device, { cartridge, running }) {
    const settings = cartridge ? { cartridge: fileOf('a.md', ROM) } : {};
    if (running) playing ??= await cardPlaying();
    const port = new VirtualPort({ device, settings, snapshot: running && playing });
    const { board, card } = port.settle().machine;
    return { port, memories: board ?? card };
  },
};

function randomFrom(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return (below) => {
    state = (Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) + 0x297a2d39) | 0;
    return Math.floor(((Math.imul(state ^ (state >>> 13), 0x85ebca6b) >>> 0) / 2 ** 32) * below);
  };
}

const KINDS = [
  'flip',
  'flip',
  'pair',
  'pair',
  'pair',
  'lose',
  'lose',
  'lose',
  'stall',
  'doze',
  'unplug',
  'unplug',
  'wire',
];

/** One to four faults. Half fall on any frame alike, which favours the short ones that select; half on the blocks. */
function faultsFor(seed, frames) {
  const random = randomFrom(seed);
  const pick = (list) => list[random(list.length)];
  const all = frames.map((_, frame) => frame).slice(0, -1);
  const blocks = all.filter((frame) => frames[frame] > 600);
  return Array.from({ length: 1 + random(4) }, () => {
    const frame = pick(random(2) ? all : blocks);
    const kind = pick(KINDS);
    return {
      kind,
      frame,
      strobe: random(random(4) ? frames[frame] : 9),
      bit: random(8),
      gap: 1 + random(4),
      microseconds: pick([100, 3e3, 1e5, 6e5, 3e6, ...(kind === 'unplug' ? [Infinity, Infinity] : [])]),
      status: pick([0x80, 0x7f, 0xff, 0x00]),
      way: random(2),
      level: random(2),
    };
  });
}

/** No transfer here takes 20 s of the port's time over a good cable. */
const HANG = 180e6;

async function attempt(job, copier, faults, verify) {
  const kept = [];
  const plan = job.plan(kept);
  const { port, memories } = await COPIERS[copier](plan.device, job);
  job.fill?.(memories);
  const cable = new FaultyPort(port, faults);
  const onFrame = (frame) => {
    job.watch?.(memories, frame, kept);
    if (cable.microseconds > HANG) throw new Error('it hangs');
    cable.endFrame();
  };
  try {
    const result = await transfer(cable, plan, { verify, onFrame });
    const right = job.right(memories, result, kept);
    return { cable, outcome: !right ? 'FALSE SUCCESS' : result.retries > 0 ? 'mended' : 'right' };
  } catch (error) {
    if (!(error instanceof LinkError)) return { cable, outcome: `THREW ${error.stack}` };
    return { cable, outcome: `failed: ${error.code}` };
  }
}

/** Counts how `seeds` transfers ended, and lists those that ended badly. `copier`: `standIn` or `firmware`. */
export async function trials(copier, seeds, { verify = true, first = 0 } = {}) {
  const shapes = new Map();
  const counts = {};
  const bad = [];
  let struck = 0;
  let longest = 0;
  for (let seed = first; seed < first + seeds; seed++) {
    const job = JOBS[seed % JOBS.length];
    if (!shapes.has(job)) shapes.set(job, (await attempt(job, 'standIn', [], verify)).cable.frames);
    const { cable, outcome } = await attempt(job, copier, faultsFor(seed, shapes.get(job)), verify);
    counts[outcome] = (counts[outcome] ?? 0) + 1;
    struck += cable.struck.length > 0;
    longest = Math.max(longest, cable.microseconds / 1e6);
    if (/^[A-Z]/.test(outcome)) bad.push({ seed, job: job.name, outcome, faults: cable.struck });
  }
  return { counts, bad, struck, longest };
}
