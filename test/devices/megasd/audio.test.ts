import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { megaSd } from '../../../src/devices/megasd/device.js';
import { counting, rawOf } from '../../support/cd.js';
import { lacksAssembler, loadOf, pack, romOf, run, soundOf, stretches } from './rig.js';

const SILENCE = [0, 0];
const steady = (level, sectors = 40) => ({ samples: new Int16Array(sectors * 588 * 2).fill(level) });
const status = 'open \n result 0x1600 \n close';

describe.skipIf(lacksAssembler)('playing tracks', () => {
  const ONCE = [[1, 1764], SILENCE];
  const from = (sector) => [
    [1, 1764],
    [sector * 588 + 1, 1764],
  ];
  const WITH_OFFSET = 'open \n longs 1 \n send 0x1A02';

  it.each([
    ['11h', '', 'command 0x1102', ONCE],
    ['12h', '', 'command 0x1202', from(0)],
    ['1Ah', '', WITH_OFFSET, from(1)],
    ['11h', 'NOLOOP', 'command 0x1102', ONCE],
    ['12h', 'NOLOOP', 'command 0x1202', ONCE],
    ['1Ah', 'NOLOOP', WITH_OFFSET, ONCE],
    ['11h', 'LOOP', 'command 0x1102', from(0)],
    ['1Ah', 'LOOP', WITH_OFFSET, from(0)],
    ['11h', 'LOOP 2', 'command 0x1102', from(2)],
    ['12h', 'LOOP 2', 'command 0x1202', from(2)],
    ['1Ah', 'LOOP 2', WITH_OFFSET, from(2)],
    ['12h', 'LOOP 3', 'command 0x1202', from(0)],
    ['1Ah past the end', '', 'open \n longs 3 \n send 0x1A02', from(0)],
  ])('%s with REM "%s"', (_, rem, source, expected) => {
    const { left, right } = run(source, { files: pack({}, { sectors: 3, rem }, {}), frames: 7 });
    expect([stretches(left).slice(0, 2), right[0]]).toEqual([expected, 2]);
  });

  it('gives each REM line to its own track, and not to a neighbour', () => {
    const files = pack({ sectors: 2, rem: 'LOOP 1' }, { sectors: 2 }, { sectors: 2, rem: 'NOLOOP' });
    const afterFirstPass = (word) => run(`command ${word}`, { files }).left[1176];
    expect([0x1101, 0x1102, 0x1202, 0x1203].map(afterFirstPass)).toEqual([589, 0, 1, 0]);
  });

  it('records a loop that equals the samples of the file across every seam, at 60 and at 50 Hz', () => {
    const rom = romOf('command 0x1201');
    const cases = fc.record({
      samples: fc.int16Array({ minLength: 2 * 700, maxLength: 2 * 3000, size: 'max' }),
      loop: fc.nat(4),
      region: fc.constantFrom('usa', 'europe'),
    });
    fc.assert(
      fc.property(cases, ({ samples, loop, region }) => {
        const frames = samples.length >> 1;
        const sector = Math.min(loop, Math.floor((frames - 1) / 588));
        samples[0] = 1;
        const files = pack({ samples: samples.subarray(0, frames * 2), rem: `LOOP ${sector}` });
        const { left, right } = soundOf(megaSd.start(loadOf(rom, { files }), { region }), 14);
        const start = left.indexOf(1);
        let position = 0;
        for (let at = start; at < left.length; at++) {
          if (left[at] !== samples[position * 2] || right[at] !== samples[position * 2 + 1]) return false;
          position = position + 1 < frames ? position + 1 : sector * 588;
        }
        return start >= 0 && left.length - start > 3 * frames;
      }),
      { numRuns: 12 },
    );
  });

  it('streams a track that is longer than its buffer, and reads only what it plays', () => {
    const load = loadOf(romOf('command 0x1101'), { files: pack({ sectors: 3000 }) });
    const track = load.game.file.folder.file('1.wav');
    const { read } = track;
    let bytes = 0;
    track.read = (offset, length) => {
      bytes += length;
      return read(offset, length);
    };
    const { left } = soundOf(megaSd.start(load, { region: 'usa' }), 45);
    expect(stretches(left).slice(0, 2)).toEqual([SILENCE, [1, 30000]]);
    expect(bytes).toBeLessThan(200_000);
  });

  it('loops one track of a single BIN within its own bounds', () => {
    const sheet =
      'FILE "a.bin" BINARY\nTRACK 01 AUDIO\nINDEX 01 00:00:00\nTRACK 02 AUDIO\nINDEX 01 00:00:02\nREM LOOP 1\nTRACK 03 AUDIO\nINDEX 01 00:00:04';
    const { left } = run('command 0x1102', { files: { 'game.cue': sheet, 'a.bin': rawOf(counting(588 * 6, 1)) } });
    expect(stretches(left).slice(0, 2)).toEqual([
      [1177, 2352],
      [1765, 2352],
    ]);
  });

  it.each([0x1200, 0x1209])('leaves the music alone when asked for a track that is not there (%i)', (word) => {
    expect(stretches(run(`command 0x1201 \n frames 1 \n command ${word}`, { files: pack({}) }).left)).toHaveLength(1);
  });

  it('16h: is 1 only while the music plays', () => {
    const source = [
      status,
      'command 0x1101',
      status,
      'command 0x1300',
      status,
      'command 0x1400',
      status,
      'frames 4',
      status,
    ];
    expect(run(source.join('\n'), { files: pack({ sectors: 2 }), frames: 6 }).words(5)).toEqual([
      0, 0x100, 0, 0x100, 0,
    ]);
  });
});

