// Programs of our own that each lean on one thing the card lacks. Green is a pass, red a failure.
import { describe, expect, it } from 'vitest';
import { bytesSource, check, Session } from '../../../src/jobs/index.js';
import { assembleZ80 } from '../../support/assemble.js';
import { cartwright } from '../../support/cli.js';
import { fileOf } from '../../support/files.js';
import { lacksTool } from '../../support/needs.js';
import { scratch } from '../../support/scratch.js';

const GREEN = 0xff00ff00;
const RED = 0xff0000ff;
const USUAL_START = 'ld hl,0 \n ld ($FFFC),hl \n ld hl,$0201 \n ld ($FFFE),hl';

/** `body` runs from $0100 and leaves Z set for a pass. Past the first 1 KiB, every byte is its bank's number. */
function program(body, { banks = 8, start = USUAL_START } = {}) {
  const rom = Buffer.from(Uint8Array.from({ length: banks << 14 }, (_, at) => at >> 14));
  const lines = body.split(' / ').join('\n ');
  rom.set(
    assembleZ80(`
      org 0 \n di \n im 1 \n ld sp,$DFF0 \n ${start} \n jp $100
      org $100 \n ${lines}
      ld b,$0C \n jr z,show \n ld b,$03
      show: ld a,$10 \n out ($BF),a \n ld a,$C0 \n out ($BF),a \n ld a,b \n out ($BE),a \n halt`),
  );
  rom.write('TMR SEGA', 0x3ff0);
  rom.writeUInt16LE(rom.subarray(0, 0x3ff0).reduce((sum, byte) => sum + byte) & 0xffff, 0x3ffa);
  rom[0x3fff] = 0x4b;
  return fileOf('test.sms', rom);
}

function played(file, options, frames = 3) {
  const session = Session.open(file, options);
  for (let frame = 0; frame < frames; frame++) session.runFrame();
  return session;
}

const colour = (file, options) => played(file, options).picture.pixels[0];
const findings = (file, settings = {}) => check(file, { frames: 3, settings }).findings;
const codes = (file, settings) => findings(file, settings).map(({ severity, code }) => `${severity} ${code}`);

const SLOT_0 = 'ld a,3 / ld ($FFFD),a / ld a,($2000) / cp 3';
const RAM = 'ld a,8 / ld ($FFFC),a / ld a,$5A / ld ($8010),a / ld a,($8010) / cp $5A';

