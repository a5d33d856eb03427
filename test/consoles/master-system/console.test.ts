import { describe, expect, it } from 'vitest';
import { State } from '../../../src/chips/common/state.js';
import { BUTTONS } from '../../../src/chips/common/system.js';
import { MasterSystem } from '../../../src/consoles/master-system/console.js';
import { ownCartridge } from '../../../src/consoles/master-system/mappers.js';
import { SCENES, sceneRom } from './scenes.js';

/** Every byte is its bank's number, but for `code` at the start. */
function bankedRom(banks, code = []) {
  const rom = Uint8Array.from({ length: banks << 14 }, (_, at) => at >> 14);
  rom.set(code);
  return rom;
}

const consoleWith = (rom, mapper = 'sega', region = 'usa') => new MasterSystem(ownCartridge(rom, mapper), { region });
const slots = (console) => [0x0000, 0x0400, 0x4000, 0x8000].map((address) => console.read(address));

describe('cartridges', () => {
  it('pages three slots of the Sega mapper, but never the first 1 KiB', () => {
    const console = consoleWith(bankedRom(8));
    expect(slots(console)).toEqual([0, 0, 1, 2]);
    for (const [register, bank] of [5, 6, 8 + 7].entries()) console.write(0xfffd + register, bank);
    expect(slots(console)).toEqual([0, 5, 6, 7]);
    expect([console.read(0xffff), console.read(0xdfff)]).toEqual([15, 15]);
  });

  it.each([1, 2, 3].map((shift, index) => [shift, [24, 16, 8][index]]))(
    'shifts by %i to add %i banks',
    (shift, added) => {
      const console = consoleWith(bankedRom(32));
      console.write(0xfffc, shift);
      expect(slots(console)).toEqual([0, added, added + 1, added + 2]);
    },
  );

  it('has two banks of RAM for slot 2, and can put one in place of work RAM', () => {
    const console = consoleWith(bankedRom(4));
    for (const control of [0x08, 0x0c]) {
      console.write(0xfffc, control);
      console.write(0x8005, control);
    }
    const seen = [0x08, 0x0c, 0x00].map((control) => {
      console.write(0xfffc, control);
      return console.read(0x8005);
    });
    expect(seen).toEqual([0x08, 0x0c, 2]);
    console.write(0xfffc, 0x10);
    console.output(0x3e, 0xbb);
    expect(console.read(0xc005)).toBe(0x08);
  });

  it("pages Codemasters' slots whole, with RAM at $A000 on request", () => {
    const console = consoleWith(bankedRom(8), 'codemasters');
    expect(slots(console)).toEqual([0, 0, 1, 0]);
    for (const [slot, bank] of [3, 0x84, 5].entries()) console.write(slot << 14, bank);
    console.write(0xa000, 0x77);
    expect([...slots(console), console.read(0xa000)]).toEqual([3, 3, 4, 5, 0x77]);
  });

  it('pages a Korean cartridge through $A000 alone', () => {
    const console = consoleWith(bankedRom(8), 'korean');
    console.write(0xa000, 6);
    console.write(0xffff, 3);
    expect(slots(console)).toEqual([0, 0, 1, 6]);
  });
});

