import { inBox, type Point } from '../model/geometry.js';
import type { Parameters } from '../parameters/index.js';
import { wholeReachOf } from '../parameters/robot.js';
import type { StationTally } from './station-account.js';

/** A flower that was left for one of these may well be picked from the next station, which sees it from another side. */
const WORTH_ANOTHER_LOOK = ['unsure', 'hidden', 'not_worthwhile'];
const SECOND_CHANCE = 0.5;

export interface Drive {
  /** In metres along base.row_direction. */
  readonly distance: number;
  /** Flowers an hour, if the row goes on as it is here. */
  readonly rate: number;
}

/**
 * How far to drive for the most flowers an hour. It never passes a flower that is seen ahead, nor ground that is not
 * seen. It is shorter where the flowers left at the far end are worth more than the row that is given up for them.
 */
export function nextDrive(
  { points, attempts, skipped, picked, unconfirmed }: StationTally,
  seconds: number,
  parameters: Parameters,
): Drive {
  const { 'base.row_direction': direction, 'base.overlap': overlap, 'base.stop_time': stationTime } = parameters;
  const [axis, sign] = [direction.endsWith('x') ? 0 : 1, direction.startsWith('-') ? -1 : 1];
  const reach = wholeReachOf(parameters);
  const length = reach.max[axis] - reach.min[axis];
  /** From the near end of the reach. */
  const along = (at: Point): number => sign * (at[axis] - (sign > 0 ? reach.min : reach.max)[axis]);
  const isInLane = (at: Point): boolean => inBox(reach, at.with(axis, reach.min[axis]) as unknown as Point);
  const placesOf = (reasons: string[]): number[] =>
    skipped.flatMap(({ index, reason }) => {
      const at = points[index];
      return at && reasons.includes(reason) && isInLane(at) ? [along(at)] : [];
    });

  const ahead = placesOf(['unreachable', ...WORTH_ANOTHER_LOOK]).filter((place) => place > length);
  const left = placesOf(WORTH_ANOTHER_LOOK).filter((place) => place <= length && place > length / 2);
  const farthest = Math.max(length / 10, (ahead.length > 0 ? Math.min(...ahead) : length) - overlap);
  const harvested = picked.length + unconfirmed.length;
  const tries = attempts.reduce((sum, count) => sum + count, 0);
  const driveOf = (distance: number): Drive => {
    const [share, again] = [
      Math.min(1, distance / length),
      left.filter((place) => place >= distance + overlap / 2).length,
    ];
    const work = share * seconds + (again * seconds) / (tries || 1);
    return { distance, rate: (3600 * (share * harvested + again * SECOND_CHANCE)) / (work + stationTime || 1) };
  };
  const shorter = left.map((place) => place - overlap).filter((distance) => distance > 0 && distance < farthest);
  return [farthest, ...shorter].map(driveOf).reduce((best, next) => (next.rate > best.rate ? next : best));
}
