import { describe, expect, it } from 'vitest';
import { readCueSheet } from '../../../src/formats/cd/family.js';
import { chunk, counting, cueEntry, fileIn, folderWith, formatChunk, rawOf, riff, wavOf } from '../../support/cd.js';

const open = (sheet, files) => readCueSheet(fileIn(folderWith({ 'a.cue': sheet, ...files }), 'a.cue'));
const toc = (disc) => disc.tracks.map(({ number, start, sectors }) => [number, start, sectors]);
function audio(disc, frame, frames) {
  const samples = new Int16Array(frames * 2).fill(-1);
  disc.readAudio(frame, samples);
  return [...samples];
}

const SYNC = [0, ...Array(10).fill(255), 0];
/** Sector n is filled with n + 1. */
const iso = (sectors) => Buffer.concat(Array.from({ length: sectors }, (_, n) => Buffer.alloc(2048, n + 1)));
const rawSector = (n) =>
  Buffer.concat([Buffer.from([...SYNC, 0, 2, n, 1]), Buffer.alloc(2048, n + 1), Buffer.alloc(288, 0xee)]);

describe('layout', () => {
  it('puts a WAV for each track end to end, filling out a part sector with silence', () => {
    const tagged = riff(
      formatChunk(),
      chunk('LIST', 'odd'),
      chunk('data', rawOf(counting(600, 7))),
      chunk('id3 ', 'noise'),
    );
    const disc = open(cueEntry(1, 'a.wav') + cueEntry(2, 'b.wav'), {
      'a.wav': tagged,
      'b.wav': wavOf(counting(588, 8)),
    }).disc();
    expect([toc(disc), disc.leadOut, disc.track(1).frames]).toEqual([
      [
        [1, 0, 2],
        [2, 2, 1],
      ],
      3,
      600,
    ]);
    expect(audio(disc, 599, 2)).toEqual([600, 7, 0, 0]);
    expect(audio(disc, 1175, 2)).toEqual([0, 0, 1, 8]);
  });

  it('cuts one BIN at its running times, and ends a track at the next INDEX 00', () => {
    const sheet =
      'FILE "a.bin" BINARY\nTRACK 01 AUDIO\nINDEX 01 00:00:00\nTRACK 02 AUDIO\nINDEX 00 00:00:10\nINDEX 01 00:00:12\nTRACK 03 AUDIO\nINDEX 01 00:01:05';
    const disc = open(sheet, { 'a.bin': rawOf(counting(588 * 90, 3)) }).disc();
    expect(toc(disc)).toEqual([
      [1, 0, 10],
      [2, 12, 68],
      [3, 80, 10],
    ]);
    expect([9, 10, 79, 80, 90].map((lba) => disc.trackAt(lba)?.number)).toEqual([1, 2, 2, 3, undefined]);
    expect(audio(disc, 11 * 588, 1)).toEqual([11 * 588 + 1, 3]);
  });

  it('adds PREGAP and POSTGAP as silence that no file holds', () => {
    const sheet =
      'FILE "a.iso" BINARY\nTRACK 01 MODE1/2048\nINDEX 01 00:00:00\nPOSTGAP 00:00:05\nFILE "b.wav" WAVE\nTRACK 02 AUDIO\nPREGAP 00:02:00\nINDEX 01 00:00:00';
    const disc = open(sheet, { 'a.iso': iso(4), 'b.wav': wavOf(counting(588, 8)) }).disc();
    expect(toc(disc)).toEqual([
      [1, 0, 4],
      [2, 159, 1],
    ]);
    expect(audio(disc, 159 * 588 - 1, 2)).toEqual([0, 0, 1, 8]);
    expect(audio(disc, 0, 1)).toEqual([0, 0]);
    expect([3, 4, 159].map((lba) => disc.readData(lba)?.[2047])).toEqual([4, undefined, undefined]);
  });

  it('follows a change of sector size within a file', () => {
    const sheet = 'FILE "a.bin" BINARY\nTRACK 01 MODE1/2048\nINDEX 01 00:00:00\nTRACK 02 AUDIO\nINDEX 01 00:00:03';
    const disc = open(sheet, { 'a.bin': Buffer.concat([iso(3), rawOf(counting(588, 5))]) }).disc();
    expect(audio(disc, 3 * 588, 1)).toEqual([1, 5]);
  });

  it('reads MOTOROLA files as big-endian', () => {
    const disc = open(cueEntry(1, 'a.bin').replace('WAVE', 'MOTOROLA'), { 'a.bin': [0x12, 0x34, 0xff, 0xfe] }).disc();
    expect(audio(disc, 0, 1)).toEqual([0x1234, -2]);
  });

  it('goes by the written number, and passes over an entry with no INDEX 01', () => {
    const sheet = cueEntry(2, 'a.wav') + cueEntry(2, 'b.wav').replace('INDEX 01', 'INDEX 08') + cueEntry(11, 'b.wav');
    const disc = open(sheet, { 'a.wav': wavOf(counting(588, 1)), 'b.wav': wavOf(counting(588, 2)) }).disc();
    expect([1, 2, 3, 11].map((number) => disc.track(number)?.file.entry.name)).toEqual([
      undefined,
      'a.wav',
      undefined,
      'b.wav',
    ]);
  });
});

