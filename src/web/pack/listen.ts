/** Plays a clip of a finished track, sample for sample, and says how far it has got. */
import { CD_RATE, FULL_SCALE } from '../../formats/audio/sound.js';
import type { Clip } from '../worker/pack.js';

let context: AudioContext | undefined;

/** `onTime` is given seconds of the finished track. The result stops it, and `onEnd` is then not called. */
export function listen({ start, samples }: Clip, onTime: (seconds: number) => void, onEnd: () => void): () => void {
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
