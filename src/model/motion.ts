import { distance, minus, plus, scaled, type Point } from './geometry.js';
import type { Dynamics } from './robot.js';

/** The speed or acceleration limit along a vector. The firmware slows a whole move to keep each axis within its limit. */
function limitAlong(vector: Point, onPath: number, onAxes: Point | undefined): number {
  if (!onAxes) return onPath;
  const [x, y, z] = vector;
  const load = Math.max(Math.abs(x) / onAxes[0], Math.abs(y) / onAxes[1], Math.abs(z) / onAxes[2]);
  return load > 0 ? Math.min(onPath, Math.sqrt(x * x + y * y + z * z) / load) : onPath;
}

/** The top speed of a move in this direction at this feed. */
export const speedAlong = (vector: Point, dynamics: Dynamics, feed = dynamics.speed): number =>
  limitAlong(vector, feed, dynamics.axisSpeed);

export const accelerationAlong = (vector: Point, { acceleration, axisAcceleration }: Dynamics): number =>
  limitAlong(vector, acceleration, axisAcceleration);

export const hasAxisLimits = ({ axisSpeed, axisAcceleration }: Dynamics): boolean =>
  axisSpeed !== undefined || axisAcceleration !== undefined;

/**
 * A move's length, stretched by how much the axis limits slow it: divided by `speed`, it gives the time. It is a norm.
 */
export function pacedLength(x: number, y: number, z: number, { speed, axisSpeed }: Dynamics): number {
  const length = Math.sqrt(x * x + y * y + z * z);
  if (!axisSpeed) return length;
  const seconds = Math.max(Math.abs(x) / axisSpeed[0], Math.abs(y) / axisSpeed[1], Math.abs(z) / axisSpeed[2]);
  return Math.max(length, speed * seconds);
}

export const ALONG_RAIL: Point = [1, 0, 0];
export const UPRIGHT: Point = [0, 0, 1];

/** The limits for moves in one direction, as the dynamics of a robot with no axis limits. */
export const dynamicsAlong = (vector: Point, dynamics: Dynamics): Dynamics => ({
  speed: speedAlong(vector, dynamics),
  acceleration: accelerationAlong(vector, dynamics),
  junctionDeviation: dynamics.junctionDeviation,
});

/** The square of the speed at which Grbl takes a corner, given the cosine of the change in direction. */
export function junctionSpeedSquared(cosine: number, { acceleration, junctionDeviation }: Dynamics): number {
  const halfAngleSine = Math.sqrt(Math.min(1, Math.max(0, (1 + cosine) / 2)));
  return (acceleration * junctionDeviation * halfAngleSine) / (1 - halfAngleSine);
}

/** The change in direction, in radians, that the controller takes without slowing. */
export const fullSpeedTurn = ({ speed, acceleration, junctionDeviation }: Dynamics): number =>
  2 * Math.acos(speed ** 2 / (speed ** 2 + acceleration * junctionDeviation));

/** The cosine of the change in direction at b. */
export function turnCosine(a: Point, b: Point, c: Point): number {
  const dot = (b[0] - a[0]) * (c[0] - b[0]) + (b[1] - a[1]) * (c[1] - b[1]) + (b[2] - a[2]) * (c[2] - b[2]);
  return Math.max(-1, Math.min(1, dot / (distance(a, b) * distance(b, c))));
}

/** The square of the speed at which Grbl takes the corner at b. The axes that change speed there set its acceleration. */
export function cornerSpeedSquared(a: Point, b: Point, c: Point, dynamics: Dynamics): number {
  const squared = junctionSpeedSquared(turnCosine(a, b, c), dynamics);
  if (!dynamics.axisAcceleration) return squared;
  const turn = plus(scaled(minus(c, b), 1 / distance(b, c)), minus(a, b), 1 / distance(a, b));
  return (squared * accelerationAlong(turn, dynamics)) / dynamics.acceleration;
}

/**
 * Seconds for each segment of a path run from rest to rest, with look-ahead over the whole path.
 * Neighbouring points must differ. `feeds` gives each segment a feed of its own.
 */
export function segmentTimes(path: readonly Point[], dynamics: Dynamics, feeds?: readonly number[]): number[] {
  const count = path.length - 1;
  const lengths: number[] = [];
  const speeds: number[] = [];
  const accelerations: number[] = [];
  const entrySquared: number[] = [];
  for (let i = 0; i < count; i++) {
    const vector = minus(path[i + 1], path[i]);
    lengths.push(distance(path[i], path[i + 1]));
    speeds.push(speedAlong(vector, dynamics, feeds?.[i]));
    accelerations.push(accelerationAlong(vector, dynamics));
    const limit = i === 0 ? 0 : Math.min(speeds[i - 1], speeds[i]);
    entrySquared.push(
      limit && Math.min(limit * limit, cornerSpeedSquared(path[i - 1], path[i], path[i + 1], dynamics)),
    );
  }
  entrySquared.push(0);
  for (let i = count - 1; i >= 0; i--)
    entrySquared[i] = Math.min(entrySquared[i], entrySquared[i + 1] + 2 * accelerations[i] * lengths[i]);
  return lengths.map((length, i) => {
    const acceleration = accelerations[i];
    entrySquared[i + 1] = Math.min(entrySquared[i + 1], entrySquared[i] + 2 * acceleration * length);
    const meanSquared = (entrySquared[i] + entrySquared[i + 1]) / 2;
    const peak = Math.min(speeds[i], Math.sqrt(meanSquared + acceleration * length));
    const ramps = (2 * peak - Math.sqrt(entrySquared[i]) - Math.sqrt(entrySquared[i + 1])) / acceleration;
    return ramps + (length - (peak * peak - meanSquared) / acceleration) / peak;
  });
}

export const travelTime = (path: readonly Point[], dynamics: Dynamics): number =>
  segmentTimes(path, dynamics).reduce((sum, seconds) => sum + seconds, 0);

/** Seconds for a straight move from rest to rest, with no regard to axis limits: see dynamicsAlong. */
export const straightTime = (length: number, { speed, acceleration }: Dynamics): number =>
  length * acceleration >= speed * speed ? length / speed + speed / acceleration : 2 * Math.sqrt(length / acceleration);
