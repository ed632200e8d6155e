import { Worker, type TransferListItem } from 'node:worker_threads';
import { InputError } from '../../model/errors.js';
import type { Jobs, Reply } from './main.js';

/** Runs jobs one after another in a thread of its own, which is replaced if it dies. */
export class JobRunner {
  private worker?: Worker;
  private readonly waiting: { resolve(value: never): void; reject(error: Error): void }[] = [];

  run<Name extends keyof Jobs>(
    name: Name,
    input: Parameters<Jobs[Name]>[0],
    transfer: TransferListItem[] = [],
  ): Promise<ReturnType<Jobs[Name]>> {
    return new Promise((resolve, reject) => {
      (this.worker ??= this.start()).postMessage({ name, input }, transfer);
      this.waiting.push({ resolve, reject });
    });
  }

  private start(): Worker {
    const worker = new Worker(new URL('./main.js', import.meta.url));
    let cause = 'it exited';
    worker.on('message', (reply: Reply) => {
      const job = this.waiting.shift();
      if ('result' in reply) job?.resolve(reply.result as never);
      else job?.reject(reply.isInput ? new InputError(reply.error) : new Error(reply.error));
    });
    worker.on('error', (error) => (cause = error.message));
    worker.on('exit', () => {
      this.worker = undefined;
      for (const job of this.waiting.splice(0)) job.reject(new Error(`the worker thread died: ${cause}`));
    });
    return worker;
  }
}