describe.skipIf(lacksAssembler)('1Bh: ranges of sectors', () => {
  const files = pack({ sectors: 4, rem: 'NOLOOP' }, { sectors: 4 });

  it.each([
    ['once', '151, 153, 0', 0, [[589, 1764], SILENCE]],
    [
      'looped',
      '150, 153, 152',
      1,
      [
        [1, 1764],
        [1177, 1764],
        [1177, 1764],
      ],
    ],
    [
      'looped to before its start',
      '152, 153, 151',
      1,
      [
        [1177, 1764],
        [589, 1764],
      ],
    ],
    [
      'into the next track',
      '153, 155, 153',
      1,
      [
        [1765, 2352],
        [1, 588],
        [1765, 2352],
      ],
    ],
    ['with no end', '153, 0, 0', 0, [[1765, 2352], SILENCE]],
    [
      'with a loop past its end',
      '155, 156, 157',
      1,
      [
        [589, 1176],
        [1, 1176],
      ],
    ],
    ['past the disc', '158, 160, 0', 0, []],
  ])('%s', (_, sectors, loops, expected) => {
    const { left } = run(`open \n longs ${sectors} \n send ${0x1b00 + loops}`, { files, frames: 6 });
    expect(stretches(left).slice(0, expected.length || 1)).toEqual(expected);
  });
});

describe.skipIf(lacksAssembler)('pause, fade and volume', () => {
  const play = (source, frames = 20) =>
    run(`command 0x1201 \n frames 2 \n ${source}`, { files: pack(steady(10000), steady(5000)), frames });

  it('13h, 14h: does not move on while paused', () => {
    const { left } = run('command 0x1101 \n frames 2 \n command 0x1300 \n frames 3 \n command 0x1400', {
      files: pack({}),
      frames: 14,
    });
    const [before, gap, after] = stretches(left);
    expect([gap, after]).toEqual([SILENCE, [before[1] + 1, 5880]]);
  });

  it('14h: does not restart a track that has ended', () => {
    const { left } = run('command 0x1101 \n frames 2 \n command 0x1300 \n command 0x1400', {
      files: pack({ sectors: 1 }),
    });
    expect(stretches(left)).toEqual([[1, 588], SILENCE]);
  });

  it('13h: fades in a straight line over its sectors, then pauses and puts the volume back', () => {
    const { left, words } = play(`command 0x130A \n ${status} \n frames 10 \n ${status} \n command 0x1400`);
    const begin = left.findIndex((sample) => sample < 10000) - 1;
    const line = Array.from({ length: 5880 }, (_, at) => Math.round(10000 * (1 - at / 5880)));
    expect(Math.max(...line.map((level, at) => Math.abs(level - left[begin + at])))).toBeLessThanOrEqual(1);
    expect([left[begin + 5880], left.at(-1), words(2)]).toEqual([0, 10000, [0x100, 0]]);
  });

  it('13h: moves on through the track while it fades', () => {
    const { left } = run('command 0x1101 \n command 0x1302 \n frames 4 \n command 0x1400', {
      files: pack({}),
      frames: 8,
    });
    const resumed = stretches(left).at(-1)[0];
    expect(resumed - 1176).toBeGreaterThan(0);
    expect(resumed - 1176).toBeLessThan(10);
  });

  it('cancels a fade, at the full volume, when another track is played', () => {
    const { left } = play('command 0x130A \n frames 4 \n command 0x1202');
    expect(new Set(left.slice(-8000))).toEqual(new Set([5000]));
  });

  it('starts a second fade from the volume before the first, and comes back to that volume', () => {
    const { left } = play('command 0x130A \n frames 4 \n command 0x1304 \n frames 8 \n command 0x1400');
    const again = left.findIndex((sample, at) => sample > left[at - 1]);
    expect([left[again], left[again + 1176], left[again + 2352], left.at(-1)]).toEqual([10000, 5000, 0, 10000]);
  });

  it('still pauses after a resume during the fade', () => {
    expect(play('command 0x1305 \n frames 1 \n command 0x1400').left.at(-1)).toBe(0);
  });

  it('keeps a volume set during a fade for afterwards', () => {
    const { left } = play('command 0x130A \n command 0x1540 \n frames 10 \n command 0x1400');
    expect([left[left.indexOf(5000) + 1176], left.at(-1)]).toEqual([3000, 2500]);
  });

  it.each([
    [0xff, {}, 10240],
    [0x80, {}, 5120],
    [0x01, {}, 40],
    [0x00, {}, undefined],
    [0xff, { 'cd-level': undefined }, 8192],
    [0x80, { 'cd-level': '50' }, 2560],
  ])('15h: volume %i with %o outlasts a change of track', (volume, settings, level) => {
    const { left } = run(`command ${0x1500 + volume} \n command 0x1201 \n command 0x1202`, {
      files: pack(steady(99), steady(10240)),
      settings,
    });
    expect(left.at(-1)).toBe(level);
  });

  it("adds to the console's own sound", () => {
    const tone = [0x8e, 0x0f, 0x90].map((byte) => `move.b #${byte},0xC00011`).join('\n');
    const [alone, mixed] = [{}, pack(steady(1000))].map((files) =>
      run(`${tone} \n command 0x1201`, { files }).left.slice(-1000),
    );
    expect(Math.max(...alone)).toBeGreaterThan(200);
    expect(mixed).toEqual(alone.map((sample) => sample + 1000));
  });
});
