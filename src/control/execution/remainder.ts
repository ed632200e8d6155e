import { parseLine } from '../../gcode/read.js';
import { picksOf, type Plan, type Step } from '../../model/plan.js';
import type { Robot } from '../../model/robot.js';
import type { Progress, Replan } from '../api.js';

/** `retries` does not bear on safety, so a stored plan with a malformed one still opens. */
export const retriesOf = ({ retries }: Plan): readonly number[] => (Array.isArray(retries) ? retries : []);

/** A plan without its field does not say what else stands there, so only its own paths are known to be clear. */
function withoutPicks(plan: Plan, picked: readonly number[], robot: Robot): Plan {
  const passing = (step: Step): Step =>
    step.pick !== null && picked.includes(step.pick)
      ? { ...step, pick: null, gcode: step.gcode.filter((line) => parseLine(line, robot)?.kind === 'move') }
      : step;
  return {
    ...plan,
    cycle_time: Math.max(0, plan.cycle_time - picked.length * (robot.pickTime / plan.arms.length)),
    arms: plan.arms.map((arm) => ({ ...arm, steps: arm.steps.map(passing) })),
    skipped: [...plan.skipped, ...picked.map((index) => ({ index, reason: 'already_picked' }))],
  };
}

/** A plan for the flowers that a cycle left, or null if it left none. */
export async function remainderOf(plan: Plan, progress: Progress, robot: Robot, replan: Replan): Promise<Plan | null> {
  const picked = new Set(progress.picked);
  if (plan.arms.flatMap(picksOf).every((index) => picked.has(index))) return null;
  const earlier = plan.skipped.filter(({ reason }) => reason === 'already_picked').map(({ index }) => index);
  const rest = plan.field ? await replan(plan, [...earlier, ...picked]) : withoutPicks(plan, [...picked], robot);
  const retries = [...new Set([...retriesOf(plan), ...progress.interrupted])].filter((index) => !picked.has(index));
  return retries.length > 0 ? { ...rest, retries } : rest;
}
