import type { Point } from '../model/geometry.js';
import { ALONG_RAIL, dynamicsAlong } from '../model/motion.js';
import { TOLERANCE } from '../safety/tolerance.js';
import type { HopFloors } from './hop-floors.js';
import { Network } from './routing/network.js';
import { leastTotals } from './routing/tree-bound.js';
import type { Problem } from './solvers/problem.js';
import type { Workspace } from './workspace.js';

/** Flowers with under this share of an arm's mean load are not worth bounding by themselves. */
const LIGHT_LOAD = 0.6;

const isLight = (count: number, { flowers, robot }: Problem): boolean =>
  count === 0 || count < (LIGHT_LOAD * flowers.length) / robot.arms.length;

const timeAt = (flowers: readonly number[], floors: HopFloors): number =>
  flowers.reduce((sum, i) => sum + 2 * floors.ends[i], 0);

const fromNearestHome = ({ robot, flowers, allowedArms }: Problem, floors: HopFloors, flower: number): number =>
  Math.min(
    ...robot.arms.map((_, arm) =>
      allowedArms[flower] & (1 << arm) ? floors.crossing(flower, flowers.length + arm) : Infinity,
    ),
  );

/** The most flowers that lie within a width of rail. */
function busiestStrip(flowers: readonly Point[], width: number): number[] {
  const order = flowers.map((_, i) => i).sort((a, b) => flowers[a][0] - flowers[b][0]);
  let [first, from, to] = [0, 0, 0];
  order.forEach((flower, last) => {
    while (flowers[flower][0] - flowers[order[first]][0] > Math.max(0, width)) first++;
    if (last + 1 - first > to - from) [from, to] = [first, last + 1];
  });
  return order.slice(from, to);
}

/**
 * Within one separation of rail only one arm can stand, so the picks there form one tour, whoever makes them.
 * Each link is a hop, or the time in which another arm can close up.
 */
function stripBound(problem: Problem, floors: HopFloors): number {
  const { robot, flowers, allowedArms } = problem;
  const width = robot.separation - 3 * TOLERANCE;
  const strip = busiestStrip(flowers, width);
  if (isLight(strip.length, problem)) return 0;
  const { speed } = dynamicsAlong(ALONG_RAIL, robot);
  const handover = (left: number, right: number): number => {
    const firstArm = allowedArms[left] & -allowedArms[left];
    return allowedArms[right] >= 2 * firstArm
      ? Math.max(0, width + flowers[left][0] - flowers[right][0]) / speed
      : Infinity;
  };
  const link = (a: number, b: number): number =>
    Math.min(allowedArms[a] & allowedArms[b] ? floors.crossing(a, b) : Infinity, handover(a, b), handover(b, a));
  const measure = (a: number, b: number): number =>
    Math.max(a, b) < strip.length ? link(strip[a], strip[b]) : fromNearestHome(problem, floors, strip[Math.min(a, b)]);
  const network = new Network({ visitCount: strip.length, routeCount: 1, isSymmetric: true, measure, neighbours: [] });
  return timeAt(strip, floors) + leastTotals(network).allBusy;
}

/** The least cycle in which a group of arms, given as bits, can pick the flowers that no other arm may. */
function groupBound(problem: Problem, floors: HopFloors, group: number): number {
  const { robot, flowers, allowedArms } = problem;
  const own = flowers.map((_, i) => i).filter((i) => (allowedArms[i] & ~group) === 0);
  const arms = robot.arms.map((_, arm) => arm).filter((arm) => own.some((i) => allowedArms[i] & (1 << arm)));
  if (own.length === 0 || isLight(own.length / arms.length, problem)) return 0;
  const nodes = [...own, ...arms.map((arm) => flowers.length + arm)];
  const { allBusy, anyIdle } = leastTotals(
    new Network({
      visitCount: own.length,
      routeCount: arms.length,
      isSymmetric: true,
      measure: (a, b) => floors.crossing(nodes[a], nodes[b]),
      neighbours: [],
      allowed: Uint8Array.from(own, (i) =>
        arms.reduce((bits, arm, k) => bits | (((allowedArms[i] >> arm) & 1) << k), 0),
      ),
    }),
  );
  const atFlowers = timeAt(own, floors);
  const withAll = (atFlowers + allBusy) / arms.length;
  return arms.length === 1 ? withAll : Math.min(withAll, (atFlowers + anyIdle) / (arms.length - 1));
}

/**
 * Seconds that no safe plan for these flowers can beat, whatever the shape of its hops. Each hop counts its two strokes
 * from rest, and the shortest way between their tops that clears the higher flower's own head. The bound is the
 * greatest of the round trip to the farthest flower, the work of a group of arms over their number, and a tour of the
 * busiest strip of rail. It ignores other heads, corners and most waits, and does not count the verifier's tolerance
 * as room to cut through.
 */
export function lowerBound({ problem, floors }: Workspace): number {
  const { robot, flowers } = problem;
  const roundTrips = flowers.map((_, i) => 2 * (floors.ends[i] + fromNearestHome(problem, floors, i)));
  // All arms together, and the arms nearest each end of the rail.
  const everyArm = (1 << robot.arms.length) - 1;
  const groups = new Set(robot.arms.flatMap((_, k) => [everyArm >> k, (everyArm << k) & everyArm]));
  return Math.max(
    0,
    stripBound(problem, floors),
    ...roundTrips,
    ...[...groups].map((group) => groupBound(problem, floors, group)),
  );
}
