/** One of the YM2612's 24 operators: a sine whose phase can be pushed, under an envelope. */
import type { State, Stateful } from '../common/state.js';
import { DETUNE, envelopeShift, envelopeStep, LOG_SINE, POWER, SILENT } from './tables.js';

/** The envelope counter steps every third sample, and runs from 1 to 4095. */
const TICK_SAMPLES = 3;
const COUNTER_STEPS = 4095;
/** Envelope time is in samples, and repeats after this many. */
export const ENVELOPE_PERIOD = TICK_SAMPLES * COUNTER_STEPS;

const ATTACK = 0;
const DECAY = 1;
const SUSTAIN = 2;
const RELEASE = 3;

/** The envelope's ten bits count attenuation, 64 to a halving. */
const OFF = 0x3ff;

/** Bits of the SSG-EG register, which makes the envelope repeat, reverse or hold once it is halfway down. */
const SSG_HOLD = 1;
const SSG_ALTERNATE = 2;
const SSG_INVERT = 4;
const SSG_ON = 8;
const SSG_END = 0x200;

/** Registers, by their addresses' high nibbles less 3. */
const DETUNE_MULTIPLE = 0;
const TOTAL_LEVEL = 1;
const SCALING_ATTACK = 2;
const TREMOLO_DECAY = 3;
const SUSTAIN_RATE = 4;
const LEVEL_RELEASE = 5;
const SSG = 6;
/** By stage, where its rate is. */
const RATES = [SCALING_ATTACK, TREMOLO_DECAY, SUSTAIN_RATE];

export class Operator implements Stateful {
  readonly registers = new Uint8Array(7);

  /** Twenty bits, of which the top ten index the sine. */
  private phase = 0;
  private phaseStep = 0;
  private keyCode = 0;
  private stage = RELEASE;
  private level = OFF;
  private reversed = false;
  /** The last two outputs. The chip's pipeline hands some modulators on a sample late, and feedback takes both. */
  private last = 0;
  private beforeLast = 0;

  /** Nothing comes out, and nothing will until the next key-on, which also resets the phase. */
  get finished(): boolean {
    return this.stage === RELEASE && this.level === OFF && this.last === 0 && this.beforeLast === 0;
  }

  /** `frequency` is the F-number with one more bit below it, vibrato included. */
  tune(frequency: number, block: number, keyCode: number): void {
    const setting = this.registers[DETUNE_MULTIPLE];
    const detune = DETUNE[(setting >> 4) & 3][keyCode];
    const base = (((frequency << block) >> 2) + (setting & 0x40 ? -detune : detune)) & 0x1ffff;
    this.phaseStep = setting & 15 ? base * (setting & 15) : base >> 1;
    this.keyCode = keyCode;
  }

  /** `late`: the key arrives a sample after the other operators have theirs. */
  setKey(on: boolean, late: boolean): void {
    if (on === (this.stage !== RELEASE)) return;
    if (on) {
      this.phase = late ? -this.phaseStep & 0xfffff : 0;
      this.attack();
    } else {
      this.level = this.envelope;
      this.stage = RELEASE;
    }
    this.reversed = false;
  }

  /**
   * Makes `count` samples at `work[out + 1]` on, and puts the one before them at `work[out]`. The phase is pushed by the
   * samples from `work[first]` and `work[second]` on, or else by the operator's own output if `feedback` is not 0.
   */
  render(
    work: Int32Array,
    out: number,
    first: number,
    second: number,
    feedback: number,
    count: number,
    time: number,
    tremolo: number,
  ): void {
    const { registers, phaseStep } = this;
    const fixed = ((registers[TOTAL_LEVEL] & 0x7f) << 3) + (registers[TREMOLO_DECAY] & 0x80 ? tremolo : 0);
    let { last, beforeLast } = this;
    work[out] = last;

    // The envelope stands still for many samples at a time, and those are made in one go.
    for (let at = 0; at < count; ) {
      const end = Math.min(at + this.runEnvelope(time + at), count);
      const attenuation = (this.envelope + fixed) << 3;
      let { phase } = this;
      if (attenuation >= SILENT * 2) {
        phase = (phase + Math.imul(phaseStep, end - at)) | 0;
        for (; at < end; at++) work[out + 1 + at] = 0;
      } else if (feedback === 0) {
        for (; at < end; at++) {
          const push = (work[first + at] + work[second + at]) >> 1;
          work[out + 1 + at] = POWER[LOG_SINE[((phase >> 10) + push) & 1023] + attenuation];
          phase = (phase + phaseStep) | 0;
        }
      } else {
        last = work[out + at];
        beforeLast = at > 0 ? work[out + at - 1] : beforeLast;
        for (; at < end; at++) {
          const push = (last + beforeLast) >> (10 - feedback);
          beforeLast = last;
          last = POWER[LOG_SINE[((phase >> 10) + push) & 1023] + attenuation];
          work[out + 1 + at] = last;
          phase = (phase + phaseStep) | 0;
        }
      }
      this.phase = phase & 0xfffff;
    }
    this.last = work[out + count];
    this.beforeLast = work[out + count - 1];
  }

