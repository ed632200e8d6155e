import { InputError, messageOf } from '../../model/errors.js';
import { checkPointCount } from '../../model/limits.js';
import { counted } from '../../model/text.js';

export const MAX_OBSTACLE_POINTS = 2_000_000;
/** The points of any one list or cloud, with its holes. */
const MAX_ENTRIES = 4 * MAX_OBSTACLE_POINTS;

/** For a count that is still growing. */
export function checkFlowerCount(count: number, hint = ''): void {
  try {
    checkPointCount(count);
  } catch (error) {
    throw new InputError(`at least ${messageOf(error)}${hint}`);
  }
}

export function checkObstacleCount(count: number): void {
  if (count > MAX_OBSTACLE_POINTS)
    throw new InputError(`more than the limit of ${counted(MAX_OBSTACLE_POINTS, 'obstacle point')}; crop the cloud`);
}

export function checkEntryCount(count: number): void {
  if (count > MAX_ENTRIES)
    throw new InputError(
      `more than the limit of ${counted(MAX_OBSTACLE_POINTS, 'point')}, or ${MAX_ENTRIES.toLocaleString('en-US')} with the holes; crop the cloud`,
    );
}
