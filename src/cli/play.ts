/** Runs a session to its end while its picture, sound and trace go to files. */
import type { TraceEvent } from '../devices/device.js';
import { InputError } from '../formats/errors.js';
import { wavHeader } from '../formats/wav.js';
import { type FrameCount, runFrames } from '../jobs/run.js';
import type { Session } from '../jobs/session.js';
import { breathe, OutputFile, type Outputs, writeStaged } from './outputs.js';
import { withProgress } from './progress.js';
import { jsonLine } from './terminal.js';

const FRAMES_A_BREATH = 120;
const TRACE_BUFFER = 1 << 16;
/** A WAV counts its bytes in 32 bits. */
const MAX_WAV_SECONDS = Math.floor((2 ** 32 - 44) / (44100 * 4));

export class TraceFile {
  private readonly file: OutputFile;
  private lines = '';

  constructor(outputs: Outputs, path: string) {
    this.file = new OutputFile(outputs.stage(path));
  }

  readonly add = (event: TraceEvent): void => {
    this.lines += jsonLine(event);
    if (this.lines.length >= TRACE_BUFFER) this.flush();
  };

  close(): void {
    this.flush();
    this.file.close();
  }

  private flush(): void {
    this.file.write(Buffer.from(this.lines));
    this.lines = '';
  }
}

export interface Recordings {
  readonly screenshot?: string;
  readonly wav?: string;
}

export async function play(
  session: Session,
  count: FrameCount,
  outputs: Outputs,
  { screenshot, wav }: Recordings,
): Promise<void> {
  if (wav !== undefined && count.frames / session.frameRate >= MAX_WAV_SECONDS) {
    throw new InputError(wav, `a WAV file cannot hold more than ${MAX_WAV_SECONDS} seconds`, 'Run fewer frames');
  }
  const picture = screenshot === undefined ? undefined : outputs.stage(screenshot);
  const sound = wav === undefined ? undefined : new OutputFile(outputs.stage(wav));
  sound?.write(wavHeader(0));

  let sampleFrames = 0;
  await withProgress('run', 'frames', async (progress) => {
    for (const [frame, frames] of runFrames(session, count)) {
      const { buffer, byteOffset, byteLength, length } = session.sound;
      sound?.write(new Uint8Array(buffer, byteOffset, byteLength));
      sampleFrames += length / 2;
      if (frame % FRAMES_A_BREATH !== 0) continue;
      progress.update(frame, frames);
      await breathe();
    }
  });

  sound?.write(wavHeader(sampleFrames), 0);
  sound?.close();
  if (picture) writeStaged(picture, (await import('../formats/png.js')).encodePng(session.picture));
}
