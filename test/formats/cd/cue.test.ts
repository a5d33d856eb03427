import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseCue } from '../../../src/formats/cd/cue.js';
import { cdFamily, readCueSheet } from '../../../src/formats/cd/family.js';
import { attempt, InputError } from '../../../src/formats/errors.js';
import { bytesSource } from '../../../src/formats/files.js';
import { counting, cueEntry, fileIn, folderWith, wavOf } from '../../support/cd.js';
import { lacksShared, sharedBytes, sharedPath } from '../../support/needs.js';

const parse = (contents) => parseCue(bytesSource('a.cue', new Uint8Array(Buffer.from(contents))));
const faultsOf = (sheet) => sheet.faults.map(({ code, line }) => `${line} ${code}`);
const meaning = (sheet) =>
  sheet.tracks.map(({ number, mode, file, start, loop }) => [
    number,
    mode,
    file.name,
    start.sector,
    loop?.loops,
    loop?.sector,
  ]);

describe.skipIf(lacksShared('data/cue'))('real sheets', () => {
  const CASTLE = ['23 cue-track-repeated', '24 cue-index-missing', '41 cue-track-repeated', '42 cue-index-missing'];
  const TRACKS = {
    '240p-suite-eu': 3,
    '240p-suite-jp': 3,
    '240p-suite-usa': 3,
    'castle-of-illusion-27': 27,
    'castle-of-illusion-28': 28,
    'castle-of-illusion-34': 34,
    'darius-extra-toyo': 20,
    'darius-extra-wip': 20,
    ghostbusters: 25,
    mdtracker: 2,
    'paprium-commented': 62,
    paprium: 62,
    'sonic-1-in-3': 24,
    'sonic-clean-engine': 7,
    'tmnt-arcade-26': 26,
    'tmnt-arcade-28': 28,
  };

  it('are all listed here', () => {
    const names = readdirSync(sharedPath('data/cue')).filter((name) => name.endsWith('.cue'));
    expect(names.sort()).toEqual(
      Object.keys(TRACKS)
        .map((name) => `${name}.cue`)
        .sort(),
    );
  });

  it.each(Object.entries(TRACKS))('%s has %i tracks, and its faults by line', (name, count) => {
    const file = fileIn(folderWith({ sheet: sharedBytes(`data/cue/${name}.cue`) }), 'sheet');
    const media = cdFamily.recognise(file, {})[0].decode();
    expect(media.facts().tracks).toHaveLength(count);
    expect(faultsOf(media.sheet)).toEqual(name.startsWith('castle') ? CASTLE : []);
  });
});

