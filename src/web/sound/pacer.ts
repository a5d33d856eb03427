/**
 * When to run the next frame. The sound card's clock is the master: a frame is due when the sound made so far is about
 * to run out. A card takes its samples in bursts, and frames run in those bursts would judder, so the pacer keeps a
 * smooth clock of its own and lets the card's reports steer it. With no reports, that clock runs free.
 * All times are in milliseconds.
 */

/** How far ahead of the speaker the emulator runs. Each underrun adds a step, for a machine that needs more. */
const LEAD = { first: 70, step: 30, most: 250 };
/** The part of each report's disagreement that is taken up; past `SNAP`, all of it is. */
const STEER = 0.04;
const SNAP = 50;

export class Pacer {
  lead = LEAD.first;

  /** When the sound made so far will have been played. */
  private runsOutAt = -Infinity;

  /** A frame has made `duration` of sound. Time lost in a stall is not made up, beyond filling the lead again. */
  made(duration: number, now: number): void {
    this.runsOutAt = Math.max(this.runsOutAt, now) + duration;
  }

  /** By the speaker's own count, the sound will run out at `time`. */
  heard(time: number): void {
    const error = time - this.runsOutAt;
    this.runsOutAt = Math.abs(error) > SNAP ? time : this.runsOutAt + error * STEER;
  }

  ranDry(): void {
    this.lead = Math.min(this.lead + LEAD.step, LEAD.most);
  }

  /** What had been made is thrown away. */
  restart(): void {
    this.runsOutAt = -Infinity;
  }

  get dueAt(): number {
    return this.runsOutAt - this.lead;
  }
}
