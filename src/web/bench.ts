/** What lies on the bench: a source, what the survey made of it, and what the user has chosen for it. */
import { baseName } from '../formats/files.js';
import type { DeviceJob } from '../jobs/load.js';
import type { Survey } from '../jobs/survey.js';
import type { Call, Given, Source } from './messages.js';
import type { Catalogue, DeviceCard } from './worker/open.js';

export type Choices = Omit<Call, 'source'>;

export interface Bench {
  readonly catalogue: Catalogue;
  readonly source: Source;
  readonly choices: Choices;
  readonly survey: Survey;
}

export function deviceOf({ catalogue, survey }: Bench): DeviceCard | undefined {
  return catalogue.devices.find(({ id }) => id === survey.device);
}

/** What files made from it are named after. */
export function stemOf({ source, survey }: Bench): string {
  return baseName(survey.game?.fileName ?? source.name);
}

function settingsNamed(settings: Given, options: readonly { readonly name: string }[]): Given {
  return Object.fromEntries(Object.entries(settings).filter(([name]) => options.some((each) => each.name === name)));
}

/** The choices that hold whatever the device. */
export function readingChoices({ readOptions }: Catalogue, { region, patch, settings }: Choices): Choices {
  return { region, patch, settings: settingsNamed(settings, readOptions) };
}

/** With only the options that `job` takes, since a job refuses any other. */
export function callFor(bench: Bench, job: DeviceJob): Call {
  const { catalogue, source, choices, survey } = bench;
  const own = deviceOf(bench)?.options.filter(({ jobs }) => jobs.includes(job)) ?? [];
  const settings = settingsNamed(choices.settings, [...catalogue.readOptions, ...own]);
  return {
    source,
    device: survey.device,
    region: job === 'prepare' ? undefined : choices.region,
    patch: choices.patch,
    // With no game to start, a copier has only its menu.
    settings: survey.holds === 'floppy' ? { ...settings, boot: 'firmware' } : settings,
  };
}

/** The call that only finds the game. */
export function gameCall({ catalogue, source, choices }: Bench): Call {
  return { source, ...readingChoices(catalogue, choices), region: undefined };
}
