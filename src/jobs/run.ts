/** `run`: a game on a device for so many frames. */
import type { ByteSource, Input } from '../formats/files.js';
import { MAX_FRAMES } from '../formats/input-script.js';
import { integerSetting } from '../formats/options.js';
import { Session, type SessionOptions } from './session.js';

/** Ten seconds: past the logos of most games. */
export const RUN_FRAMES = 600;
/** Frames after a script's last step, in which its effect can show. */
const AFTER_SCRIPT = 60;

export interface RunOptions extends SessionOptions {
  /** By default 600, or to a second past the end of a longer script. */
  readonly frames?: number;
  /** Starts from this snapshot, and not from power-on. */
  readonly snapshot?: ByteSource;
  /** Called after each frame, while its picture and sound are valid. */
  readonly onFrame?: (session: Session) => void;
}

export function framesToRun(session: Session, asked: number | string | undefined, usual: number): number {
  const frames = integerSetting({ frames: asked }, 'frames', 0, MAX_FRAMES);
  return frames ?? Math.max(usual, session.scriptEnd + AFTER_SCRIPT - session.frame);
}

/** The session as it stands after the last frame. */
export function run(input: Input, options: RunOptions = {}): Session {
  const session = Session.open(input, options);
  if (options.snapshot) session.restore(options.snapshot);
  for (let left = framesToRun(session, options.frames, RUN_FRAMES); left > 0; left--) {
    session.runFrame();
    options.onFrame?.(session);
  }
  return session;
}
