/** The emulator's end of the line to the speaker. */
import { type FromSpeaker, SAMPLE_RATE, type ToSpeaker } from './messages.js';
import { Pacer } from './pacer.js';

const FRAMES_A_MILLISECOND = SAMPLE_RATE / 1000;
/** A speaker that has not reported for this long has been suspended, and would only hoard what it was sent. */
const SILENT_MS = 1000;

export class SoundFeed {
  underruns = 0;

  private readonly pacer = new Pacer();
  private speaker: MessagePort | undefined;
  private sent = 0;
  private heardAt = -Infinity;
  private underrunsHeard = 0;
  /** Whether the speaker has been sent anything since it was last hushed. */
  private flowing = false;

  connect(speaker: MessagePort): void {
    this.speaker = speaker;
    speaker.onmessage = ({ data: { spent, underruns, at } }: MessageEvent<FromSpeaker>) => {
      this.heardAt = performance.now();
      if (underruns > this.underrunsHeard) this.pacer.ranDry();
      this.underruns += underruns - this.underrunsHeard;
      this.underrunsHeard = underruns;
      // A report may have waited behind a slow frame.
      const madeAt = this.heardAt - Math.max(0, Date.now() - at);
      if (this.flowing) this.pacer.heard(madeAt + (this.sent - spent) / FRAMES_A_MILLISECOND);
    };
  }

  /** A console has been switched on. */
  begin(): void {
    this.underruns = 0;
    this.pacer.warmUp();
  }

  /** Milliseconds until the next frame is due; 0 or less if it is. */
  get wait(): number {
    return this.pacer.dueAt - performance.now();
  }

  play(samples: Int16Array): void {
    const now = performance.now();
    if (now - this.heardAt > SILENT_MS) this.hush();
    else {
      // A speaker that joins late starts with nothing in hand.
      if (!this.flowing) this.pacer.restart();
      this.flowing = true;
      this.sent += samples.length / 2;
      this.send({ samples: samples.slice(), startAt: this.pacer.lead * FRAMES_A_MILLISECOND * 0.75 });
    }
    this.pacer.made(samples.length / 2 / FRAMES_A_MILLISECOND, now);
  }

  /** Lets `duration` milliseconds pass in silence, in place of a frame's sound. */
  skip(duration: number): void {
    this.hush();
    this.pacer.made(duration, performance.now());
  }

  hush(): void {
    if (this.flowing) this.send('hush');
    this.flowing = false;
  }

  private send(message: ToSpeaker): void {
    this.speaker?.postMessage(message);
  }
}
