// The VDP's ports, counters and interrupts, from 68000 programs. Expected values are those of Sega's manual and of the
// published measurements of consoles.
import { describe, expect, it, vi } from 'vitest';
import { M68000 } from '../../../src/chips/m68000/m68000.js';
import { ramWords, runMegaDrive } from '../../support/mega-drive.js';
import { lacksTool } from '../../support/needs.js';
import { program } from './programs.js';

const results = (source, count, options = {}) =>
  ramWords(runMegaDrive(program(source), options.frames ?? 3, options), count);
const read = (count) => 'move.w (a0), (a6)+\n'.repeat(count);
const range = (first, last) => Array.from({ length: last - first + 1 }, (_, index) => first + index);
const WORDS = 'bra rom_end\nwords: .word 0x1122, 0x3344, 0x5566, 0x7788';
/** `dma` wants constants, so the source registers are set from a label here. */
const FROM_WORDS = `
    move.l #words, d0
    lsr.l #1, d0
    move.w #0x9500, d1
    move.b d0, d1
    move.w d1, (a1)
    lsr.w #8, d0
    add.w #0x9600, d0
    move.w d0, (a1)`;

describe.skipIf(lacksTool('m68k-linux-gnu-as'))('the VDP', () => {
  describe('ports', () => {
    it('swaps the bytes of a VRAM write to an odd address, and doubles a byte write', () => {
      const source = `command VRAM, 1\n move.w #0x1234, (a0)\n move.b #0x56, (a0)\n command READ_VRAM, 0\n ${read(2)}`;
      expect(results(source, 2)).toEqual([0x3412, 0x5656]);
    });

    it('fills the bits that CRAM and VSRAM lack from the oldest word in the FIFO', () => {
      const source = `
        command CRAM, 0
        move.l #0xFFFF0000, (a0)
        command VSRAM, 0
        move.l #0x00000000, (a0)
        command READ_CRAM, 2
        ${read(1)}
        command READ_VSRAM, 0
        ${read(1)}`;
      expect(results(source, 2)).toEqual([0xf111, 0xf800]);
    });

    it('drops half a command when the status is read, and writes nowhere after a register write', () => {
      const source = `
        command VRAM, 0
        move.w #0x4002, (a1)
        tst.w (a1)
        reg 15, 4
        move.w #0xBAD, (a0)
        command VRAM, 0
        move.l #0x11112222, (a0)
        reg 15, 2
        command READ_VRAM, 0
        ${read(3)}
        command READ_VRAM, 0x0F04
        ${read(1)}`;
      expect(results(source, 4)).toEqual([0x1111, 0, 0x2222, 0]);
    });

    it('shows the FIFO full, then empty', () => {
      const source = `awaitPicture\n command VRAM, 0\n ${'move.l d0, (a0)\n'.repeat(4)} move.w (a1), (a6)+\n delay 50\n move.w (a1), (a6)+`;
      expect(results(source, 2).map((status) => status & 0x300)).toEqual([0x100, 0x200]);
    });

    it('holds the 68000 to 9 VRAM words a line while it draws', () => {
      const source = `awaitPicture\n command VRAM, 0\n move.w #903, d7\n1: move.w d0, (a0)\n dbra d7, 1b\n move.b 0xC00008, 1(a6)`;
      expect(results(source, 1)).toEqual([99]);
    });

    it('writes single bytes at shuffled addresses in the 128 KB mode', () => {
      const source = `reg 1, 0xD4\n command VRAM, 0\n move.l #0x11223344, (a0)\n delay 50\n reg 1, 0x54\n command READ_VRAM, 0\n ${read(1)}`;
      expect(results(source, 1)).toEqual([0x4422]);
    });
  });

  describe('DMA', () => {
    it('transfers from ROM, and counts in its registers', () => {
      const source = `
        dma 2, 0, 0
        ${FROM_WORDS}
        command VRAM + DMA, 0x100
        reg 19, 1
        command VRAM + DMA, 0x106
        command READ_VRAM, 0x100
        ${read(5)}
        ${WORDS}`;
      expect(results(source, 5)).toEqual([0x1122, 0x3344, 0, 0x5566, 0]);
    });

    it('wraps its source within 128 KB', () => {
      const source = `
        move.w #0xAAAA, 0xFFFFFE
        move.w #0xBBBB, (a6)
        dma 2, 0x7FFFFF, 0
        command VRAM + DMA, 0
        command READ_VRAM, 0
        ${read(2)}`;
      expect(results(source, 2)).toEqual([0xaaaa, 0xbbbb]);
    });

    it('makes the second half of a long write wait until it ends', () => {
      const source = `
        dma 3, 0, 0
        ${FROM_WORDS}
        move.w #0x4000, (a1)
        move.l #0x00808F04, (a1)
        command READ_VRAM, 0
        ${read(2)}
        ${WORDS}`;
      expect(results(source, 2)).toEqual([0x1122, 0x5566]);
    });

    it('fills with the high byte, after writing the word itself', () => {
      const source = `
        reg 15, 1
        dma 4, 0, 0x80
        command VRAM + DMA, 0
        move.w #0xAB12, (a0)
        awaitBit 1, bne.s
        reg 15, 2
        command READ_VRAM, 0
        ${read(4)}`;
      expect(results(source, 4)).toEqual([0xab12, 0xabab, 0x00ab, 0]);
    });

    it('copies within VRAM', () => {
      const source = `
        command VRAM, 0x10
        move.l #0x11223344, (a0)
        reg 15, 1
        dma 4, 0x10, 0xC0
        command 0x30, 0x20
        awaitBit 1, bne.s
        reg 15, 2
        command READ_VRAM, 0x20
        ${read(3)}`;
      expect(results(source, 3)).toEqual([0x1122, 0x3344, 0]);
    });

    // Units a line: words for a transfer, bytes for the others.
    it.each([
      ['to VRAM', 'drawn', 320, 9],
      ['to VRAM', 'drawn', 256, 8],
      ['to VRAM', 'blank', 320, 102],
      ['to VRAM', 'blank', 256, 83],
      ['to CRAM', 'drawn', 320, 18],
      ['to CRAM', 'blank', 320, 198],
      ['to CRAM', 'blank', 256, 161],
      ['fill', 'drawn', 320, 18],
      ['fill', 'blank', 320, 204],
      ['copy', 'drawn', 256, 8],
      ['copy', 'blank', 320, 102],
    ])('%s on %s lines of %i pixels moves %i a line', (kind, lines, width, rate) => {
      const [mode, start] = {
        'to VRAM': [0, 'command VRAM + DMA, 0'],
        'to CRAM': [0, 'command CRAM + DMA, 0'],
        fill: [0x80, 'command VRAM + DMA, 0\n move.w d0, (a0)'],
        copy: [0xc0, 'command 0x30, 0'],
      }[kind];
      const source = `
        reg 12, ${width === 320 ? 0x81 : 0}
        dma ${Math.floor(rate * 200.4)}, 0, ${mode}
        awaitPicture
        reg 1, ${lines === 'blank' ? 0x14 : 0x54}
        ${start}
        awaitBit 1, bne.s
        awaitBit 2, beq.s
        move.b 0xC00008, 1(a6)`;
      // It starts on the line before the picture, and the horizontal blank straddles the step of the V counter.
      expect([199, 200]).toContain(results(source, 1)[0]);
    });
  });

  describe('counters', () => {
    const V_SEQUENCE = `
        awaitBlank
        awaitPicture
        move.w #399, d7
    1:  move.b 0xC00008, d1
        cmp.b d0, d1
        beq.s 1b
        move.b d1, d0
        move.b d0, (a6)+
        dbra d7, 1b`;

    it.each([
      ['usa', 224, [...range(0, 0xea), ...range(0xe5, 0xff)]],
      ['europe', 224, [...range(0, 0xff), ...range(0, 2), ...range(0xca, 0xff)]],
      ['europe', 240, [...range(0, 0xff), ...range(0, 0xa), ...range(0xd2, 0xff)]],
    ])('counts the lines of a %s frame with %i drawn', (region, height, lines) => {
      const console = runMegaDrive(program(`reg 1, ${height === 240 ? 0x5c : 0x54}\n ${V_SEQUENCE}`), 5, { region });
      expect([...console.ram.subarray(0, lines.length + 2)]).toEqual([0xff, ...lines, 0]);
    });

    it.each([
      [320, [...range(0, 0xb6), ...range(0xe4, 0xff)]],
      [256, [...range(0, 0x93), ...range(0xe9, 0xff)]],
    ])('counts across a line of %i pixels', (width, counts) => {
      const source = `reg 12, ${width === 320 ? 0x81 : 0}\n move.w #8191, d7\n1: move.b 0xC00009, (a6)+\n dbra d7, 1b`;
      const seen = new Set(runMegaDrive(program(source), 3).ram.subarray(0, 8192));
      expect([...seen].sort((a, b) => a - b)).toEqual(counts);
    });

    it('holds both counters while they are latched', () => {
      const [first, second, third] = results(
        'reg 0, 6\n move.w 4(a1), (a6)+\n delay 500\n move.w 4(a1), (a6)+\n reg 0, 4\n move.w 4(a1), (a6)+',
        3,
      );
      expect(second).toBe(first);
      expect(third).not.toBe(first);
    });

    it('doubles the V counter and alternates fields when interlaced', () => {
      const field = 'awaitBlank\n delay 30\n move.w (a1), d0\n and.w #0x10, d0\n move.w d0, (a6)+\n';
      const [first, second, line] = results(`reg 12, 0x87\n ${field.repeat(2)} move.b 0xC00008, 1(a6)`, 3);
      expect(first ^ second).toBe(0x10);
      expect(line).toBe(0xc1);
    });
  });

  describe('interrupts', () => {
    const HANDLERS = `
        bra rom_end
    hblank:
        move.b #4, (a6)+
        move.b 0xC00008, (a6)+
        rte
    vblank:
        move.b #6, (a6)+
        move.b 0xC00008, (a6)+
        rte`;
    const DRAIN =
      'reg 10, 74\n awaitBlank\n reg 0, 0x14\n reg 1, 0x74\n move #0x2000, sr\n delay 200\n lea 0xFF0000, a6';

    it('come every so many lines, the first blank one included, and at the frame', () => {
      expect(results(`${DRAIN}\n ${HANDLERS}`, 5, { frames: 4 })).toEqual([0x44a, 0x495, 0x4e0, 0x6e0, 0x44a]);
    });

    it('come one instruction after they are enabled', () => {
      const source = `
        awaitBlank
        delay 50
        move #0x2000, sr
        reg 1, 0x74
        moveq #1, d0
        moveq #2, d0
        bra rom_end
    vblank:
        move.w d0, (a6)+
        rte`;
      expect(results(source, 1)).toEqual([1]);
    });

    it('lose the frame interrupt when it is enabled just as the line interrupt is taken', () => {
      const source = `awaitBlank\n delay 50\n move #0x2000, sr\n reg 0, 0x14\n reg 1, 0x74\n nop\n move #0x2700, sr\n ${HANDLERS}`;
      expect(results(source, 3).map((word) => word >> 8)).toEqual([4, 4, 0]);
    });
  });

  it('ends a polling loop on the same cycle whether or not its passes are skipped', () => {
    const stamp = 'move.w 4(a1), (a6)+';
    const line = (number) => `1: cmp.b #${number}, 4(a1)\n bne.s 1b\n ${stamp}`;
    const fill = `dma 900, 0, 0x80\n command VRAM + DMA, 0\n move.w d0, (a0)\n awaitBit 1, bne.s\n ${stamp}`;
    const waits = [
      `awaitPicture\n ${stamp}`,
      line(9),
      `awaitBit 2, beq.s\n ${stamp}`,
      fill,
      line(200),
      `awaitBlank\n ${stamp}`,
    ];
    const run = () => results(`again: ${waits.join('\n')}\n bra again`, 24, { frames: 5 });
    const skipped = run();
    const unskipped = vi.spyOn(M68000.prototype, 'steadyUntil').mockImplementation(() => {});
    expect(run()).toEqual(skipped);
    expect(unskipped.mock.calls.length).toBeGreaterThan(15000);
    unskipped.mockRestore();
  });

  it('flags sprites that touch and lines with too many, until the status is read', () => {
    const sprites = (count, x) =>
      range(1, count).map(
        (link) => `move.l #${(200 << 16) | (link % count)}, (a0)\n move.l #${0x10000 + x(link)}, (a0)`,
      );
    const flags = (count, x) =>
      results(
        `
        reg 5, 0x10
        command VRAM, 32
        move.l #-1, (a0)
        command VRAM, 0x2000
        ${sprites(count, x).join('\n')}
        delay 13000
        move.w (a1), (a6)+
        move.w (a1), (a6)+`,
        2,
      ).map((status) => status & 0x60);
    expect(flags(20, (link) => 130 + link * 8)).toEqual([0, 0]);
    expect(flags(21, (link) => 130 + link * 8)).toEqual([0x40, 0]);
    expect(flags(2, (link) => 130 + link * 7)).toEqual([0x20, 0]);
  });
});
