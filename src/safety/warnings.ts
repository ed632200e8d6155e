import type { Plan } from '../model/plan.js';
import type { Robot } from '../model/robot.js';
import { likelyUnit } from './rules/units.js';

/** No warning is given if the stated cycle time is off by less than this share of the true one, plus these seconds. */
const CYCLE_TIME_SLACK = { share: 0.02, seconds: 0.1 };

/** What the verifier had to take on trust, and what a plan states wrongly without being unsafe. */
export function* warningsAbout(plan: Plan, cycleTime: number, robot: Robot): Generator<string> {
  if (!plan.field)
    yield 'the plan has no "field", so its paths were checked only against the flowers that it picks: skipped heads and obstacles were not checked, nor that each pick is on a flower';
  if (Object.keys(plan.robot ?? {}).length === 0)
    yield 'the plan has no "robot", so it was not checked that it was made for this one';
  const unitOf = likelyUnit(robot);
  const stray = plan.field?.points.findIndex((point) => point && unitOf(point)) ?? -1;
  if (stray >= 0) yield `point ${stray} seems not to be in metres, so no path was checked against its head`;
  if (Math.abs(plan.cycle_time - cycleTime) > CYCLE_TIME_SLACK.share * cycleTime + CYCLE_TIME_SLACK.seconds)
    yield `the plan states a cycle_time of ${plan.cycle_time.toFixed(1)} s, but its G-code takes ${cycleTime.toFixed(1)} s`;
}
