import { inBox, type Box, type Point } from '../model/geometry.js';
import type { Parameters } from '../parameters/index.js';
import { wholeReachOf } from '../parameters/robot.js';
import type { StationTally } from './results.js';
import { DOUBTS } from './station-account.js';

/** The chance that a doubtful flower is picked at the next station, which sees it from another side. */
const SECOND_CHANCE = 0.5;
/** In metres: no base drives a shorter way than this. */
const LEAST_DRIVE = 0.001;

export interface Drive {
  /** In metres along base.row_direction. */
  readonly distance: number;
  /** Flowers an hour, if the row goes on as it is here. */
  readonly rate: number;
}

/** The reach along the row. Positions are in metres from its rear edge, in the driving direction. */
interface RowReach {
  readonly length: number;
  /** Where the cameras' view begins within the reach, and where it ends. */
  readonly seen: readonly [near: number, far: number];
  along(at: Point): number;
  /** Whether the reach would get to a point if the base drove. */
  holds(at: Point): boolean;
}

function laneOf(parameters: Parameters, coverage?: Box): RowReach {
  const direction = parameters['base.row_direction'];
  const [axis, sign] = [direction.endsWith('x') ? 0 : 1, direction.startsWith('-') ? -1 : 1];
  const reach = wholeReachOf(parameters);
  const along = (at: Point): number => sign * (at[axis] - (sign > 0 ? reach.min : reach.max)[axis]);
  const length = reach.max[axis] - reach.min[axis];
  const ends = coverage ? [along(coverage.min), along(coverage.max)] : [0, Infinity];
  return {
    length,
    seen: [Math.max(0, Math.min(...ends)), Math.max(...ends)],
    along,
    holds: (at) => inBox(reach, at.with(axis, reach.min[axis]) as unknown as Point),
  };
}

/** How far the base must still drive to cover a row of that length, even if its odometry counts too much. */
export function rowLeft(rowLength: number, travelled: number, parameters: Parameters, coverage?: Box): number {
  const { length, seen } = laneOf(parameters, coverage);
  const left = (rowLength - Math.min(length, seen[1])) * (1 + parameters['base.drift']) - travelled;
  return left < LEAST_DRIVE ? 0 : left;
}

/**
 * How far to drive for the most flowers an hour. The drive never skips a flower seen ahead, or ground not yet seen. It
 * is shortened so that the next station sees doubtful flowers at the front again, if that raises the rate.
 */
export function nextDrive(
  { points, attempts, skipped, picked, unconfirmed }: StationTally,
  seconds: number,
  parameters: Parameters,
  coverage?: Box,
): Drive {
  const { 'base.overlap': overlap, 'base.stop_time': stationTime } = parameters;
  const lane = laneOf(parameters, coverage);
  const [near, far] = lane.seen;
  // From here on, only the part of the reach that the cameras see counts.
  const length = Math.max(lane.length / 10, Math.min(lane.length, far) - near);
  const placesOf = (reasons: readonly string[]): number[] =>
    skipped.flatMap(({ index, reason }) => {
      const at = points[index];
      return at && reasons.includes(reason) && lane.holds(at) ? [lane.along(at) - near] : [];
    });

  const ahead = placesOf(['unreachable', ...DOUBTS]).filter((place) => place > length);
  const left = placesOf(DOUBTS).filter((place) => place <= length && place > length / 2);
  const farthest = Math.max(length / 10, (ahead.length > 0 ? Math.min(...ahead, far - near) : length) - overlap);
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
