import { flatDistance, type Box, type Point } from '../../model/geometry.js';
import type { Canopy, Head } from '../../safety/canopy.js';
import { lowestArc, type Arc, type Knot } from './arc.js';
import type { ArcCosts } from './costs.js';

/** Millimetres left beside a head, so that a rounded corner still clears it. */
const BERTH = 0.3;
/** A detour that could save less than this many millimetres is not looked for. */
const LEAST_GAIN = 1.5;
const WIDEST_TURN_COSINE = -0.8;

interface DetourSearch {
  readonly canopy: Canopy;
  readonly box: Box;
  /** How many heads one hop may go round. */
  readonly depth: number;
  readonly costs: ArcCosts;
  /** The feet of the strokes at its ends. */
  readonly feet: readonly [Point, Point];
}

const covers = (head: Head, p: Point): boolean =>
  (head.x - p[0]) ** 2 + (head.y - p[1]) ** 2 <= (head.radius + BERTH / 2) ** 2;

/** The knot that lifts the arc most, among those of heads that can be gone round. */
function worstKnot({ track, knots }: Arc): Knot | undefined {
  const [from, to] = [track[0], track[track.length - 1]];
  const slope = (to[2] - from[2]) / knots[knots.length - 1].along;
  let worst: Knot | undefined;
  let greatestLift = 0;
  for (const knot of knots) {
    const lift = knot.z - from[2] - slope * knot.along;
    if (!knot.head || lift <= greatestLift || covers(knot.head, from) || covers(knot.head, to)) continue;
    worst = knot;
    greatestLift = lift;
  }
  return worst;
}

/** The unit direction from p that grazes the head, leaving it on the right for side 1. */
function tangent(p: Point, head: Head, side: number): [number, number] {
  const [dx, dy] = [head.x - p[0], head.y - p[1]];
  const gap = Math.sqrt(dx * dx + dy * dy);
  const sine = side * Math.min(1, (head.radius + BERTH) / gap);
  const cosine = Math.sqrt(1 - sine * sine);
  return [(dx * cosine - dy * sine) / gap, (dx * sine + dy * cosine) / gap];
}

/** The track with one more corner, where the tangents to the head from its two sides meet. */
function trackRound(track: readonly Point[], leg: number, head: Head, side: number, box: Box): Point[] | undefined {
  let [before, after] = [leg, leg + 1];
  while (covers(head, track[before])) before--;
  while (covers(head, track[after])) after++;
  const [from, to] = [track[before], track[after]];
  const [out, back] = [tangent(from, head, side), tangent(to, head, -side)];
  if (-(out[0] * back[0] + out[1] * back[1]) < WIDEST_TURN_COSINE) return undefined;
  const reach = ((to[0] - from[0]) * back[1] - (to[1] - from[1]) * back[0]) / (out[0] * back[1] - out[1] * back[0]);
  const [x, y] = [from[0] + out[0] * reach, from[1] + out[1] * reach];
  if (!(reach > 0 && x >= box.min[0] && x <= box.max[0] && y >= box.min[1] && y <= box.max[1])) return undefined;
  const corner: Point = [x, y, 0];
  return flatDistance(corner, to) > 0 ? [...track.slice(0, before + 1), corner, ...track.slice(after)] : undefined;
}

/**
 * The cheapest arc between two clear points, over the heads or round them: branch and bound on which side to pass the
 * head that lifts the arc most. Where none fits under the box's ceiling, the cost is infinite and the arc is the direct one.
 */
export function bestArc(from: Point, to: Point, search: DetourSearch): { arc: Arc; cost: number } {
  const { canopy, box, costs, feet } = search;
  const costOf = (arc: Arc): number => (arc.peak > box.max[2] + 1e-6 ? Infinity : costs.cost(feet[0], arc, feet[1]));
  const direct = lowestArc([from, to], canopy);
  const best = { arc: direct, cost: costOf(direct) };
  let lengthToBeat = best.cost < Infinity ? costs.length(direct) : Infinity;

  const branch = (arc: Arc, depth: number): void => {
    const knot = worstKnot(arc);
    if (!knot?.head) return;
    const children: Arc[] = [];
    for (let side = -1; side <= 1; side += 2) {
      const track = trackRound(arc.track, knot.leg, knot.head, side, box);
      if (!track || costs.leastLength(track) > lengthToBeat - LEAST_GAIN) continue;
      const child = lowestArc(track, canopy);
      const cost = costOf(child);
      if (cost < best.cost) {
        best.arc = child;
        best.cost = cost;
        lengthToBeat = costs.length(child);
      }
      children.push(child);
    }
    if (depth === 1) return;
    if (children.length === 2 && costs.length(children[1]) < costs.length(children[0])) children.reverse();
    for (const child of children)
      if (costs.leastLength(child.track) < lengthToBeat - LEAST_GAIN) branch(child, depth - 1);
  };
  if (search.depth > 0 && costs.leastLength(direct.track) < lengthToBeat - LEAST_GAIN) branch(direct, search.depth);
  return best;
}
