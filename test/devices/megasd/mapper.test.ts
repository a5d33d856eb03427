import { describe, expect, it } from 'vitest';
import { bytesSource } from '../../../src/formats/files.js';
import { lacksAssembler, run } from './rig.js';

/** Bank n has the word 0B0n at 70000h. */
const banked = (system, banks) => ({
  system,
  size: banks << 19,
  at: Object.fromEntries(Array.from({ length: banks }, (_, bank) => [(bank << 19) + 0x70000, [0x0b, bank]])),
});
const rom = banked('SEGA SSF2', 16);
const small = { system: 'SEGA SSF2' };
const look = (slot) => `move.w ${(slot << 19) + 0x70000},(a6)+`;
const WRITABLE = 'move.w #0xA000,0xA130F0';

describe.skipIf(lacksAssembler)('the enhanced SSF2 mapper', () => {
  it.each([1, 2, 3, 4, 5, 6, 7])('starts with its own bank in slot %i, and takes four bits of another', (slot) => {
    const choose = (bank) => `move.b #${bank},${0xa130f1 + 2 * slot} \n ${look(slot)}`;
    const { words } = run([look(slot), choose(15), choose(0x18), look(slot - 1)].join('\n'), { rom, frames: 1 });
    expect(words(4)).toEqual([0xb00 + slot, 0xb0f, 0xb08, 0xb00 + slot - 1]);
  });

  it('remaps slot 0 only with the protect bit, as one word or as two bytes', () => {
    const steps = [
      'move.b #9,0xA130F1',
      'move.w #0x0009,0xA130F0',
      'move.w #0x8009,0xA130F0',
      'move.b #0x80,0xA130F0 \n move.b #12,0xA130F1',
      'move.w #0x0003,0xA130F0',
      'move.w #0x8000,0xA130F0',
    ];
    const { words } = run(`in_ram \n ${steps.map((step) => `${step} \n ${look(0)}`).join('\n')} \n end_ram`, {
      rom,
      frames: 1,
    });
    expect(words(6)).toEqual([0xb00, 0xb00, 0xb09, 0xb0c, 0xb0c, 0xb00]);
  });

  it('makes the banks RAM while the write bit is set', () => {
    const tryWrite = (control, value) => `move.w #${control},0xA130F0 \n move.w #${value},0xF0000 \n ${look(1)}`;
    const { words } = run(
      `move.b #14,0xA130F3
       ${tryWrite(0x2000, 1)} \n ${tryWrite(0xa000, 0x1234)} \n move.b #0x56,0xF0001 \n ${tryWrite(0x8000, 3)}
       move.b #14,0xA130F5 \n ${look(2)}`,
      { rom, frames: 1 },
    );
    expect(words(4)).toEqual([0xb0e, 0x1234, 0x1256, 0x1256]);
  });

  it('keeps the overlay apart from writable ROM beneath it', () => {
    const { words } = run(
      `${WRITABLE} \n move.w #0x1111,0x3F800 \n open \n move.w #0x2222,0x3F800 \n keep 0x3F800, 1 \n close
       keep 0x3F800, 1 \n keep 0x3F7FA, 1`,
      { rom, frames: 1 },
    );
    expect(words(3)).toEqual([0x2222, 0x1111, 0xffff]);
  });

  it('shows what 1Dh has put beyond 400000h', () => {
    const { words } = run(
      `open \n path 0, "a" \n send 0x1C00 \n longs 0, 2, 0x7FFFFE \n in_ram \n send 0x1D00 \n end_ram
       move.b #15,0xA130F3 \n keep 0xFFFFE, 1`,
      { rom: small, files: { a: [0xbe, 0xef] } },
    );
    expect(words(1)).toEqual([0xbeef]);
  });

  it("is not there for an ordinary header, under which a large game has Sega's", () => {
    const source = `${WRITABLE} \n move.b #9,0xA130F3 \n move.w #1,0xF0000 \n ${look(1)}`;
    expect([2, 10].map((banks) => run(source, { rom: banked('SEGA GENESIS', banks), frames: 1 }).words(1)[0])).toEqual([
      0xb01, 0xb09,
    ]);
  });

  it('refuses a game of more than 8 MiB', () => {
    expect(() => run('', { rom: { ...small, size: 9 << 20 } })).toThrow('game.md: at 9 MiB it does not fit');
  });

  it('shows its banks, traces them, and goes back on reset', () => {
    const { machine, trace } = run(
      'tst.b (a6) \n bne rom_end \n st (a6) \n move.b #9,0xA130F3 \n move.b #0x80,0xA130FF',
      { rom: small },
    );
    const shown = () => machine.view().windows.map(({ memory, bank }) => bank ?? memory);
    expect(shown()).toEqual([0, 9, 2, 3, 4, 5, 6, 'save RAM']);
    expect(trace).toMatchObject([
      { event: 'bank', slot: 1, bank: 9 },
      { slot: 7, bank: 0x80 },
    ]);
    machine.console.reset();
    expect(shown()).toEqual([0, 1, 2, 3, 4, 5, 6, 7]);
  });
});

