/**
 * When to run the next frame. The sound card's clock is the master: a frame is due when the sound made so far is about
 * to run out. A card takes its samples in bursts, and frames run in those bursts would judder, so the pacer keeps a
 * smooth clock of its own and lets the card's reports steer it. With no reports, that clock runs free.
 * All times are in milliseconds.
 */

/** How far ahead of the speaker the emulator runs. Each underrun adds a step, for a machine that needs more. */
const LEAD = { first: 70, step: 30, most: 250 };
/** A game's first frames are slow, while the browser compiles its console. This much more lead is given back by frame. */
const WARM_UP = { lead: 150, aFrame: 0.5 };
/** The part of each report's disagreement that is taken up; past `SNAP`, all of it is. */
const STEER = 0.04;
const SNAP = 50;

export class Pacer {
  private settledLead = LEAD.first;
  private extraLead = 0;

  /** When the sound made so far will have been played. */
  private runsOutAt = -Infinity;

  /** A frame has made `duration` of sound. Time lost in a stall is not made up, beyond filling the lead again. */
  made(duration: number, now: number): void {
    this.runsOutAt = Math.max(this.runsOutAt, now) + duration;
    this.extraLead = Math.max(0, this.extraLead - WARM_UP.aFrame);
  }

  /** A console has been switched on. */
  warmUp(): void {
    this.extraLead = WARM_UP.lead;
  }

  /** By the speaker's own count, the sound will run out at `time`. */
  heard(time: number): void {
    const error = time - this.runsOutAt;
    this.runsOutAt = Math.abs(error) > SNAP ? time : this.runsOutAt + error * STEER;
  }

  ranDry(): void {
    this.settledLead = Math.min(this.settledLead + LEAD.step, LEAD.most);
  }

  /** What had been made is thrown away. */
  restart(): void {
    this.runsOutAt = -Infinity;
  }

  get lead(): number {
    return this.settledLead + this.extraLead;
  }

  get dueAt(): number {
    return this.runsOutAt - this.lead;
  }
}
