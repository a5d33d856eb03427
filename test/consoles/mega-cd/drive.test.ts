// Status digits written as `SR.AAAAAA.FC` are lines from logs of a real drive (krikzz/MEGA-PRO, mcd-verificator/cd-log).
// The disc here has the tracks that those lines show.
import { describe, expect, it } from 'vitest';
import { Drive } from '../../../src/consoles/mega-cd/drive.js';

const lbaOf = (minutes, seconds, sectors) => (minutes * 60 + seconds) * 75 + sectors - 150;
const TRACKS = [
  { number: 1, type: 'data', start: 0 },
  { number: 2, type: 'audio', start: lbaOf(13, 14, 11) },
  { number: 8, type: 'audio', start: lbaOf(21, 1, 62) },
  { number: 35, type: 'audio', start: lbaOf(56, 0, 0) },
];
const LEAD_OUT = lbaOf(56, 53, 1);
const DISC = {
  tracks: TRACKS,
  leadOut: LEAD_OUT,
  trackAt: (lba) => (lba < LEAD_OUT ? (TRACKS.findLast(({ start }) => start <= lba) ?? TRACKS[0]) : undefined),
  readAudio: (frame, samples) => samples.fill((frame / 588) % 1000),
  readRaw: (lba) => Int32Array.of(lba),
};

function rig(drive = new Drive(DISC)) {
  const tick = () => {
    drive.tick();
    const text = [...drive.digits].map((digit) => digit.toString(16).toUpperCase()).join('');
    return `${text.slice(0, 2)}.${text.slice(2, 8)}.${text.slice(8)}`;
  };
  /** Without its last digit, a command is given the right checksum. */
  const send = (command) => {
    const digits = [...command.replaceAll('.', '')].map((digit) => Number.parseInt(digit, 16));
    drive.receive(Uint8Array.of(...digits, ~digits.reduce((sum, digit) => sum + digit) & 15));
    return tick();
  };
  const until = (start) => {
    for (let ticks = 1; ticks < 500; ticks++) {
      const status = tick();
      if (status.startsWith(start)) return { status, ticks };
    }
    throw new Error(`the drive never said ${start}`);
  };
  return { drive, tick, send, until };
}

describe('the Mega CD drive', () => {
  it('reads the table of contents when asked for it', () => {
    const { send, until, tick } = rig();
    expect([tick(), send('20.040000.09')]).toEqual(['0F.000000.1F', '0F.000000.1F']);
    expect(until('9').status).toBe('94.013500.18');
    expect(['20.030000.0A', '20.050100.07', '20.050200.06', '20.050800.00', '20.000000.0D'].map(send)).toEqual([
      '93.565301.1E',
      '95.000280.16',
      '95.131411.24',
      '95.210162.8D',
      '9F.000000.16',
    ]);
  });

  it('answers a bad checksum once, and an unknown command too', () => {
    const { send, until, tick } = rig();
    send('20.040000.09');
    until('9');
    expect([send('60.000000.0F'), tick()]).toEqual(['6F.013500.10', '94.013500.18']);
    expect([send('50.000000.0')[0], tick()[0]]).toEqual(['7', '9']);
  });

  it('plays data from three sectors before its target, and reports time, track time and track', () => {
    const { drive, send, until, tick } = rig();
    expect(send('30.000172.02')).toBe('2F.000000.59');
    expect([until('1').status, tick(), tick()]).toEqual(['10.000169.4A', '10.000170.42', '10.000171.41']);
    until('10.000248');
    expect([[...drive.data], drive.music]).toEqual([[48], false]);
    expect([send('20.010000.0C'), send('20.020000.0B')]).toEqual(['11.000049.4C', '12.010140.42']);
  });

  it('is silent on the way to an audio track, then plays it', () => {
    const { drive, send, until } = rig();
    send('30.210162.00');
    expect([until('10.210161').status, drive.audio[0]]).toEqual(['10.210161.03', 0]);
    expect([send('20.010000.0C'), drive.audio[0]]).toEqual(['11.000000.0D', TRACKS[2].start % 1000]);
    expect([send('20.020000.0B'), send('20.000000.0D')]).toEqual(['12.080100.03', '10.210164.00']);
  });

  it('seeks, pauses, resumes and stops', () => {
    const { drive, send, until, tick } = rig();
    send('40.000250.04');
    expect([until('4').status, tick(), drive.data]).toEqual(['40.000247.59', '40.000247.59', undefined]);
    expect([send('70.000000.08'), tick()]).toEqual(['10.000247.4D', '10.000248.4C']);
    until('10.000255');
    expect([send('60.000000.09'), send('10.000000.0E')]).toEqual(['40.000256.59', '0F.000000.1F']);
  });

  it('takes about as long over 21 minutes as the logged 76 sectors, and no time with the seek switch', () => {
    const { send, until } = rig();
    send('40.000170.03');
    until('4');
    send('30.210162.00');
    expect(Math.abs(until('1').ticks - 76)).toBeLessThan(10);
    send('00.2A5501.0');
    expect(send('30.000200.0')).toBe('10.000200.48');
  });

  it('jumps by turns of the spiral to within a tenth of where the real drive landed', () => {
    const { drive, send, until } = rig();
    send('40.000170.03');
    until('4');
    expect(send('A0.001313.0D')[0]).toBe('A');
    until('4');
    expect(drive.lba / lbaOf(13, 17, 49)).toBeGreaterThan(0.9);
    expect(drive.lba / lbaOf(13, 17, 49)).toBeLessThan(1.1);
  });

  it('scans both ways, and ends in the lead-out', () => {
    const { drive, send, until } = rig();
    send('30.565000.0');
    until('1');
    const start = drive.lba;
    expect([send('90.000000.0')[0], drive.lba < start]).toEqual(['3', true]);
    send('80.000000.0');
    expect(until('C').ticks).toBeLessThan(75);
  });

  it('tells of an open tray, and of having no disc', () => {
    const { send } = rig();
    expect(['D0.000000.0', '30.000200.0', 'C0.000000.0'].map(send)).toEqual([
      '5F.000000.1A',
      '5F.000000.1A',
      '0F.000000.1F',
    ]);
    expect(rig(new Drive(undefined)).send('20.040000.09')).toBe('BF.000000.14');
  });
});
