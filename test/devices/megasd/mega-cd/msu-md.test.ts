import { describe, expect, it } from 'vitest';
import { check } from '../../../../src/jobs/check.js';
import { audioTrack, megaCdRom, openPack, packOf, play } from '../../../support/mega-cd.js';
import { lacksTool } from '../../../support/needs.js';

const TRACKS = [audioTrack(10, 1), audioTrack(20, 2), audioTrack(10, 3)];
const send = (word, offset = 0) => `move.w #${word},0x10(a5); move.l #${offset},0x12(a5); addq.b #1,0x1F(a5);`;
/** The driver's part here is only to show a status. */
const romOf = (main, status = 0) =>
  megaCdRom({ main: `await 1; ${main}`, sub: `move.b #${status},0x20(a5); signal 1` });
const checked = (main, status) => check(packOf(romOf(main, status), TRACKS), { device: 'megasd', frames: 2 });
const faults = (main, status) =>
  checked(main, status)
    .findings.filter(({ frame }) => frame !== undefined)
    .map(({ code, severity }) => `${severity} ${code}`);

describe.skipIf(lacksTool('m68k-linux-gnu-as'))('MSU-MD', () => {
  it('is decoded in a trace', () => {
    const trace = [];
    const main = send(0x1a02, 15) + send(0x134b) + send(0x1601);
    play(openPack(romOf(main), TRACKS, { onTrace: (event) => trace.push(event) }), 2);
    expect(trace).toMatchObject([
      { event: 'msu-md', frame: 0, command: 0x1a, name: 'play-with-loop-offset', track: 2, loopSector: 15 },
      { name: 'pause', parameter: 75, track: undefined },
      { name: 'seek-switch', parameter: 1 },
    ]);
    expect(trace[1].pc - trace[0].pc).toBe(18);
  });

  it('counts the tracks asked for, as MD+ does', () => {
    const { ok, facts } = checked(send(0x1101) + send(0x1a02, 19) + send(0x15ff));
    expect([ok, facts]).toMatchObject([true, { tracksRequested: [1, 2], tracksNeverRequested: [3], commandCount: 3 }]);
  });

  it.each([
    ['a track that the sheet lacks', send(0x1204), 0, 'error track-not-in-cue'],
    ['a loop past the end', send(0x1a02, 20), 0, 'error loop-offset-past-end'],
    ['a command of MD+ alone', send(0x1400) + send(0x1b00), 0, 'warning msu-md-command-unknown'],
    ['a command while the driver starts', send(0x1201), 1, 'error msu-md-not-ready'],
    ['a command while it is busy', send(0x1201), 2, 'warning msu-md-not-ready'],
  ])('reports %s', (_, main, status, fault) => {
    expect(faults(main, status)).toEqual([fault]);
  });

  it('leaves alone a program that uses the same registers in another way', () => {
    expect([faults(send(0x0007)), faults(send(0x1209), 0x80)]).toEqual([[], []]);
  });
});