describe.skipIf(lacksTool('pasmo'))('faults', () => {
  // The register written, by which instruction; then the address read, by which.
  it.each([
    ['sms-slot-0', SLOT_0, {}, [0xfffd, 0x102, 0x2000, 0x105]],
    ['sms-cartridge-ram', RAM, {}, [0xfffc, 0x102, 0x8010, 0x10a]],
    ['sms-bank-shift', 'ld a,3 / ld ($FFFC),a / ld a,($8000) / cp 10', { banks: 16 }, [0xfffc, 0x102, 0x8000, 0x105]],
    ['sms-other-mapper', 'ld a,5 / ld ($8000),a / ld a,($9000) / cp 5', {}, [0x8000, 0x102, 0x9000, 0x105]],
    ['sms-other-mapper', 'ld a,5 / ld ($A000),a / ld a,($9000) / cp 5', {}, [0xa000, 0x102, 0x9000, 0x105]],
    ['sms-card-disabled', 'ld a,$AB / out ($3E),a / xor a', {}, [0x3e, 0x102, 0x104, 0x104]],
  ])('%s: "%s" passes on cart, fails on the card, and is traced to its write', (code, body, shape, places) => {
    const file = program(body, shape);
    expect(colour(file, { device: 'cart' })).toBe(GREEN);
    expect(colour(file, { device: 'sms-card' })).toBe(code === 'sms-card-disabled' ? 0xff000000 : RED);
    const errors = findings(file).filter(({ severity }) => severity === 'error');
    expect(errors.map((error) => [error.code, error.cause.address, error.cause.pc, error.address, error.pc])).toEqual([
      [code, ...places],
    ]);
  });

  it.each([
    [SLOT_0, '$03 was written to $FFFD at PC $0102'],
    [RAM, '$08 was written to $FFFC at PC $0102'],
  ])('exits 1 from the command line for "%s"', (body, words) => {
    const file = program(body);
    const { status, stdout } = cartwright(
      scratch({ 'test.sms': file.read(0, file.size) }),
      'check',
      'test.sms',
      '--frames',
      '5',
    );
    expect([status, stdout.replace(/\s+/g, ' ').includes(words)]).toEqual([1, true]);
  });

  it('reports each kind of fault once, by keeping the game on the path that its own cartridge gives it', () => {
    const onlyIfRight = (body) => `${body} / jr nz,$`;
    const steps = ['ld a,$AB / out ($3E),a', onlyIfRight(SLOT_0), 'ld a,($2001)', 'ld a,$CB / out ($3E),a', RAM];
    expect(findings(program(steps.join(' / '))).map(({ code, pc }) => [code, pc])).toEqual([
      ['sms-card-disabled', 0x104],
      ['sms-slot-0', 0x109],
      ['sms-cartridge-ram', 0x121],
    ]);
  });

  it('still fails as the card would for someone who watches it play', () => {
    const seen = [];
    const file = program(`${RAM} / ${SLOT_0}`);
    expect([colour(file, { onFinding: ({ code }) => seen.push(code) }), seen]).toEqual([RED, ['sms-cartridge-ram']]);
  });

  it.each([
    ['$D0', 224],
    ['$C8', 240],
  ])('warns of mode %s, whose %i lines the first video chip lacks', (mode, lines) => {
    const set = (register, value) => `ld a,${value} / out ($BF),a / ld a,$8${register} / out ($BF),a`;
    const file = program(`${set(0, 6)} / ${set(1, mode)}`);
    expect(findings(file)).toMatchObject([{ severity: 'warning', message: expect.stringContaining(`${lines} lines`) }]);
    expect([codes(file, { vdp: '315-5124' }), codes(file, { vdp: '315-5246' })]).toEqual([
      ['error sms-tall-picture'],
      [],
    ]);
    expect(codes(program(`${set(0, 6)} / ${set(1, '$C0')}`))).toEqual([]);
  });

  it('finds the bank past 512 KiB that a larger game wants, and refuses to run that game', () => {
    const file = program('ld a,33 / ld ($FFFF),a / ld a,($8000) / cp 33', { banks: 64 });
    expect(colour(file, { device: 'cart' })).toBe(GREEN);
    expect(findings(file)).toMatchObject([
      { code: 'sms-too-large' },
      { code: 'sms-bank-range', value: 1, cause: { value: 33, pc: 0x102 } },
    ]);
    expect(() => played(file, {})).toThrow(/does not fit/);
  });

  it.each([
    ['both slots', 'ld hl,$0706 / ld ($FFFE),hl / ld a,($7000) / ld hl,$8000 / add a,(hl) / cp 13'],
    ['a bank number that wraps', 'ld a,$83 / ld ($FFFF),a / ld a,($8000) / cp 3'],
    ['slot 0 paged but not read', 'ld a,3 / ld ($FFFD),a / xor a'],
    ["the BIOS's value for port $3E", 'ld a,($C000) / or 4 / out ($3E),a / xor a'],
  ])('finds nothing in %s after the usual start-up writes', (_, body) => {
    const file = program(body);
    expect([colour(file, {}), findings(file)]).toEqual([GREEN, []]);
  });

  it('warns of a read that depends on a power-on value, which other values then break', () => {
    const file = program('ld a,($8000) / cp 2', { start: 'nop' });
    expect(findings(file)).toMatchObject([{ code: 'sms-power-on', severity: 'warning', pc: 0x100, address: 0x8000 }]);
    expect([colour(file, {}), colour(file, { settings: { 'power-on': '1,7' } })]).toEqual([GREEN, RED]);
    expect(codes(file, { 'power-on': '1,7' })).toEqual(['warning sms-power-on']);
  });

  it('shows a flat 32 KiB on the plain build', () => {
    const plain = { 'card-build': 'plain' };
    const flat = program('ld a,($7000) / cp 1', { banks: 2, start: 'nop' });
    expect([colour(flat, { settings: plain }), codes(flat, plain)]).toEqual([GREEN, []]);
    const paged = program('xor a / ld ($FFFE),a / ld a,($7000) / or a', { banks: 2 });
    expect([colour(paged, { settings: plain }), codes(paged, plain)]).toEqual([RED, ['error sms-no-mapper']]);
  });

  it('keeps a save on cart, and warns that the card would lose it', () => {
    const file = program('ld a,8 / ld ($FFFC),a / ld a,$5A / ld ($8010),a');
    const save = played(file, { device: 'cart' }).save();
    expect([save.length, save[0x10], played(file, {}).save()]).toEqual([0x8000, 0x5a, undefined]);
    expect(codes(file)).toEqual(['warning sms-ram-write-lost']);
    const reader = program('ld a,8 / ld ($FFFC),a / ld a,($8010) / cp $5A');
    expect(colour(reader, { device: 'cart', save: bytesSource('a.sav', save) })).toBe(GREEN);
  });

  it('lets code in work RAM program a writable chip, and polls it to the end', () => {
    const file = program(
      [
        'ld hl,code / ld de,$C100 / ld bc,64 / ldir / call $C100 / jr done',
        'code: ld a,$AA / ld ($5555),a / ld a,$55 / ld ($2AAA),a / ld a,$A0 / ld ($5555),a / ld hl,$8000 / ld (hl),0',
        'poll: bit 7,(hl) / jr nz,poll / ld a,(hl) / or a / ret / done:',
      ].join(' / '),
    );
    const settings = { 'flash-writable': true };
    expect([colour(file, {}), colour(file, { settings })]).toEqual([RED, GREEN]);
    expect([...played(file, { settings }).save().subarray(0x8000, 0x8002)]).toEqual([0, 2]);
    expect(codes(file, settings)).toEqual(['note sms-flash-commanded']);
  });

  it('traces every mapper write, and shows what each slot holds', () => {
    const events = [];
    const session = played(program('ld a,$25 / ld ($FFFF),a'), { onTrace: (event) => events.push(event) });
    expect(events.map(({ register }) => register)).toEqual([
      'control (absent)',
      'slot 0 (absent)',
      'slot 1',
      'slot 2',
      'slot 2',
    ]);
    expect(events.at(-1)).toMatchObject({ frame: 0, pc: 0x102, event: 'mapper-write', address: 0xffff, value: 0x25 });
    expect(session.view().windows.map(({ bank }) => bank)).toEqual([0, 1, 5, undefined]);
  });
});
