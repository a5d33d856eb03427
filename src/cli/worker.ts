/** A thread of the pool. */
import { parentPort, workerData } from 'node:worker_threads';
import { InputError } from '../formats/errors.js';
import type { Report } from './pool.js';
import { work } from './tasks.js';

const send = (report: Report): void => parentPort?.postMessage(report);

work(workerData, (index, result) => send({ index, result })).catch((error: unknown) => {
  // Only an error's message and stack survive the crossing, so ours is sent as its parts.
  if (error instanceof InputError) send({ refusal: [error.file, error.problem, error.fix] });
  else throw error;
});
