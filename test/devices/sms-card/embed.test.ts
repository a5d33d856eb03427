import { expect, it } from 'vitest';
import { flashCard } from '../../../src/devices/sms-card/embed.js';

/** Every byte is its bank's number. */
const rom = (banks) => Uint8Array.from({ length: banks << 14 }, (_, at) => at >> 14);
const slots = (card) => [0x2000, 0x4000, 0xbfff, 0xc000].map((address) => card.read(address));

it('pages slots 1 and 2 by five bits, and never slot 0', () => {
  const card = flashCard(rom(32));
  expect(slots(card)).toEqual([0, 1, 2, 0xff]);
  for (const [address, value] of [
    [0xfffc, 8],
    [0xfffd, 3],
    [0xfffe, 31],
    [0xffff, 0x25],
    [0xdfff, 9],
  ])
    card.write(address, value);
  expect(slots(card)).toEqual([0, 31, 5, 0xff]);
});

it('repeats a small game, and takes the build and the power-on values', () => {
  expect(slots(flashCard(rom(4), { powerOn: [7, 30] }))).toEqual([0, 3, 2, 0xff]);
  expect(slots(flashCard(rom(2), { build: 'plain' }))).toEqual([0, 1, 0xff, 0xff]);
  expect(() => flashCard(rom(33))).toThrow(/does not fit/);
  expect(() => flashCard(rom(2), { powerOn: [1, 32] })).toThrow(/two banks from 0 to 31/);
});
