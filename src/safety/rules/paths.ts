import { describePoint, distance, flatDistance, inBox, toMillimetres, type Point } from '../../model/geometry.js';
import type { Field } from '../../model/plan.js';
import type { Robot } from '../../model/robot.js';
import type { Parameters } from '../../parameters/index.js';
import type { Canopy, Head } from '../canopy.js';
import { strokeRoom } from '../strokes.js';
import type { Action, Timeline } from '../timeline.js';
import { TOLERANCE } from '../tolerance.js';

/** Rule 2, and the speed limit. */
export function* reachFaults(timeline: Timeline, robot: Robot): Generator<string> {
  for (const [index, arm] of robot.arms.entries()) {
    const { start, steps } = timeline.arms[index];
    for (const [k, { actions }] of steps.entries()) {
      const outside = actions.find((action) => !inBox(arm, action.to, TOLERANCE));
      if (outside) yield `${arm.name} step ${k} leaves its reach at ${describePoint(outside.to)}`;
      const fast = actions.find((action) => action.speed > robot.speed + 0.01);
      if (fast)
        yield `${arm.name} step ${k} moves at ${fast.speed.toFixed(1)} mm/s, over the speed of ${robot.speed} mm/s`;
    }
    const end = steps.at(-1)?.to ?? start;
    if (distance(end, arm.home) > TOLERANCE) yield `${arm.name} ends at ${describePoint(end)}, not at home`;
  }
}

const isAbove = (p: Point, foot: Point): boolean => flatDistance(p, foot) <= TOLERANCE && p[2] >= foot[2] - TOLERANCE;

const isStroke = ({ from, to }: Action, foot: Point | undefined): boolean =>
  foot !== undefined && isAbove(from, foot) && isAbove(to, foot);

/** Rule 3. `mayLiftFirst` treats the start as a flower just picked, as a stop can leave the tool anywhere on a stroke. */
export function* canopyFaults(
  timeline: Timeline,
  field: Field,
  canopy: Canopy,
  mayLiftFirst: boolean,
): Generator<string> {
  for (const { name, start, steps } of timeline.arms) {
    const flowers = steps.filter(({ pick }) => pick !== null).map(({ pick }) => field.points[pick as number]);
    const feet = [mayLiftFirst ? start : undefined, ...flowers.map((p) => (p ? toMillimetres(p) : undefined))];
    let picked = 0;
    for (const [index, { pick, actions }] of steps.entries()) {
      let struck: Head | undefined;
      for (const action of actions)
        if (action.kind === 'move' && !isStroke(action, feet[picked]) && !isStroke(action, feet[picked + 1]))
          struck ??= canopy.struckBy(action.from, action.to, TOLERANCE);
      if (struck) yield `${name} step ${index} passes too low over the head at ${describePoint(struck.at)}`;
      if (pick !== null) picked++;
    }
  }
}

const BLOCKED_STROKES = {
  roof: 'passes within stroke_radius of the obstacle',
  nozzle: 'drives the nozzle into the head',
  housing: "brings the tool's housing into the clearance of the head",
};

/**
 * Rule 3, for strokes: nothing may block the way down to a flower. The tool hangs from above, so it fills that whole
 * way.
 */
export function* strokeFaults(
  timeline: Timeline,
  field: Field,
  canopy: Canopy,
  parameters: Parameters,
): Generator<string> {
  for (const { name, steps } of timeline.arms)
    for (const [index, { pick }] of steps.entries()) {
      const flower = pick !== null && field.points[pick];
      if (!flower) continue;
      const { blocked } = strokeRoom(toMillimetres(flower), canopy, parameters, TOLERANCE);
      if (blocked)
        yield `${name} step ${index}: the stroke onto flower ${pick} ${BLOCKED_STROKES[blocked.how]} at ${describePoint(blocked.by.at)}`;
    }
}
