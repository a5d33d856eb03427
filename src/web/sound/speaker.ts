/** The page's part in the sound: it makes the worklet, introduces it to the emulator, and holds the volume. */
import { PROCESSOR_NAME, SAMPLE_RATE } from './messages.js';
import workletUrl from './worklet.ts?worker&url';

/** `waiting`: for a click or a key, without which a browser plays nothing. */
export type SpeakerState = 'waiting' | 'on' | 'unavailable';

export class Speaker {
  private context: AudioContext | undefined;
  private gain: GainNode | undefined;
  private level = 1;

  constructor(
    private readonly onPort: (port: MessagePort) => void,
    private readonly onState: (state: SpeakerState) => void,
  ) {}

  /** May be called at any time, and should be on each click or key. */
  wake(): void {
    if (this.context) {
      if (this.context.state === 'suspended') void this.context.resume();
    } else if (navigator.userActivation?.hasBeenActive !== false) {
      this.open().catch(() => this.onState('unavailable'));
    }
  }

  /** From 0 to 1, as a slider has it. */
  setVolume(volume: number): void {
    this.level = volume ** 2;
    this.gain?.gain.setTargetAtTime(this.level, this.gain.context.currentTime, 0.01);
  }

  private async open(): Promise<void> {
    const context = new AudioContext({ sampleRate: SAMPLE_RATE });
    this.context = context;
    // A page that came by plain HTTP from another machine has no worklets, and fails here.
    await context.audioWorklet.addModule(workletUrl);
    const node = new AudioWorkletNode(context, PROCESSOR_NAME, { numberOfInputs: 0, outputChannelCount: [2] });
    this.gain = new GainNode(context, { gain: this.level });
    node.connect(this.gain).connect(context.destination);
    const { port1, port2 } = new MessageChannel();
    node.port.postMessage(port1, [port1]);
    this.onPort(port2);
    const report = (): void => this.onState(context.state === 'running' ? 'on' : 'waiting');
    context.onstatechange = report;
    report();
  }
}
