import { between, clamp, distance, type Point } from '../../model/geometry.js';

/** The point of the straight move from `from` to `to` that is nearest to `point`. */
export function nearestBetween(point: Point, from: Point, to: Point): Point {
  let dot = 0;
  for (const axis of [0, 1, 2]) dot += (point[axis] - from[axis]) * (to[axis] - from[axis]);
  const lengthSquared = distance(from, to) ** 2;
  return lengthSquared === 0 ? from : between(from, to, clamp(dot / lengthSquared, 0, 1));
}

/** Follows an arm along its path. Each reported position must lie on the part that is still ahead. */
export class PathTracker {
  private at: Point;
  private next = 0;

  constructor(
    private readonly path: readonly Point[],
    private readonly tolerance: number,
  ) {
    this.at = path[0];
  }

  /** Moves on to a reported position, or says false if it is off the path. */
  reach(position: Point): boolean {
    for (let index = this.next, from = this.at; index < this.path.length; from = this.path[index++]) {
      const nearest = nearestBetween(position, from, this.path[index]);
      if (distance(position, nearest) > this.tolerance) continue;
      [this.at, this.next] = [nearest, index];
      return true;
    }
    return false;
  }
}
