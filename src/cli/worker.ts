/** A thread of the pool. */
import { parentPort, workerData } from 'node:worker_threads';
import { InputError } from '../formats/errors.js';
import type { Report } from './pool.js';
import { type Assignment, MOST_WAITING, work } from './tasks.js';

const send = (report: Report): void => parentPort?.postMessage(report);

const assignment: Assignment = workerData;

function deliver(index: number, result: unknown): void {
  send({ index, result });
  const { name, used } = assignment;
  for (let count = Atomics.load(used, 0); index >= count + MOST_WAITING[name]; count = Atomics.load(used, 0)) {
    Atomics.wait(used, 0, count);
  }
}

work(assignment, deliver).catch((error: unknown) => {
  // Only an error's message and stack survive the crossing, so ours is sent as its parts.
  if (error instanceof InputError) send({ refusal: [error.file, error.problem, error.fix] });
  else throw error;
});
