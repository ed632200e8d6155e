import { InputError } from '../model/errors.js';
import type { Point } from '../model/geometry.js';
import { checkPointCount } from '../model/limits.js';
import { PLAN_FORMAT, type Field, type Plan } from '../model/plan.js';
import { robotSignature, type Parameters } from '../parameters/index.js';
import { obstacleUnitFault } from '../safety/rules/units.js';
import { verified } from '../safety/verify.js';
import { driveRoutes } from './drive.js';
import { hopTimesOf, type HopTimes } from './hop-times.js';
import { stepsOf } from './interlock/steps.js';
import { lowerBound } from './lower-bound.js';
import { screenField } from './screen.js';
import { siteOf } from './site.js';
import { solveFastest } from './solvers/fastest/index.js';
import { solveWithColony } from './solvers/paper/index.js';
import type { OutOfTime, Problem, Routes } from './solvers/problem.js';

export { checkPointCount, MAX_POINTS } from '../model/limits.js';

export interface PlanOptions {
  /** Points that an earlier cycle picked. They are skipped, and their heads still stand. */
  readonly alreadyPicked?: readonly number[];
  readonly outOfTime?: OutOfTime;
}

/** A copy that JSON can hold. A bad picking point is skipped, but a bad obstacle cannot be planned round. */
function checkedField({ points, obstacles = [], withheld, certainty }: Field): Field {
  if (!Array.isArray(points)) throw new InputError('a field needs `points`, a list of [x, y, z] in metres');
  checkPointCount(points.length);
  const bad = obstacles.findIndex((column) => column.length !== 4 || !column.every(Number.isFinite) || column[3] < 0);
  if (bad >= 0)
    throw new InputError(`obstacle ${bad} is [${obstacles[bad].join(', ')}], not a finite [x, y, z, radius]`);
  const checkedPoint = (point: Point | null, index: number): Point | null => {
    if (point !== null && (point?.length !== 3 || !point.every((value) => typeof value === 'number')))
      throw new InputError(`point ${index} is ${JSON.stringify(point)}, not [x, y, z]`);
    return point?.every((value) => Number.isFinite(value * 1000)) ? [point[0], point[1], point[2]] : null;
  };
  const stray = withheld?.find(({ index, reason }) => points[index] === undefined || !reason);
  if (stray)
    throw new InputError(`withheld holds ${JSON.stringify(stray)}, which is not a point's index with a reason`);
  return {
    points: Array.from(points, checkedPoint),
    obstacles,
    ...(withheld && { withheld }),
    ...(certainty && { certainty }),
  };
}

function candidateRoutes(problem: Problem, hopTimes: HopTimes, parameters: Parameters, outOfTime: OutOfTime): Routes[] {
  if (parameters.solver !== 'fastest') return [solveWithColony(problem, parameters, outOfTime)];
  // The paper's routes are driven too, so that `fastest` is never the slower of the two.
  const papers = solveWithColony(problem, { ...parameters, solver: 'ltsaco' }, outOfTime);
  return [...solveFastest(problem, hopTimes, papers, parameters, outOfTime), papers];
}

/** From picking points to a verified plan. Throws an InputError for a field that cannot be planned at all. */
export function planField(given: Field, parameters: Parameters, options: PlanOptions = {}): Plan {
  const { alreadyPicked = [], outOfTime = () => false } = options;
  const field = checkedField(given);
  const site = siteOf(field, parameters);
  const unitFault = obstacleUnitFault(field, site.robot);
  if (unitFault) throw new InputError(unitFault);
  const { problem, indices, skipped, crowded } = screenField(field, site, parameters, alreadyPicked);
  const hopTimes = hopTimesOf(problem, site);
  const schedule = candidateRoutes(problem, hopTimes, parameters, outOfTime)
    .map((routes) => driveRoutes(routes, problem, site, hopTimes))
    .reduce((best, next) => (next.cycleTime < best.cycleTime ? next : best));
  return verified(
    {
      format: PLAN_FORMAT,
      frame_id: parameters.frame_id,
      cycle_time: schedule.cycleTime,
      lower_bound: Math.floor(lowerBound(problem, site) * 1000) / 1000,
      solver: parameters.solver,
      arms: stepsOf(schedule, site.robot, indices),
      skipped,
      crowded,
      field,
      robot: robotSignature(parameters),
    },
    parameters,
  );
}
