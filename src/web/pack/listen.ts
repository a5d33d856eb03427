/** Plays part of a finished track, sample for sample, while the cursor follows it on the source's waveform. */
import { useEffect, useState } from 'preact/hooks';
import { CD_RATE, FULL_SCALE, type Span } from '../../formats/audio/sound.js';
import type { AudioPlan } from '../../jobs/pack/plan.js';
import type { Problem } from '../../jobs/survey.js';
import { useJob } from '../hooks.js';
import type { Call } from '../messages.js';
import type { Remote } from '../remote.js';
import type { Clip } from '../worker/pack.js';
import type { Surfer } from './surfer.js';

let context: AudioContext | undefined;

/** `onTime` is given seconds of the finished track. The result stops it, and `onEnd` is then not called. */
function listen({ start, samples }: Clip, onTime: (seconds: number) => void, onEnd: () => void): () => void {
  context ??= new AudioContext({ sampleRate: CD_RATE });
  const output = context;
  const buffer = new AudioBuffer({ numberOfChannels: 2, length: samples.length / 2, sampleRate: CD_RATE });
  for (const side of [0, 1]) {
    const channel = buffer.getChannelData(side);
    for (let frame = 0; frame < channel.length; frame++) channel[frame] = samples[frame * 2 + side] / FULL_SCALE;
  }
  const node = new AudioBufferSourceNode(output, { buffer });
  node.connect(output.destination);
  node.onended = onEnd;
  node.start();
  void output.resume();

  const began = output.currentTime;
  let request = requestAnimationFrame(function next() {
    onTime(start + Math.min(buffer.duration, output.currentTime - began));
    request = requestAnimationFrame(next);
  });
  return () => {
    cancelAnimationFrame(request);
    node.onended = null;
    node.stop();
  };
}

export type Hearing = 'seam' | 'cursor';

interface Subject {
  readonly remote: Remote;
  readonly music: Call;
  readonly track: AudioPlan;
  readonly loop: Span | undefined;
  readonly surfer: Surfer | undefined;
}

interface Listening {
  readonly hearing: Hearing | undefined;
  readonly problem: Problem | undefined;
  setHearing(hearing: Hearing | undefined): void;
}

/** An edit starts the clip again, so that a marker can be moved by ear. */
export function useListening({ remote, music, track, loop, surfer }: Subject): Listening {
  const { edits, rate } = track;
  const [hearing, setHearing] = useState<Hearing>();
  // The finished track begins with its padding and at its trim.
  const lead = ((edits.padStart ?? 0) - (edits.start ?? 0)) / rate;
  const {
    value: clip,
    busy,
    problem,
  } = useJob(
    async () =>
      hearing && remote.call('clip', music, track, hearing === 'seam' ? hearing : (surfer?.cursor ?? 0) + lead),
    [hearing, JSON.stringify(track)],
  );
  useEffect(() => {
    if (busy || !clip) return;
    const follow = (seconds: number): void => {
      const frame = (seconds - lead) * rate;
      const wrapped = loop && frame > loop.end ? loop.start + ((frame - loop.start) % (loop.end - loop.start)) : frame;
      if (surfer) surfer.cursor = Math.max(0, wrapped) / rate;
    };
    return listen(clip, follow, () => setHearing(undefined));
  }, [clip, busy]);
  return { hearing, setHearing, problem };
}
