/** `check`: the files, then a watched run, with no buttons pressed, with those of a script, or with what was played. */
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { plural } from '../formats/numbers.js';
import { type Bench, callFor } from './bench.js';
import { argumentOf, commandLine } from './command-line.js';
import { download } from './download.js';
import { useTask } from './hooks.js';
import { player, usePlayer } from './play/player.js';
import { replayFlags } from './play/recording.js';
import { wholeFile } from './sources.js';
import { FactList } from './ui/facts.js';
import { Findings } from './ui/findings.js';
import { Icon } from './ui/icon.js';
import { Button, Card, CommandLine, capital, FileButton, TaskStatus } from './ui/parts.js';
import type { Checked, Replay } from './worker/check.js';

interface Outcome extends Checked {
  readonly command: string;
}

function Verdict({ outcome: { result, report, command } }: { outcome: Outcome }): JSX.Element {
  const { ok, verdict, findings, frames, facts } = result;
  const tone = !ok ? 'error' : findings.some(({ severity }) => severity === 'warning') ? 'warning' : 'good';
  // Long lists are for the report.
  const brief = Object.entries(facts).filter(([, fact]) => [fact].flat().every((each) => typeof each !== 'object'));
  return (
    <Card title="Result" aside={<Button icon="download" label="Report" onClick={() => download(report)} />}>
      <div class={`verdict ${tone}`} role="status">
        <Icon name={tone} />
        <div>
          <p>{capital(verdict)}</p>
          {frames > 0 && <p class="faint">A run covers only the code that it reached. Play further to check more.</p>}
        </div>
      </div>
      <Findings findings={findings} />
      {brief.length > 0 && <FactList facts={Object.fromEntries(brief)} />}
      <CommandLine text={command} />
    </Card>
  );
}

type Presses = 'none' | 'played' | File;

export function CheckView({ bench, visible }: { bench: Bench; visible: boolean }): JSX.Element {
  const task = useTask<Outcome>([]);
  const played = usePlayer(({ started, status }) => (started && status?.frame) || 0);
  const [presses, setPresses] = useState<Presses>('none');
  const [frames, setFrames] = useState('');
  const [begun, setBegun] = useState(false);
  const runs = bench.survey.holds === 'game';

  const replayOf = async (): Promise<Replay> => {
    const length = frames === '' ? undefined : Number(frames);
    if (presses === 'none') return { frames: length };
    if (presses !== 'played') return { frames: length, script: await wholeFile(presses, 'an input script') };
    const recording = await player.recording();
    return { ...recording, frames: length ?? recording.frames };
  };
  const start = (event?: Event): void => {
    event?.preventDefault();
    setBegun(true);
    task.start(async (remote) => {
      const [call, replay] = [callFor(bench, 'check'), await replayOf()];
      const command = commandLine('check', argumentOf(bench), call, replayFlags(replay));
      return { ...(await remote.call('check', call, replay)), command };
    });
  };
  useEffect(() => {
    if (visible && !begun) start();
  }, [visible]);

  const choice = (value: Presses, label: string, disabled = false): JSX.Element => (
    <label class="choice">
      <input
        type="radio"
        name="presses"
        checked={presses === value}
        disabled={disabled}
        onChange={() => setPresses(value)}
      />
      {label}
    </label>
  );
  return (
    <div class="columns">
      <div class="stack">
        {task.value ? (
          <Verdict outcome={task.value} />
        ) : (
          <Card title="Result">
            <TaskStatus task={task} label="Checking" />
            {!task.busy && !task.problem && <p class="empty">The check was stopped.</p>}
          </Card>
        )}
      </div>
      <Card title="The run">
        <form class="stack tight" onSubmit={start}>
          <p class="faint">
            {runs
              ? 'The game runs with its own cartridge beside the device on the same bus. A read that the two answer differently is a fault.'
              : 'There is no ROM with this cue sheet, so only its files can be checked.'}
          </p>
          {runs && (
            <>
              <fieldset class="stack tight">
                <legend class="eyebrow">Buttons</legend>
                {choice('none', 'Press none')}
                {choice('played', `Replay what you played (${plural(played, 'frame')})`, played === 0)}
                {typeof presses === 'object' && choice(presses, presses.name)}
                <div>
                  <FileButton
                    icon="upload"
                    label="Choose an input script"
                    takes="file"
                    onFiles={([file]) => setPresses(file)}
                  />
                </div>
              </fieldset>
              <label class="field">
                <span class="eyebrow">Frames</span>
                <input
                  type="number"
                  min={0}
                  value={frames}
                  placeholder={presses === 'played' ? 'as played' : 'a minute, or past the script'}
                  onInput={(event) => setFrames(event.currentTarget.value)}
                />
              </label>
            </>
          )}
          <button type="submit" class="button primary">
            <Icon name="check" /> Run the check
          </button>
        </form>
      </Card>
    </div>
  );
}
