/** One track: its waveform and loop, and what the build makes of it as it stands. */
import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { Span } from '../../formats/audio/sound.js';
import { InputError } from '../../formats/errors.js';
import type { AudioPlan } from '../../jobs/pack/plan.js';
import { withLoop, withoutLoop } from '../../jobs/pack/revise.js';
import type { TrackReport } from '../../jobs/pack/track-report.js';
import { useJob, useRemote, useTask } from '../hooks.js';
import type { Call } from '../messages.js';
import { Findings } from '../ui/findings.js';
import { Button, Card, ProblemNote, sentence, TaskStatus, Working } from '../ui/parts.js';
import { clock } from './clock.js';
import { type Hearing, useListening } from './listen.js';
import { SeamFigure } from './seam.js';
import type { Surfer } from './surfer.js';

const MOST_COLUMNS = 1 << 17;
/** As a power of two. */
const MOST_ZOOM = 7;

const MODES = [
  ['loop', 'Loops'],
  ['once', 'Plays once'],
  ['game', 'As the game says'],
] as const;

/** Where nothing marks a loop, the build decides. */
function modeOf({ loop }: AudioPlan, report: TrackReport | undefined): (typeof MODES)[number][0] | undefined {
  if (loop.mode !== 'unmarked') return loop.mode;
  if (report?.loop === undefined) return report && 'game';
  return report.loop ? 'loop' : 'once';
}

interface PositionProps {
  readonly label: string;
  readonly frame: number;
  readonly rate: number;
  onChange(frame: number): void;
}

/** The keyboard's way to move a marker, and the exact one. */
function Position({ label, frame, rate, onChange }: PositionProps): JSX.Element {
  const [typed, setTyped] = useState<string>();
  const take = ({ currentTarget: input }: { currentTarget: HTMLInputElement }): void => {
    setTyped(undefined);
    if (Number.isInteger(input.valueAsNumber)) onChange(input.valueAsNumber);
  };
  return (
    <label class="field">
      <span class="eyebrow">{label}</span>
      <input
        type="number"
        min={0}
        value={typed ?? frame}
        onInput={(event) => setTyped(event.currentTarget.value)}
        onChange={take}
      />
      <span class="faint small">samples · {clock(frame / rate, 3)}</span>
    </label>
  );
}

interface Props {
  readonly music: Call;
  readonly track: AudioPlan;
  onChange(track: AudioPlan): void;
  readonly onRevert?: () => void;
}

export function TrackEditor({ music, track, onChange, onRevert }: Props): JSX.Element {
  const { rate, edits } = track;
  const remote = useRemote();
  const container = useRef<HTMLDivElement>(null);
  const [surfer, setSurfer] = useState<Surfer>();

  const wave = useJob(
    () => Promise.all([remote.call('waveform', music, track, MOST_COLUMNS), import('./surfer.js')]),
    [],
  );

  const tried = useJob(() => remote.call('tryTrack', music, track), [JSON.stringify(track)]);
  const search = useTask<void>([]);

  const frames = wave.value?.[0].frames ?? 0;
  const report = tried.value?.report;
  const mode = modeOf(track, report);
  const whole: Span = { start: edits.start ?? 0, end: edits.end ?? frames };
  const marked = track.loop.mode === 'loop' ? { ...whole, start: track.loop.start } : (report?.sourceLoop ?? whole);
  const loop = mode === 'loop' && frames > 0 ? marked : undefined;

  useEffect(() => {
    if (!wave.value || !container.current) return;
    const [{ outline }, { Surfer }] = wave.value;
    const made = new Surfer(container.current, outline, frames / rate);
    setSurfer(made);
    return () => made.destroy();
  }, [wave.value]);

  useEffect(() => {
    if (!surfer) return;
    void surfer.showLoop(loop && { start: loop.start / rate, end: loop.end / rate });
    surfer.onDrag = (dragged, side) => {
      if (loop && side)
        onChange(withLoop(track, { ...loop, [side]: Math.min(frames, Math.round(dragged[side] * rate)) }));
    };
  }, [surfer, track, loop?.start, loop?.end]);

  const { hearing, setHearing, problem: unheard } = useListening({ remote, music, track, loop, surfer });

  const find = (): void =>
    search.start(async (worker) => {
      const { found, confidence } = await worker.call('findLoop', music, track);
      if (!found) {
        const fix = 'It takes a recording that goes at least ten seconds into its second pass';
        throw new InputError(track.source.path, `no loop was found (confidence ${confidence.toFixed(2)})`, fix);
      }
      onChange(found);
    });
  const hearButton = (what: Hearing, label: string): JSX.Element => (
    <Button
      primary={what === 'seam'}
      icon={hearing === what ? 'stop' : what === 'seam' ? 'loop' : 'play'}
      label={label}
      pressed={hearing === what}
      disabled={!surfer || !report || (what === 'seam' && !loop)}
      onClick={() => setHearing(hearing === what ? undefined : what)}
    />
  );

  const modes = (
    <fieldset class="segments" aria-label="How it plays" disabled={frames === 0}>
      {MODES.map(([value, label]) => (
        <label key={value}>
          <input
            type="radio"
            name="mode"
            checked={mode === value}
            onChange={() => onChange(value === 'loop' ? withLoop(track, whole) : withoutLoop(track, value))}
          />
          {label}
        </label>
      ))}
    </fieldset>
  );
  return (
    <Card title={`Track ${track.number}: ${track.title ?? track.source.path}`} aside={modes}>
      <div class="wave">
        <div ref={container} />
        {wave.busy && <Working label={`Decoding ${track.source.path}`} />}
      </div>
      <div class="row">
        {hearButton('seam', 'Listen across the seam')}
        {hearButton('cursor', 'Listen from the cursor')}
        <Button icon="search" label="Find the loop" disabled={!surfer || search.busy} onClick={find} />
        {onRevert && <Button icon="reset" label="Revert" onClick={onRevert} />}
        <label class="row zoom faint small">
          Zoom
          <input
            type="range"
            min={0}
            max={MOST_ZOOM}
            step={0.25}
            defaultValue="0"
            onInput={(event) => surfer?.zoom(2 ** event.currentTarget.valueAsNumber)}
          />
        </label>
      </div>
      <TaskStatus task={search} label="Searching for a repeat" />
      {loop && (
        <div class="loop-points">
          <Position
            label="Loop start"
            frame={loop.start}
            rate={rate}
            onChange={(start) => onChange(withLoop(track, { ...loop, start }))}
          />
          <Position
            label="Loop end"
            frame={loop.end}
            rate={rate}
            onChange={(end) => onChange(withLoop(track, { ...loop, end }))}
          />
          {tried.value?.seam && <SeamFigure seam={tried.value.seam} />}
        </div>
      )}
      <ProblemNote problem={wave.problem ?? tried.problem ?? unheard} />
      {report && (
        <p class="outcome" role="status" aria-busy={tried.busy}>
          <code>{report.file}</code> {sentence(report.summary)}
        </p>
      )}
      <Findings findings={report?.findings ?? []} />
    </Card>
  );
}
