/** The rules on how a game uses the overlay: what it hides, how its ports are written, and waiting for the ARM. */
import { CARTRIDGE_END, type SlotHost } from '../../../consoles/mega-drive/slot.js';
import type { Access, Finding, Severity } from '../../../formats/finding.js';
import { hex } from '../../../formats/numbers.js';
import type { Board } from '../board.js';
import type { BusObserver } from '../cartridge.js';
import type { Outcome } from '../firmware.js';
import type { CommandListener, Overlay } from '../overlay.js';
import {
  accessOf,
  COMMAND_PORT,
  Command,
  commandLabel,
  DATA_AREA,
  DATA_SIZE,
  inOverlay,
  OVERLAY_KEY,
  OVERLAY_PORT,
  OVERLAY_START,
  RESULT_PORT,
  type Request,
} from '../protocol.js';
import { type Peek, waitsForEver } from './wait-loop.js';
import type { Watch } from './watch.js';

/** The vertical interrupt, which is the Mega Drive's highest. */
const HIGHEST_INTERRUPT = 6;
/** An overlay that is open and untouched for this many frames has been left open. */
const IDLE_FRAMES = 5;
/** The longest instruction and the two words fetched ahead of it. */
const FETCH_REACH = 14;
const BOTH_BYTES = 3;

const WAIT = 'First wait, with a time-out, until the high byte of the command port (3F7FEh) is zero';
const RUN_FROM_RAM = 'Send it and wait for it from code in RAM, with interrupts masked and no DMA from ROM';

const RULES = {
  'overlay-hides-rom': [
    'error',
    'Close the overlay straight after each command and mask interrupts meanwhile, or move what lies at 3F7F6h-3FFFFh',
  ],
  'overlay-left-open': ['warning', 'Write 0 to 3F7FAh after each command: the music plays on'],
  'command-while-closed': ['error', 'Write the word CD54h to 3F7FAh first'],
  'data-while-closed': ['warning', 'Write the word CD54h to 3F7FAh before filling the data area'],
  'port-byte-write': ['error', 'Write the port with one move.w'],
  'command-while-busy': ['warning', WAIT],
  'reply-while-busy': ['warning', WAIT],
  'wait-without-timeout': ['warning', 'Count the tries and give up, so that the game still starts on other cartridges'],
  'result-byte-read': ['warning', 'Read the whole word at 3F7FCh and test it for zero'],
  'transfer-from-rom': ['error', RUN_FROM_RAM],
  'listing-from-rom': ['warning', RUN_FROM_RAM],
  'transfer-with-interrupts': ['warning', RUN_FROM_RAM],
  'rom-read-during-transfer': ['error', RUN_FROM_RAM],
} as const satisfies Record<string, readonly [Severity, string]>;

const READERS = { '68000': 'The game', dma: 'DMA', z80: 'The Z80' } as const;

export class PortRules implements BusObserver, CommandListener {
  private host!: SlotHost;
  private opening: Access | undefined;
  private lastUsed = 0;
  /** The bytes of the data area that the game or a command has filled, and so that the game may mean to read. */
  private readonly filled = new Uint8Array(DATA_SIZE + 2);
  /** Held back, because CLR and Scc read what they are about to write. */
  private hiddenRead: Finding | undefined;
  /** The instruction that last read the words just below the overlay, as one that sweeps through the ROM does. */
  private sweeper = -1;
  private readonly polls = new Set<number>();
  /** Bit 0 for the high byte and bit 1 for the low, since the last command. */
  private resultBytes = 0;
  private resultRead: Access | undefined;
  /** The 1Dh that is in progress, if it was properly sent from RAM. */
  private transfer: Access | undefined;

  constructor(
    private readonly watch: Watch,
    private readonly overlay: Overlay,
    private readonly board: Board,
    private readonly gameSize: number,
    private readonly peek: Peek,
  ) {}

  get seesEveryRead(): boolean {
    return this.transfer !== undefined;
  }

  connect(host: SlotHost): void {
    this.host = host;
  }

  read(address: number, size: 1 | 2): void {
    if (this.hiddenRead && this.hiddenRead.pc !== this.host.pc) this.reportHiddenRead();
    if (this.overlay.open && inOverlay(address)) {
      this.readOverlay(address, size);
      return;
    }
    if (address < OVERLAY_START && address >= OVERLAY_START - 4) this.sweeper = this.host.pc;
    if (this.transfer && address < CARTRIDGE_END) {
      const message = `${READERS[this.host.master]} reads ROM at ${hex(address, 6)}h while command 1Dh holds the cartridge bus`;
      this.watch.report(
        finding('rom-read-during-transfer', message, this.access(address), this.transfer),
        `${this.transfer.pc}`,
      );
    }
  }

  write(address: number, size: 1 | 2, value: number): void {
    const access = { ...this.access(address), value };
    const { open } = this.overlay;
    if (this.hiddenRead?.pc === access.pc && Math.abs(address - (this.hiddenRead.address ?? 0)) <= 2) {
      this.hiddenRead = undefined;
    }
    if (address === OVERLAY_PORT && size === 2) {
      if (!open && value === OVERLAY_KEY) {
        this.opening = access;
        this.watch.overlayUsed ??= access;
        this.sweeper = -1;
      }
    } else if (!open && this.board.romWritable) return;
    else if (address >= DATA_AREA) {
      if (open) this.filled.fill(1, address - DATA_AREA, address - DATA_AREA + size);
      else
        this.report(
          'data-while-closed',
          'The game writes to the data area with the overlay closed, so the write is lost',
          access,
        );
    } else if (size === 1 && address >= OVERLAY_PORT) {
      this.report(
        'port-byte-write',
        `The game writes a byte to ${hex(address, 6)}h, and the ports ignore bytes`,
        access,
      );
    } else if (address === COMMAND_PORT && value >> 8 !== 0) this.send(value >> 8, access);
    this.lastUsed = access.frame;
  }

