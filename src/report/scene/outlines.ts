import { distance, type Box, type Point } from '../../model/geometry.js';

// Lines come as pairs of ends.

export function boxEdges({ min, max }: Box): Point[] {
  const corner = (bits: number): Point => [
    (bits & 1 ? max : min)[0],
    (bits & 2 ? max : min)[1],
    (bits & 4 ? max : min)[2],
  ];
  return [0, 1, 2, 3, 4, 5, 6, 7].flatMap((from) =>
    [1, 2, 4].flatMap((axis) => (from & axis ? [] : [corner(from), corner(from | axis)])),
  );
}

/** Arms share most edges of their boxes, so each box is drawn a hair smaller than the one before. */
export function reachEdges({ min, max }: Box, arm: number, gauge: number): Point[] {
  const inset = (axis: number): number => Math.min((arm * gauge) / 8, (max[axis] - min[axis]) / 2);
  return boxEdges({
    min: [min[0], min[1] + inset(1), min[2] + inset(2)],
    max: [max[0], max[1] - inset(1), max[2] - inset(2)],
  });
}

export const crossAt = ([x, y, z]: Point, r: number): Point[] =>
  [-r, r].flatMap((dx) =>
    [-r, r].flatMap((dy): Point[] => [
      [x + dx, y + dy, z + r],
      [x - dx, y - dy, z - r],
    ]),
  );

export const stemOf = (head: Point, floor: number): Point[] => [[head[0], head[1], Math.min(floor, head[2])], head];

/** The indices of the points to keep, so that the path moves by about `tolerance` at most. */
export function thinnedIndices(path: readonly Point[], tolerance: number): number[] {
  const kept = path.length ? [0] : [];
  let along = 0;
  for (let i = 1; i < path.length; i++) {
    const step = distance(path[i - 1], path[i]);
    along += step;
    // A stretch of this length between these ends lies in an ellipsoid, whose half-width bounds the error.
    const chord = distance(path[kept[kept.length - 1]], path[i]);
    if (along * along - chord * chord <= 4 * tolerance * tolerance) continue;
    if (kept[kept.length - 1] < i - 1) kept.push(i - 1);
    along = step;
  }
  return path.length > 1 ? [...kept, path.length - 1] : kept;
}
