import { distance, type Point } from '../geometry.js';
import type { Dynamics } from '../robot.js';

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

/**
 * Seconds for each segment of a path run from rest to rest, with look-ahead over the whole path.
 * Neighbouring points must differ. `speeds` gives each segment a feed of its own.
 */
export function segmentTimes(path: readonly Point[], dynamics: Dynamics, speeds?: readonly number[]): number[] {
  const { acceleration, speed } = dynamics;
  const count = path.length - 1;
  const lengths: number[] = [];
  const entrySquared: number[] = [];
  for (let i = 0; i < count; i++) {
    lengths.push(distance(path[i], path[i + 1]));
    const limit = speeds && i > 0 ? Math.min(speeds[i - 1], speeds[i]) : speed;
    const corner = i === 0 ? 0 : junctionSpeedSquared(turnCosine(path[i - 1], path[i], path[i + 1]), dynamics);
    entrySquared.push(Math.min(limit * limit, corner));
  }
  entrySquared.push(0);
  for (let i = count - 1; i >= 0; i--)
    entrySquared[i] = Math.min(entrySquared[i], entrySquared[i + 1] + 2 * acceleration * lengths[i]);
  return lengths.map((length, i) => {
    entrySquared[i + 1] = Math.min(entrySquared[i + 1], entrySquared[i] + 2 * acceleration * length);
    const meanSquared = (entrySquared[i] + entrySquared[i + 1]) / 2;
    const peak = Math.min(speeds ? speeds[i] : speed, Math.sqrt(meanSquared + acceleration * length));
    const ramps = (2 * peak - Math.sqrt(entrySquared[i]) - Math.sqrt(entrySquared[i + 1])) / acceleration;
    return ramps + (length - (peak * peak - meanSquared) / acceleration) / peak;
  });
}

export const travelTime = (path: readonly Point[], dynamics: Dynamics): number =>
  segmentTimes(path, dynamics).reduce((sum, seconds) => sum + seconds, 0);

/** Seconds for a straight move from rest to rest. */
export const straightTime = (length: number, { speed, acceleration }: Dynamics): number =>
  length * acceleration >= speed * speed ? length / speed + speed / acceleration : 2 * Math.sqrt(length / acceleration);