describe.skipIf(lacksAssembler)('saves', () => {
  const COUNT_UP = `move.b #0x80,0xA130FF \n ${WRITABLE} \n addq.b #2,0x380001 \n move.w #0x1234,0x387FFE \n move.b #9,0x380002`;
  const saved = (source, bytes) =>
    run(source, { rom: small, frames: 1, save: bytes && bytesSource('a.srm', bytes) }).machine.save();

  it('bank 80h is 16 KiB on the odd bytes, and comes back in the next run', () => {
    const first = saved(COUNT_UP);
    expect([first.length, first[0], first[1], first[0x3fff]]).toEqual([0x4000, 1, 0xff, 0x34]);
    expect(saved(COUNT_UP, first)[0]).toBe(3);
  });

  it('can be read, but not written, without the write bit', () => {
    const save = bytesSource('a.srm', new Uint8Array(0x4000).fill(7));
    const { bytes } = run('move.b #0x80,0xA130FF \n move.b #1,0x380001 \n move.b 0x380001,(a6)', { rom: small, save });
    expect(bytes(0, 1)).toEqual([7]);
  });

  it("keeps the cartridge's own BUP2 mark, has nothing to save until it is used, and refuses another size", () => {
    const marked = saved(COUNT_UP, Buffer.concat([Buffer.from('BUP2'), Buffer.alloc(0x4000, 5)]));
    expect([marked.length, ...marked.subarray(0, 6)]).toEqual([0x4004, ...Buffer.from('BUP2'), 7, 5]);
    expect(saved('')).toBeUndefined();
    expect(() => saved('', new Uint8Array(8192))).toThrow('a.srm: it holds 8 KiB');
  });

  it('gives an ordinary game the save RAM that its header declares', () => {
    const options = { rom: { save: { start: 0x200001, end: 0x203fff } }, check: true };
    const first = run('addq.b #2,0x200003', options).machine.save();
    const second = run('addq.b #2,0x200003', { ...options, save: bytesSource('a.srm', first) });
    expect([second.machine.save()[3], second.findings]).toEqual([3, []]);
  });
});

describe.skipIf(lacksAssembler)('bank 81h, the PCM chip', () => {
  // 32 samples of a square wave at one a tick of 12.5 MHz / 384, on the left only.
  const PLAY = `move.b #0x81,0xA130FF
    move.b #0x00,0x38000F \n lea 0x382001,a0
    .rept 16 \n move.b #0xC0,(a0) \n addq.l #2,a0 \n .endr
    .rept 16 \n move.b #0x40,(a0) \n addq.l #2,a0 \n .endr
    move.b #0xFF,(a0)
    move.b #0xC0,0x38000F \n move.b #0xFF,0x380001 \n move.b #0x0F,0x380003
    move.b #0x00,0x380005 \n move.b #0x08,0x380007 \n move.b #0xFE,0x380011
    move.b 0x382001,(a6)+`;

  it('sounds at 1017 Hz in the mix', () => {
    const { left, right, bytes } = run(`${WRITABLE} \n ${PLAY}`, { rom: small, frames: 32 });
    const half = left.slice(-22050);
    const rises = half.filter((sample, at) => sample >= 0 && half[at - 1] < 0).length;
    const level = Math.sqrt(half.reduce((sum, sample) => sum + sample * sample, 0) / half.length);
    expect(Math.abs(rises * 2 - 12_500_000 / 384 / 32)).toBeLessThan(3);
    expect(level / ((64 * 255 * 15) / 32)).toBeCloseTo(1, 1);
    expect([right.some(Boolean), bytes(0, 1)]).toEqual([false, [0xc0]]);
  });

  it('is silent without the write bit', () => {
    expect(run(PLAY, { rom: small }).left).toEqual([]);
  });
});
