/** Runs on the audio thread: plays the queue, and tells the emulator how far it has got. */
import { type FromSpeaker, PROCESSOR_NAME, type ToSpeaker } from './messages.js';
import { SoundQueue } from './queue.js';

/** Of 128 frames each: a report every 12 ms. */
const QUANTA_A_REPORT = 4;

class SpeakerProcessor extends AudioWorkletProcessor {
  private readonly queue = new SoundQueue();
  private emulator: MessagePort | undefined;
  private quanta = 0;

  constructor() {
    super();
    this.port.onmessage = ({ data: emulator }: MessageEvent<MessagePort>) => {
      this.emulator = emulator;
      emulator.onmessage = ({ data }: MessageEvent<ToSpeaker>) =>
        data === 'hush' ? this.queue.hush() : this.queue.add(data);
    };
  }

  process(_inputs: Float32Array[][], [[left, right]]: Float32Array[][]): boolean {
    const { queue } = this;
    queue.fill(left, right);
    if (++this.quanta % QUANTA_A_REPORT === 0) {
      this.emulator?.postMessage({
        spent: queue.spent,
        underruns: queue.underruns,
        at: Date.now(),
      } satisfies FromSpeaker);
    }
    return true;
  }
}

registerProcessor(PROCESSOR_NAME, SpeakerProcessor);
