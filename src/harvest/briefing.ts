import { flatDistance, inBox, type Point } from '../model/geometry.js';
import type { Field, SkipReason } from '../model/plan.js';
import { flatPoints } from '../model/sensing.js';
import type { Parameters } from '../parameters/index.js';
import { wholeReachOf } from '../parameters/robot.js';
import type { Correction } from '../perception/calibration/drift.js';
import { PointGrid } from '../perception/point-grid.js';

/** In metres: how far a flower may shift between two looks, and the most that odometry drift may add to that. */
export const [SAME_FLOWER, MOST_DRIFT] = [0.015, 0.085];

/** A flower that an earlier look saw, in metres in the robot frame of this station. */
export interface KnownFlower {
  readonly at: Point;
  /** The match radius: how far from `at`, in x-y, the flower may be detected now. */
  readonly room: number;
  /** Why it is not to be tried again, if it is not. */
  readonly reason?: SkipReason;
}

/** What the job tells the planner before a look, so that the first plan is one that can run. */
export interface Briefing {
  /** Set while a station waits for a plan. Only points stamped from this time on count. */
  readonly since?: number;
  readonly flowers: readonly KnownFlower[];
  /** The drift correction, to apply to all camera data before perception. */
  readonly correction?: Correction;
}

/** For each point, the index of the known flower that it matches, if any. Matches are one to one, best first. */
export function matchFlowers(points: Field['points'], known: readonly KnownFlower[]): (number | undefined)[] {
  const grid = new PointGrid(flatPoints(known.map(({ at }) => at)), SAME_FLOWER + MOST_DRIFT);
  const offers = points.flatMap((point, index) =>
    (point ? grid.within(point[0], point[1], SAME_FLOWER + MOST_DRIFT) : []).flatMap((flower) => {
      const [{ at, room }, seen] = [known[flower], point as Point];
      // Odometry drifts only in x-y, so the height tolerance stays tight and tells neighbours apart.
      const misfit = Math.hypot(flatDistance(at, seen) / room, (at[2] - seen[2]) / (2 * SAME_FLOWER));
      return misfit < 1 ? [{ index, flower, misfit }] : [];
    }),
  );
  const found: (number | undefined)[] = points.map(() => undefined);
  const taken = new Set<number>();
  for (const { index, flower } of offers.sort((a, b) => a.misfit - b.misfit))
    if (found[index] === undefined && !taken.has(flower)) taken.add((found[index] = flower));
  return found;
}

/** Adds to the field's `withheld` each flower in reach that is not to be tried again. */
export function chooseFlowers(field: Field, known: readonly KnownFlower[], parameters: Parameters): Field {
  if (!known.some(({ reason }) => reason)) return field;
  const { points, withheld = [] } = field;
  const [reach, isWithheld] = [wholeReachOf(parameters), new Set(withheld.map(({ index }) => index))];
  const spent = matchFlowers(points, known).flatMap((flower, index) => {
    const reason = flower === undefined ? undefined : known[flower].reason;
    return reason && !isWithheld.has(index) && inBox(reach, points[index] as Point, 1e-6) ? [{ index, reason }] : [];
  });
  return spent.length > 0 ? { ...field, withheld: [...withheld, ...spent] } : field;
}
