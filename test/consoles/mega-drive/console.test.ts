import { describe, expect, it } from 'vitest';
import { State } from '../../../src/chips/common/state.js';
import { BUTTONS } from '../../../src/chips/common/system.js';
import { StandardCartridge } from '../../../src/consoles/mega-drive/cartridge.js';
import { crc32 } from '../../../src/formats/zlib.js';
import { assembleZ80 } from '../../support/assemble.js';
import { ramWords, runMegaDrive } from '../../support/mega-drive.js';
import { lacksTool } from '../../support/needs.js';
import { FM_PROGRAMS, fmRom } from './fm-programs.js';
import { recorded } from './peer.js';
import { dice, program, startZ80 } from './programs.js';

const peer = recorded('timing');
const bytes = (source, count, options = {}) => [
  ...runMegaDrive(program(source, options), options.frames ?? 2, options).ram.subarray(0, count),
];
const checksum = (array) => crc32(new Uint8Array(array.buffer, array.byteOffset, array.byteLength));

function play(console, frames) {
  return Array.from({ length: frames }, () => {
    console.runFrame();
    return [checksum(console.picture.pixels), checksum(console.sound), checksum(console.ram)];
  });
}

/** Z80 code that points its window at `address`. */
const bank = (address) =>
  `ld hl, 6000h\n${Array.from({ length: 9 }, (_, bit) => `ld (hl), ${(address >> (15 + bit)) & 1}`).join('\n')}`;
const z80 = (source) => startZ80(assembleZ80(source));

