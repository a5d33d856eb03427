// Short 6502 programs that ask the card what it does, each with the answers that the card's description gives.
//
// A step is "4500=42" to write, "8000?0C" to read and expect, with "p" in front for the PPU's bus; "?0C" expects
// what A holds; and anything in braces is assembly, with "/" between lines. PRG banks of 8 KiB and CHR banks of 1 KiB
// are filled with their own numbers.
import { inesFile, KIB, numberedBanks } from '../../support/nes-files.js';
import { bankedProgram, MACROS } from './support.js';

export const RESULTS = 0x300;

const LATCHES = '4500=42 43FF=00';
const windows = (...banks) => banks.map((bank, at) => `${(0x8000 + at * 0x2000).toString(16)}?${bank}`).join(' ');

/** Counts INX instructions, two cycles each, from the step before until the IRQ. */
const timed = (start) => `{ldx #0 / cli} ${start} {.repeat 100 / inx / .endrepeat / sei / lda $10}`;
/** Whether /IRQ is low. */
const PENDING = '{lda #0 / sta $11 / cli / nop / sei / lda $11}';
const WAIT = '{ldx #60 / : dex / bne :-}';
const RISE = '{aim $0000 / aim $1000}';

const trainer = (...code) => Buffer.concat([Buffer.from(code), Buffer.alloc(512 - code.length, 0x77)]);
// LDA #$99 / STA $07FF, then RTS from $7003, or JMP ($FFFC) from the first byte.
const CALLED = trainer(2, 2, 2, 0xa9, 0x99, 0x8d, 0xff, 0x07, 0x60);
const ENTERED = trainer(0xa9, 0x99, 0x8d, 0xff, 0x07, 0x6c, 0xfc, 0xff);
const VERTICAL = 'p2000=11 p2400=22 p2800?11 p2C00?22';
const HORIZONTAL = 'p2000=11 p2800=22 p2400?11 p2C00?22';

