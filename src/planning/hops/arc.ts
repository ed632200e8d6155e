import { clamp, flatDistance, type Point } from '../../model/geometry.js';
import type { Canopy, Head } from '../../safety/canopy.js';

/** A point of an arc: `along` the ground track, at height z. `head` is the cylinder that holds it up, on leg `leg`. */
export interface Knot {
  readonly along: number;
  readonly z: number;
  readonly head: Head | undefined;
  readonly leg: number;
}

/** The shortest way over the canopy along a given ground track: a string pulled taut over the cylinders. */
export interface Arc {
  /** Its corners as seen from above, both ends included. Only the ends' heights count. */
  readonly track: readonly Point[];
  readonly knots: readonly Knot[];
  readonly length: number;
  readonly peak: number;
}

export function trackLength(track: readonly Point[]): number {
  let length = 0;
  for (let i = 1; i < track.length; i++) length += flatDistance(track[i - 1], track[i]);
  return length;
}

/** The top edges of the cylinders on the track that stand above the straight line from end to end. */
function edgesAbove(track: readonly Point[], total: number, canopy: Canopy): Knot[] {
  const startZ = track[0][2];
  const endZ = track[track.length - 1][2];
  const slope = (endZ - startZ) / total;
  const edges: Knot[] = [];
  let leg = 0;
  let before = 0;
  let length = 0;
  const addEdge = (head: Head, at: number): void => {
    // An edge right at an end must still count as lying between the ends.
    const along = clamp(at, total * 1e-9, total * (1 - 1e-9));
    if (head.top > startZ + slope * along + 1e-6) edges.push({ along, z: head.top, head, leg });
  };
  const addBothEdges = (head: Head, enter: number, leave: number): void => {
    // The string can rest on a cylinder's edge only if the end on that side is lower than the cylinder.
    if (head.top > startZ) addEdge(head, before + enter * length);
    if (head.top > endZ) addEdge(head, before + leave * length);
  };
  for (; leg + 1 < track.length; leg++, before += length) {
    length = flatDistance(track[leg], track[leg + 1]);
    canopy.forEachCrossing(track[leg], track[leg + 1], Math.min(startZ, endZ), addBothEdges);
  }
  return edges;
}

/** The track's ends must be clear of the canopy. */
export function lowestArc(track: readonly Point[], canopy: Canopy): Arc {
  const total = trackLength(track);
  const edges = total > 0 ? edgesAbove(track, total, canopy) : [];
  const end: Knot = { along: total, z: track[track.length - 1][2], head: undefined, leg: track.length - 2 };
  let at: Knot = { along: 0, z: track[0][2], head: undefined, leg: 0 };
  const knots = [at];
  let length = 0;
  let peak = at.z;
  while (at !== end) {
    let next = end;
    for (const edge of edges) {
      const ahead = edge.along - at.along;
      if (ahead <= 0) continue;
      const steeper = (edge.z - at.z) * (next.along - at.along) - (next.z - at.z) * ahead;
      if (steeper > 1e-9 || (steeper > -1e-9 && edge.along > next.along)) next = edge;
    }
    length += Math.sqrt((next.along - at.along) ** 2 + (next.z - at.z) ** 2);
    peak = Math.max(peak, next.z);
    knots.push((at = next));
  }
  return { track, knots, length, peak };
}

/** The corners in space of a line that follows the track on the ground and the knots in height. */
export function cornersOf(track: readonly Point[], knots: readonly Pick<Knot, 'along' | 'z'>[]): Point[] {
  const corners: Point[] = [[track[0][0], track[0][1], knots[0].z]];
  let leg = 0;
  let before = 0;
  for (let k = 1; k < knots.length; k++) {
    const [previous, { along, z }] = [knots[k - 1], knots[k]];
    let length = flatDistance(track[leg], track[leg + 1]);
    while (leg + 2 < track.length && before + length < along) {
      before += length;
      leg++;
      const share = (before - previous.along) / (along - previous.along);
      corners.push([track[leg][0], track[leg][1], previous.z + (z - previous.z) * share]);
      length = flatDistance(track[leg], track[leg + 1]);
    }
    const [from, to] = [track[leg], track[leg + 1]];
    const share = length > 0 ? (along - before) / length : 1;
    corners.push(
      k === knots.length - 1
        ? [to[0], to[1], z]
        : [from[0] + (to[0] - from[0]) * share, from[1] + (to[1] - from[1]) * share, z],
    );
  }
  return corners;
}