describe('ports', () => {
  it('reads both pads and the reset button, low when pressed', () => {
    const console = consoleWith(bankedRom(2, [0x76]));
    console.setButtons(0, BUTTONS.up | BUTTONS[2]);
    console.setButtons(1, BUTTONS.down | BUTTONS.right | BUTTONS[1]);
    expect([console.input(0xdc), console.input(0xdd)]).toEqual([0b01011110, 0b11111001]);
    console.reset();
    console.runFrame();
    expect(console.input(0xdd)).toBe(0b11101001);
  });

  it.each([
    ['usa', [0xc0, 0x00]],
    ['japan', [0x00, 0x00]],
  ])('answers the region test in %s', (region, answers) => {
    const console = consoleWith(bankedRom(2), 'sega', region);
    const test = (control) => {
      console.output(0x3f, control);
      return console.input(0xdd) & 0xc0;
    };
    expect([test(0xf5), test(0x55)]).toEqual(answers);
  });

  it('switches the cartridge, work RAM and pads off by port $3E', () => {
    const console = consoleWith(bankedRom(4));
    console.setButtons(0, BUTTONS.up);
    const answers = () => [console.read(0x4000), console.read(0xc000), console.input(0xdc)];
    expect(answers()).toEqual([1, 0xab, 0xfe]);
    console.output(0x3e, 0xff);
    console.write(0xfffe, 3);
    expect(answers()).toEqual([0xff, 0xff, 0xff]);
    console.output(0x3e, 0xab);
    expect(answers()).toEqual([1, 0xab, 0xfe]);
  });

  it('raises one NMI for each press of Pause', () => {
    const rom = bankedRom(2, [0x18, 0xfe]);
    rom.set([0x21, 0x10, 0xc0, 0x34, 0xed, 0x45], 0x66); // ld hl,$C010 / inc (hl) / retn
    const console = consoleWith(rom);
    for (const down of [0, 1, 1, 1, 0, 1, 0]) {
      console.setButtons(0, down * BUTTONS.pause);
      console.runFrame();
    }
    expect(console.ram[0x10]).toBe(2);
  });
});

describe('timing', () => {
  it.each([
    ['usa', 59.9227],
    ['europe', 49.7014],
  ])('runs %s at %f frames and 44,100 samples a second', (region, rate) => {
    const console = consoleWith(bankedRom(2, [0x76]), 'sega', region);
    let samples = 0;
    for (let frame = 0; frame < 100; frame++) {
      console.runFrame();
      samples += console.sound.length / 2;
    }
    expect(console.frameRate).toBeCloseTo(rate, 3);
    expect(Math.abs(samples - (100 * 44100) / rate)).toBeLessThan(2);
  });

  // The handler notes R and the H counter, so one T-state or one fetch astray shows in RAM.
  const HANDLER = [
    0xf5, 0xdb, 0xbf, 0x3e, 0x55, 0xd3, 0x3f, 0x3e, 0xff, 0xd3, 0x3f, 0xdb, 0x7f, 0x12, 0x13, 0xed, 0x5f, 0x12, 0x13,
    0xf1, 0xfb, 0xc9,
  ];
  const INTERRUPTS_ON = [0x11, 0x00, 0xc1, 0x3e, 0xe0, 0xd3, 0xbf, 0x3e, 0x81, 0xd3, 0xbf, 0xfb];

  it.each([
    ['a poll of RAM', [0x3a, 0x10, 0xc0, 0xb7, 0x28, 0xfa]],
    ['a jump to itself', [0x18, 0xfe]],
    ['a count', [0x0b, 0x18, 0xfd]],
    ['a poll of R', [0xed, 0x5f, 0xe6, 0x70, 0x20, 0xfa, 0x04, 0x18, 0xf7]],
    ['a load of R', [0xed, 0x4f, 0x18, 0xfc]],
    ['a halt', [0x76, 0x18, 0xfd]],
  ])('ends %s in the same state as when every turn is executed', (_, loop) => {
    const rom = bankedRom(2, [...INTERRUPTS_ON, ...loop]);
    rom.set(HANDLER, 0x38);
    const [skipping, plodding] = [consoleWith(rom), consoleWith(rom)];
    plodding.waitLoop.run = (deadline) => plodding.cpu.run(deadline);
    for (let frame = 0; frame < 8; frame++) for (const console of [skipping, plodding]) console.runFrame();
    expect(skipping.cpu.pairs[1]).toBeGreaterThan(0xc100 + 2 * 6);
    expect(State.save(skipping)).toEqual(State.save(plodding));
  });
});

it('carries on from a snapshot taken in the middle of an upload', () => {
  const rom = sceneRom(SCENES['224 lines']);
  const [first, second] = [consoleWith(rom), consoleWith(rom)];
  for (let frame = 0; frame < 4; frame++) first.runFrame();
  State.load(second, State.save(first));
  for (let frame = 0; frame < 8; frame++) for (const console of [first, second]) console.runFrame();
  expect(second.picture.height).toBe(224);
  expect(Buffer.from(second.picture.pixels.buffer).equals(Buffer.from(first.picture.pixels.buffer))).toBe(true);
});