export const PROBES = [
  { name: 'mode 0', steps: `${LATCHES} 42FF=00 8000=FB ${windows('06', '07', '0E', '0F')} p0000?00` },
  { name: 'mode 1', steps: `${LATCHES} 42FF=20 8000=EE ${windows('16', '17', '0E', '0F')} p0000?10 p1C00?17` },
  { name: 'mode 2', steps: `${LATCHES} 42FF=40 8000=FB ${windows('16', '17', '1E', '1F')} p0000?00` },
  { name: 'mode 3', steps: `${LATCHES} 42FF=60 8000=E9 ${windows('1E', '1F', '12', '13')} p0000?10` },
  { name: 'mode 4', steps: `${LATCHES} 42FF=80 8000=ED ${windows('08', '09', '0A', '0B')} p0000?08` },
  { name: 'mode 5', steps: `${LATCHES} 42FF=A0 8000=FF ${windows('0C', '0D', '0E', '0F')} p0000?18` },
  { name: 'mode 6', steps: `${LATCHES} 42FF=C0 8000=FF ${windows('0C', '0D', '0E', '0F')} p0000?08` },
  { name: 'mode 7, PRG', steps: `${LATCHES} 42FF=E0 8000=FF ${windows('0C', '0D', '0E', '0F')}` },
  { name: 'mode 7, CHR', steps: `${LATCHES} 42FF=E0 8000=FF p0000?00` },
  {
    name: 'a new mode reinterprets the latch',
    steps: `${LATCHES} 42FF=00 8000=0D 8000?0A 42FF=20 8000?06 42FF=40 8000?1A`,
  },
  { name: 'the latch has no bus conflicts', steps: `${LATCHES} 42FF=40 8000?00 8000=05 8000?0A` },
  { name: 'a scheme write loads the whole latch', steps: `${LATCHES} 42FD=20 43FF=16 8000?0A p0000?10` },

  {
    name: '2M mode',
    steps: `4500=42 43FE=00 8000=04 A000=84 C000=FC E000=52 ${windows('01', '21', '3F', '14')} p0000?10`,
  },
  {
    name: '2M slots follow writes in a latch mode',
    steps: `${LATCHES} 8000=0C A000=10 C000=14 E000=18 43FE=00 ${windows('03', '04', '05', '06')}`,
  },
  { name: 'slot registers shift in 2M mode', steps: '43FE=00 4505=2C A000?0B 43FF=00 4505=30 43FC=00 A000?0C' },
  { name: 'slot registers shift after $43FD', steps: '43FD=00 4505=2C 43FC=00 A000?0B' },
  { name: '4M mode', steps: `4504=C1 4505=22 4506=3F 4507=14 ${windows('01', '22', '3F', '14')}` },
  { name: '4M mode leaves ROM writes to the latch', steps: '4500=42 4504=05 8000=FE 8000?05 p0000?10' },
  { name: '8 KiB CHR under 4M ignores the latch mode', steps: '4500=42 42FF=00 8000=03 p0000?18' },
  {
    name: 'writable PRG',
    steps: `${LATCHES} 42FF=40 8000=03 42FD=40 8001=AB 8000?06 8001?AB 42FF=40 8001=04 8000?08 8001=03 8001?AB`,
  },
  { name: 'slots are written while PRG is writable', steps: '42FD=20 4504=09 8000?09' },

  { name: '1 KiB CHR', steps: '4510=FF 4513=80 4517=21 p0000?FF p0400?01 p0FFF?80 p1C00?21' },
  {
    name: 'MMC4',
    steps: `4510=10 4511=10 4512=23 4513=23 4514=30 4515=30 4516=40 4517=40 4500=43
      p0000?10 p0C00?13 p1400?31 p0FE8?13 p0000?20 p1400?31 p1FEF?33 p1400?41 p0FD8?23 p0000?10 p1FDF?43 p1400?31`,
  },
  {
    name: 'MMC4 takes A10 into the choice of register',
    steps: '4510=10 4511=20 4500=43 p0000?10 p0400?21 p0800?12 p0C00?23',
  },
  {
    name: 'MMC4 triggers on the second plane only',
    steps: '4510=10 4511=10 4512=20 4513=20 4500=43 p0FE0?13 p0000?10',
  },
  {
    name: 'MMC4 flags rest in other modes, and on writes',
    steps: '4510=10 4511=10 4512=20 4513=20 p0FE8?20 4500=43 p0FE8=00 p0000?10',
  },

  ...[0, 1, 2, 3].map((mode) => ({
    name: `mode ${mode} lets CHR be written`,
    steps: `42FF=${mode * 2}0 p0000=AB p0000?AB`,
  })),
  ...['8', 'A', 'C', 'E'].map((mode, at) => ({
    name: `mode ${at + 4} protects CHR`,
    steps: `42FF=${mode}0 p0000=AB p0000?00`,
  })),
  { name: 'mode 4 with one screen lets CHR be written', steps: '42FE=80 p0000=AB p0000?AB' },
  { name: 'writable PRG unprotects CHR', steps: '42FD=E0 p0000=AB p0000?AB' },
  { name: 'the CHR lock', steps: '42FE=B0 p0000=AB 42FF=20 p0000=AB p0000?00 42FF=80 42FF=20 p0000=CD p0000?CD' },
  { name: 'the CHR lock needs D4', steps: '42FE=A0 p0000=AB 42FF=20 p0000?00 p0000=CD p0000?CD' },

  {
    name: 'the four mirrorings',
    steps: `42FF=20 ${VERTICAL} 42FF=30 p2400?11 p2800?22 42FE=20 p2C00?11 42FE=30 p2000?22 p3000?22`,
  },
  { name: 'CHR nametables', steps: '4518=81 4519=82 451A=83 451B=84 4500=45 p2000?81 p2400?82 p2800?83 p2C00?84' },
  { name: 'CHR nametables repeat at $3000, with 8 KiB CHR too', steps: '4519=82 4500=40 p2400?82 p3400?82' },
  { name: 'CHR nametables are never protected', steps: '42FF=E0 4518=01 4500=45 p2000=AB p2000?AB p0400?AB' },

  {
    name: 'four WRAM banks',
    steps: '6000=01 4500=57 6000=02 4500=67 6000=03 4500=77 7FFF=04 6000=05 4500=47 6000?01 4500=67 6000?03',
  },
  { name: 'WRAM is writable in either state of PRG', steps: '42FD=20 6000=01 6000?01 42FF=20 6000=02 6000?02' },
  { name: 'scratch RAM', steps: '5D00=12 5FFF=34 5D00?12 5FFF?34' },
  {
    name: 'the register copies',
    steps: '4002=5A 5002?5A 4017=40 5017?40 4504=C9 5504?C9 451B=66 551B?66 3FFB=21 5803?21 p3F13=2A 5833?2A',
  },
  { name: 'the status register', steps: '42FE=B0 4500?6E 42FD=40 4500?51' },
  { name: 'the latch status register', steps: '43FF=00 8000=ED 4501?B7 43FE=01 4501?06 43FC=02 4501?08' },

  {
    name: 'the counter fires after 65536 - n cycles',
    steps: `4502=EC ${timed('4503=FF')} ?0B 4502=D7 ${timed('4503=FF')} ?15`,
  },
  {
    name: 'the counter holds /IRQ until any of its registers is written',
    steps: ['4501=00', '4502=00', '4503=00']
      .map((clear) => `4502=F0 4503=FF ${WAIT} ${PENDING} ?01 ${PENDING} ?01 ${clear} ${PENDING} ?00`)
      .join(' '),
  },
  {
    name: '$4501 stops the counter, and $4502 neither stops nor starts it',
    steps: `4502=00 4503=FF 4501=00 4502=F0 ${WAIT} ${PENDING} ?00 4502=00 4503=FF 4502=F0 ${WAIT} ${PENDING} ?01`,
  },
  {
    name: 'the counter rests at 0 after firing',
    steps: `4502=F0 4503=FF ${WAIT} 4503=FF ${PENDING} ?00 ${WAIT} ${PENDING} ?01`,
  },
  {
    name: 'the counter takes rises of A12',
    steps: `4500=4F 4502=FD 4503=FF ${WAIT} ${RISE} ${RISE} {aim $1400} ${PENDING} ?00 ${RISE} ${PENDING} ?01`,
  },
  {
    // 800 rises are 100 lines, and the loop takes 113 or 114 cycles: about one.
    name: 'A12 rises eight times a line',
    steps: `4500=4F 2000=08 {vblank} 2001=18 4502=E0 4503=FC {ldx #0 / stx $11 / cli / : inx / ldy #20 / : dey / bne :- / nop / nop / lda $11 / beq :-- / sei} 2001=00 {lda $10} ?79`,
  },
  { name: "the adapter's timer fires after 150 cycles", steps: `${timed('4025=80')} ?4C` },
  {
    name: "the adapter's timer repeats until it is switched off",
    steps: `4025=80 ${WAIT} ${PENDING} ?01 4024=00 ${PENDING} ?00 ${WAIT} ${PENDING} ?01 4025=00 ${WAIT} ${PENDING} ?00`,
  },
  { name: "the counter clears the adapter's IRQ", steps: `4025=80 ${WAIT} 4501=00 ${PENDING} ?00` },
  { name: 'a running counter locks $4025', steps: `4502=00 4503=00 4025=80 ${WAIT} ${PENDING} ?00` },

  ...[
    [0, 16, 0, ['00', '01', '0E', '0F']],
    [1, 32, 0, ['00', '01', '0E', '0F']],
    [2, 32, 0, ['00', '01', '1E', '1F']],
    [3, 32, 0, ['1E', '1F', '00', '01']],
    [4, 16, 32, ['00', '01', '02', '03']],
    [5, 4, 32, ['00', '01', '02', '03']],
    [6, 4, 16, ['00', '01', '02', '03']],
    [7, 4, 8, ['00', '01', '02', '03']],
  ].map(([submapper, banks, chrKib, shown]) => ({
    name: `mapper 6.${submapper} starts`,
    file: { mapper: 6, submapper, banks, chrKib, flags: submapper & 1, trainer: CALLED },
    steps: `${windows(...shown)} p0400?${chrKib ? '01' : 'FF'} ${submapper & 1 ? VERTICAL : HORIZONTAL} 07FF?99 71FF?77 71FF=12 71FF?12`,
  })),
  { name: 'plain mapper 6 is mode 1', file: { mapper: 6, banks: 32 }, steps: '8000=24 8000?12' },
  {
    name: 'mapper 6 starts with its last banks in the slots',
    file: { mapper: 6, banks: 32 },
    steps: `43FE=00 ${windows('1C', '1D', '1E', '1F')}`,
  },
  { name: 'mapper 8 is mode 4', file: { mapper: 8, banks: 16, chrKib: 32 }, steps: '8000=21 8000?08 p0000?08' },
  {
    name: 'mapper 12.1 starts with its CHR in PRG memory',
    file: { mapper: 12, submapper: 1, banks: 16, chrKib: 256, trainer: CALLED },
    steps: `${windows('0C', '0D', '0E', '0F')} 4504=21 8000?08 p0000?FF 07FF?99`,
  },
  ...['7000', '5D00', '5E00', '5F00'].map((address, submapper) => ({
    name: `mapper 17.${submapper} enters its trainer at $${address}`,
    file: { mapper: 17, submapper, banks: 8, chrKib: 32, trainer: ENTERED },
    steps: `${windows('04', '05', '06', '07')} p0000?00 p1C00?07 07FF?99 ${address}?A9`,
  })),
  {
    name: 'a trainer at $5F00 runs on into WRAM',
    file: { mapper: 17, submapper: 3, banks: 8, trainer: ENTERED },
    steps: '60FF?77',
  },
  {
    // LDA #4 / STA $4507 / RTS: bank 4's own reset vector is then the one that counts.
    name: 'a called trainer may switch the bank with the vectors',
    file: {
      mapper: 12,
      submapper: 1,
      banks: 16,
      trainer: trainer(2, 2, 2, 0xa9, 4, 0x8d, 0x07, 0x45, 0x60),
      spoilLastVector: true,
    },
    steps: 'E000?04',
  },
  {
    name: 'small CHR repeats through its mode',
    file: { mapper: 6, submapper: 5, banks: 4, chrKib: 16 },
    steps: '8000=03 p0000?08',
  },
  { name: 'a small game repeats through the banks', file: { mapper: 17, banks: 8 }, steps: '4504=2A 8000?02' },
  { name: 'the frame IRQ is off at the start', steps: `{vblank / vblank} ${PENDING} ?00` },
  {
    name: "an NMI through $5032 reaches the game's handler",
    steps: '{lda #0 / sta $12 / lda #>back / pha / lda #<back / pha / php / jmp $5032 / back: lda $12} ?01',
  },
];

