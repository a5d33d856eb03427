import { describe, expect, it } from 'vitest';
import { SoundBuffer } from '../../src/chips/common/sound-buffer.js';
import { State } from '../../src/chips/common/state.js';
import { Rf5c164 } from '../../src/chips/rf5c164.js';

const CLOCK_RATE = 12_500_000;

/** A chip whose console runs at its own clock, and the level of its output after each of its samples. */
function rig() {
  const level = [0, 0];
  const step = (_, left, right) => level.splice(0, 2, level[0] + left, level[1] + right);
  const chip = new Rf5c164({ clockRate: CLOCK_RATE, step });
  let samples = 0;
  const play = (count) =>
    Array.from({ length: count }, () => {
      chip.run(++samples * 384);
      return [...level];
    });
  return { chip, play, left: (count) => play(count).map(([left]) => left) };
}

function load(chip, address, bytes) {
  chip.write(7, address >> 12);
  for (const [at, byte] of bytes.entries()) chip.write(0x1000 | ((address + at) & 0xfff), byte);
}

/** With the defaults, a sample's magnitude comes out as it is. */
function voice(chip, channel, { env = 32, pan = 0x11, step = 0x800, loop = 0, start = 0 } = {}) {
  chip.write(7, 0xc0 | channel);
  for (const [at, byte] of [env, pan, step & 0xff, step >> 8, loop & 0xff, loop >> 8, start].entries()) {
    chip.write(at, byte);
  }
}

describe('RF5C164', () => {
  it('plays sign and magnitude from the start address, then loops at FFh', () => {
    const { chip, left } = rig();
    load(chip, 0x7300, [0x81, 0x02, 0xfe, 0x7f, 0xff]);
    voice(chip, 5, { start: 0x73, loop: 0x7302 });
    chip.write(8, ~0x20 & 0xff);
    expect(left(8)).toEqual([1, -2, 126, -127, 126, -127, 126, -127]);
  });

  it('is silent on a loop that points at its own mark', () => {
    const { chip, left } = rig();
    load(chip, 0, [0x85, 0xff, 0x87]);
    voice(chip, 0, { loop: 1 });
    chip.write(8, 0xfe);
    expect(left(4)).toEqual([5, 0, 0, 0]);
  });

  it('steps by FD, shows the position, and rewinds a channel that is switched off', () => {
    const { chip, left } = rig();
    load(chip, 0x200, [0x81, 0x82, 0x83, 0x84, 0x85]);
    voice(chip, 1, { start: 2, step: 0x600 });
    chip.write(8, 0xfd);
    expect(left(5)).toEqual([1, 1, 2, 3, 4]);
    expect([chip.read(0x12), chip.read(0x13)]).toEqual([3, 2]);
    chip.write(8, 0xff);
    expect([chip.read(0x12), chip.read(0x13), ...left(1)]).toEqual([0, 2, 0]);
  });

  it('scales by ENV and PAN, and clamps the sum to 16 bits', () => {
    const { chip, play } = rig();
    load(chip, 0, [0xe4, 0xff]);
    for (let channel = 0; channel < 8; channel++) voice(chip, channel, { env: 255, pan: 0x2f });
    chip.write(8, 0xfe);
    expect(play(1)).toEqual([[11953, 1593]]);
    chip.write(8, 0);
    expect(play(1)).toEqual([[32767, 8 * 1593]]);
  });

  it('holds its place while sound is off', () => {
    const { chip, left } = rig();
    load(chip, 0, [0x81, 0x82, 0x83]);
    voice(chip, 0);
    chip.write(8, 0xfe);
    const heard = [0xc0, 0x40, 0x40, 0xc0].flatMap((control) => chip.write(7, control) ?? left(1));
    expect(heard).toEqual([1, 0, 0, 2]);
  });

  it('runs at 32,552 samples a second on any console clock, and goes on from a snapshot', () => {
    const start = () => {
      const sound = new SoundBuffer(53_693_175);
      const chip = new Rf5c164(sound);
      const frame = () => chip.endFrame(894_886) ?? sound.endFrame(894_886) ?? [...sound.samples];
      return { chip, frame, sync: (state) => state.part('chip', chip) ?? state.part('sound', sound) };
    };
    const [first, second] = [start(), start()];
    load(first.chip, 0, [...Array(16).fill(0xc0), ...Array(16).fill(0x40), 0xff]);
    voice(first.chip, 0, { env: 255, pan: 0xff });
    first.chip.write(8, 0xfe);
    const left = Array.from({ length: 60 }, first.frame).flatMap((samples) => samples.filter((_, at) => at % 2 === 0));
    const cycles = left.filter((sample, at) => sample < -2000 && left[at - 1] >= -2000).length;
    expect(cycles).toBe(Math.round(12_500_000 / 384 / 32));
    State.load(second, State.save(first));
    expect(second.frame()).toEqual(first.frame());
  });
});
