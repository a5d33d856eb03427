/** The list of tracks, each with a small waveform and its loudness. */
import type { ComponentChildren, JSX } from 'preact';
import type { AudioPlan, LoopPlan, PackPlan, TrackPlan } from '../../jobs/pack/plan.js';
import { useJob, useRemote } from '../hooks.js';
import type { Call } from '../messages.js';
import type { Remote } from '../remote.js';
import { Card } from '../ui/parts.js';
import { clock } from './clock.js';

const COLUMNS = 64;

const PLAYING: Readonly<Record<LoopPlan['mode'], string>> = {
  loop: 'loops',
  once: 'once',
  game: 'as the game says',
  unmarked: 'no loop points',
};

const titleOf = (track: TrackPlan): string => track.title ?? (track.kind === 'audio' ? track.source.path : track.name);

function AudioRow({ music, track, remote }: { music: Call; track: AudioPlan; remote: Remote }): JSX.Element {
  const { value, problem } = useJob(() => remote.call('glance', music, track, COLUMNS), []);
  const { loop, edits, rate } = track;
  const bars = Array.from({ length: (value?.outline.length ?? 0) / 2 }, (_, column) => {
    const [low = 0, high = 0] = value?.outline.subarray(column * 2) ?? [];
    const frame = ((column + 0.5) / COLUMNS) * (value?.frames ?? 0);
    const looped = loop.mode === 'loop' && frame >= loop.start && frame < (edits.end ?? Infinity);
    return { looped, path: `M${column + 0.5} ${-high - 0.03}V${-low + 0.03}` };
  });
  const pathOf = (looped: boolean): string => bars.map((bar) => (bar.looped === looped ? bar.path : '')).join('');
  const facts = [
    value && clock(value.frames / rate, 1),
    PLAYING[loop.mode],
    value?.loudness && `${value.loudness.toFixed(1)} LUFS`,
  ];
  return (
    <>
      <svg viewBox={`0 -1 ${COLUMNS} 2`} preserveAspectRatio="none" aria-hidden="true">
        <path d={pathOf(false)} />
        <path d={pathOf(true)} class="looped" />
      </svg>
      <span class={problem ? 'small error toned' : 'small faint'}>
        {problem?.problem ?? facts.filter(Boolean).join(' · ')}
      </span>
    </>
  );
}

interface Props {
  readonly music: Call;
  readonly plan: PackPlan;
  readonly edited: ReadonlyMap<number, unknown>;
  readonly selected: number | undefined;
  readonly aside: ComponentChildren;
  onSelect(number: number): void;
}

export function TrackList({ music, plan, edited, selected, aside, onSelect }: Props): JSX.Element {
  const remote = useRemote();
  return (
    <Card title="Tracks" aside={aside}>
      <ol class="tracks">
        {plan.tracks.map((track) => (
          <li key={track.number}>
            <button
              type="button"
              aria-pressed={track.number === selected}
              disabled={track.kind !== 'audio'}
              onClick={() => onSelect(track.number)}
            >
              <span class="mono faint">{String(track.number).padStart(2, '0')}</span>
              <b>
                {titleOf(track)} {edited.has(track.number) && <span class="count">edited</span>}
              </b>
              {track.kind === 'audio' ? (
                <AudioRow music={music} track={track} remote={remote} />
              ) : (
                <span class="small faint">
                  {track.kind === 'data' ? 'data, copied as it is' : 'silence, to fill a gap'}
                </span>
              )}
            </button>
          </li>
        ))}
      </ol>
    </Card>
  );
}
