/** The YM2612's fixed tables. It multiplies by adding logarithms: attenuations count 256 to a halving. */

/** From this attenuation on, nothing is left of an operator's 13 bits. */
export const SILENT = 13 * 256;

/** By ten bits of phase: the sine's attenuation, doubled, with its sign in bit 0. */
export const LOG_SINE = new Uint16Array(1024);
/** By such a doubled attenuation and sign, for the sine and an audible envelope together: the operator's output. */
export const POWER = new Int16Array(SILENT * 4);

/** The tables are filled when the first chip is made. */
export function fillTables(): void {
  if (POWER[0] !== 0) return;
  for (let phase = 0; phase < 1024; phase++) {
    const sine = Math.sin(((phase + 0.5) * Math.PI) / 512);
    LOG_SINE[phase] = Math.round(-Math.log2(Math.abs(sine)) * 256) * 2 + (phase >> 9);
  }
  for (let attenuation = 0; attenuation < SILENT; attenuation++) {
    const mantissa = Math.round(2 ** (11 - ((attenuation & 255) + 1) / 256));
    POWER[attenuation * 2] = (mantissa << 2) >> (attenuation >> 8);
    POWER[attenuation * 2 + 1] = -POWER[attenuation * 2];
  }
}

/** By the size of DT and by key code: what is added to the phase step, or taken from it. */
// biome-ignore format: one row for each size
export const DETUNE = [
  [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
  [0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 3, 3, 3, 4, 4, 4, 5, 5, 6, 6, 7, 8, 8, 8, 8],
  [1, 1, 1, 1, 2, 2, 2, 2, 2, 3, 3, 3, 4, 4, 4, 5, 5, 6, 6, 7, 8, 8, 9, 10, 11, 12, 13, 14, 16, 16, 16, 16],
  [2, 2, 2, 2, 2, 3, 3, 3, 4, 4, 4, 5, 5, 6, 6, 7, 8, 8, 9, 10, 11, 12, 13, 14, 16, 17, 19, 20, 22, 22, 22, 22],
];

/** By the top four bits of the F-number: the low two bits of the key code. */
export const NOTES = [0, 0, 0, 0, 0, 0, 0, 1, 2, 3, 3, 3, 3, 3, 3, 3];

/** By LFO rate: samples to each of its 128 steps. */
export const LFO_PERIODS = [108, 77, 71, 67, 62, 44, 8, 5];

/** By AMS: how far the LFO's 11.8 dB are shifted down. */
export const TREMOLO_SHIFTS = [7, 3, 1, 0];

/** By PMS and by eighth of the LFO's quarter wave: quarters of the F-number's top seven bits. 6 and 7 double row 5. */
export const VIBRATO = [
  [0, 0, 0, 0, 0, 0, 0, 0],
  [0, 0, 0, 0, 1, 1, 1, 1],
  [0, 0, 0, 1, 1, 1, 2, 2],
  [0, 0, 1, 1, 2, 2, 3, 3],
  [0, 0, 1, 2, 2, 2, 3, 4],
  [0, 0, 2, 3, 4, 4, 5, 6],
];

/** By the low two bits of an envelope's rate, a bit for each of eight turns: whether a slow one moves at all. */
const SLOW_TURNS = [0b10101010, 0b10111010, 0b11101110, 0b11111110];
/** Likewise: whether a fast one moves twice as far. */
const FAST_TURNS = [0b00000000, 0b10001000, 0b10101010, 0b11101110];

/** An envelope at `rate` (0-63) has a turn whenever this many low bits of the envelope counter are 0. */
export function envelopeShift(rate: number): number {
  return Math.max(11 - (rate >> 2), 0);
}

/** How far an envelope at `rate` moves when the envelope counter reaches `counter`. */
export function envelopeStep(rate: number, counter: number): number {
  const shift = envelopeShift(rate);
  if (rate < 2 || counter & ((1 << shift) - 1)) return 0;
  const turn = (counter >> shift) & 7;
  if (rate < 48) return (SLOW_TURNS[rate & 3] >> turn) & 1;
  return rate >= 60 ? 8 : 1 << ((rate >> 2) - 12 + ((FAST_TURNS[rate & 3] >> turn) & 1));
}
