/** How the user's card is built, and which console it goes into. */
import { VDP_MODELS, type VdpModel } from '../../chips/sms-vdp/memory.js';
import { InputError } from '../../formats/errors.js';
import { choiceSetting, flagSetting, parseInteger, type Settings, textSetting } from '../../formats/options.js';
import type { DeviceOption } from '../device.js';
import { BANK_COUNT, type CardBuild } from './card.js';

const BUILDS = ['mapper', 'plain'] as const;
const VDPS = Object.keys(VDP_MODELS) as VdpModel[];

/** As in Sega's own mapper. */
export const USUAL_POWER_ON = [1, 2] as const;

export const OPTIONS: readonly DeviceOption[] = [
  {
    name: 'card-build',
    kind: 'text',
    value: 'BUILD',
    choices: BUILDS,
    description: 'the flash card with its mapper (default), or the plain 32 KiB build',
    jobs: ['prepare', 'run', 'check'],
  },
  {
    name: 'power-on',
    kind: 'text',
    value: 'BANK,BANK',
    description: `what the flash card's slot 1 and slot 2 registers hold at power-on (default: ${USUAL_POWER_ON})`,
    jobs: ['run', 'check'],
  },
  {
    name: 'flash-writable',
    kind: 'flag',
    description: "wire the flash chip's /WE to the console, so that a program can rewrite it (default: tied high)",
    jobs: ['run', 'check'],
  },
  {
    name: 'vdp',
    kind: 'text',
    value: 'CHIP',
    choices: VDPS,
    description: 'the video chip of the console that takes the flash card (default: 315-5246)',
    jobs: ['run', 'check'],
  },
];

function powerOnSetting(settings: Settings): CardBuild['powerOn'] {
  const text = textSetting(settings, 'power-on');
  if (text === undefined) return USUAL_POWER_ON;
  const [slot1, slot2, ...rest] = text.split(',').map(parseInteger);
  if (slot1 === undefined || slot2 === undefined || rest.length > 0 || Math.max(slot1, slot2) >= BANK_COUNT) {
    throw new InputError('--power-on', `it takes two banks from 0 to ${BANK_COUNT - 1}, such as 1,2, not "${text}"`);
  }
  return [slot1, slot2];
}

export function buildOf(settings: Settings): CardBuild {
  return {
    kind: choiceSetting(settings, 'card-build', BUILDS) ?? 'mapper',
    powerOn: powerOnSetting(settings),
    writable: flagSetting(settings, 'flash-writable'),
  };
}

export function vdpOf(settings: Settings): VdpModel | undefined {
  return choiceSetting(settings, 'vdp', VDPS);
}
