import { InputError } from '../model/errors.js';
import type { Point } from '../model/geometry.js';
import { checkPointCount } from '../model/limits.js';
import { PLAN_FORMAT, type Field, type Plan } from '../model/plan.js';
import { robotSignature, type Parameters } from '../parameters/index.js';
import { robotOf } from '../parameters/robot.js';
import { obstacleUnitFault } from '../safety/rules/units.js';
import { verified, type TimedPlan } from '../safety/verify.js';
import { singleThreadPool, type WorkerPool, type JobKind } from './worker-pool.js';
import type { Driven } from './drive.js';
import { lowerBound } from './lower-bound.js';
import { drivePaperRoutes, searchAndDrive, searchCount, startFastest } from './solvers/fastest/index.js';
import { tourBand } from './solvers/fastest/strips.js';
import type { OutOfTime } from './solvers/problem.js';
import { workspaceOf, type PlanningJob, type Workspace } from './workspace.js';

export { checkPointCount, MAX_POINTS } from '../model/limits.js';

export interface PlanOptions {
  /** Points that an earlier cycle picked. They are skipped, and their heads still stand. */
  readonly alreadyPicked?: readonly number[];
  readonly outOfTime?: OutOfTime;
}

/** A copy that JSON can hold. A bad picking point is skipped, but a bad obstacle cannot be planned round. */
function checkedField({ points, obstacles = [], foliage, head_radius, withheld, certainty }: Field): Field {
  if (!Array.isArray(points)) throw new InputError('a field needs `points`, a list of [x, y, z] in metres');
  checkPointCount(points.length);
  const bad = obstacles.findIndex((column) => column.length !== 4 || !column.every(Number.isFinite) || column[3] < 0);
  if (bad >= 0)
    throw new InputError(`obstacle ${bad} is [${obstacles[bad].join(', ')}], not a finite [x, y, z, radius]`);
  if (head_radius !== undefined && !(head_radius >= 0 && head_radius < Infinity))
    throw new InputError(`head_radius is ${head_radius}, not a length in metres`);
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
    ...(foliage && { foliage }),
    ...(head_radius !== undefined && { head_radius }),
    ...(withheld && { withheld }),
    ...(certainty && { certainty }),
  };
}

export const FIELD_JOB: JobKind<PlanningJob, Workspace> = {
  name: 'field',
  workspaceOf,
  tasks: { lowerBound, tourBand, searchAndDrive, drivePaperRoutes },
};

/** One thread for each search, and at least two, for the strips and the lower bound. More would only cost memory. */
export const usefulThreads = ({ field, parameters }: PlanningJob): number =>
  Math.max(2, parameters.solver === 'fastest' ? searchCount(field.points.length, parameters.effort) : 0);

/** Starts the work that other threads can do. The returned function does the rest, and gives the result. */
function startSolver(workspace: Workspace, pool: WorkerPool<Workspace>, outOfTime: OutOfTime): () => Driven {
  if (workspace.parameters.solver === 'fastest') return startFastest(workspace, pool);
  return () => drivePaperRoutes(workspace, null, outOfTime);
}

/** Throws an InputError for a field that cannot be planned at all. */
export function jobOf(given: Field, parameters: Parameters, { alreadyPicked = [] }: PlanOptions): PlanningJob {
  const field = checkedField(given);
  const unitFault = obstacleUnitFault(field, robotOf(parameters));
  if (unitFault) throw new InputError(unitFault);
  return { field, parameters, alreadyPicked };
}

/** From a job to a verified plan, with what the verifier read from its G-code. */
export function planJob(
  { field, parameters }: PlanningJob,
  workspace: Workspace,
  pool: WorkerPool<Workspace>,
  outOfTime: OutOfTime,
): TimedPlan {
  const solved = startSolver(workspace, pool, outOfTime);
  const bound = pool.start(lowerBound, [null]);
  const { cycleTime, arms } = solved();
  const { plan, timeline } = verified(
    {
      format: PLAN_FORMAT,
      frame_id: parameters.frame_id,
      cycle_time: cycleTime,
      lower_bound: 0,
      solver: parameters.solver,
      arms,
      skipped: workspace.skipped,
      crowded: workspace.crowded,
      field,
      robot: robotSignature(parameters),
    },
    parameters,
  );
  return { plan: { ...plan, lower_bound: Math.floor(bound()[0] * 1000) / 1000 }, timeline };
}

/** From picking points to a verified plan, on the calling thread alone. */
export function planField(field: Field, parameters: Parameters, options: PlanOptions = {}): Plan {
  const { outOfTime = () => false } = options;
  const job = jobOf(field, parameters, options);
  const workspace = workspaceOf(job);
  return planJob(job, workspace, singleThreadPool(workspace, outOfTime), outOfTime).plan;
}
