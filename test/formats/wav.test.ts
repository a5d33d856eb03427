import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { attempt, InputError } from '../../src/formats/errors.js';
import { bytesSource } from '../../src/formats/files.js';
import { describeWavFormat, isCdQuality, readWav, wavHeader } from '../../src/formats/wav.js';
import { chunk, formatChunk, riff } from '../support/cd.js';
import { lacksTool } from '../support/needs.js';
import { scratch } from '../support/scratch.js';

const read = (bytes) => readWav(bytesSource('a.wav', new Uint8Array(bytes)));
const SAMPLES = Buffer.alloc(400, 1);
const data = (size) => chunk('data', SAMPLES, size);

describe.skipIf(lacksTool('sox'))('against sox', () => {
  function sox(format) {
    const cwd = scratch();
    execFileSync(
      'sox',
      [...format.split(' ').slice(0, 2), '-n', ...format.split(' '), 'a.wav', 'synth', '1000s', 'sine', '440'],
      { cwd },
    );
    return readFileSync(join(cwd, 'a.wav'));
  }

  it('writes the same header', () => {
    expect([...wavHeader(1000)]).toEqual([...sox('-r 44100 -b 16 -c 2').subarray(0, 44)]);
  });

  it.each([
    ['-r 44100 -b 16 -c 2', '44100 Hz, 16-bit, stereo', true],
    ['-r 48000 -b 24 -c 2', '48000 Hz, 24-bit, stereo', false],
    ['-r 22050 -b 8 -c 1', '22050 Hz, 8-bit, mono', false],
    ['-r 44100 -e float -b 32 -c 6', '44100 Hz, 32-bit float, 6 channels', false],
  ])('reads %s', (format, description, cdQuality) => {
    const wav = read(sox(format));
    expect([describeWavFormat(wav.format), isCdQuality(wav.format), wav.frames]).toEqual([
      description,
      cdQuality,
      1000,
    ]);
  });
});

describe('layouts', () => {
  const unpadded = chunk('LIST', 'abc').subarray(0, 11);
  const badPad = Buffer.concat([unpadded, Buffer.from('x')]);
  const long = Buffer.from(BigUint64Array.of(0n, 400n, 100n).buffer);
  const rf64 = riff(chunk('ds64', long), formatChunk(), data(0xffffffff), chunk('id3 ', 'tags'));
  rf64.write('RF64');

  it.each([
    ['plain', riff(formatChunk(), data()), 44, 100, []],
    ['a chunk first', riff(chunk('JUNK', 'four'), formatChunk(), data()), 56, 100, ['long-header']],
    ['an odd chunk', riff(formatChunk(), chunk('LIST', 'abc'), data()), 56, 100, ['long-header', 'odd-chunk']],
    ['an odd chunk with no pad', riff(formatChunk(), unpadded, data()), 55, 100, ['long-header', 'odd-chunk']],
    ['a pad that is a letter', riff(formatChunk(), badPad, data()), 56, 100, ['long-header', 'odd-chunk']],
    ['tags last', riff(formatChunk(), data(), chunk('id3 ', 'tags')), 44, 100, ['trailing-bytes']],
    ['the format last', riff(data(), formatChunk()), 20, 100, ['long-header', 'trailing-bytes']],
    ['cut off', riff(formatChunk(), data()).subarray(0, 246), 44, 50, ['cut-off', 'part-frame']],
    ['streamed, size 0', riff(formatChunk(), data(0)), 44, 100, ['unsized']],
    ['streamed, size -1', riff(formatChunk(), data(0xffffffff)), 44, 100, ['unsized']],
    ['truly empty', riff(formatChunk(), chunk('data', ''), chunk('LIST', 'tags')), 44, 0, ['trailing-bytes']],
    ['RF64', rf64, 76, 100, ['long-header', 'trailing-bytes']],
  ])('%s', (_, bytes, offset, frames, oddities) => {
    expect(read(bytes)).toMatchObject({ data: { offset }, frames, oddities });
  });

  it.each([
    [Buffer.from('<html>'), 'not a WAV'],
    [riff(formatChunk()), 'no data chunk'],
    [riff(formatChunk(), data()).subarray(0, 30), 'cut off'],
    [riff(formatChunk({ channels: 0 }), data()), 'zero'],
  ])('names what is wrong with a file that cannot be read (%#)', (bytes, cause) => {
    expect(() => read(bytes)).toThrow(new RegExp(`^a.wav: .*${cause}`));
  });

  it('gives chunks that lie within the file, or an InputError, whatever is changed', () => {
    const edits = fc.array(fc.tuple(fc.nat(90), fc.nat(255)), { maxLength: 6 });
    fc.assert(
      fc.property(edits, fc.nat(rf64.length), (changes, cut) => {
        const bytes = Buffer.from(rf64.subarray(0, rf64.length - cut));
        for (const [at, byte] of changes) bytes[at] = byte;
        const wav = attempt(() => read(bytes));
        if (wav instanceof InputError) return true;
        return wav.chunks.every(({ offset, size }) => size >= 0 && offset + size <= bytes.length);
      }),
      { numRuns: 1000 },
    );
  });
});
