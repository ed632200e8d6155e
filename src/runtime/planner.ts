import type { Field, Plan } from '../model/plan.js';
import type { Parameters } from '../parameters/index.js';
import { planField, type PlanOptions } from '../planning/planner.js';
import { searchMinMax, type MinMaxProblem, type MinMaxSolution } from '../planning/routing/min-max.js';
import type { OutOfTime } from '../planning/solvers/problem.js';

function deadlineIn(seconds: number): OutOfTime {
  const deadline = performance.now() + seconds * 1000;
  return () => performance.now() >= deadline;
}

/** `planField` with a clock, so that `time_limit` applies. */
export function planInTime(field: Field, parameters: Parameters, options: PlanOptions = {}): Plan {
  if (parameters.time_limit === 0) return planField(field, parameters, options);
  const isLate = deadlineIn(parameters.time_limit);
  return planField(field, parameters, { ...options, outOfTime: () => isLate() || (options.outOfTime?.() ?? false) });
}

/** Shares nodes out among routes so that the longest route is as short as can be found. */
export const solveMinMax = (problem: MinMaxProblem): MinMaxSolution =>
  searchMinMax(problem, deadlineIn(problem.timeLimit ?? Infinity));
