import type { Region } from '../../chips/common/system.js';
import { type ApuModel, RP2A03, RP2A07 } from '../../chips/nes-apu/apu.js';
import { type PpuModel, RP2C02, RP2C07 } from '../../chips/nes-ppu/ppu.js';

/** What differs between the two television standards. */
export interface Timing {
  /** The crystal, in hertz. */
  readonly masterClock: number;
  /** Master clocks for a CPU cycle and for a dot. */
  readonly cycleClocks: number;
  readonly dotClocks: number;
  readonly ppu: PpuModel;
  readonly apu: ApuModel;
  readonly pixelAspect: number;
}

const NTSC: Timing = {
  masterClock: 236_250_000 / 11,
  cycleClocks: 12,
  dotClocks: 4,
  ppu: RP2C02,
  apu: RP2A03,
  pixelAspect: 8 / 7,
};

const PAL: Timing = {
  masterClock: 26_601_712.5,
  cycleClocks: 16,
  dotClocks: 5,
  ppu: RP2C07,
  apu: RP2A07,
  pixelAspect: 2_950_000 / 2_128_137,
};

export const timingOf = (region: Region): Timing => (region === 'europe' ? PAL : NTSC);
