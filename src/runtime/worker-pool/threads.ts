import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { MessageChannel, receiveMessageOnPort, Worker, type MessagePort } from 'node:worker_threads';
import type { WorkerPool, Task, JobKind } from '../../planning/worker-pool.js';
import type { OutOfTime } from '../../planning/solvers/problem.js';
import { DELIVERIES, IS_OVER, type Delivery, type Order } from './orders.js';

const SCRIPT = new URL('./worker.js', import.meta.url);
/**
 * A blocked thread is not told when a worker dies. So it waits only as long as the job has run so far, but at least
 * this long, and then does the missing tasks itself.
 */
const LEAST_PATIENCE_MS = 2000;
const POLL_MS = 2;
/** A low limit makes V8 collect garbage instead of growing the heap. If a worker runs out, the caller does its task. */
const HEAP_LIMITS = { maxYoungGenerationSizeMb: 24, maxOldGenerationSizeMb: 240 };

const ports: MessagePort[] = [];
let batches = 0;

const sharedCounters = (count: number): Int32Array => new Int32Array(new SharedArrayBuffer(4 * count));

/** They start when first needed, stay for the next job, and keep no program alive. */
function workerPorts(count: number): MessagePort[] {
  // A bundler, or a run from the sources, has no script for them.
  while (ports.length < count && existsSync(SCRIPT)) {
    const { port1, port2 } = new MessageChannel();
    try {
      new Worker(SCRIPT, { workerData: port2, transferList: [port2], execArgv: [], resourceLimits: HEAP_LIMITS })
        .on('error', () => ports.splice(ports.indexOf(port1), 1))
        .unref();
    } catch {
      break; // Threads are forbidden here, and the job can do without.
    }
    ports.push(port1);
  }
  return ports.slice(0, count);
}

/** The calling thread and its workers each take the next task that is left. So a worker that is late holds nothing up. */
class ThreadPool<Workspace> implements WorkerPool<Workspace> {
  private readonly began = performance.now();
  private readonly delivered = new Map<number, Map<number, unknown>>();

  constructor(
    private readonly workers: readonly MessagePort[],
    private readonly signals: Int32Array,
    private readonly tasks: JobKind<never, Workspace>['tasks'],
    private readonly workspace: Workspace,
    private readonly isLate: OutOfTime,
  ) {}

  private readonly outOfTime = (): boolean => this.isLate() && Atomics.store(this.signals, IS_OVER, 1) === 1;

  start<Input, Output>(task: Task<Workspace, Input, Output>, inputs: readonly Input[]): () => Output[] {
    const [id, taken, outputs] = [++batches, sharedCounters(1), new Map<number, unknown>()];
    const name = Object.keys(this.tasks).find((each) => this.tasks[each] === task);
    if (!name) throw new Error(`${task.name} is not among the tasks of its kind of job`);
    this.delivered.set(id, outputs);
    tell(this.workers, { id, task: name, inputs, taken });
    const perform = (index: number): Output => task(this.workspace, inputs[index], this.outOfTime);
    return () => {
      for (let index; (index = Atomics.add(taken, 0, 1)) < inputs.length;) outputs.set(index, perform(index));
      this.waitUntil(() => outputs.size === inputs.length);
      return inputs.map((_, index) => (outputs.get(index) as Output | undefined) ?? perform(index));
    };
  }

  private waitUntil(isDone: () => boolean): void {
    const now = performance.now();
    for (const until = now + Math.max(LEAST_PATIENCE_MS, now - this.began); performance.now() < until;) {
      const deliveries = Atomics.load(this.signals, DELIVERIES);
      for (const port of this.workers)
        for (let received; (received = receiveMessageOnPort(port));) {
          const { batch, index, output } = received.message as Delivery;
          this.delivered.get(batch)?.set(index, output);
        }
      if (isDone()) return;
      this.outOfTime();
      Atomics.wait(this.signals, DELIVERIES, deliveries, POLL_MS);
    }
  }
}

function tell(workers: readonly MessagePort[], order: Order): void {
  for (const port of workers) port.postMessage(order);
}

/** Does a job on up to so many threads, this one included, and no more than there are cores. It blocks. */
export function withWorkerPool<Job, Workspace, Result>(
  kind: JobKind<Job, Workspace>,
  job: Job,
  { threads, outOfTime }: { threads: number; outOfTime: OutOfTime },
  work: (workspace: Workspace, pool: WorkerPool<Workspace>) => Result,
): Result {
  const workers = workerPorts(Math.min(threads, availableParallelism()) - 1);
  const signals = sharedCounters(2);
  try {
    tell(workers, { kind: kind.name, job, signals });
    const workspace = kind.workspaceOf(job);
    return work(workspace, new ThreadPool(workers, signals, kind.tasks, workspace, outOfTime));
  } finally {
    Atomics.store(signals, IS_OVER, 1);
    tell(workers, null);
  }
}
