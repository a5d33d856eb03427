/**
 * The demo's three tracks, made from their scores by a small synthesiser, so that no audio need be kept in the package.
 * A sixteenth note is a whole number of sectors, and so every bar can be a loop point.
 */
import { viewOf } from '../../formats/bytes.js';
import { FRAME_BYTES, SECTOR_FRAMES } from '../../formats/cd/sector.js';
import { type ByteSource, lazySource } from '../../formats/files.js';
import { WAV_HEADER_SIZE, wavHeader } from '../../formats/wav.js';

const RATE = 44100;
const STEPS_A_BAR = 16;
const NOTES = 'C.D.EF.G.A.B';

export interface Tune {
  readonly title: string;
  /** Sectors in a sixteenth note. */
  readonly step: number;
  /** Bars of chords alone, before the drums and the melody come in. */
  readonly intro: number;
  readonly loops: boolean;
  /** A bar each: the chord, lowest note first; then the melody in eighths, where `-` holds and `.` rests. */
  readonly bars: readonly (readonly [chord: string, melody: string])[];
}

export const TUNES: readonly Tune[] = [
  { title: 'Ignition', step: 5, intro: 0, loops: false, bars: [['E3 G#3 B3', 'E4 G#4 B4 E5 B4 E5 G#5 -']] },
  {
    title: 'Night Drive',
    step: 9,
    intro: 1,
    loops: true,
    bars: [
      ['A3 C4 E4', 'E5 - - A4 C5 - E5 D5'],
      ['F3 A3 C4', 'C5 - - - A4 - . C5'],
      ['C3 E3 G3', 'G5 - - E5 C5 - D5 E5'],
      ['G3 B3 D4', 'D5 - - - B4 - . .'],
      ['A3 C4 E4', 'E5 - - A5 G5 - E5 G5'],
      ['F3 A3 C4', 'A5 - - F5 C5 - D5 E5'],
      ['D3 F3 A3', 'F5 - E5 D5 A4 - D5 C5'],
      ['E3 G#3 B3', 'B4 - - - G#4 - B4 D5'],
    ],
  },
  {
    title: 'Coast Road',
    step: 11,
    intro: 0,
    loops: true,
    bars: [
      ['D3 F#3 A3', 'F#5 - A5 - E5 F#5 - D5'],
      ['B2 D3 F#3', 'B4 - D5 - F#5 - E5 D5'],
      ['G3 B3 D4', 'B4 - - D5 G5 - F#5 D5'],
      ['A3 C#4 E4', 'E5 - - - C#5 D5 E5 -'],
    ],
  },
];

/**
 * Notes ring on over the bar line, so the file goes on through the first bar a second time, and loops to just after
 * its first playing. What rings across the seam is then the same on both sides of it.
 */
export function loopSector(tune: Tune): number {
  return (tune.intro + 1) * STEPS_A_BAR * tune.step;
}

/** Made when first read. */
export function tuneFile(name: string, tune: Tune): ByteSource {
  const frames = (tune.intro + tune.bars.length + 1) * STEPS_A_BAR * tune.step * SECTOR_FRAMES;
  return lazySource(name, WAV_HEADER_SIZE + frames * FRAME_BYTES, () => {
    const file = new Uint8Array(WAV_HEADER_SIZE + frames * FRAME_BYTES);
    file.set(wavHeader(frames));
    const view = viewOf(file);
    perform(tune, frames).forEach((sample, at) => {
      // A soft limit, so that no pile-up of notes can clip.
      view.setInt16(WAV_HEADER_SIZE + at * 2, Math.round((32000 * sample) / Math.sqrt(1 + sample * sample)), true);
    });
    return file;
  });
}

function perform({ step, intro, loops, bars }: Tune, frames: number): Float32Array {
  const mix = new Float32Array(frames * 2);
  const stepFrames = step * SECTOR_FRAMES;
  const drums = { kick: kick(), snare: noise(0.16, 0.45, 1), hat: noise(0.04, 0.05, 2) };
  for (let bar = -intro; bar < bars.length + (loops ? 1 : 0); bar++) {
    const [chordNames, melody] = bars[(bar + bars.length) % bars.length];
    const chord = chordNames.split(' ').map(frequencyOf);
    const add = (sound: Float32Array, at: number, level: number, pan = 0): void =>
      addTo(mix, sound, ((bar + intro) * STEPS_A_BAR + at) * stepFrames, level, pan);

    chord.forEach((pitch, voice) => {
      for (const side of [-1, 1]) {
        add(saw(pitch * (1 + side * 0.003), STEPS_A_BAR * stepFrames, PAD), 0, 0.075, side * (0.4 + voice * 0.2));
      }
    });
    for (let at = 0; at < STEPS_A_BAR; at++) {
      add(saw(chord[at % 3] * (at % 6 < 3 ? 2 : 4), stepFrames / 2, PLUCK), at, 0.07, at % 2 ? 0.7 : -0.7);
      if (bar < 0) continue;
      if (at % 2 === 0) add(saw(chord[0] / (at % 4 ? 2 : 4), stepFrames * 1.5, BASS), at, 0.3);
      if (at % 4 === 0) add(drums.kick, at, 0.55);
      if (at % 8 === 4) add(drums.snare, at, 0.3);
      if (at % 4 >= 2) add(drums.hat, at, at % 2 ? 0.04 : 0.09, 0.3);
    }
    if (bar < 0) continue;
    for (const { pitch, eighth, eighths } of notesOf(melody)) {
      const note = saw(pitch, eighths * 2 * stepFrames - stepFrames / 2, LEAD);
      add(note, eighth * 2, 0.22);
      add(note, eighth * 2 + 3, 0.08, -0.8);
      add(note, eighth * 2 + 6, 0.04, 0.8);
    }
  }
  return mix;
}

