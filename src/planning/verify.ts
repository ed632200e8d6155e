import { InputError } from '../errors.js';
import type { Point } from '../geometry.js';
import { robotDifferences, type Parameters } from '../parameters/index.js';
import { showValue } from '../parameters/validate.js';
import type { Plan } from '../plan.js';
import { robotOf } from '../robot.js';
import { timelineOf, type Timeline } from './timeline.js';
import { accountingFaults, fieldOf, pickFaults } from './verify/picks.js';
import { canopyFaults, reachFaults } from './verify/paths.js';
import { separationFaults } from './verify/separation.js';

const MAX_FAULTS = 20;

function* identityFaults(plan: Plan, parameters: Parameters): Generator<string> {
  const differences = robotDifferences(plan.robot ?? {}, parameters).filter(({ name }) => name !== 'frame_id');
  if (plan.frame_id !== parameters.frame_id)
    differences.unshift({ name: 'frame_id', theirs: showValue(plan.frame_id), ours: showValue(parameters.frame_id) });
  for (const { name, theirs, ours } of differences)
    yield `the plan was made for another robot: its ${name} is ${theirs}, ours is ${ours}`;
}

/** Judges a plan by its G-code. The timeline is missing where the plan cannot be read. */
export function inspectPlan(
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
  const checks = [
    accountingFaults(plan, field),
    pickFaults(timeline, field, robot),
    reachFaults(timeline, robot),
    canopyFaults(timeline, field, robot, starts !== undefined),
    separationFaults(timeline, robot),
  ];
  for (const check of checks)
    for (const fault of check) if (faults.push(fault) >= MAX_FAULTS) return { faults, timeline };
  return { faults, timeline };
}

/**
 * The first ways in which a plan breaks the safety rules on this robot; none for a safe plan.
 * With `starts` (millimetres) the arms set off from there, and each may begin by lifting straight up.
 */
export const verifyPlan = (plan: Plan, parameters: Parameters, starts?: readonly Point[]): string[] =>
  inspectPlan(plan, parameters, starts).faults;

/** The gate that every plan of ours passes. It also sets the cycle time, from the G-code as written. */
export function verified(plan: Plan, parameters: Parameters, starts?: readonly Point[]): Plan {
  const { faults, timeline } = inspectPlan(plan, parameters, starts);
  if (faults.length > 0 || !timeline) throw new Error(`the plan failed verification and was discarded: ${faults[0]}`);
  return { ...plan, cycle_time: Math.round(timeline.cycleTime * 1000) / 1000 };
}