  sync(state: State): void {
    state.array('registers', this.registers);
    this.phase = state.number('phase', this.phase);
    this.stage = state.number('stage', this.stage);
    this.level = state.number('level', this.level);
    this.reversed = state.flag('reversed', this.reversed);
    this.last = state.number('last', this.last);
    this.beforeLast = state.number('beforeLast', this.beforeLast);
  }

  private get inverted(): boolean {
    const ssg = this.registers[SSG];
    return (ssg & SSG_ON) !== 0 && this.stage !== RELEASE && this.reversed !== ((ssg & SSG_INVERT) !== 0);
  }

  private get envelope(): number {
    return this.inverted ? (SSG_END - this.level) & OFF : this.level;
  }

  /** 0-63, for the present stage. Higher notes run faster. */
  private get rate(): number {
    const { registers, stage } = this;
    const setting = stage === RELEASE ? (registers[LEVEL_RELEASE] & 15) * 2 + 1 : registers[RATES[stage]] & 31;
    return setting && Math.min(setting * 2 + (this.keyCode >> (3 - (registers[SCALING_ATTACK] >> 6))), 63);
  }

  private attack(): void {
    this.stage = ATTACK;
    if (this.rate >= 62) this.level = 0;
  }

  /** Brings the envelope to the sample at `time`, and tells for how many samples it will then stay as it is. */
  private runEnvelope(time: number): number {
    const ssg = (this.registers[SSG] & SSG_ON) !== 0;
    if (ssg && this.level >= SSG_END) this.turnSsg();
    this.nextStage();

    const ticks = (time / TICK_SAMPLES) | 0;
    const sinceTick = time - ticks * TICK_SAMPLES;
    const counter = (ticks % COUNTER_STEPS) + 1;
    let { rate } = this;
    if (sinceTick === 0) {
      const step = envelopeStep(rate, counter);
      if (this.stage === ATTACK) this.level += rate < 62 ? (~this.level * step) >> 4 : 0;
      else if (ssg) this.level += this.level < SSG_END ? step * 4 : 0;
      else this.level = this.level + step >= 0x3f0 ? OFF : this.level + step;
      if (this.nextStage()) rate = this.rate;
    }

    if (ssg && this.level >= SSG_END && this.stage !== RELEASE) return 1;
    if (ssg && this.level >= SSG_END) this.level = OFF;
    if (rate === 0 || (this.level === OFF && this.stage !== ATTACK)) return ENVELOPE_PERIOD;
    const turn = 1 << envelopeShift(rate);
    const next = Math.min((counter | (turn - 1)) + 1, COUNTER_STEPS + 1);
    return (next - counter) * TICK_SAMPLES - sinceTick;
  }

  private nextStage(): boolean {
    const before = this.stage;
    if (this.stage === ATTACK && this.level === 0) this.stage = DECAY;
    if (this.stage === DECAY) {
      const sustain = this.registers[LEVEL_RELEASE] >> 4;
      if (this.level >= (sustain === 15 ? 31 : sustain) << 5) this.stage = SUSTAIN;
    }
    return this.stage !== before;
  }

  /** What SSG-EG does on every sample that finds the envelope halfway down or lower. */
  private turnSsg(): void {
    const ssg = this.registers[SSG];
    if (this.stage === RELEASE) return;
    if (ssg & SSG_ALTERNATE) this.reversed = ssg & SSG_HOLD ? true : !this.reversed;
    else if (!(ssg & SSG_HOLD)) this.phase = 0;

    if (this.stage === ATTACK) return;
    if (!(ssg & SSG_HOLD)) this.attack();
    else if (!this.inverted) this.level = OFF;
  }
}