  finished({ command }: Request, { filled }: Outcome): void {
    // MOVEM reads one word more than it loads.
    if (filled) this.filled.fill(1, 0, filled + 2);
    if (command === Command.readFileToRom && !this.isPending(Command.readFileToRom)) this.transfer = undefined;
  }

  endFrame(): void {
    this.reportHiddenRead();
    if (this.overlay.pending.length === 0) this.transfer = undefined;
    if (this.overlay.open && this.opening && this.host.frame - this.lastUsed === IDLE_FRAMES) {
      const message = 'The overlay is opened here and left open, hiding the ROM at 3F7F6h-3FFFFh';
      this.report('overlay-left-open', message, this.opening);
    }
  }

  /** Reports what was waiting on an access that never came. */
  conclude(): void {
    this.reportHiddenRead();
    this.judgeResultReads();
  }

  private readOverlay(address: number, size: 1 | 2): void {
    const { pc, master, frame } = this.host;
    const access = this.access(address);
    const inData = address >= DATA_AREA;
    const fetched = master === '68000' && address >= pc && address < pc + FETCH_REACH;
    // A fetch ahead of the last instruction below the overlay is never executed.
    if (fetched && pc < OVERLAY_START) return;
    // A jump to just below the overlay fetches its first word too, but only a sweep goes further.
    const swept = pc === this.sweeper && address >= OVERLAY_START + 2;
    const running = this.overlay.pending.at(0);
    if (inData && running && (this.isPending(Command.version) || this.isPending(Command.transferSector))) {
      this.reportEarlyRead('data area', running, access);
    } else if (inData ? !this.filled[address - DATA_AREA] : fetched || master === 'dma' || swept) {
      if (address >= this.gameSize) return;
      const what = fetched ? 'fetches its code' : 'reads';
      const message = `${READERS[master]} ${what} at ${hex(address, 6)}h, where the open overlay hides the ROM`;
      this.hiddenRead ??= finding('overlay-hides-rom', message, access, this.opening);
      return;
    } else if ((address & ~1) === RESULT_PORT) {
      if (running) this.reportEarlyRead('result', running, access);
      this.resultBytes |= size === 2 ? BOTH_BYTES : 1 << (address & 1);
      this.resultRead ??= access;
    } else if ((address & ~1) === COMMAND_PORT && master === '68000' && !this.polls.has(pc)) {
      this.polls.add(pc);
      const message = 'This loop waits on the command port with no time-out, and may never end where ROM shows there';
      if (waitsForEver(pc, this.peek)) this.report('wait-without-timeout', message, access);
    }
    this.lastUsed = frame;
  }

  private send(command: number, access: Access): void {
    const name = `Command ${commandLabel(command)}`;
    if (!this.overlay.open) {
      this.report('command-while-closed', `${name} is sent with the overlay closed, so it is lost`, access);
      return;
    }
    this.judgeResultReads();
    const running = this.overlay.pending.at(0);
    if (running) {
      const message = `${name} is sent while ${commandLabel(running.command)} is still running, which the manual forbids`;
      this.report('command-while-busy', message, access, accessOf(running));
    }
    if (command !== Command.readFileToRom && command !== Command.listFolder) return;
    const documented = command === Command.readFileToRom;
    const { pc, interruptMask } = this.host;
    if (pc < CARTRIDGE_END) {
      const message = `${name} is sent by code in ROM, and ${documented ? 'takes' : 'probably takes'} the cartridge bus`;
      this.report(documented ? 'transfer-from-rom' : 'listing-from-rom', message, access);
    } else if (documented) this.transfer = access;
    if (interruptMask < HIGHEST_INTERRUPT) {
      this.report('transfer-with-interrupts', `${name} writes to ROM, and is sent with interrupts allowed`, access);
    }
  }

  private judgeResultReads(): void {
    if (this.resultRead && this.resultBytes !== BOTH_BYTES) {
      const message =
        this.resultBytes === 1
          ? "Only the high byte of the result is read: the vendor's code does so, but Genesis Plus GX answers in the low byte"
          : "Only the low byte of the result is read, and the vendor's code finds the answer in the high byte";
      this.report('result-byte-read', message, this.resultRead);
    }
    this.resultBytes = 0;
    this.resultRead = undefined;
  }

  private reportEarlyRead(what: string, running: Request, access: Access): void {
    const message = `The ${what} is read while command ${commandLabel(running.command)} is still running, so it may be stale`;
    this.report('reply-while-busy', message, access, accessOf(running));
  }

  /** Once for each place that opens the overlay, as a game that has read the wrong bytes goes on to read many more. */
  private reportHiddenRead(): void {
    if (this.hiddenRead) this.watch.report(this.hiddenRead, `${this.hiddenRead.cause?.pc}`);
    this.hiddenRead = undefined;
  }

  private isPending(command: number): boolean {
    return this.overlay.pending.some((request) => request.command === command);
  }

  private access(address: number): Access {
    return { frame: this.host.frame, pc: this.host.pc, address };
  }

  private report(code: keyof typeof RULES, message: string, access: Access, cause?: Access): void {
    this.watch.report(finding(code, message, access, cause));
  }
}

function finding(code: keyof typeof RULES, message: string, access: Access, cause?: Access): Finding {
  const [severity, fix] = RULES[code];
  return { code, severity, message, fix, ...access, ...(cause && { cause }) };
}
