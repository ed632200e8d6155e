import { flatDistance, perAxis, type Point } from '../../model/geometry.js';
import { withoutRepeats } from './polyline.js';

const PASSES = 3;
/** A coordinate within this share of a step from a whole one is on it. */
const ON_STEP = 1e-6;

/** The whole steps from `anchor` on either side of a value, nearest first, as far as they lie from `low` to `high`. */
function stepsBeside(value: number, anchor: number, perMm: number, low: number, high: number): number[] {
  const steps = (value - anchor) * perMm;
  const nearest = Math.round(steps);
  if (Math.abs(steps - nearest) < ON_STEP) return [value];
  const near = anchor + nearest / perMm;
  const far = anchor + (nearest + Math.sign(steps - nearest)) / perMm;
  if (near < low || near > high) return [far];
  return far < low || far > high ? [near] : [near, far];
}

/** The index of the point that ends the longest move, as seen from above. */
function seamOf(hop: readonly Point[]): number {
  let seam = 1;
  for (let i = 2; i < hop.length; i++)
    if (flatDistance(hop[i - 1], hop[i]) > flatDistance(hop[seam - 1], hop[seam])) seam = i;
  return seam;
}

/**
 * The whole-step positions that each point may move to. Steps are counted from the hop's own ends. That keeps the
 * strokes vertical, and the firmware's rounding then shifts a whole curve evenly, wherever its zero lies. The counts
 * from the two ends meet on the longest move, where one step matters least.
 */
function placesOf(hop: readonly Point[], stepsPerMm: Point): Point[][] {
  const low = perAxis((axis) => hop.reduce((least, point) => Math.min(least, point[axis]), Infinity));
  const high = perAxis((axis) => hop.reduce((most, point) => Math.max(most, point[axis]), -Infinity));
  const seam = seamOf(hop);
  return hop.map((point, i) => {
    const anchor = hop[i < seam ? 0 : hop.length - 1];
    const along = (axis: number): number[] =>
      stepsBeside(point[axis], anchor[axis], stepsPerMm[axis], low[axis], high[axis]);
    const [xs, ys, zs] = [along(0), along(1), along(2)];
    const places: Point[] = [];
    for (const x of xs) for (const y of ys) for (const z of zs) places.push([x, y, z]);
    return places;
  });
}

/** Grows as the fourth power of the turn at b, since it is the sharpest turn that sets the speed of a curve. */
function bend(a: Point | undefined, b: Point, c: Point | undefined): number {
  if (!a || !c) return 0;
  const inX = b[0] - a[0];
  const inY = b[1] - a[1];
  const inZ = b[2] - a[2];
  const outX = c[0] - b[0];
  const outY = c[1] - b[1];
  const outZ = c[2] - b[2];
  const lengths = Math.sqrt((inX * inX + inY * inY + inZ * inZ) * (outX * outX + outY * outY + outZ * outZ));
  const versine = 1 - (inX * outX + inY * outY + inZ * outZ) / lengths;
  return versine * versine;
}

/** The place for an inner point that bends the path least, with its neighbours where they are. */
function smoothest(places: readonly Point[], path: readonly Point[], i: number): Point {
  const earlier = i > 1 ? path[i - 2] : undefined;
  const later = i < path.length - 2 ? path[i + 2] : undefined;
  let best = path[i];
  let least = Infinity;
  for (const place of places) {
    const own = bend(path[i - 1], place, path[i + 1]);
    if (own >= least) continue;
    const sum = own + bend(earlier, path[i - 1], place) + bend(place, path[i + 1], later);
    if (sum < least) [best, least] = [place, sum];
  }
  return best;
}

/**
 * Moves the inner points of a hop onto whole motor steps. The firmware would round each to the nearest, which makes
 * false corners between short chords, and brake for those. No point moves by a whole step, or out of the box round the
 * hop, and a move that would not be clear stays as it was.
 */
export function onMotorSteps(
  hop: readonly Point[],
  stepsPerMm: Point,
  isClear: (from: Point, to: Point) => boolean,
): Point[] {
  const last = hop.length - 1;
  const places = placesOf(hop, stepsPerMm);
  const path = places.map((own, i) => (i === 0 || i === last ? hop[i] : own[0]));
  for (let pass = 0; pass < PASSES; pass++) for (let i = 1; i < last; i++) path[i] = smoothest(places[i], path, i);

  const isStroke = (i: number): boolean => (i === 1 || i === last) && flatDistance(path[i - 1], path[i]) < 1e-9;
  for (let i = 1; i <= last; i++) {
    if ((path[i - 1] === hop[i - 1] && path[i] === hop[i]) || isStroke(i) || isClear(path[i - 1], path[i])) continue;
    [path[i - 1], path[i]] = [hop[i - 1], hop[i]];
    // That changed the move before this one too.
    i = Math.max(0, i - 2);
  }
  return withoutRepeats(path);
}
