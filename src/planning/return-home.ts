import { describePoint, inBox, type Point } from '../model/geometry.js';
import { PLAN_FORMAT, type Field, type Plan } from '../model/plan.js';
import { requireArmsApart } from '../model/robot.js';
import { robotSignature, type Parameters } from '../parameters/index.js';
import { robotOf } from '../parameters/robot.js';
import { fieldOf } from '../safety/rules/picks.js';
import { timelineOf } from '../safety/timeline.js';
import { TOLERANCE } from '../safety/tolerance.js';
import { verified } from '../safety/verify.js';
import { movesHome } from './interlock/moves.js';
import { scheduleMoves, type Schedule } from './interlock/schedule.js';
import { stepsOf } from './interlock/steps.js';
import { siteOf } from './site.js';

function scheduleHome(field: Field, parameters: Parameters, positions: readonly Point[]): Schedule {
  // A reported position is only good to a motor step, so it may lie a hair inside a wall that its path grazed.
  for (const margin of [undefined, -TOLERANCE / 2]) {
    const site = siteOf(field, { ...parameters, trajectory: 'parallelogram' }, margin);
    const moves = movesHome(site, positions);
    if (moves) return scheduleMoves(moves, site);
  }
  throw new Error('obstacles leave the arms no safe way home from where they stand');
}

/**
 * The way home for arms that stopped at `positions` (millimetres) during a plan: straight up, then home in a safe order.
 * It is verified from those positions. Throws where there is no safe way.
 */
export function planReturnHome(plan: Plan, parameters: Parameters, positions: readonly Point[]): Plan {
  const robot = robotOf(parameters);
  robot.arms.forEach((arm, index) => {
    if (!inBox(arm, positions[index], TOLERANCE))
      throw new Error(`${arm.name} stands at ${describePoint(positions[index])}, out of its reach`);
  });
  requireArmsApart(robot, positions, TOLERANCE);
  const field = plan.field ?? fieldOf(plan, timelineOf(plan, robot));
  const schedule = scheduleHome(field, parameters, positions);
  return verified(
    {
      format: PLAN_FORMAT,
      frame_id: parameters.frame_id,
      cycle_time: 0,
      arms: stepsOf(schedule, robot, []),
      skipped: field.points.map((_, index) => ({ index, reason: 'returning_home' })),
      field,
      robot: robotSignature(parameters),
    },
    parameters,
    positions,
  ).plan;
}
