import { between, type Point } from '../model/geometry.js';
import type { Activity, ArmData, ReportData } from './data.js';

/** How many of an arm's next picks are highlighted. More would clutter the view. */
export const picksAhead = ({ arms }: ReportData): number => Math.floor(80 / arms.length);

/** One arm at one time. */
export interface Moment {
  readonly position: Point;
  /** How many segments of its path lie wholly behind it. */
  readonly passed: number;
  readonly picked: number;
  /** Undefined once the arm is home. */
  readonly activity: Activity | undefined;
}

/** How many of the items, which are in order of time, have come by now. */
function countUntil<T>(items: readonly T[], timeOf: (item: T) => number, now: number): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (timeOf(items[middle]) <= now) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Interpolates at constant speed along each G-code line, so the position is exact only at the lines' ends. */
export function momentOf({ times, path, activities, flowers }: ArmData, now: number): Moment {
  const passed = Math.max(0, countUntil(times, (time) => time, now) - 1);
  const next = passed + 1;
  return {
    position: path[next]
      ? between(path[passed], path[next], (now - times[passed]) / (times[next] - times[passed]))
      : path[passed],
    passed,
    picked: countUntil(flowers, ({ pickedAt }) => pickedAt, now),
    activity: activities[countUntil(activities, ({ finish }) => finish, now)],
  };
}
