import type { Field, Plan } from '../model/plan.js';
import type { Parameters } from '../parameters/index.js';
import { planField, type PlanOptions } from '../planning/planner.js';
import { searchMinMax, type MinMaxProblem, type MinMaxSolution } from '../planning/routing/min-max.js';
import type { OutOfTime } from '../planning/solvers/problem.js';

function deadlineIn(seconds: number): OutOfTime {
  const deadline = performance.now() + seconds * 1000;
  return () => performance.now() >= deadline;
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
export function planInTime(field: Field, parameters: Parameters, options: PlanOptions = {}): Plan {
  if (parameters.time_limit === 0) return planField(field, parameters, options);
  const isLate = deadlineIn(parameters.time_limit);
  return planField(field, parameters, { ...options, outOfTime: () => isLate() || (options.outOfTime?.() ?? false) });
}

/**
 * Shares nodes out among routes so that the longest route is as short as can be found.
 *
 * @throws {InputError} For a matrix that is not square, a cost or time that is negative or not finite, a depot that is
 * no node, a seed that is not whole, or more than 10,000 nodes and routes.
 * @example
 * const { routes } = solveMinMax({ cost: [[0, 4, 5], [4, 0, 8], [5, 8, 0]], depots: [0, 0] });
 * routes.toSorted(); // => [[1], [2]]
 */
export const solveMinMax = (problem: MinMaxProblem): MinMaxSolution =>
  searchMinMax(problem, deadlineIn(problem.timeLimit ?? Infinity));
