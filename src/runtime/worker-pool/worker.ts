import { workerData, type MessagePort } from 'node:worker_threads';
import type { JobKind } from '../../planning/worker-pool.js';
import { FIELD_JOB } from '../../planning/planner.js';
import { MIN_MAX_JOB } from '../../planning/routing/min-max.js';
import { DELIVERIES, IS_OVER, type TaskBatch, type Delivery, type Opening, type Order } from './orders.js';

const JOB_KINDS = [FIELD_JOB, MIN_MAX_JOB] as JobKind<unknown, unknown>[];

const port = workerData as MessagePort;

function open({ kind, job, signals }: Opening): ((batch: TaskBatch) => void) | undefined {
  const { workspaceOf, tasks } = JOB_KINDS.find(({ name }) => name === kind)!;
  const outOfTime = (): boolean => Atomics.load(signals, IS_OVER) === 1;
  if (outOfTime()) return undefined;
  const workspace = workspaceOf(job);
  return ({ id, task, inputs, taken }) => {
    for (let index; !outOfTime() && (index = Atomics.add(taken, 0, 1)) < inputs.length;) {
      const output = attempt(() => tasks[task](workspace, inputs[index] as never, outOfTime));
      port.postMessage({ batch: id, index, output } satisfies Delivery);
      Atomics.add(signals, DELIVERIES, 1);
      Atomics.notify(signals, DELIVERIES);
    }
  };
}

/** What fails here is left to the calling thread, which meets the same error and throws it to the caller. */
function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

let work: ((batch: TaskBatch) => void) | undefined;
port.on('message', (order: Order) => {
  if (order === null) work = undefined;
  else if ('kind' in order) work = attempt(() => open(order));
  else work?.(order);
});
