import { InputError } from '../model/errors.js';
import type { Point } from '../model/geometry.js';
import { checkedPlan } from '../model/plan-shape.js';
import type { Plan } from '../model/plan.js';
import { robotDifferences, type Parameters } from '../parameters/index.js';
import { robotOf } from '../parameters/robot.js';
import { showValue } from '../parameters/validate.js';
import { Canopy } from './canopy.js';
import { canopyFaults, reachFaults, strokeFaults } from './rules/paths.js';
import { accountingFaults, fieldOf, pickFaults } from './rules/picks.js';
import { separationFaults } from './rules/separation.js';
import { obstacleUnitFault } from './rules/units.js';
import { timelineOf, type Timeline } from './timeline.js';
import { TOLERANCE } from './tolerance.js';
import { warningsAbout } from './warnings.js';

const MAX_FAULTS = 20;

function* identityFaults(plan: Plan, parameters: Parameters): Generator<string> {
  const differences = robotDifferences(plan.robot ?? {}, parameters).filter(({ name }) => name !== 'frame_id');
  if (plan.frame_id !== parameters.frame_id)
    differences.unshift({ name: 'frame_id', theirs: showValue(plan.frame_id), ours: showValue(parameters.frame_id) });
  for (const { name, theirs, ours } of differences)
    yield `the plan was made for another robot: its ${name} is ${theirs}, ours is ${ours}`;
}

/** Judges a plan by its G-code. The timeline is missing where the plan cannot be read. */
function inspectPlan(
  plan: Plan,
  parameters: Parameters,
  starts?: readonly Point[],
): { faults: string[]; timeline?: Timeline } {
  const faults = [...identityFaults(plan, parameters)];
  if (faults.length > 0) return { faults };
  const robot = robotOf(parameters);
  let timeline: Timeline;
  try {
    timeline = timelineOf(plan, robot, starts);
  } catch (error) {
    if (error instanceof InputError) return { faults: [error.message] };
    throw error;
  }
  const field = plan.field ?? fieldOf(plan, timeline);
  const canopy = new Canopy(field, robot, -TOLERANCE);
  const unitFault = obstacleUnitFault(field, robot);
  const checks = [
    unitFault ? [unitFault] : [],
    accountingFaults(plan, field),
    pickFaults(timeline, field, robot),
    reachFaults(timeline, robot),
    canopyFaults(timeline, field, canopy, starts !== undefined),
    strokeFaults(timeline, field, canopy, parameters),
    separationFaults(timeline, robot),
  ];
  for (const check of checks)
    for (const fault of check) if (faults.push(fault) >= MAX_FAULTS) return { faults, timeline };
  return { faults, timeline };
}

function checkStarts(starts: readonly Point[], { arms }: Parameters): void {
  const isPoint = (start: Point): boolean => Array.isArray(start) && start.length === 3 && start.every(Number.isFinite);
  if (!Array.isArray(starts) || starts.length !== arms.length || !starts.every(isPoint))
    throw new InputError(`starts = ${showValue(starts)} must hold a finite [x, y, z] for each of ${arms.length} arms`);
}

export interface Verdict {
  /** The first ways in which the plan breaks the safety rules; none for a safe plan. */
  readonly faults: string[];
  /** What could not be checked, and what the plan states wrongly without being unsafe. */
  readonly warnings: string[];
  /** In seconds, from the G-code. Missing where that cannot be read, or is for another robot. */
  readonly cycleTime?: number;
}

/**
 * Judges a plan from anywhere on this robot.
 * With `starts` (millimetres) the arms set off from there, and each may begin by lifting straight up.
 *
 * @throws {InputError} For what is not a plan, or `starts` that are not one point for each arm.
 * An unsafe plan is no error.
 * @example
 * const parameters = resolveParameters();
 * const plan = planField({ points: [[0.2, 0.3, 0.7]] }, parameters);
 * const { faults, warnings } = checkPlan({ ...plan, cycle_time: 1 }, parameters);
 * [faults.length, warnings.length]; // => [0, 1]
 */
export function checkPlan(given: Plan, parameters: Parameters, starts?: readonly Point[]): Verdict {
  const plan = checkedPlan(given);
  if (starts !== undefined) checkStarts(starts, parameters);
  const { faults, timeline } = inspectPlan(plan, parameters, starts);
  if (!timeline) return { faults, warnings: [] };
  const { cycleTime } = timeline;
  return { faults, warnings: [...warningsAbout(plan, cycleTime, robotOf(parameters))], cycleTime };
}

/**
 * The faults that checkPlan finds; none for a safe plan.
 *
 * @throws {InputError} As checkPlan does.
 * @example
 * const parameters = resolveParameters();
 * const plan = planField({ points: [[0.2, 0.3, 0.7]] }, parameters);
 * verifyPlan(plan, parameters); // => []
 * verifyPlan(plan, resolveParameters({ pick_time: 5 })).length; // => 1
 */
export const verifyPlan = (plan: Plan, parameters: Parameters, starts?: readonly Point[]): string[] =>
  checkPlan(plan, parameters, starts).faults;

/** A plan, and what its G-code does. */
export interface TimedPlan {
  readonly plan: Plan;
  readonly timeline: Timeline;
}

/** The gate that every plan of ours passes. It also sets the cycle time, from the G-code as written. */
export function verified(plan: Plan, parameters: Parameters, starts?: readonly Point[]): TimedPlan {
  const { faults, timeline } = inspectPlan(plan, parameters, starts);
  if (faults.length > 0 || !timeline) throw new Error(`the plan failed verification and was discarded: ${faults[0]}`);
  return { plan: { ...plan, cycle_time: Math.round(timeline.cycleTime * 1000) / 1000 }, timeline };
}
