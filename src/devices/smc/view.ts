/** The card's state in words: for the workbench's memory map, and for `--trace`. */
import type { GameConsole } from '../../consoles/console.js';
import { BANK_SIZE, LATCH_MODES } from '../../formats/nes/doctor-header.js';
import { hex } from '../../formats/numbers.js';
import type { DeviceView, MappedWindow, RegisterView, TraceEvent } from '../device.js';
import type { Banking } from './banking.js';
import { BIOS_SIZE, type CardObserver, CHR_PAGE_SIZE, type SuperMagicCard } from './card.js';
import { ADAPTER, CONTROL, REGISTER, SCRATCH } from './registers.js';

const MAP_NAMES = { gui: 'GUI', play: 'play', 'pass-through': 'pass-through' } as const;

function describeControl(banking: Banking): string {
  const { map, control } = banking;
  const [withFlag, without] = map === 'gui' ? ['floppy', 'parallel port'] : ['counting A12', 'counting CPU cycles'];
  return [
    `${MAP_NAMES[map]} map`,
    `WRAM bank ${banking.workRamBank}`,
    control & CONTROL.a12AndFloppy ? withFlag : without,
    `${banking.chrScheme} CHR`,
    `${control & CONTROL.consoleNametables ? 'console' : 'CHR'} nametables`,
  ].join(', ');
}

function describeMode({ mode, mirroring, protect }: Banking): string {
  return `mode ${mode} (${LATCH_MODES[mode].name}), ${mirroring} mirroring, PRG ${protect ? 'protected' : 'writable'}`;
}

function describeBanks(banking: Banking): string {
  const prg = [0, 1, 2, 3].map((window) => banking.prgBank(window)).join(', ');
  return `${banking.scheme} banking: PRG banks ${prg}${banking.chrScheme === '8 KiB' ? `; CHR bank ${banking.coarseChrBank}` : ''}`;
}

function describeCounter({ counter, cycle }: SuperMagicCard): string {
  const state = counter.runningAt(cycle) ? 'running' : counter.irqCycle <= cycle ? 'fired' : 'stopped';
  return `${state} at $${hex(counter.countAt(cycle), 4)}`;
}

function windowsOf(card: SuperMagicCard): MappedWindow[] {
  const { banking, cpuPages, ppuPages } = card;
  const scratch: MappedWindow = { bus: 'CPU', start: SCRATCH, size: card.scratch.length, memory: 'scratch RAM' };
  if (banking.map === 'pass-through') {
    return [
      scratch,
      { bus: 'CPU', start: 0x6000, size: 0xa000, memory: 'cartridge' },
      { bus: 'PPU', start: 0, size: 0x3000, memory: 'cartridge' },
    ];
  }
  const names = new Map<Uint8Array | undefined, string>([
    [card.prg, 'PRG DRAM'],
    [card.workRam, 'WRAM'],
    [card.chr, 'CHR RAM'],
  ]);
  const shown = (bus: 'CPU' | 'PPU', start: number): MappedWindow => {
    const [pages, size] = bus === 'CPU' ? [cpuPages, BANK_SIZE] : [ppuPages, CHR_PAGE_SIZE];
    const page = start >> pages.pageBits;
    const memory = pages.memory[page];
    // A bank that `check` is watching is left out of the page table.
    const bank = memory ? (start + pages.bias[page]) / size : banking.prgBank((start >> 13) & 3);
    const { length } = memory ?? card.prg;
    return { bus, start, size, memory: names.get(memory ?? card.prg) ?? 'nametable RAM', bank, banks: length / size };
  };
  const top: MappedWindow[] =
    banking.map === 'gui'
      ? [{ bus: 'CPU', start: 0xc000, size: BIOS_SIZE, memory: 'BIOS' }]
      : [shown('CPU', 0xc000), shown('CPU', 0xe000)];
  return [
    scratch,
    ...[0x6000, 0x8000, 0xa000].map((start) => shown('CPU', start)),
    ...top,
    ...Array.from({ length: 12 }, (_, page) => shown('PPU', page * CHR_PAGE_SIZE)),
  ];
}

export function viewOf(card: SuperMagicCard): DeviceView {
  const { banking } = card;
  const registers: RegisterView[] = [
    { name: 'control', value: banking.control, meaning: describeControl(banking) },
    { name: 'mode', value: banking.modeStatus, meaning: describeMode(banking) },
    { name: 'latch', value: banking.latch, meaning: describeBanks(banking) },
    { name: 'counter', value: card.counter.countAt(card.cycle), meaning: describeCounter(card) },
  ];
  return { windows: windowsOf(card), registers };
}

/** By first address, ascending. The floppy controller and the port, which have no name here, are not traced. */
const TRACED: readonly (readonly [first: number, register?: string, meaning?: (card: SuperMagicCard) => string])[] = [
  [ADAPTER.writeData, 'adapter', ({ timer }) => `timer ${timer.enabled ? 'running' : 'stopped'}`],
  [REGISTER.mode, 'mode', ({ banking }) => describeMode(banking)],
  [REGISTER.scheme, 'scheme', ({ banking }) => describeBanks(banking)],
  [REGISTER.control, 'control', ({ banking }) => describeControl(banking)],
  [REGISTER.counterStop, 'counter', describeCounter],
  [REGISTER.slots, 'slot', ({ banking }) => `slots ${banking.slots.join(', ')}`],
  [REGISTER.peripheral],
  [REGISTER.chrBanks, 'chr', ({ banking }) => `CHR registers ${banking.chrBanks.join(', ')}`],
  [0x8000, 'latch', ({ banking }) => describeBanks(banking)],
];

export function registerTrace(
  card: SuperMagicCard,
  console: GameConsole,
  onTrace: (event: TraceEvent) => void,
): CardObserver {
  return {
    registerWritten(address, value) {
      const [, register, meaning] = TRACED.filter(([first]) => first <= address).at(-1) ?? [];
      if (!meaning) return;
      const { frame, pc } = console;
      onTrace({ frame, pc, event: 'mapper-write', register, address, value, meaning: meaning(card) });
    },
  };
}
