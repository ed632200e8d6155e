import { flatDistance, minus, withHeight, type Point } from '../model/geometry.js';
import { dynamicsAlong, pacedLength, straightTime, UPRIGHT } from '../model/motion.js';
import type { Dynamics } from '../model/robot.js';
import type { Site } from './site.js';
import type { Problem } from './solvers/problem.js';

/** Millimetres taken off every length, for the tolerance within which a plan counts as safe. */
const TOLERANCE = 0.5;

/** The paced length of the shortest tree that joins the points to each other and to a root, by Prim's method. */
function spanningLength(points: readonly Point[], toRoot: readonly number[], dynamics: Dynamics): number {
  const [xs, ys, zs] = [0, 1, 2].map((axis) => Float64Array.from(points, (point) => point[axis]));
  const gaps = Float64Array.from(toRoot);
  let [x, y, z, total] = [0, 0, 0, 0];
  for (let left = points.length; left > 0; left--) {
    let nearest = 0;
    for (let i = 0; i < left; i++) {
      if (left < points.length) gaps[i] = Math.min(gaps[i], pacedLength(xs[i] - x, ys[i] - y, zs[i] - z, dynamics));
      if (gaps[i] < gaps[nearest]) nearest = i;
    }
    total += gaps[nearest];
    [x, y, z] = [xs[nearest], ys[nearest], zs[nearest]];
    for (const values of [xs, ys, zs, gaps]) values[nearest] = values[left - 1];
  }
  return total;
}

/** The most work that lies within one separation of rail, where only one arm at a time can stand. */
function busiestStrip(xs: readonly number[], work: readonly number[], width: number): number {
  const order = xs.map((_, i) => i).sort((a, b) => xs[a] - xs[b]);
  let [first, held, most] = [0, 0, 0];
  for (const stop of order) {
    held += work[stop];
    while (xs[stop] - xs[order[first]] > Math.max(0, width)) held -= work[order[first++]];
    most = Math.max(most, held);
  }
  return most;
}

/** Seconds that no safe plan for these flowers can beat. docs/planner.md gives the argument. */
export function lowerBound({ robot, flowers, allowedArms }: Problem, { canopy }: Site): number {
  const { speed, pickTime, arms } = robot;
  const upright = dynamicsAlong(UPRIGHT, robot);
  /** The most paced length that one millimetre can be. */
  const slowness = speed / Math.min(speed, ...(robot.axisSpeed ?? []));
  const exits = flowers.map((flower) => {
    const cover = canopy
      .headsAt(flower[0], flower[1])
      .find((head) => flatDistance(flower, head.at) < head.radius - 2 * TOLERANCE);
    return withHeight(flower, Math.max(flower[2], (cover?.top ?? -Infinity) - TOLERANCE));
  });
  // Between flowers in one column the tool need not come all the way up, so those are not charged a stroke.
  const isStacked = (flower: Point): boolean =>
    canopy
      .headsAt(flower[0], flower[1])
      .filter(({ at, section }) => section.height === 0 && flatDistance(flower, at) <= 2 * TOLERANCE).length > 1;
  const tops = flowers.map((flower, i) => (isStacked(flower) ? flower : exits[i]));
  const strokes = flowers.map((flower, i) => Math.max(0, tops[i][2] - flower[2] - TOLERANCE));
  const work = strokes.map((stroke) => pickTime + (2 * stroke) / upright.speed);
  const homeGaps = tops.map((top, i) =>
    Math.min(
      ...arms.map((arm, k) => (allowedArms[i] & (1 << k) ? pacedLength(...minus(arm.home, top), robot) : Infinity)),
    ),
  );

  // In paced lengths a slow axis gathers speed faster than the path may.
  const briskest = { ...robot, acceleration: robot.acceleration * slowness };
  const farthest = Math.max(
    0,
    ...homeGaps.map((gap, i) => pickTime + 2 * straightTime(gap + strokes[i] * (speed / upright.speed), briskest)),
  );
  const strip = busiestStrip(
    flowers.map((flower) => flower[0]),
    work,
    robot.separation - 3 * TOLERANCE,
  );
  const shared = (armBits: number): number => {
    const own = flowers.map((_, i) => i).filter((i) => (allowedArms[i] & ~armBits) === 0);
    if (own.length === 0) return 0;
    const gaps = own.map((i) => homeGaps[i]);
    const travel =
      spanningLength(
        own.map((i) => tops[i]),
        gaps,
        robot,
      ) +
      Math.min(...gaps) -
      2 * TOLERANCE * slowness * own.length;
    // A hop that includes a full-speed ramp at each end loses the time of one whole ramp; a shorter one loses less.
    const ramps = own.reduce(
      (sum, i) => sum + straightTime(2 * strokes[i], upright) - (2 * strokes[i]) / upright.speed,
      0,
    );
    const seconds = own.reduce((sum, i) => sum + work[i], 0) + Math.max(0, travel) / speed + ramps;
    return seconds / arms.filter((_, k) => armBits & (1 << k)).length;
  };
  // All arms together, and the arms nearest each end of the rail on what only they can reach.
  const everyArm = (1 << arms.length) - 1;
  const groups = new Set(arms.flatMap((_, k) => [everyArm >> k, (everyArm << k) & everyArm]));
  return Math.max(farthest, strip, ...[...groups].map(shared));
}
