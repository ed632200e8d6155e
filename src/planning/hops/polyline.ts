import { distance, type Point } from '../../model/geometry.js';

/** Millimetres: about what G-code can tell apart. */
const LEAST_GAP = 0.002;

/** Drops points that repeat the one before. Both ends stay, unless they are one point. */
export function withoutRepeats(path: readonly Point[]): Point[] {
  const kept = [path[0]];
  for (let i = 1; i < path.length; i++)
    if (distance(kept[kept.length - 1], path[i]) > LEAST_GAP) kept.push(path[i]);
    else if (i === path.length - 1 && kept.length > 1) kept[kept.length - 1] = path[i];
  return kept;
}

/** The least and greatest x. */
export function spanOf(path: readonly Point[]): [low: number, high: number] {
  let [low, high] = [Infinity, -Infinity];
  for (const point of path) {
    low = Math.min(low, point[0]);
    high = Math.max(high, point[0]);
  }
  return [low, high];
}
