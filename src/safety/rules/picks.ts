import { waitsForMotion } from '../../gcode/tool-lines.js';
import { describePoint, distance, toMetres, toMillimetres, type Point } from '../../model/geometry.js';
import { MAX_POINTS } from '../../model/limits.js';
import { picksOf, type Field, type Plan } from '../../model/plan.js';
import type { Robot } from '../../model/robot.js';
import type { TimedStep, Timeline } from '../timeline.js';
import { TOLERANCE } from '../tolerance.js';

/** A tool that runs for longer than both of these has been left on by mistake. */
const LONGEST_PICK = { times: 10, seconds: 10 };

/** For a plan that does not carry its field: each picked flower stands where the tool is switched on. */
export function fieldOf(plan: Plan, timeline: Timeline): Field {
  const count = plan.skipped.length + plan.arms.flatMap(picksOf).length;
  const points = Array.from({ length: Math.min(count, MAX_POINTS) }, (): Point | null => null);
  for (const { pick, actions, to } of timeline.arms.flatMap((arm) => arm.steps))
    if (pick !== null && points[pick] === null)
      points[pick] = toMetres(actions.find((action) => action.kind === 'tool')?.to ?? to);
  return { points };
}

/** Rule 1: each point is picked once or skipped once. */
export function* accountingFaults(plan: Plan, field: Field): Generator<string> {
  const mentions = field.points.map(() => 0);
  for (const index of [...plan.arms.flatMap(picksOf), ...plan.skipped.map((skip) => skip.index)])
    if (mentions[index] === undefined) yield `flower ${index} is not among the ${mentions.length} points`;
    else mentions[index]++;
  for (const [index, count] of mentions.entries())
    if (count !== 1) yield `flower ${index} is picked or skipped ${count} times`;
  for (const { index, reason } of plan.skipped) if (!reason) yield `flower ${index} is skipped with no reason`;
}

function pickProblem({ pick, actions, gcode }: TimedStep, field: Field, robot: Robot): string | undefined {
  const switches = actions.flatMap((action, index) => (action.kind === 'tool' ? [index] : []));
  if (pick === null) return switches.length > 0 ? 'switches the tool with no flower to pick' : undefined;
  const point = field.points[pick];
  if (!point) return `picks flower ${pick}, which has no position`;
  const withheld = field.withheld?.find(({ index }) => index === pick);
  if (withheld) return `picks flower ${pick}, which is withheld as ${withheld.reason}`;
  const lines = switches.map((index) => gcode[actions[index].line]);
  if (lines.join() !== [...robot.toolOn, ...robot.toolOff].join()) return 'does not switch the tool on and off once';
  const [first, last] = [switches[0], switches[switches.length - 1]];
  if (actions[first - 1]?.kind === 'move' && !waitsForMotion(lines[0]))
    return 'switches the tool before it has arrived';
  if (actions.slice(first, last).some((action) => action.kind === 'move')) return 'moves with the tool on';
  const flower = toMillimetres(point);
  if (!(distance(actions[first].to, flower) <= TOLERANCE))
    return `picks at ${describePoint(actions[first].to)}, but flower ${pick} is at ${describePoint(flower)}`;
  const toolOn = actions.slice(switches[robot.toolOn.length - 1], switches[robot.toolOn.length]);
  const seconds = toolOn.reduce((sum, action) => sum + action.seconds, 0);
  if (seconds < robot.pickTime - 1e-6) return `stands ${seconds} s on flower ${pick}, not ${robot.pickTime} s`;
  const running = actions.slice(first, last).reduce((sum, action) => sum + action.seconds, 0);
  if (running > Math.max(LONGEST_PICK.times * robot.pickTime, LONGEST_PICK.seconds))
    return `keeps the tool on for ${running} s on flower ${pick}, where pick_time is ${robot.pickTime} s: is its G4 P in the wrong unit?`;
  return undefined;
}

/** Rule 1: the tool is on for the pick time, standing on the flower, and at no other time. */
export function* pickFaults(timeline: Timeline, field: Field, robot: Robot): Generator<string> {
  for (const { name, steps } of timeline.arms)
    for (const [index, step] of steps.entries()) {
      const problem = pickProblem(step, field, robot);
      if (problem) yield `${name} step ${index} ${problem}`;
    }
}
