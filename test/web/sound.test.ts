import { describe, expect, test } from 'vitest';
import { Pacer } from '../../src/web/sound/pacer.js';
import { SoundQueue } from '../../src/web/sound/queue.js';

const FRAMES_A_MILLISECOND = 44.1;
const FRAME = 735;

/**
 * A minute of an emulator and a sound card, a millisecond at a time. The card's clock is `drift` fast, and it takes
 * `burst` samples at once. The emulator stands still during `stall`. Its sound counts upwards, so a gap or a repeat shows.
 */
function simulate({ drift = 0, burst = 512, stall = [0, 0], cold = false }) {
  const [pacer, queue] = [new Pacer(), new SoundQueue()];
  if (cold) pacer.warmUp();
  const [frameTimes, delays] = [[], []];
  const [left, right] = [new Float32Array(burst), new Float32Array(burst)];
  let [sent, taken, last, breaks, largestStep] = [0, 0, 0, 0, 0];
  for (let now = 0; now < 60_000; now++) {
    while (pacer.dueAt <= now && !(now >= stall[0] && now < stall[1])) {
      const samples = Int16Array.from(
        { length: FRAME * 2 },
        (_, i) => 8000 + Math.abs(((sent + (i >> 1)) % 2000) - 1000),
      );
      queue.add({ samples, startAt: pacer.lead * FRAMES_A_MILLISECOND * 0.75 });
      pacer.made(FRAME / FRAMES_A_MILLISECOND, now);
      sent += FRAME;
      frameTimes.push(now);
    }
    if (taken > now * FRAMES_A_MILLISECOND * (1 + drift)) continue;
    const { underruns } = queue;
    queue.fill(left, right);
    taken += burst;
    if (queue.underruns > underruns) pacer.ranDry();
    delays.push((sent - queue.spent) / FRAMES_A_MILLISECOND);
    pacer.heard(now + delays.at(-1));
    for (const value of left) {
      const step = Math.abs(value * 32768 - last);
      if (now > 100 && step !== 1) breaks++;
      largestStep = Math.max(largestStep, step);
      last = value * 32768;
    }
  }
  const gaps = frameTimes.slice(121).map((time, index) => time - frameTimes[index + 120]);
  return {
    underruns: queue.underruns,
    frames: frameTimes.length,
    breaks,
    largestStep,
    gaps,
    delay: Math.max(...delays),
    lead: pacer.lead,
  };
}

describe('pacing from the sound card', () => {
  test.each([
    { drift: 0, burst: 128 },
    { drift: 0.005, burst: 512 },
    { drift: -0.005, burst: 1024 },
  ])('every sample is played once, and frames come evenly: %o', (card) => {
    const { underruns, breaks, frames, gaps, delay } = simulate(card);
    expect([underruns, breaks]).toEqual([0, 0]);
    // Half a percent is 18 frames in the minute, which a clock of our own would not have followed.
    expect(Math.abs(frames - 4 - 3600 * (1 + card.drift))).toBeLessThan(3);
    expect(Math.min(...gaps)).toBeGreaterThanOrEqual(15);
    expect(Math.max(...gaps)).toBeLessThanOrEqual(18);
    expect(delay).toBeLessThan(100);
  });

  test('a short stall is not heard', () => {
    expect(simulate({ stall: [5000, 5040] })).toMatchObject({ underruns: 0, breaks: 0 });
  });

  test('nor is a longer one just after power-on, and the lead then settles', () => {
    const stall = [300, 440];
    expect(simulate({ stall }).underruns).toBe(1);
    expect(simulate({ stall, cold: true })).toMatchObject({ underruns: 0, breaks: 0, lead: new Pacer().lead });
  });

  test('a long one is a single gap with no click, and lengthens the lead', () => {
    const { underruns, largestStep, lead, frames } = simulate({ stall: [5000, 6000] });
    expect(underruns).toBe(1);
    expect(largestStep).toBeLessThan(100);
    expect(lead).toBeGreaterThan(new Pacer().lead);
    // The lost second is not raced through.
    expect(frames).toBeLessThan(3560);
  });
});
