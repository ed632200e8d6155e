import { enclosingBox, inBox, MM_PER_METRE, scaled, withHeight, type Point } from '../../model/geometry.js';
import type { Field } from '../../model/plan.js';
import type { Robot } from '../../model/robot.js';

/**
 * In millimetres from the reach. A nearer point may really be there, such as in the next row, so its unit is not
 * doubted.
 */
const FAR = 10_000;
/** Millimetres round the reach within which a point of the work area may lie. */
const NEAR = 200;
const MM_PER_UNIT = { millimetres: 1, centimetres: 10 };

/**
 * Returns a test for a point that is far from the robot when read as metres. It names the unit that would put the point
 * in the work area.
 */
export function likelyUnit(robot: Robot): (point: Point) => string | undefined {
  const reach = enclosingBox(robot.arms);
  const area = { min: reach.min, max: withHeight(reach.max, reach.max[2] + MM_PER_METRE) };
  return (point) =>
    inBox(reach, withHeight(scaled(point, MM_PER_METRE), reach.max[2]), FAR)
      ? undefined
      : Object.entries(MM_PER_UNIT).find(([, factor]) => inBox(area, scaled(point, factor), NEAR))?.[0];
}

/** An obstacle in another unit lies far out of reach, where it would pass for harmless. */
export function obstacleUnitFault({ obstacles = [] }: Field, robot: Robot): string | undefined {
  const unitOf = likelyUnit(robot);
  for (const [index, [x, y, z]] of obstacles.entries()) {
    const unit = unitOf([x, y, z]);
    if (unit) return `obstacle ${index} at (${x}, ${y}, ${z}) seems to be in ${unit}; a field is in metres`;
  }
  return undefined;
}
