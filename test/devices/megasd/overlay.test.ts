import { describe, expect, it } from 'vitest';
import { lacksAssembler, pack, run, stretches } from './rig.js';

const HIDDEN = { size: 0x80000, at: { 260084: Array.from({ length: 0x810 }, (_, at) => (at >> 1) & 0xff) } };

describe.skipIf(lacksAssembler)('the overlay', () => {
  it('shows ROM until CD54h is written, hides 3F7F6h-3FFFFh alone, and closes on any other word', () => {
    const look = 'keep 0x3F7F4, 3 \n keep 0x3FFFE, 2';
    const { words } = run(`${look} \n open \n ${look} \n move.w #0xCD55,0x3F7FA \n ${look}`, { rom: HIDDEN });
    const rom = [0x0000, 0x0101, 0x0202, 0x0505, 0x0606];
    expect(words(15)).toEqual([...rom, 0x0000, 0x5241, 0x5445, 0, 0x0606, ...rom]);
  });

  it('gives its ID as bytes too, and BATE on request', () => {
    const source = 'open \n .irp n, 0, 1, 2, 3 \n move.b 0x3F7F6+\\n,(a6)+ \n .endr';
    const id = (settings) => String.fromCharCode(...run(source, { settings }).bytes(0, 4));
    expect([id({}), id({ 'overlay-id': 'bate' })]).toEqual(['RATE', 'BATE']);
  });

  it('ignores bytes written to its ports, and commands while it is closed', () => {
    const { words, trace } = run(
      `move.b #0xCD,0x3F7FA \n move.b #0x54,0x3F7FB \n move.w 0x3F7F6,(a6)+
       move.w #0x1000,0x3F7FE
       open \n move.b #0x10,0x3F7FE \n move.b #0,0x3F7FF \n move.b #0,0x3F7FA \n move.w 0x3F7F6,(a6)+`,
      { rom: HIDDEN },
    );
    expect([words(2), trace]).toEqual([[0x0101, 0x5241], []]);
  });

  it('has a data area that takes bytes and words, and keeps them while closed', () => {
    const { words } = run(
      `open \n move.w #0x1234,0x3F800 \n move.b #0x56,0x3FFFF \n close
       move.w #0x9999,0x3F800 \n move.w 0x3F800,(a6)+
       open \n move.w 0x3F800,(a6)+ \n move.w 0x3FFFE,(a6)+`,
      { rom: HIDDEN },
    );
    expect(words(3)).toEqual([0x0606, 0x1234, 0x0056]);
  });

  it('10h: gives the version and serial number', () => {
    expect(run('open \n send 0x1000 \n keep 0x3F800, 8').bytes(0, 16)).toEqual([
      ...Buffer.from('MEGASD'),
      ...[1, 4, 7, 0x00, 0xff, 0xff, 0x12, 0x34, 0x56, 0x78],
    ]);
  });

  it('27h: counts the tracks, in the high byte of the result or on request in the low', () => {
    const count = (options) => run('open \n result 0x2700', options).words(1)[0];
    const files = pack({}, {}, {});
    expect([count({ files }), count({ files, settings: { 'result-byte': 'low' } }), count({})]).toEqual([0x300, 3, 0]);
  });

  it.each([
    [0x1580, 50],
    [0x1000, 200],
    [0x1900, 1000],
    [0x1201, 2000],
  ])('shows command %i in the port for %i microseconds, and then zero', (word, microseconds) => {
    const { words } = run(
      `open \n move.w #${word},0x3F7FE \n move.w 0x3F7FE,(a6)+ \n wait \n move.w d7,(a6)+ \n move.w 0x3F7FE,(a6)+`,
    );
    const [shown, left, after] = words(3);
    // A turn of the loop is tst.b abs.l (16 cycles) and dbeq (10) at 7.67 MHz; 36 cycles come before the first.
    const waited = ((0xffff - left) * 26 + 36) / 7.67;
    expect([shown, after]).toEqual([word, 0]);
    expect(Math.abs(waited - microseconds)).toBeLessThan(4 + microseconds * 0.025);
  });

  it('goes on with a command while closed', () => {
    const { words, left } = run(
      'open \n move.w #0x1101,0x3F7FE \n close \n frames 2 \n open \n move.w 0x3F7FE,(a6)+ \n st (a6)',
      {
        files: pack({ sectors: 1 }),
      },
    );
    expect([words(2), stretches(left)]).toEqual([
      [0, 0xff00],
      [
        [1, 588],
        [0, 0],
      ],
    ]);
  });

  it("takes commands in turn from a game that never waits, as the vendor's patches do not", () => {
    const burst = [0x1300, 0x15ff, 0x1202].map((word) => `open \n move.w #${word},0x3F7FE \n close`).join('\n');
    const { trace, right } = run(burst, { files: pack({}, {}) });
    expect(trace.map((event) => event.name)).toEqual(['pause', 'volume', 'play-looped']);
    expect(new Set(right)).toEqual(new Set([2]));
  });

  it('traces the frame, instruction, command, track and result', () => {
    const { trace } = run('open \n jmp 0x400 \n .org 0x400 \n send 0x1202 \n frames 3 \n send 0x1600', {
      files: pack({}, { rem: 'LOOP 4' }),
      frames: 6,
    });
    expect(trace).toMatchObject([
      { frame: 0, pc: 0x400, event: 'command', command: 0x12, name: 'play-looped', track: 2, loopSector: 4 },
      { frame: 3, command: 0x16, name: 'status', result: 1 },
    ]);
  });

  it('closes and stops the music on reset', () => {
    const { machine } = run('tst.b (a6) \n bne rom_end \n st (a6) \n open \n send 0x1201', { files: pack({}) });
    const meanings = () =>
      machine
        .view()
        .registers.filter(({ name }) => /Overlay|Track/.test(name))
        .map((each) => each.meaning);
    expect(meanings()).toEqual(['open', 'track 1, playing at 00:00:04, looped']);
    machine.console.reset();
    machine.console.runFrame();
    expect([meanings(), machine.console.sound.some(Boolean)]).toEqual([['closed', 'stopped'], false]);
  });
});
