import { setImmediate as nextTurn } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import type { Checks } from '../../control/api.js';
import type { Point } from '../../model/geometry.js';
import type { Plan } from '../../model/plan.js';
import type { Parameters } from '../../parameters/index.js';
import type { Answer, Request } from './worker.js';

const STEPS_PER_SLICE = 20;
const COLUMNS_PER_SLICE = 1000;

/** Copying a large plan to a thread in one go would itself delay a stop. */
function* slicesOf(plan: Plan): Generator<Request> {
  for (const [arm, { steps }] of plan.arms.entries())
    for (let at = 0; at < steps.length; at += STEPS_PER_SLICE)
      yield { arm, steps: steps.slice(at, at + STEPS_PER_SLICE) };
  const obstacles = plan.field?.obstacles ?? [];
  for (let at = 0; at < obstacles.length; at += COLUMNS_PER_SLICE)
    yield { obstacles: obstacles.slice(at, at + COLUMNS_PER_SLICE) };
}

/** Runs the checks one after another in a thread, which is replaced if it dies. */
export class ThreadedChecks implements Checks {
  private worker?: Worker;
  private turn: Promise<unknown> = Promise.resolve();
  private answer?: (answer: Answer) => void;

  verify(plan: Plan, parameters: Parameters): ReturnType<Checks['verify']> {
    return this.inTurn(plan, parameters);
  }

  returnHome(plan: Plan, parameters: Parameters, positions: readonly Point[]): ReturnType<Checks['returnHome']> {
    return this.inTurn(plan, parameters, positions);
  }

  async close(): Promise<void> {
    await this.worker?.terminate();
  }

  private inTurn<T>(plan: Plan, parameters: Parameters, positions?: readonly Point[]): Promise<T> {
    const result = this.turn.then(() => this.run(plan, parameters, positions));
    this.turn = result.catch(() => undefined);
    return result as Promise<T>;
  }

  private async run(plan: Plan, parameters: Parameters, positions?: readonly Point[]): Promise<unknown> {
    const worker = (this.worker ??= this.start());
    const answered = new Promise<Answer>((resolve) => (this.answer = resolve));
    worker.ref();
    try {
      for (const slice of slicesOf(plan)) {
        worker.postMessage(slice);
        await nextTurn();
      }
      const arms = plan.arms.map(({ name }) => ({ name, steps: [] }));
      const shell = { ...plan, arms, field: plan.field && { points: plan.field.points } };
      worker.postMessage({ shell, parameters, positions } satisfies Request);
    } catch (error) {
      // It holds part of this plan, which must not run into the next.
      await worker.terminate();
      throw error;
    }
    const answer = await answered;
    worker.unref();
    if ('error' in answer) throw new Error(answer.error);
    return answer.result;
  }

  private start(): Worker {
    const worker = new Worker(new URL('./worker.js', import.meta.url));
    let cause = 'it was ended';
    worker.on('message', (answer: Answer) => this.answer?.(answer));
    worker.on('error', (error) => (cause = error.message));
    worker.on('exit', () => {
      this.worker = undefined;
      this.answer?.({ error: `the thread that checks plans died: ${cause}` });
    });
    return worker;
  }
}