const STEP = /\{([^}]*)\}|(p?)([\dA-F]{4})?([=?])([\dA-F]{2})/gi;

/** The probe as an iNES file, and the bytes that it should leave at `RESULTS`. */
export function buildProbe({ steps, file = { mapper: 17, banks: 64, chrKib: 256 } }) {
  const expected = [];
  const code = [...steps.matchAll(STEP)].map(([, assembly, ppu, address, action, value]) => {
    if (assembly !== undefined) return assembly.replaceAll('/', '\n');
    if (action === '=') return ppu ? `aim $${address}\nput $2007, $${value}` : `put $${address}, $${value}`;
    const load = ppu ? `aim $${address}\nlda $2007\naim $2000\nlda $2007` : address ? `lda $${address}` : '';
    return `${load}\nsta ${RESULTS + expected.push(Number.parseInt(value, 16)) - 1}`;
  });
  const prg = bankedProgram(
    `${MACROS}
reset: sei
  ldx #$FF
  txs
  vblank
  vblank
${code.join('\n')}
  put ${RESULTS + expected.length}, $A5
: jmp :-
nmi: inc $12
  rti
; Notes X, and returns with interrupts masked and /IRQ as it was.
irq: stx $10
  inc $11
  pla
  ora #4
  pha
  rti`,
    file.banks,
  );
  if (file.spoilLastVector) prg.fill(0, prg.length - 4);
  return {
    bytes: inesFile({ ...file, prg, chr: numberedBanks(file.chrKib ?? 0, KIB) }),
    expected: [...expected, 0xa5],
  };
}