describe('spellings', () => {
  const PLAIN =
    cueEntry(1, 'Café 1.wav', '    REM NOLOOP') + cueEntry(2, 'b.wav', '    REM LOOP 132') + cueEntry(3, 'c.wav');
  const MEANING = [
    [1, 'AUDIO', 'Café 1.wav', 0, false, undefined],
    [2, 'AUDIO', 'b.wav', 0, true, 132],
    [3, 'AUDIO', 'c.wav', 0, undefined, undefined],
  ];
  const utf16 = (text) => Buffer.from(text, 'utf16le');

  it.each([
    ['plain', PLAIN],
    ['CRLF', PLAIN.replaceAll('\n', '\r\n')],
    ['CR', PLAIN.replaceAll('\n', '\r')],
    ['tabs', PLAIN.replace(/^ +| (?=["\dAW]\w|LOOP)/gm, '\t')],
    ['no-break spaces', PLAIN.replaceAll('  ', '\u00a0\u00a0')],
    ['lower case', PLAIN.replace(/[A-Z]{3,}/g, (word) => word.toLowerCase())],
    ['a byte-order mark', `\ufeff${PLAIN}`],
    ['UTF-16', utf16(`\ufeff${PLAIN}`)],
    ['UTF-16, big-endian and unmarked', utf16(PLAIN).swap16()],
    ['Windows-1252', Buffer.from(PLAIN, 'latin1')],
    ['no quotes', PLAIN.replaceAll('"', '')],
    ['short numbers', PLAIN.replace(/\b0(\d)/g, '$1')],
    ['REM before INDEX', PLAIN.replace(/( +INDEX.*\n)( +REM.*\n)/g, '$2$1')],
    ['a comment after the loop', PLAIN.replace('132', '132 (after the intro)')],
    ['titles and flags', `TITLE "x"\nREM GENRE Game\n${PLAIN.replaceAll('AUDIO\n', 'AUDIO\nFLAGS DCP\n')}`],
    ['a zero byte at the end', `${PLAIN}\0`],
  ])('%s', (_, contents) => {
    const [candidate] = cdFamily.recognise(fileIn(folderWith({ 'sheet.txt': contents }), 'sheet.txt'), {});
    const { sheet } = candidate.decode();
    expect([meaning(sheet), sheet.faults]).toEqual([MEANING, []]);
  });

  it('keeps each line as it was written', () => {
    expect(parse('\nfile "é.wav" Wave\r\n\ttrack 1 audio\r\nindex 1 0:0:0\r\n').lines.slice(0, 2)).toEqual([
      { line: 2, text: 'file "é.wav" Wave', keywords: ['file', 'Wave'], bytes: 20 },
      { line: 3, text: '\ttrack 1 audio', keywords: ['track', 'audio'], bytes: 16 },
    ]);
  });

  it('gives a REM line to the track above it, even across a FILE line, and lets the last one count', () => {
    const text = cueEntry(1, 'a.wav', 'REM LOOP 5') + cueEntry(2, 'b.wav').replace('WAVE\n', 'WAVE\nREM NOLOOP\n');
    expect(parse(text).tracks.map((track) => track.loop?.loops)).toEqual([false, undefined]);
  });
});

describe('faults', () => {
  const GOOD = cueEntry(1, 'a.wav');

  it.each([
    ['cue-unknown-line', 4, `${GOOD}LOOP 5`],
    ['cue-bad-file', 1, GOOD.replace('"a.wav"', '"a.wav')],
    ['cue-bad-file', 1, GOOD.replace('"a.wav"', '“a.wav”')],
    ['cue-bad-file', 1, GOOD.replace('a.wav', '')],
    ['cue-bad-track', 2, GOOD.replace('TRACK 01', 'TRACK 100')],
    ['cue-bad-track', 2, GOOD.replace('TRACK 01', 'TRACK 0A')],
    ['cue-bad-track', 2, GOOD.replace('AUDIO', 'AUDOI')],
    ['cue-bad-time', 3, GOOD.replace('00:00:00', '00:00:75')],
    ['cue-bad-time', 4, `${GOOD}PREGAP 2s`],
    ['cue-misplaced-line', 1, `REM LOOP\n${GOOD}`],
    ['cue-misplaced-line', 1, GOOD.replace(/.*\n/, '')],
    ['cue-misplaced-line', 4, `${GOOD}INDEX 01 01:00:00`],
    ['cue-track-repeated', 5, GOOD + GOOD],
    ['cue-index-missing', 2, GOOD.replace(/INDEX.*/, '')],
    ['cue-index-order', 5, `${GOOD}TRACK 02 AUDIO\nINDEX 01 00:00:00`],
    ['cue-bad-loop', 4, `${GOOD}REM LOOP -5`],
    ['cue-bad-loop', 4, `${GOOD}REM LOOP 1,234`],
    ['cue-bad-loop', 4, `${GOOD}REM LOOP 1 234`],
    ['cue-bad-loop', 4, `${GOOD}REM NO LOOP`],
  ])('%s on line %i, and the parser reads on (%#)', (code, line, text) => {
    const sheet = parse(`${text}\n${cueEntry(50, 'z.wav', 'REM LOOP 7')}`);
    expect(faultsOf(sheet)).toEqual([`${line} ${code}`]);
    expect(sheet.tracks.at(-1)).toMatchObject({ number: 50, file: { name: 'z.wav' }, loop: { sector: 7 } });
  });

  it.each([
    ['REM only a comment', 'no TRACK line'],
    ['TRACK 01 AUDIO\0\x01', 'not text'],
    [GOOD.repeat(1001), 'over 1000'],
    [' '.repeat(2 << 20), 'too large'],
  ])('refuses what cannot be a sheet (%#)', (text, cause) => {
    expect(() => parse(text)).toThrow(new RegExp(`^a.cue: .*${cause}`));
  });

  it('gives a disc in order, or an InputError, whatever is changed', () => {
    const text = `FILE "a.bin" BINARY\nTRACK 01 MODE1/2048\nINDEX 01 00:00:00\nTRACK 02 AUDIO\nPREGAP 00:00:02\nINDEX 00 00:00:02\nINDEX 01 00:00:03\n${cueEntry(3, 'b.wav', 'REM LOOP 1')}`;
    const files = { 'a.bin': Buffer.alloc(20000), 'b.wav': wavOf(counting(1000, 1)) };
    const byte = fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('0129\n" :')));
    fc.assert(
      fc.property(fc.array(fc.tuple(fc.nat(text.length - 1), byte), { maxLength: 8 }), (changes) => {
        const bytes = Buffer.from(text);
        for (const [at, value] of changes) bytes[at] = value;
        const media = attempt(() => readCueSheet(fileIn(folderWith({ ...files, 'a.cue': bytes }), 'a.cue')));
        if (media instanceof InputError) return true;
        const disc = media.disc();
        for (let lba = -1; lba < 14; lba++) disc.readRaw(lba);
        const ends = [...disc.tracks.slice(1).map((track) => track.start), disc.leadOut];
        return disc.tracks.every((track, at) => track.sectors >= 0 && track.start + track.sectors <= ends[at]);
      }),
      { numRuns: 500 },
    );
  });
});
