import { parentPort } from 'node:worker_threads';
import { createBirpc } from 'birpc';
import { InputError, messageOf } from '../../model/errors.js';
import { addSlice, type Slice } from './slices.js';

export type JobTable = Readonly<Record<string, (input: never) => unknown>>;

/** A thrown error as plain data, because copying one to another thread loses its class. */
export interface ThrownError {
  readonly message: string;
  readonly isInput: boolean;
}

/** A job's input comes first, slice by slice. The first slice of an input has an empty path. */
export interface ThreadApi {
  take(slice: Slice, moved: readonly unknown[]): void;
  run(name: string): Promise<unknown>;
}

function buffersIn(value: unknown): ArrayBuffer[] {
  if (ArrayBuffer.isView(value)) return value.buffer instanceof ArrayBuffer ? [value.buffer] : [];
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(buffersIn) : [];
}

/** Makes this script do these jobs for the Thread that started it. A result's typed arrays are moved, not copied. */
export function serve(jobs: JobTable): void {
  const port = parentPort;
  if (!port) return;
  let input: unknown[] = [];
  const api: ThreadApi = {
    take(slice) {
      if (slice.path.length === 0) input = [];
      addSlice(input, slice);
    },
    async run(name) {
      try {
        return await jobs[name](input.pop() as never);
      } catch (error) {
        throw { message: messageOf(error), isInput: error instanceof InputError } satisfies ThrownError;
      }
    },
  };
  createBirpc(api, {
    post: (message) => port.postMessage(message, [...new Set(buffersIn(message))]),
    on: (listener) => void port.on('message', listener),
  });
}
