import { describe, expect, it } from 'vitest';
import { chunk, counting, cueEntry, formatChunk, rawOf, riff, wavOf } from '../../support/cd.js';
import { lacksAssembler, run, stretches } from './rig.js';

const OK = 0x100;
/** No two sectors of it are alike. */
const DATA = Uint8Array.from({ length: 2048 * 5 }, (_, at) => (at * 7 + (at >> 8) * 13) & 0xff);
const part = (offset, length) => [...DATA.subarray(offset, offset + length)];

describe.skipIf(lacksAssembler)('data sectors', () => {
  const raw = Buffer.concat(
    [0, 1, 2, 3, 4].flatMap((n) => [
      Buffer.alloc(16, 0xaa),
      DATA.subarray(n * 2048, n * 2048 + 2048),
      Buffer.alloc(288, 0xbb),
    ]),
  );
  const disc = (mode, bytes) => ({
    'game.cue': `FILE "a.bin" BINARY\nTRACK 01 ${mode}\nINDEX 01 00:00:00\n${cueEntry(2, 'b.wav')}`,
    'a.bin': bytes,
    'b.wav': wavOf(counting(5880, 2)),
  });

  it.each([
    ['MODE1/2048', DATA],
    ['MODE1/2352', raw],
  ])("17h-19h: the manual's double-buffered loop delivers the sectors of %s", (mode, bytes) => {
    const { bytes: ram, findings } = run(
      `open \n longs 151 \n send 0x1700
       moveq #2,d6
next:  send 0x1800
       move.w #0x1900,0x3F7FE
       keep 0x3F800, 1024
       wait
       dbra d6,next
       close`,
      { files: disc(mode, bytes), check: true },
    );
    expect(ram(0, 3 * 2048)).toEqual(part(2048, 3 * 2048));
    expect(findings.map(({ code }) => code)).toEqual(['track-never-requested']);
  });

  it('18h: copies the same sector until another is read, and DMA can take it from there', () => {
    const { bytes } = run(
      `open \n longs 150 \n send 0x1700 \n send 0x1800 \n send 0x1800
       .irp r, 0x8114, 0x8F02, 0x9304, 0x9400, 0x9500, 0x96FC, 0x9701, 0x4000, 0x0080
       move.w #\\r,0xC00004
       .endr
       move.l #0,0xC00004
       .rept 4 \n move.w 0xC00000,(a6)+ \n .endr`,
      { files: disc('MODE1/2048', DATA) },
    );
    expect(bytes(0, 8)).toEqual(part(0, 8));
  });

  it('17h stops the music, and 12h does not play a data track', () => {
    const { words, trace } = run(
      'open \n send 0x1202 \n send 0x1201 \n result 0x1600 \n longs 150 \n send 0x1700 \n result 0x1600',
      {
        files: disc('MODE1/2048', DATA),
      },
    );
    expect([words(2), trace[1].problem]).toEqual([[OK, 0], 'there is no such audio track']);
  });
});

