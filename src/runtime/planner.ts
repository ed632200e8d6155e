import { availableParallelism } from 'node:os';
import type { Field, Plan } from '../model/plan.js';
import type { Parameters } from '../parameters/index.js';
import { FIELD_JOB, jobOf, planJob, usefulThreads, type PlanOptions } from '../planning/planner.js';
import {
  checkProblem,
  MIN_MAX_JOB,
  searchMinMax,
  type MinMaxProblem,
  type MinMaxSolution,
} from '../planning/routing/min-max.js';
import type { OutOfTime } from '../planning/solvers/problem.js';
import type { TimedPlan } from '../safety/verify.js';
import { withWorkerPool } from './worker-pool/threads.js';

const MOST_THREADS = 8;
/** Above this many nodes, copying the cost matrix to another thread takes longer than that thread saves. */
const MOST_NODES_SHARED = 1000;

function deadlineIn(seconds: number): OutOfTime {
  const deadline = performance.now() + seconds * 1000;
  return () => performance.now() >= deadline;
}

/** A plan, with what the verifier read from its G-code. */
export function planWithTimeline(field: Field, parameters: Parameters, options: PlanOptions = {}): TimedPlan {
  const isLate = deadlineIn(parameters.time_limit || Infinity);
  const outOfTime = (): boolean => isLate() || (options.outOfTime?.() ?? false);
  const job = jobOf(field, parameters, options);
  const threads = Math.min(parameters.threads || Infinity, usefulThreads(job));
  return withWorkerPool(FIELD_JOB, job, { threads, outOfTime }, (workspace, pool) =>
    planJob(job, workspace, pool, outOfTime),
  );
}

/**
 * From picking points in metres to a verified plan, searching for no longer than `time_limit`. It blocks.
 *
 * @throws {InputError} For a malformed field, more than MAX_POINTS points, or obstacles that seem not to be in metres.
 * A flower that cannot be picked is no error: it is listed in `skipped`.
 * @throws {Error} If the plan fails verification, which is a fault of the planner.
 * @example
 * const plan = planField({ points: [[0.2, 0.3, 0.7], [5, 0.3, 0.7]] }, resolveParameters());
 * plan.arms[0].steps.some(({ pick }) => pick === 0); // => true
 * plan.skipped; // => [{ index: 1, reason: 'unreachable' }]
 */
export const planInTime = (field: Field, parameters: Parameters, options: PlanOptions = {}): Plan =>
  planWithTimeline(field, parameters, options).plan;

/**
 * Shares nodes out among routes so that the longest route is as short as can be found.
 *
 * @throws {InputError} For a matrix that is not square, a cost or time that is negative or not finite, a depot that is
 * no node, a seed that is not whole, or more than 10,000 nodes and routes.
 * @example
 * const { routes } = solveMinMax({ cost: [[0, 4, 5], [4, 0, 8], [5, 8, 0]], depots: [0, 0] });
 * routes.toSorted(); // => [[1], [2]]
 */
export function solveMinMax(problem: MinMaxProblem): MinMaxSolution {
  checkProblem(problem);
  const { cost, depots, serviceTime, seed, timeLimit } = problem;
  const outOfTime = deadlineIn(timeLimit ?? Infinity);
  const threads = cost.length <= MOST_NODES_SHARED ? Math.min(MOST_THREADS, availableParallelism()) : 1;
  return withWorkerPool(
    MIN_MAX_JOB,
    { cost, depots, serviceTime, seed, timeLimit },
    { threads, outOfTime },
    (instance, pool) => searchMinMax(instance, pool, threads),
  );
}
