/** Palette RAM, and the colours that a television makes of the PPU's composite signal. */
import type { State, Stateful } from '../common/state.js';

/** Volts into 75 ohms for brightness 0-3: the low and high halves of the colour wave, plain and attenuated. */
const LOW = [0.228, 0.312, 0.552, 0.88];
const HIGH = [0.616, 0.84, 1.1, 1.1];
const LOW_ATTENUATED = [0.192, 0.256, 0.448, 0.712];
const HIGH_ATTENUATED = [0.5, 0.676, 0.896, 0.896];
const BLACK = LOW[1];
const WHITE = HIGH[3];

/** Red, green and blue emphasis each attenuate the signal while the wave of the opposite hue is high. */
const EMPHASIS_HUES = [12, 4, 8];
/** Hue 8 is in phase with the colour burst, which is the -U axis; so hue 2 lies along +U. */
const HUE_OF_U = 2;
/** The PPU's output slews more slowly at higher levels, which turns the hue by this much for each step of brightness. */
const DEGREES_PER_BRIGHTNESS = 5;
/** A television's tint and colour controls, set by eye. */
const TINT_DEGREES = 10;
const SATURATION = 0.8;

/** The signal during one of twelve phases, from 0 at black to 1 at white. */
function signal(colour: number, emphasis: number, phase: number): number {
  const hue = colour & 15;
  if (hue > 13) return 0;
  const isHigh = (wave: number): boolean => (phase - wave + 15) % 12 < 6;
  const attenuated = EMPHASIS_HUES.some((wave, bit) => (emphasis >> bit) & 1 && isHigh(wave));
  const [low, high] = attenuated ? [LOW_ATTENUATED, HIGH_ATTENUATED] : [LOW, HIGH];
  const levels = hue === 0 || (hue < 13 && isHigh(hue)) ? high : low;
  return (levels[colour >> 4] - BLACK) / (WHITE - BLACK);
}

function decode(colour: number, emphasis: number): number {
  let [y, u, v] = [0, 0, 0];
  for (let phase = 0; phase < 12; phase++) {
    const level = signal(colour, emphasis, phase) / 12;
    y += level;
    const degrees = 30 * (phase + 0.5 - HUE_OF_U) - TINT_DEGREES - DEGREES_PER_BRIGHTNESS * (colour >> 4);
    u += 2 * SATURATION * level * Math.cos((degrees * Math.PI) / 180);
    v += 2 * SATURATION * level * Math.sin((degrees * Math.PI) / 180);
  }
  const byte = (level: number): number => Math.round(255 * Math.max(0, Math.min(1, level)));
  return (0xff << 24) | (byte(y + 2.032 * u) << 16) | (byte(y - 0.395 * u - 0.581 * v) << 8) | byte(y + 1.14 * v);
}

/** By emphasis and colour; zero until first wanted. */
const decoded = new Int32Array(8 * 64);

/** The pixel for a colour from $00 to $3F. Bits 0-2 of `emphasis` are red, green and blue. */
export function pixelOf(colour: number, emphasis = 0): number {
  decoded[emphasis * 64 + colour] ||= decode(colour, emphasis);
  return decoded[emphasis * 64 + colour];
}

export class Palette implements Stateful {
  /** The pixel for each index while rendering, when every fourth shows the backdrop. */
  readonly pixels = new Int32Array(32);

  private readonly ram = new Uint8Array(32).fill(0x0f);
  private colourBits = 0x3f;
  private emphasis = 0;

  constructor() {
    this.refresh();
  }

  read(address: number): number {
    return this.ram[cell(address)] & this.colourBits;
  }

  write(address: number, value: number): void {
    const index = cell(address);
    this.ram[index] = value & 0x3f;
    if (index & 3) this.pixels[index] = this.pixelAt(index);
    else if (index === 0) for (let clear = 0; clear < 32; clear += 4) this.pixels[clear] = this.pixelAt(0);
  }

  pixelAt(address: number): number {
    return pixelOf(this.read(address), this.emphasis);
  }

  setEffects(greyscale: boolean, emphasis: number): void {
    const colourBits = greyscale ? 0x30 : 0x3f;
    if (colourBits === this.colourBits && emphasis === this.emphasis) return;
    this.colourBits = colourBits;
    this.emphasis = emphasis;
    this.refresh();
  }

  sync(state: State): void {
    state.array('ram', this.ram);
    if (state.loading) this.refresh();
  }

  private refresh(): void {
    for (let index = 0; index < 32; index++) this.pixels[index] = this.pixelAt(index & 3 ? index : 0);
  }
}

/** The sprite palettes' first entries are those of the background's. */
function cell(address: number): number {
  return address & (address & 3 ? 0x1f : 0x0f);
}