describe.skipIf(lacksTool('m68k-linux-gnu-as', 'pasmo'))('the Mega Drive', () => {
  it.each([
    ['japan', 0x20, 0, 59.923],
    ['usa', 0xa0, 0, 59.923],
    ['europe', 0xe0, 1, 49.701],
  ])('tells a program that it is from %s', (region, version, pal, frameRate) => {
    const console = runMegaDrive(program('move.b 0xA10001, (a6)+\n move.b 1(a1), (a6)+'), 1, { region });
    expect([console.ram[0], console.ram[1] & 1]).toEqual([version, pal]);
    expect(console.frameRate).toBeCloseTo(frameRate, 3);
    expect(console.sound.length / 2).toBe(Math.floor(44100 / frameRate));
  });

  it('repeats its RAM from E00000h, drops the write of TAS, and reads the next opcode where nothing answers', () => {
    const source = 'move.b #5, 0xE30000\n tas (a6)\n move.w 0x900000, d0\n nop\n move.w d0, 2(a6)';
    expect(bytes(source, 4)).toEqual([5, 0, 0x4e, 0x71]);
  });

  describe('pads', () => {
    const poll = (times) =>
      'move.b #0x40, 0xA10003\n move.b 0xA10003, (a6)+\n move.b #0, 0xA10003\n move.b 0xA10003, (a6)+\n'.repeat(times);
    const SETUP = 'move.b #0x40, 0xA10003\n move.b #0x40, 0xA10009\n';
    const buttons = BUTTONS.up | BUTTONS.right | BUTTONS.a | BUTTONS.c | BUTTONS.x | BUTTONS.mode;

    it('with three buttons show two rows, however often they are asked', () => {
      expect(bytes(SETUP + poll(4), 8, { buttons })).toEqual([0x56, 0x22, 0x56, 0x22, 0x56, 0x22, 0x56, 0x22]);
    });

    it('with six show who they are on the third pulse, and the other buttons after it', () => {
      const rows = [0x56, 0x22, 0x56, 0x22, 0x56, 0x20, 0x53, 0x2f];
      const source = `${SETUP + poll(4)} move.b #0x40, 0xA10003\n delay 1300\n ${poll(4)}`;
      expect(bytes(source, 16, { buttons, sixButton: true })).toEqual([...rows, ...rows]);
    });

    it('are told apart by port, and the third port is empty', () => {
      const console = runMegaDrive(
        program('move.b 0xA10003, (a6)+\n move.b 0xA10005, (a6)+\n move.b 0xA10007, (a6)+'),
        0,
      );
      console.setButtons(1, BUTTONS.b);
      console.runFrame();
      expect([...console.ram.subarray(0, 3)]).toEqual([0x7f, 0x6f, 0x7f]);
    });
  });

  describe('Z80', () => {
    it('gives up its bus only when asked and out of reset, and then a byte at a time', () => {
      const ask = 'move.b 0xA11100, d0\n and.b #1, d0\n move.b d0, (a6)+';
      const source = `${ask}\n move.w #0x100, 0xA11100\n ${ask}\n move.w #0x100, 0xA11200\n ${ask}
        addq.l #1, a6
        move.w #0x1234, 0xA00000
        move.w 0xA02000, (a6)+
        move.b 0xA00001, (a6)+`;
      expect(bytes(source, 7)).toEqual([1, 1, 0, 0, 0x12, 0x12, 0]);
    });

    it('reads ROM and writes RAM through its window, but cannot read RAM', () => {
      const code = `${bank(0x18000)}\n ld a, (8001h)\n ${bank(0xff0000)}\n ld (8000h), a\n ld a, (8000h)\n ld (8001h), a\n halt`;
      expect(bytes(z80(code), 2, { at: { 98305: [0x5a] } })).toEqual([0x5a, 0xff]);
    });

    it('is interrupted once a frame, as the blank begins', () => {
      const code = `ld sp, 2000h\n im 1\n ${bank(0xff0000)}\n ld hl, 8000h\nidle: ei\n halt\n ld b, 20\nwait: djnz wait\n jr idle
        org 38h\n ld a, (7F08h)\n ld (hl), a\n inc hl\n ret`;
      expect(bytes(z80(code), 4, { frames: 4 })).toEqual([0xe0, 0xe0, 0xe0, 0]);
    });

    /** The passes that each processor makes through a loop in one frame, while the Z80's does `access`. */
    const race = (access, work = '') =>
      program(`
        ${z80(`ld hl, 0\nloop: inc hl\n ld (1000h), hl\n ${access}\n ld b, 8\nwait: djnz wait\n jp loop`)}
        awaitBlank
        bsr count
        move.w d1, d2
        moveq #0, d0
        ${work}
    1:  addq.w #1, d0
        btst #3, 1(a1)
        bne.s 1b
    2:  addq.w #1, d0
        btst #3, 1(a1)
        beq.s 2b
        bsr count
        sub.w d2, d1
        move.w d0, (a6)+
        move.w d1, (a6)+
        bra rom_end
    count:
        move.w #0x100, 0xA11100
        delay 2
        move.b 0xA01001, d1
        lsl.w #8, d1
        move.b 0xA01000, d1
        move.w #0, 0xA11100
        rts`);

    it('and the 68000 each run within 0.5% of their speeds in Genesis Plus GX', () => {
      const rom = race('ld a, (0)');
      const expected = peer('passes in a frame', rom, 4, ({ words }) => [...words.subarray(0, 2)]);
      for (const [index, passes] of ramWords(runMegaDrive(rom, 4), 2).entries()) {
        expect(passes / expected[index]).toBeCloseTo(1, 2);
      }
    });

    it('takes about 11 cycles from the 68000 with each read of ROM', () => {
      const [alone] = ramWords(runMegaDrive(race('ld a, (0)'), 4), 1);
      const [shared, reads] = ramWords(runMegaDrive(race('ld a, (8000h)'), 4), 2);
      // A pass of the 68000's loop is 30 cycles.
      expect(((alone - shared) * 30) / reads).toBeCloseTo(11, 0);
    });

    it('waits for DMA only if it needs the bus', () => {
      const passes = (access) =>
        ramWords(runMegaDrive(race(access, 'dma 3060, 0, 0\n command VRAM + DMA, 0'), 4), 2)[1];
      // A pass is 152 cycles of the 228 in a line, or 3.3 more with the window. The transfer takes 30 lines.
      expect(passes('ld a, (0)') / ((262 * 228) / 152)).toBeCloseTo(1, 1.7);
      expect(passes('ld a, (8000h)') / ((232 * 228) / 155.3)).toBeCloseTo(1, 1.7);
    });
  });

  describe('YM2612', () => {
    const write = (register, value) => `move.b #${register}, 0xA04000\n move.b #${value}, 0xA04001\n`;

    // A timer A count is 1008 clocks, a timer B count 16 times that, and a line 3420.
    it.each([
      ['A', write(0x24, 86) + write(0x25, 0), 0x05, 0, 200],
      ['B', write(0x26, 256 - 32), 0x0a, 1, 150],
    ])('times a period with timer %s', (_, setup, control, bit, lines) => {
      const wait = `1: btst #${bit}, 0xA04000\n beq.s 1b\n move.b 0xC00008, (a6)+\n ${write(0x27, 0x30 | control)}`;
      const [first, second] = bytes(
        `takeZ80\n ${setup}\n awaitPicture\n ${write(0x27, control)}\n ${wait}\n ${wait}`,
        2,
        { frames: 3 },
      );
      expect([0, 1]).toContain(second + 262 - first - lines);
    });

    it('is busy for 192 cycles after a write, and shows no timer that was not asked to report', () => {
      const status = 'move.b 0xA04000, (a6)+\n';
      const source = `takeZ80\n ${write(0x24, 0xff) + write(0x27, 1)} delay 12\n ${status} delay 2\n ${status} delay 999\n ${status}`;
      expect(bytes(source, 3)).toEqual([0x80, 0, 0]);
    });

    it("falls silent at the Z80's reset", () => {
      const console = runMegaDrive(fmRom(FM_PROGRAMS['feedback 2']), 10);
      const swing = () => Math.max(...console.sound) - Math.min(...console.sound);
      expect(swing()).toBeGreaterThan(10000);
      console.reset();
      play(console, 3);
      expect(swing()).toBeLessThan(200);
    });
  });

  it('keeps RAM through the reset button, and not through a restart', () => {
    const console = runMegaDrive(program('addq.b #1, (a6)'));
    console.reset();
    console.runFrame();
    expect(console.ram[0]).toBe(2);
    console.restart();
    console.runFrame();
    expect([console.ram[0], console.frame]).toEqual([1, 3]);
  });

  it('tells the cartridge who reads it, and stops when the cartridge says so', () => {
    const seen = [];
    const source = `
        tst.b 0x400000
        dma 1, 0x200001, 0
        command VRAM + DMA, 0
        ${z80(`${bank(0x400000)}\n ld a, (8004h)\n halt`)}
        delay 100
        move.b #1, (a6)
        tst.w 0xA13000
        move.b #2, (a6)`;
    const console = runMegaDrive(
      new (class extends StandardCartridge {
        cdAttached = true;
        connect(host) {
          this.console = host;
        }
        read8(address) {
          seen.push([this.console.master, 1, address]);
          return 0;
        }
        read16(address) {
          seen.push([this.console.master, 2, address]);
          if (address === 0xa13000) this.console.halt();
          return 0;
        }
      })(program(`move.b 0xA10001, 1(a6)\n ${source}`)),
    );
    expect(seen).toEqual([
      ['68000', 1, 0x400000],
      ['dma', 2, 0x400002],
      ['z80', 1, 0x400004],
      ['68000', 2, 0xa13000],
    ]);
    expect([...console.ram.subarray(0, 2)]).toEqual([1, 0x80]);
  });

  /** Writes of seeded noise to every chip, among waits, so that frames end in the middle of all kinds of work. */
  function storm(seed) {
    const next = dice(seed);
    const actions = [
      () => `reg ${2 + next(17)}, ${next(256)}`,
      () => `reg 0, ${next(2) * 16 + 4}\n reg 1, ${0x54 | next(256)}`,
      () =>
        `dma ${next(3000)}, ${next(0x400)}, ${[0, 0, 0x80, 0xc0][next(4)]}\n command ${[0x21, 0x23, 0x25][next(3)]}, ${next(0x10000)}\n move.w d0, (a0)`,
      () => `move.w 0xC00008, (a6)+\n move.w (a1), (a6)+\n move.b #${next(256)}, 0xC00011`,
      () => `move.w #0x100, 0xA11100\n move.b #0x28, 0xA04000\n move.b #${next(256)}, 0xA04001\n move.w #0, 0xA11100`,
      () => `delay ${next(600)}`,
    ];
    const noisy = `ld de, 200h\n ld hl, 4000h\nloop: inc de\n set 7, d\n ld a, (de)\n xor e\n ld (hl), a\n inc l\n res 2, l\n jr loop`;
    const steps = Array.from({ length: 150 }, () => actions[next(actions.length)]());
    return program(`${z80(noisy)}\n move #0x2000, sr\nagain: ${steps.join('\n')}\n bra again`);
  }

  it.each([1, 2, 3])('goes on from a snapshot with the same pictures and sound (seed %i)', (seed) => {
    const rom = storm(seed);
    const first = runMegaDrive(rom, 3);
    for (let snapshot = 0; snapshot < 4; snapshot++) {
      const second = runMegaDrive(rom, 0);
      State.load(second, State.save(first));
      const frames = play(first, 3);
      expect(play(second, 3)).toEqual(frames);
      expect(new Set(frames.map(([, sound]) => sound)).size).toBe(3);
    }
  });

  it('runs random bytes without throwing, and keeps time', () => {
    for (let seed = 1; seed <= 12; seed++) {
      const next = dice(seed);
      const ports = [0xc00000, 0xc00004, 0xc00004, 0xa04000, 0xa11100, 0xa00000];
      const rom = program(
        `
    fault:
        lea 0, sp
        ${ports.map((port, index) => `lea ${port}, a${index}`).join('\n')}
        move.w 0xFF0000, d0
        add.w #202, d0
        move.w d0, 0xFF0000
        lea 0x18000, a6
        movem.w (a6,d0.w), d1-d7
        move.w d1, (a1)
        move.l d2, (a1)
        move.w #0x100, 0xA11200
        jmp (a6,d0.w)`,
        { at: { 65536: Uint8Array.from({ length: 0x10000 }, () => next(256)) } },
      );
      const console = runMegaDrive(rom, 8, { region: seed % 2 ? 'usa' : 'europe' });
      expect(Math.abs(console.sound.length / 2 - 44100 / console.frameRate)).toBeLessThan(47);
    }
  });
});
