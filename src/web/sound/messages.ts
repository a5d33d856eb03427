/** What passes directly between the emulator's worker and the speaker's worklet, so that a busy page is not heard. */

export const PROCESSOR_NAME = 'speaker';
export const SAMPLE_RATE = 44100;

export interface Batch {
  /** Left then right. */
  readonly samples: Int16Array;
  /** After a silence, playing begins when this many frames are waiting. */
  readonly startAt: number;
}

/** `hush`: no more is coming for now, so running dry is no fault. */
export type ToSpeaker = Batch | 'hush';

export interface FromSpeaker {
  /** Frames played or thrown away, and the times that it ran dry, since the worklet was made. */
  readonly spent: number;
  readonly underruns: number;
  /** By `Date.now`, the only clock that a worklet shares with a worker. */
  readonly at: number;
}
