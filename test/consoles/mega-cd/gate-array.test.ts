// Programs on both processors. The expected values are those that mcd-verificator's author found on real units.
import { describe, expect, it } from 'vitest';
import { mainWords, megaCdRom, memoryOf, openPack, play, runBoth, subWords } from '../../support/mega-cd.js';
import { lacksTool } from '../../support/needs.js';

const TAKE_BUS = 'move.b #3,1(a5)';

describe.skipIf(lacksTool('m68k-linux-gnu-as'))('the Mega CD', () => {
  it('shows in the version register and at 400100h, and lends the line interrupt its vector', () => {
    const main = `move.b 0xA10001,d0; andi.w #0x20,d0; move.w d0,(a6)+; move.l 0x400100,(a6)+; move.l 0x5C0100,(a6)+
      move.w #0x1234,6(a5); move.l 0x400070,(a6)+`;
    expect(mainWords(runBoth({ main }), 7)).toEqual([0, 0x5345, 0x4741, 0x5345, 0x4741, 0xffff, 0x1234]);
  });

  it('runs its processor at 12.5 MHz', () => {
    const session = runBoth({ sub: '1: addq.l #1,(a6); bra.s 1b' }, 5);
    const count = () => subWords(session, 2).reduce((high, low) => high * 0x10000 + low);
    const before = count();
    play(session, 30);
    expect(Math.abs(count() - before - (30 / session.frameRate) * (12.5e6 / 30))).toBeLessThan(2);
  });

  it('stops the processor for a bus request, and starts it afresh after a reset', () => {
    const look = 'move.w 0x20(a5),d0; pause 100; sub.w 0x20(a5),d0; sne d0; ext.w d0; move.w d0,(a6)+';
    const session = runBoth({
      main: `pause 50; ${look}; ${TAKE_BUS}; pause 2; ${look}; move.b #1,1(a5); ${look}; move.w 0x22(a5),(a6)+
             move.b #0,1(a5); move.w (a5),(a6)+; move.b #1,1(a5); pause 50; move.w 0x22(a5),(a6)+`,
      sub: 'addq.w #1,0x22(a5); 1: addq.w #1,0x20(a5); bra.s 1b',
    });
    expect(mainWords(session, 6)).toEqual([0xffff, 0, 0xffff, 1, 2, 2]);
  });

  it('opens four banks of program RAM to the console only while it has the bus', () => {
    const session = runBoth({
      main: `await 1; move.w #0xBAD,0x421000; ${TAKE_BUS}; move.w 0x421000,(a6)+
             move.b #0x80,3(a5); move.w 0x420002,(a6)+; move.b #0xC0,3(a5); move.b #0x77,0x460005
             move.b #1,1(a5); signal 1`,
      sub: 'move.w #0x1111,0x1000; move.w #0x2222,0x40002; signal 1; await 1; move.w 0x60004,(a6)+',
    });
    expect([...mainWords(session, 2), ...subWords(session, 1)]).toEqual([0x1111, 0x2222, 0x0077]);
  });

  it('protects program RAM from the sub processor in steps of 512 bytes', () => {
    const session = runBoth({
      main: 'move.b #0x81,2(a5); signal 1',
      sub: 'await 1; move.l #-1,0x101FE; st 0x8000; move.l 0x101FE,(a6)+; move.w 0x8000,(a6)+; move.w 2(a5),(a6)+',
    });
    expect(subWords(session, 4)).toEqual([0, 0xffff, 0, 0x8101]);
  });

  it('lets each side write only its own half of the communication registers', () => {
    const session = runBoth({
      main: `move.l #0x11223344,0x1C(a5); move.w #-1,0x20(a5); move.b #0x5A,0xF(a5); await 0xA5
             move.l 0x1E(a5),(a6)+; move.w 0xE(a5),(a6)+`,
      sub: 'await 0x5A; move.w 0x1C(a5),0x20(a5); clr.w 0x1E(a5); move.b #0xA5,0xE(a5)',
    });
    expect(mainWords(session, 3)).toEqual([0x3344, 0x1122, 0x5aa5]);
  });

  it('passes word RAM back and forth in 2M mode', () => {
    const session = runBoth({
      main: `move.w #0x1234,0x63FFFE; move.w 2(a5),(a6)+; move.b #2,3(a5); clr.w 0x63FFFE; move.w 2(a5),(a6)+
             signal 1; await 1; move.w 2(a5),(a6)+; move.w 0x7FFFFE,(a6)+`,
      sub: 'await 1; addq.w #1,0xBFFFE; move.b #1,3(a5); signal 1',
    });
    expect(mainWords(session, 4)).toEqual([1, 2, 1, 0x1235]);
  });

  it('holds a sub processor that writes to word RAM until it is given it', () => {
    const session = runBoth({
      main: `pause 200; move.w 0xE(a5),(a6)+; move.w 0x600000,(a6)+; move.b #2,3(a5); await 1; move.l 0x600000,(a6)+`,
      sub: 'move.l #0x12345678,0x80000; move.b #1,3(a5); signal 1',
    });
    expect(mainWords(session, 4)).toEqual([0, 0, 0x1234, 0x5678]);
  });

  it('splits word RAM into its even and odd words in 1M mode, and swaps them on request', () => {
    const session = runBoth({
      main: `move.l #0xAAAABBBB,0x600000; signal 1; await 1; move.w 0x600000,(a6)+
             clr.b 3(a5); move.w 2(a5),(a6)+; signal 2; await 2; move.w 2(a5),(a6)+; move.w 0x600000,(a6)+`,
      sub: `await 1; move.b #4,3(a5); move.w 0xC0000,(a6)+; signal 1
            await 2; move.b #5,3(a5); move.w 0xC0000,(a6)+; signal 2`,
    });
    expect([mainWords(session, 4), subWords(session, 2)]).toEqual([
      [0xaaaa, 6, 5, 0xbbbb],
      [0xbbbb, 0xaaaa],
    ]);
  });

  it('shows the console its bank as columns of cells', () => {
    // Each word of the bank holds its own number. A line of the picture is 128 words.
    const cases = [
      [0x00002, 1],
      [0x00004, 128],
      [0x00400, 2],
      [0x0fffe, 0x7fff],
      [0x10200, 0x8002],
      [0x18104, 0xc082],
      [0x1c080, 0xe002],
      [0x1e084, 0xf082],
    ];
    const session = runBoth(
      {
        main: `await 1; lea 0x600000,a0; moveq #0,d0; 1: move.w d0,(a0)+; addq.w #1,d0; bne.s 1b
               ${cases.map(([offset]) => `move.w ${0x620000 + offset},(a6)+`).join(';')}`,
        sub: 'move.b #4,3(a5); signal 1',
      },
      14,
    );
    expect(mainWords(session, cases.length)).toEqual(cases.map(([, word]) => word));
  });

  it.each([
    ['off', 0, 0x5060],
    ['underwrite', 1, 0x1260],
    ['overwrite', 2, 0x5260],
  ])('shows the sub processor its bank as dots, with priority %s', (_, priority, expected) => {
    const session = runBoth({
      sub: `move.b #${4 | (priority << 3)},3(a5); move.w #0x1200,0xC0000; move.w 0x80000,(a6)+
            move.w #0xF5F0,0x80000; move.b #6,0x80002; move.w 0xC0000,(a6)+`,
    });
    expect(subWords(session, 2)).toEqual([0x0102, expected]);
  });

  it("gives the VDP's DMA each word of word RAM one access late", () => {
    const session = runBoth({
      main: `move.l #0x11112222,0x600000; move.l #0x33334444,0x600004; lea 0xC00004,a0
             move.l #0x81148F02,(a0); move.l #0x93049400,(a0); move.l #0x95009600,(a0); move.w #0x9730,(a0)
             move.l #0x40000080,(a0); move.l #0x00020000,(a0); move.l -4(a0),(a6)+; move.w -4(a0),(a6)+`,
    });
    expect(mainWords(session, 3)).toEqual([0x1111, 0x2222, 0x3333]);
  });

  it('passes level 2 from the console only while it is enabled', () => {
    const poke = 'move.b #1,(a5); pause 30; move.w (a5),(a6)+; move.w 0x20(a5),(a6)+';
    const session = runBoth({
      main: `await 1; ${poke}; signal 1; await 2; ${poke}; signal 2; await 3; ${poke}`,
      sub: `move.w #0x2000,sr; signal 1; await 1; move.b #4,0x33(a5); signal 2
            await 2; move.w #0x2700,sr; signal 3; bra.s .
            level2: addq.w #1,0x20(a5); rte`,
    });
    expect(mainWords(session, 6)).toEqual([1, 0, 0x8001, 1, 0x8101, 1]);
  });

  it('interrupts every n + 1 ticks of the stopwatch, which counts 30.72 microseconds', () => {
    const session = runBoth(
      {
        main: `await 1; move.w 0xC(a5),d0; pause 7550; move.w 0xC(a5),d1; sub.w d0,d1; move.w d1,(a6)+`,
        sub: `move.b #8,0x33(a5); clr.w 0xC(a5); move.w #199,0x30(a5); signal 1; move.w #0x2000,sr; bra.s .
              level3: move.w 0xC(a5),(a6)+; rte`,
      },
      9,
    );
    expect(subWords(session, 22)).toEqual(Array.from({ length: 22 }, (_, n) => ((n + 1) * 200) % 4096));
    // The console's wait is 10 ms, to within its pauses for refresh.
    expect(Math.abs(mainWords(session, 1)[0] - 10_000 / 30.72)).toBeLessThan(5);
  });

  it('turns font bits into dots of two colours', () => {
    const sub = 'move.w #0xF5,0x4C(a5); move.w #0xA50E,0x4E(a5); move.l 0x50(a5),(a6)+; move.l 0x54(a5),(a6)+';
    expect(subWords(runBoth({ sub }), 4)).toEqual([0xf5f5, 0x5f5f, 0x5555, 0xfff5]);
  });

  it('resets its peripherals for a tenth of a second', () => {
    const sub = `move.b #0x3E,0x33(a5); move.w #0x300,(a5); clr.w 0xC(a5); move.w (a5),(a6)+; move.w 0x32(a5),(a6)+
      1: btst #0,1(a5); beq.s 1b; move.w 0xC(a5),(a6)+`;
    expect(subWords(runBoth({ sub }, 8), 3)).toEqual([0x300, 0, Math.floor(100_000 / 30.72)]);
  });

  it('keeps 8 KB of backup RAM on odd bytes', () => {
    const sub = 'move.w #0xFFAA,0xFE0002; clr.b 0xFE0002; move.b #0x55,0xFE4005; move.l 0xFEC002,(a6)+';
    const session = runBoth({ sub });
    expect([subWords(session, 2), [...memoryOf(session, 'backupRam').subarray(0, 3)]]).toEqual([
      [0xaa, 0x55],
      [0, 0xaa, 0x55],
    ]);
  });

  it('mixes in its PCM chip', () => {
    const sub = `lea 0xFF0001,a0; lea 0x2000(a0),a1; moveq #31,d0
      1: move.b #0xC0,(a1); move.b #0x40,64(a1); addq.l #2,a1; dbra d0,1b; st 64(a1)
      move.b #0xC0,14(a0); st (a0); move.b #0x0F,2(a0); move.b #8,6(a0); move.b #0xFE,16(a0)`;
    const session = openPack(megaCdRom({ sub }));
    play(session, 20);
    const { left, right } = play(session, 30);
    const cycles = left.filter((sample, at) => sample < 0 && left[at - 1] >= 0).length;
    expect(Math.abs(cycles - (32552 / 64) * (30 / session.frameRate))).toBeLessThan(1);
    expect([Math.max(...left) > 7000, Math.max(...right)]).toEqual([true, 0]);
  });

  it("is held again by the console's reset button", () => {
    const main = 'addq.w #1,(a6)';
    const session = runBoth({ main, sub: 'addq.w #1,(a6); move.w 2(a5),2(a6); move.b #4,3(a5)' });
    session.reset();
    play(session, 2);
    expect([...mainWords(session, 1), ...subWords(session, 2)]).toEqual([2, 2, 1]);
  });
});
