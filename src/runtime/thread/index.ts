import { setImmediate as nextTurn } from 'node:timers/promises';
import { Worker, type TransferListItem } from 'node:worker_threads';
import { createBirpc, type BirpcReturn } from 'birpc';
import { InputError } from '../../model/errors.js';
import type { JobTable, ThreadApi, ThrownError } from './serve.js';
import { slicesOf } from './slices.js';

interface Running {
  readonly worker: Worker;
  readonly rpc: BirpcReturn<ThreadApi>;
  isClosing?: boolean;
}

/**
 * Runs the jobs of a script that calls `serve`, one after another, in a thread of their own.
 * The thread starts when it is first needed, is replaced if it dies, and keeps no program alive while it is idle.
 */
export class Thread<Jobs extends JobTable> {
  private running?: Running;
  private turn: Promise<unknown> = Promise.resolve();

  constructor(private readonly script: URL) {}

  /**
   * Runs a job. The input is copied in slices, so that a large one never stalls this thread. `moved` lists buffers
   * among the input's direct members that are transferred instead of copied.
   */
  run<Name extends keyof Jobs & string>(
    name: Name,
    input: Parameters<Jobs[Name]>[0],
    moved: TransferListItem[] = [],
  ): Promise<Awaited<ReturnType<Jobs[Name]>>> {
    const result = this.turn.then(() => this.perform(name, input, moved));
    this.turn = result.catch(() => undefined);
    return result as Promise<never>;
  }

  async close(): Promise<void> {
    if (!this.running) return;
    this.running.isClosing = true;
    await this.running.worker.terminate();
  }

  private async perform(name: string, input: unknown, moved: TransferListItem[]): Promise<unknown> {
    const running = (this.running ??= this.start());
    const { worker, rpc } = running;
    worker.ref();
    try {
      for (const slice of slicesOf([input])) {
        const isFirst = slice.path.length === 0;
        if (!isFirst) await nextTurn();
        await rpc.take.asEvent(slice, isFirst ? moved : []);
      }
      return await rpc.run(name);
    } catch (error) {
      if (error instanceof Error) throw error;
      const { message, isInput } = error as ThrownError;
      throw isInput ? new InputError(message) : new Error(message);
    } finally {
      // `close` waits for the thread's exit, which Node would not stay alive for once the thread is unref'd.
      if (!running.isClosing) worker.unref();
    }
  }

  private start(): Running {
    // The program's own flags, such as --input-type, may not be valid for a thread.
    const worker = new Worker(this.script, { execArgv: [] });
    const rpc = createBirpc<ThreadApi>(
      {},
      {
        post: (message: { a: [unknown, TransferListItem[]?] }) => worker.postMessage(message, message.a[1]),
        on: (listener) => void worker.on('message', listener),
        timeout: -1,
      },
    );
    let cause = 'it was ended';
    worker.on('error', (error) => (cause = error.message));
    worker.on('exit', () => {
      this.running = undefined;
      rpc.$close(new Error(`the worker thread died: ${cause}`));
    });
    return { worker, rpc };
  }
}
