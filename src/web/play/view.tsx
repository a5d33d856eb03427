/** Play: the game on the device, beside what the device is doing and what is going wrong. */
import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { distinctFindings } from '../../formats/finding.js';
import { type Bench, type Choices, callFor, deviceOf, stemOf } from '../bench.js';
import { chosenSource } from '../sources.js';
import { Findings, Tally } from '../ui/findings.js';
import { Icon } from '../ui/icon.js';
import { Card } from '../ui/parts.js';
import { CopierCard } from './copier.js';
import { KeptCard } from './kept.js';
import { DeviceMap } from './map.js';
import { Pad } from './pad.js';
import { player, usePlayer } from './player.js';
import { RecordingCard } from './recording.js';
import { Stage } from './stage.js';
import { Timeline } from './timeline.js';

function FindingsCard({ bench: { survey } }: { bench: Bench }): JSX.Element {
  const live = usePlayer((state) => state.findings);
  const inFiles = survey.fits.find(({ device }) => device === survey.device)?.findings ?? [];
  const findings = distinctFindings([...inFiles, ...live]);
  return (
    <Card title="Findings" aside={<Tally findings={findings} />}>
      <div class="live-findings" aria-live="polite">
        <Findings findings={findings} />
        {findings.length === 0 && (
          <p class="all-clear good">
            <Icon name="good" />
            <span class="faint">
              No fault so far. Any that the game meets as you play will appear here, with its fix.
            </span>
          </p>
        )}
      </div>
    </Card>
  );
}

/** A browser allows sound only after a click or a key. */
function wakeSpeakerOnInput(): () => void {
  const listening = new AbortController();
  const wake = (): void => player.speaker.wake();
  for (const type of ['pointerup', 'keydown']) addEventListener(type, wake, { signal: listening.signal });
  wake();
  return () => listening.abort();
}

/** A control that was clicked gives the keys back to the game. One that was reached by keyboard keeps them. */
function releaseClickedControls(): () => void {
  const release = (): void => {
    const clicked = ':is(button, summary, [type=radio], [type=range]):focus:not(:focus-visible, dialog *)';
    document.querySelector<HTMLElement>(clicked)?.blur();
  };
  addEventListener('click', release);
  release();
  return () => removeEventListener('click', release);
}

interface Props {
  readonly bench: Bench;
  readonly visible: boolean;
  onChoose(choices: Choices): void;
}

export function PlayView({ bench, visible, onChoose }: Props): JSX.Element {
  const { survey, choices } = bench;
  const device = deviceOf(bench);
  useEffect(() => {
    const owner = { game: survey.info?.sha1 ?? '', device: survey.device ?? '' };
    player.insert({ call: callFor(bench, 'run'), owner, stem: stemOf(bench) });
    return () => player.insert(undefined);
  }, [bench]);
  useEffect(() => player.setVisible(visible), [visible]);
  useEffect(wakeSpeakerOnInput, []);
  useEffect(() => (visible ? releaseClickedControls() : undefined), [visible]);

  const addFloppy = (image: File): void =>
    onChoose({ ...choices, settings: { ...choices.settings, boot: 'firmware', floppy: chosenSource([image]) } });

  return (
    <div class="play">
      <div class="stack">
        <Stage visible={visible}>
          <Pad console={survey.game?.console ?? device?.consoles[0] ?? 'mega-drive'} active={visible} />
        </Stage>
        <CopierCard bench={bench} onChoose={onChoose} />
        {device?.playsMusic && <Timeline />}
        <KeptCard onFloppy={addFloppy} />
        <RecordingCard bench={bench} />
      </div>
      <div class="stack">
        <FindingsCard bench={bench} />

        <DeviceMap />
      </div>
    </div>
  );
}