function notesOf(melody: string): { pitch: number; eighth: number; eighths: number }[] {
  const marks = melody.split(' ');
  return marks.flatMap((mark, eighth) => {
    if (mark === '-' || mark === '.') return [];
    let eighths = 1;
    while (marks[eighth + eighths] === '-') eighths++;
    return { pitch: frequencyOf(mark), eighth, eighths };
  });
}

/** "A4" is 440 Hz. */
function frequencyOf(name: string): number {
  const semitone = NOTES.indexOf(name[0]) + (name[1] === '#' ? 1 : 0) + 12 * Number(name.at(-1));
  return 440 * 2 ** ((semitone - 57) / 12);
}

/** `pan` runs from -1, left, to 1. Whatever passes the end of the mix is dropped. */
function addTo(mix: Float32Array, sound: Float32Array, start: number, level: number, pan: number): void {
  const length = Math.min(sound.length, mix.length / 2 - start);
  for (let at = 0; at < length; at++) {
    mix[(start + at) * 2] += sound[at] * level * (1 - pan);
    mix[(start + at) * 2 + 1] += sound[at] * level * (1 + pan);
  }
}

/** Times are in seconds. The filter's opening, from 0 to 1, falls from `bright` towards `dull` over about `decay`. */
interface Voice {
  readonly attack: number;
  readonly release: number;
  readonly bright: number;
  readonly dull: number;
  readonly decay: number;
}

const PAD: Voice = { attack: 0.25, release: 0.4, bright: 0.1, dull: 0.2, decay: 1 };
const PLUCK: Voice = { attack: 0.002, release: 0.12, bright: 0.6, dull: 0.08, decay: 0.05 };
const BASS: Voice = { attack: 0.003, release: 0.03, bright: 0.25, dull: 0.04, decay: 0.07 };
const LEAD: Voice = { attack: 0.01, release: 0.15, bright: 0.5, dull: 0.25, decay: 0.3 };

/** A sawtooth, its edge rounded so that it does not alias, through a two-pole low-pass filter. */
function saw(pitch: number, held: number, { attack, release, bright, dull, decay }: Voice): Float32Array {
  const sound = new Float32Array(Math.round(held + release * RATE));
  const advance = pitch / RATE;
  let phase = 0.5;
  let opening = bright;
  let first = 0;
  let second = 0;
  for (let at = 0; at < sound.length; at++) {
    const fromEdge = (phase < 0.5 ? phase : phase - 1) / advance;
    const rounding = Math.abs(fromEdge) < 1 ? Math.sign(fromEdge) * (1 - Math.abs(fromEdge)) ** 2 : 0;
    first += (2 * phase - 1 + rounding - first) * opening;
    second += (first - second) * opening;
    opening += (dull - opening) / (decay * RATE);
    sound[at] = second * Math.min(1, at / (attack * RATE), (sound.length - at) / (release * RATE));
    phase += phase + advance < 1 ? advance : advance - 1;
  }
  return sound;
}

function kick(): Float32Array {
  let phase = 0;
  return new Float32Array(RATE / 5).map((_, at, sound) => {
    const left = 1 - at / sound.length;
    phase += (45 + 130 * left ** 8) / RATE;
    return Math.sin(2 * Math.PI * phase) * left ** 2;
  });
}

/** `body` is how much of the low end is kept. */
function noise(seconds: number, body: number, seed: number): Float32Array {
  let state = seed;
  let before = 0;
  return new Float32Array(Math.round(seconds * RATE)).map((_, at, sound) => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    const white = state / 2 ** 31;
    const shaped = (white + before * (2 * body - 1)) * (1 - at / sound.length) ** 2;
    before = white;
    return shaped;
  });
}