describe.skipIf(lacksAssembler)('files', () => {
  const card = {
    home: 'Games',
    files: { 'data.bin': 'root', 'Games/data.bin': DATA, 'Games/Más/x.bin': 'deep', 'Music/a.txt': '' },
  };
  const open = 'open \n path 0, "./data.bin" \n send 0x1C00';

  it.each([
    ['data.bin', [...Buffer.from('root')]],
    ['/DATA.BIN', [...Buffer.from('root')]],
    ['./data.bin', part(0, 4)],
    ['games/data.bin', part(0, 4)],
    ['./Más/x.bin', [...Buffer.from('deep')]],
    ['./../data.bin', [...Buffer.from('root')]],
    ['../data.bin', undefined],
    ['./../../card/data.bin', undefined],
    ['./none.bin', undefined],
    ['Games', undefined],
    ['', undefined],
  ])('1Ch: "%s"', (path, expected) => {
    const { bytes } = run(
      `${open} \n path 0, "${path}" \n result 0x1C00 \n longs 0 \n send 0x2000 \n send 0x1800 \n keep 0x3F800, 2`,
      card,
    );
    expect(bytes(0, 6)).toEqual(expected ? [1, 0, ...expected] : [0, 0, 0, 0, 0, 0]);
  });

  it('1Ch: takes a path of 1023 characters', () => {
    expect(run(`open \n path 0, "${'/'.repeat(1015)}data.bin" \n result 0x1C00`, card).words(1)).toEqual([OK]);
  });

  it('20h, 21h: read blocks into the sector buffer, which only 18h shows', () => {
    const { bytes } = run(
      `${open} \n longs 7001 \n send 0x2000 \n keep 0x3F800, 2
       send 0x1800 \n keep 0x3F800, 1024 \n send 0x2100 \n send 0x1800 \n keep 0x3F800, 1024`,
      card,
    );
    const tail = part(7001, 4096);
    expect(bytes(0, 4100)).toEqual([0, 0, 0x1b, 0x59, ...tail, ...Array(4096 - tail.length).fill(0)]);
  });

  it('1Dh: copies into ROM, past the game too, and carries on from FFFFFFFFh', () => {
    const { bytes } = run(
      `${open} \n in_ram
       longs 100, 5, 0x1001 \n result 0x1D00
       longs 0xFFFFFFFF, 3000, 0x2FFFFC \n result 0x1D00
       end_ram \n close \n keep 0x1000, 4 \n keep 0x2FFFFC, 1500`,
      card,
    );
    expect(bytes(0, 3012)).toEqual([1, 0, 1, 0, 0xff, ...part(100, 5), 0xff, 0xff, ...part(105, 3000)]);
  });

  it.each([
    ['with no file open', 'open', '0, 2, 0x1000'],
    ['past the end of the file', open, '10240, 2, 0x1000'],
    ['past the end of the ROM area', open, '0, 2, 0x7FFFFF'],
    ['to another kind of memory', open, '0, 2, 0x01001000'],
  ])('1Dh: fails %s', (_, before, parameters) => {
    const { words } = run(
      `${before} \n in_ram \n longs ${parameters} \n result 0x1D00 \n end_ram \n keep 0x1000, 1`,
      card,
    );
    expect(words(2)).toEqual([0, 0xffff]);
  });

  function listing(path, options = card, kept = 8) {
    const source = `open \n longs 0x10000 \n path 4, "${path}" \n in_ram \n result 0x1E00 \n end_ram \n keep 0x10000, ${1 + kept * 32}`;
    const { words, bytes } = run(source, options);
    const [result, count] = words(2);
    const entries = Array.from({ length: Math.min(count, kept) }, (_, index) => {
      const entry = Buffer.from(bytes(4 + index * 64, 64));
      return [entry.toString('utf8', 0, entry.indexOf(0)), entry[63]];
    });
    return result === OK ? { count, entries } : undefined;
  }

  it('1Eh: lists a folder, with the way up where there is one', () => {
    expect(listing('/').entries).toEqual([
      ['Games', 1],
      ['Music', 1],
      ['data.bin', 0],
    ]);
    expect(listing('./').entries).toEqual([
      ['..', 0xff],
      ['Más', 1],
      ['data.bin', 0],
      ['game.md', 0],
    ]);
    expect([listing('none'), listing('..'), listing('data.bin')]).toEqual([undefined, undefined, undefined]);
  });

  it('1Eh: keeps to 1000 names of 62 bytes', () => {
    const files = Object.fromEntries(Array.from({ length: 1100 }, (_, n) => [`a${'é'.repeat(40)}${n}`, '']));
    expect(listing('', { files }, 1)).toEqual({ count: 1000, entries: [[`a${'é'.repeat(30)}`, 0]] });
  });
});

describe.skipIf(lacksAssembler)('1Fh: WAV files', () => {
  const files = {
    'a.wav': riff(formatChunk(), chunk('LIST', 'odd'), chunk('data', rawOf(counting(1000, 9))), chunk('id3 ', 'noise')),
    'mono.wav': wavOf(counting(1000, 9), { channels: 1 }),
    '48k.wav': wavOf(counting(1000, 9), { rate: 48000 }),
    'text.wav': 'not a WAV',
  };
  const play = (name, loops, sample, after = '') =>
    run(`open \n longs ${sample} \n path 4, "./${name}" \n result ${0x1f00 + loops} \n ${after}`, { files, frames: 6 });

  it.each([
    [0, 333, [0, 0]],
    [1, 0, [1, 1000]],
    [1, 333, [334, 1000]],
    [1, 1000, [1, 1000]],
  ])('with parameter %i and loop sample %i', (loops, sample, second) => {
    const { words, left } = play('a.wav', loops, sample);
    expect([words(1), stretches(left).slice(0, 2)]).toEqual([[OK], [[1, 1000], second]]);
  });

  it.each(['mono.wav', '48k.wav', 'text.wav', 'none.wav'])('refuses %s', (name) => {
    const { words, left } = play(name, 1, 0, 'st (a6)');
    expect([words(2), left]).toEqual([[0, 0xff00], []]);
  });

  it('pauses and resumes as a track does', () => {
    const [before, gap, after] = stretches(
      play('a.wav', 0, 0, 'frames 1 \n send 0x1300 \n frames 1 \n send 0x1400').left,
    );
    expect([gap, after]).toEqual([
      [0, 0],
      [before[1] + 1, 1000],
    ]);
  });
});
