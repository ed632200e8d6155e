import type { OutOfTime } from './solvers/problem.js';

/** A piece of work whose result depends on its input alone, so that any thread may do it. Both are plain data. */
export type Task<Workspace, Input, Output> = (workspace: Workspace, input: Input, outOfTime: OutOfTime) => Output;

/** A kind of job. Functions cannot cross between threads, so each thread finds them here by name. */
export interface JobKind<Job, Workspace> {
  readonly name: string;
  /** Makes what the tasks share, from plain data. */
  readonly workspaceOf: (job: Job) => Workspace;
  readonly tasks: Readonly<Record<string, Task<Workspace, never, unknown>>>;
}

/** Shares tasks out among threads. The results do not depend on which thread does which. */
export interface WorkerPool<Workspace> {
  /** Starts the tasks. The returned function does those that no thread has begun, and gives an output for each input. */
  start<Input, Output>(task: Task<Workspace, Input, Output>, inputs: readonly Input[]): () => Output[];
}

/** The calling thread alone. */
export const singleThreadPool = <Workspace>(workspace: Workspace, outOfTime: OutOfTime): WorkerPool<Workspace> => ({
  start: (task, inputs) => () => inputs.map((input) => task(workspace, input, outOfTime)),
});

/** A seed of its own for each task of a job. */
export const seedOfTask = (seed: number, task: number): number => seed + task * 0x9e3779b1 * 2 ** 8;
