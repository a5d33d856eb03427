// Sequences, IDs and typical times are those of the SST39SF040 data sheet.
import { expect, it } from 'vitest';
import { Sst39sf040 } from '../../src/chips/sst39sf040.js';

const UNLOCK = '5555:AA 2AAA:55';
const ERASE = `${UNLOCK} 5555:80 ${UNLOCK}`;

function send(flash, writes, time = 0) {
  for (const write of writes.split(' '))
    flash.write(...write.split(':').map((digits) => Number.parseInt(digits, 16)), time);
  return flash;
}

function programmed() {
  const flash = new Sst39sf040();
  flash.cells.fill(0x12);
  return flash;
}

it.each(['1234:F0', `${UNLOCK} 5555:F0`])('gives its IDs until %s', (exit) => {
  const flash = send(programmed(), `${UNLOCK} 5555:90`);
  expect([flash.read(0, 0), flash.read(1, 0)]).toEqual([0xbf, 0xb7]);
  expect(send(flash, exit).read(0, 0)).toBe(0x12);
});

it('decodes commands from A14-A0 alone', () => {
  expect(send(programmed(), '7D555:AA 1AAAA:55 D555:90').read(0, 0)).toBe(0xbf);
});

it('programs a byte in 14 us, inverting DQ7 and toggling DQ6 meanwhile, and only clears bits', () => {
  const flash = send(new Sst39sf040(), `${UNLOCK} 5555:A0 70001:3C`);
  expect([1, 2, 13, 14, 15].map((time) => flash.read(0x70001, time))).toEqual([0xc0, 0x80, 0xc0, 0x3c, 0x3c]);
  expect(send(flash, `${UNLOCK} 5555:A0 70001:F0`, 20).read(0x70001, 40)).toBe(0x30);
});

it('erases one 4 KiB sector in 18 ms, with DQ7 low, and ignores commands meanwhile', () => {
  const flash = send(programmed(), `${ERASE} 23456:30`);
  send(flash, `${UNLOCK} 5555:A0 0:00`, 1000);
  expect(flash.read(0x23000, 17_999) & 0x80).toBe(0);
  expect([0, 0x22fff, 0x23000, 0x23fff, 0x24000].map((at) => flash.read(at, 18_000))).toEqual([
    0x12, 0x12, 0xff, 0xff, 0x12,
  ]);
});

it('erases the chip in 70 ms', () => {
  const flash = send(programmed(), `${ERASE} 5555:10`);
  expect([flash.read(0, 69_999) & 0x80, flash.read(0, 70_000)]).toEqual([0, 0xff]);
  expect(flash.cells.every((cell) => cell === 0xff)).toBe(true);
});

it.each(['0:00', '5555:AA 2AAB:55 5555:A0 0:00', `${ERASE} 0:10`])('changes nothing for %s', (writes) => {
  expect(send(programmed(), writes).read(0, 0)).toBe(0x12);
});
