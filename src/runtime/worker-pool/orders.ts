/** Tasks that the threads take one by one. */
export interface TaskBatch {
  readonly id: number;
  readonly task: string;
  readonly inputs: readonly unknown[];
  /** Shared memory: how many tasks have been taken. */
  readonly taken: Int32Array;
}

export interface Opening {
  readonly kind: string;
  readonly job: unknown;
  /** Shared memory, with the places below. */
  readonly signals: Int32Array;
}

/** Set once the tasks must end. */
export const IS_OVER = 0;
export const DELIVERIES = 1;

/** Null closes the job. */
export type Order = Opening | TaskBatch | null;

/** The output is missing where the task threw. */
export interface Delivery {
  readonly batch: number;
  readonly index: number;
  readonly output?: unknown;
}
