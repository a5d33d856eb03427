// Wraps 68000 source into a ROM that boots. Guard its tests with `lacksTool('m68k-linux-gnu-as')`.
import { StandardCartridge } from '../../src/consoles/mega-drive/cartridge.js';
import { MegaDrive } from '../../src/consoles/mega-drive/console.js';
import { asciiBytes, viewOf } from '../../src/formats/bytes.js';
import { computeChecksum } from '../../src/formats/mega-drive/header.js';
import { assemble68000 } from './assemble.js';

const LANES = { both: 0xe0, even: 0xf0, odd: 0xf8 };

/**
 * `source` starts at 200h with interrupts masked, the stack at the top of RAM and A6 at FF0000h, so that
 * `move.w d0,(a6)+` leaves a result in `console.ram`. It ends in a loop. If it has the labels `hblank`, `vblank` or
 * `fault`, they handle the two interrupts and every other exception.
 *
 * The ROM is filled with FFh to `size`. `at` is `{ address: bytes }`; `save` is `{ start, end, lanes }`.
 */
export function megaDriveRom(source, options = {}) {
  const { system = 'SEGA MEGA DRIVE', title = 'TEST', devices = 'J', regions = 'JUE', size = 0x20000 } = options;
  const handler = (label, otherwise) => (new RegExp(`^\\s*${label}:`, 'm').test(source) ? label : otherwise);
  const fault = handler('fault', 'rom_end');
  const code = assemble68000(`
    .long 0, rom_start
    .fill 26, 4, 0
    .long ${handler('hblank', 'rom_return')}, 0, ${handler('vblank', 'rom_return')}, ${fault}
    .org 0x200
rom_start:
    lea 0xFF0000, a6
${source}
    .text
    .even
rom_end:
    bra.s rom_end
rom_return:
    rte`);

  const rom = new Uint8Array(Math.max(size, code.length)).fill(0xff);
  rom.set(code);
  const view = viewOf(rom);
  for (let vector = 8; vector < 0x100; vector += 4) {
    if (view.getUint32(vector) === 0) view.setUint32(vector, view.getUint32(0x7c));
  }
  const text = (offset, words) => rom.set(asciiBytes(words), offset);
  rom.fill(0x20, 0x100, 0x200);
  text(0x100, system);
  text(0x120, title);
  text(0x150, title);
  text(0x180, 'GM 00000000-00');
  text(0x190, devices);
  text(0x1f0, regions);
  for (const [index, value] of [0, rom.length - 1, 0xff0000, 0xffffff].entries())
    view.setUint32(0x1a0 + index * 4, value);
  if (options.save) {
    text(0x1b0, 'RA');
    rom[0x1b2] = LANES[options.save.lanes ?? 'odd'];
    view.setUint32(0x1b4, options.save.start);
    view.setUint32(0x1b8, options.save.end);
  }
  for (const [address, bytes] of Object.entries(options.at ?? {})) rom.set(bytes, Number(address));
  view.setUint16(0x18e, computeChecksum(rom));
  return rom;
}

/** Runs a ROM, or a cartridge, for some frames. */
export function runMegaDrive(game, frames = 1, options = {}) {
  const cartridge = game instanceof Uint8Array ? new StandardCartridge(game) : game;
  const console = new MegaDrive(cartridge, { region: 'usa', ...options });
  console.setButtons(0, options.buttons ?? 0);
  for (let frame = 0; frame < frames; frame++) console.runFrame();
  return console;
}

/** The first `count` words of the console's RAM. */
export function ramWords(console, count) {
  return Array.from({ length: count }, (_, index) => viewOf(console.ram).getUint16(index * 2));
}