describe('data sectors', () => {
  const sheet = (mode) => `FILE "a.bin" BINARY\nTRACK 01 ${mode}\nINDEX 01 00:00:00`;
  const raw = Buffer.concat([0, 1, 2].map(rawSector));

  it.each([
    ['MODE1/2048', iso(3)],
    ['MODE1/2352', raw],
    ['MODE1/2048', raw],
  ])('%s (%#)', (mode, bytes) => {
    const disc = open(sheet(mode), { 'a.bin': bytes }).disc();
    expect([disc.leadOut, new Set(disc.readData(2))]).toEqual([3, new Set([3])]);
    expect([...disc.readRaw(2).subarray(0, 17)]).toEqual([...SYNC, 0, 2, 2, 1, 3]);
  });

  it('writes the time in a made-up header as BCD', () => {
    expect([
      ...open(sheet('MODE1/2048'), { 'a.bin': iso(30) })
        .disc()
        .readRaw(29)
        .subarray(12, 15),
    ]).toEqual([0, 2, 0x29]);
  });
});

describe('files', () => {
  const WAV = wavOf(counting(588, 1));
  const named = (bytes) =>
    Buffer.concat([Buffer.from('FILE "'), Buffer.from(bytes), Buffer.from(cueEntry(1, '.wav').slice(6))]);

  it.each([
    ['exact', cueEntry(1, 'music\\a.wav'), 'music/a.wav'],
    ['case', cueEntry(1, 'TRACK.WAV'), 'Track.wav'],
    ['case', cueEntry(1, 'caf\u00e9.wav'), 'cafe\u0301.wav'],
    ['base-name', cueEntry(1, 'C:\\Users\\me\\a.wav'), 'a.wav'],
    ['code-page', named([0x83, 0x5c, 0x83, 0x6a]), 'ソニ.wav'],
    ['code-page', named([0xd2, 0xe5, 0xec, 0xe0]), 'Тема.wav'],
  ])('finds a name by %s match (%#)', (match, sheet, path) => {
    expect(open(sheet, { [path]: WAV }).disc().files[0]).toMatchObject({ match, content: 'wav', size: 2352 });
  });

  it.each([
    ['missing', {}],
    ['ogg', { 'a.wav': 'OggS....' }],
    ['mp3', { 'a.wav': 'ID3.....' }],
    ['damaged', { 'a.wav': WAV.subarray(0, 30) }],
    ['damaged', { 'a.wav': '<html>' }],
  ])('keeps the track of a file that is %s, with nothing in it (%#)', (content, files) => {
    expect(open(cueEntry(1, 'a.wav'), files).disc().track(1)).toMatchObject({ frames: 0, file: { content } });
  });

  it('shows a name in the code page in which it was found', () => {
    expect(open(named([0x43, 0x61, 0x66, 0xa8, 0xa6]), { 'Café.wav': WAV }).facts().tracks[0].file).toBe('Café.wav');
  });

  it('lists every track for info, present or not', () => {
    const media = open(cueEntry(1, 'a.wav', 'REM LOOP 30') + cueEntry(2, 'b.wav'), {
      'a.wav': wavOf(counting(44100, 1)),
    });
    expect(media.facts().tracks).toMatchObject([
      { number: 1, line: 2, present: true, sectors: 75, seconds: 1, loop: true, loopSector: 30 },
      { number: 2, line: 6, present: false, sectors: undefined },
    ]);
  });
});
