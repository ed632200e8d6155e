import { distance, type Point } from '../../../model/geometry.js';
import type { OutOfTime } from '../problem.js';

/** Millimetres. A smaller gain is rounding noise, and taking it could loop for ever. */
const LEAST_GAIN = 1e-7;
/** 2-opt asks for the time only after this many pairs of edges, so a small tour is always finished. */
const PAIRS_BETWEEN_CHECKS = 200_000;

/** x, y and z of each node in turn. A tour lists nodes, and closes from its last to its first. */
export type Nodes = Float64Array;

export const nodesOf = (points: readonly Point[]): Nodes => Float64Array.from(points.flat());

export function squaredGap(nodes: Nodes, a: number, b: number): number {
  const x = nodes[3 * a] - nodes[3 * b];
  const y = nodes[3 * a + 1] - nodes[3 * b + 1];
  const z = nodes[3 * a + 2] - nodes[3 * b + 2];
  return x * x + y * y + z * z;
}

export const gap = (nodes: Nodes, a: number, b: number): number => Math.sqrt(squaredGap(nodes, a, b));

export function tourLength(nodes: Nodes, tour: Int32Array): number {
  let length = gap(nodes, tour[tour.length - 1], tour[0]);
  for (let i = 1; i < tour.length; i++) length += gap(nodes, tour[i - 1], tour[i]);
  return length;
}

/** The paper's model of an arm's path: straight lines from home through its flowers and back. */
export function straightLength(home: Point, flowers: readonly Point[], route: readonly number[]): number {
  let length = 0;
  let at = home;
  for (const flower of route) length += distance(at, (at = flowers[flower]));
  return length + distance(at, home);
}

/** The place in `tour`, from `first` on, of the node nearest to `from`. */
export function nearestPlace(nodes: Nodes, from: number, tour: Int32Array, first: number): number {
  let best = first;
  let least = Infinity;
  for (let place = first; place < tour.length; place++) {
    const squared = squaredGap(nodes, from, tour[place]);
    if (squared < least) {
      least = squared;
      best = place;
    }
  }
  return best;
}

export const tourInOrder = (count: number): Int32Array => new Int32Array(count).map((_, node) => node);

export function nearestNeighbourTour(nodes: Nodes): Int32Array {
  const tour = tourInOrder(nodes.length / 3);
  for (let next = 1; next < tour.length; next++) {
    const place = nearestPlace(nodes, tour[next - 1], tour, next);
    [tour[next], tour[place]] = [tour[place], tour[next]];
  }
  return tour;
}

/** Swaps pairs of edges, in place, until no swap shortens the tour. The first node stays first. */
export function twoOpt(nodes: Nodes, tour: Int32Array, outOfTime: OutOfTime): void {
  const count = tour.length;
  let pairs = 0;
  for (let improved = true; improved;) {
    improved = false;
    for (let i = 0; i < count - 2; i++) {
      if ((pairs += count - i) > PAIRS_BETWEEN_CHECKS) {
        if (outOfTime()) return;
        pairs = 0;
      }
      const a = tour[i];
      let ab = squaredGap(nodes, a, tour[i + 1]);
      for (let j = i + 2; j < count; j++) {
        const d = tour[j + 1 < count ? j + 1 : 0];
        const ac = squaredGap(nodes, a, tour[j]);
        const bd = squaredGap(nodes, tour[i + 1], d);
        const cd = squaredGap(nodes, tour[j], d);
        if (ac >= ab && bd >= cd) continue;
        if (Math.sqrt(ab) + Math.sqrt(cd) - Math.sqrt(ac) - Math.sqrt(bd) < LEAST_GAIN) continue;
        tour.subarray(i + 1, j + 1).reverse();
        ab = ac;
        improved = true;
      }
    }
  }
}

/** The flowers of a tour in picking order, where node 0 is the home and node i is `members[i - 1]`. */
export function routeOf(tour: Int32Array, members: readonly number[]): number[] {
  const home = tour.indexOf(0);
  return members.map((_, i) => members[tour[(home + 1 + i) % tour.length] - 1]);
}
