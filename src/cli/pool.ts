/** Spreads a task over every core. The main thread works too, so a single item starts no other. */
import type { Worker } from 'node:worker_threads';
import { InputError } from '../formats/errors.js';
import { type Assignment, type Item, MOST_WAITING, type Result, type Shared, type TaskName, work } from './tasks.js';

export type Report =
  | { readonly index: number; readonly result: unknown; readonly refusal?: undefined }
  | { readonly refusal: ConstructorParameters<typeof InputError> };

const TURN_MILLISECONDS = 10;

async function startWorkers(assignment: Assignment, most: number): Promise<Worker[]> {
  if (assignment.items.length < 2) return [];
  const [{ availableParallelism }, threads] = await Promise.all([import('node:os'), import('node:worker_threads')]);
  const length = Math.min(availableParallelism(), assignment.items.length, most) - 1;
  return Array.from(
    { length },
    () => new threads.Worker(new URL('./worker.js', import.meta.url), { workerData: assignment }),
  );
}

/**
 * Gives each item's result to `onResult`, in the items' order. An error in any thread ends them all.
 * `mostThreads` bounds the memory of a task that needs much.
 */
export async function inParallel<N extends TaskName>(
  name: N,
  shared: Shared<N>,
  items: readonly Item<N>[],
  onResult: (result: Result<N>, index: number) => void | Promise<void>,
  mostThreads = Number.POSITIVE_INFINITY,
): Promise<void> {
  const [next, used] = [0, 1].map(() => new Int32Array(new SharedArrayBuffer(4)));
  const assignment: Assignment = { name, shared, items, next, used };
  const ready = new Map<number, unknown>();
  let delivered = 0;
  let lastTurn = Date.now();
  let failure: unknown;
  let wake = (): void => {};

  const workers = await startWorkers(assignment, mostThreads);
  for (const worker of workers) {
    worker.on('message', (report: Report) => {
      if (report.refusal) failure ??= new InputError(...report.refusal);
      else ready.set(report.index, report.result);
      wake();
    });
    worker.on('error', (error) => {
      failure ??= error;
      wake();
    });
  }

  /** Hands over what is ready, and waits for more until `least` have been. */
  const deliver = async (least: number): Promise<void> => {
    for (;;) {
      while (ready.has(delivered)) {
        await onResult(ready.get(delivered) as Result<N>, delivered);
        ready.delete(delivered++);
        Atomics.store(used, 0, delivered);
        Atomics.notify(used, 0);
      }
      if (failure) throw failure;
      if (delivered >= least) return;
      await new Promise<void>((done) => (wake = done));
    }
  };
  try {
    await work(assignment, async (index, result) => {
      ready.set(index, result);
      // The other threads' results, and Ctrl-C, come in only between turns of the event loop.
      if (items.length > 1 && Date.now() - lastTurn >= TURN_MILLISECONDS) {
        await new Promise(setImmediate);
        lastTurn = Date.now();
      }
      await deliver(index + 1 - MOST_WAITING[name]);
    });
    await deliver(items.length);
  } finally {
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
}
