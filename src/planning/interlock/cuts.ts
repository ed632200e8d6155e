import { between, distance, pathLength, type Point } from '../../model/geometry.js';
import { travelTime } from '../../model/motion.js';
import type { Dynamics } from '../../model/robot.js';
import { spanOf } from '../hops/polyline.js';

/** Millimetres. A piece shorter than this is not worth a halt. */
const SHORTEST_PIECE = 2;
/** Millimetres. A cut this near a corner is made at the corner, so that no sliver of a move is left. */
const SNAP = 0.05;
/** Millimetres by which a cut stays on its safe side, to outlast rounding to G-code. */
const ROUNDING = 0.002;

/** A path from rest to rest, with the figures that scheduling needs worked out once. */
export interface Stretch {
  readonly path: readonly Point[];
  readonly low: number;
  readonly high: number;
  readonly seconds: number;
}

export function stretchOf(path: readonly Point[], dynamics: Dynamics): Stretch {
  const [low, high] = spanOf(path);
  return { path, low, high, seconds: travelTime(path, dynamics) };
}

type Halves = [before: readonly Point[], after: readonly Point[]];

/** Cuts a path where it first passes x going the given way, if that leaves two pieces worth having. */
export function cutBeforePassing(path: readonly Point[], x: number, way: number): Halves | undefined {
  const first = path.findIndex((point) => (point[0] - x) * way > 1e-6);
  if (first < 1) return undefined;
  const [from, to] = [path[first - 1], path[first]];
  const cut = between(from, to, Math.max(0, (x - way * ROUNDING - from[0]) / (to[0] - from[0])));
  const halves: Halves =
    distance(from, cut) < SNAP
      ? [path.slice(0, first), path.slice(first - 1)]
      : [
          [...path.slice(0, first), cut],
          [cut, ...path.slice(first)],
        ];
  return halves.every((half) => pathLength(half) >= SHORTEST_PIECE) ? halves : undefined;
}

/** Cuts a path where it gets past x for good, going the given way. */
export function cutAfterPassing(path: readonly Point[], x: number, way: number): Halves | undefined {
  const halves = cutBeforePassing(path.toReversed(), x, -way);
  return halves && [halves[1].toReversed(), halves[0].toReversed()];
}
