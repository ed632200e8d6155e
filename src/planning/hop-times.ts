import { distance, type Point } from '../model/geometry.js';
import { ALONG_RAIL, dynamicsAlong, pacedLength, UPRIGHT } from '../model/motion.js';
import type { Dynamics } from '../model/robot.js';
import type { HopFloors } from './hop-floors.js';
import { Traffic } from './interlock/traffic.js';
import { Nearest, NEIGHBOURS, Network } from './routing/network.js';
import type { Tours } from './routing/tours.js';
import type { Site } from './site.js';
import type { Problem } from './solvers/problem.js';

/** Detours are searched for in depth only between flowers close enough to follow each other in a good tour. */
const CLOSE_RANK = 16;
const CLOSE_DEPTH = 4;
/**
 * With a slow axis, climbing costs much and far flowers may be quick to reach. So up to this many flowers all count as
 * close.
 */
const ALL_CLOSE_WITH_AXIS_LIMITS = 200;

/** A picking problem as a routing one. A cost is a hop's seconds, plus half the pick time for each flower at its ends. */
export interface HopTimes {
  readonly network: Network;
  readonly traffic: Traffic;
  /** For each node, where a hop may start to move sideways. */
  readonly exits: readonly Point[];
  /** For each node, the seconds of a cost that are spent there, wherever the hop leads. */
  readonly ends: Float64Array;
}

const haltTimeOf = ({ speed, acceleration }: Dynamics): number => Math.min(speed / acceleration, 1);

const gapBetween = (a: Point, b: Point, dynamics: Dynamics): number =>
  pacedLength(a[0] - b[0], a[1] - b[1], a[2] - b[2], dynamics);

/** For each point, the others that are the quickest to reach in a straight line, by a sweep along x. */
export function neighboursAmong(points: readonly Point[], dynamics: Dynamics): Int16Array[] {
  const order = points.map((_, i) => i).sort((a, b) => points[a][0] - points[b][0]);
  const sorted = order.map((i) => points[i]);
  const nearest = new Nearest(NEIGHBOURS);
  const neighbours: Int16Array[] = Array(points.length);
  sorted.forEach((point, place) => {
    const offers = (other: number): boolean => {
      if (other < 0 || other >= sorted.length || Math.abs(sorted[other][0] - point[0]) >= nearest.reach) return false;
      nearest.offer(order[other], gapBetween(point, sorted[other], dynamics));
      return true;
    };
    for (let step = 1; Number(offers(place - step)) + Number(offers(place + step)) > 0; step++);
    neighbours[order[place]] = nearest.take();
  });
  return neighbours;
}

/**
 * The scale of annealing temperatures: a hop's mean seconds without its strokes and picks, divided by the number of
 * routes.
 */
export function crossingScale({ lengths, network }: Tours, ends: Iterable<number>): number {
  let seconds = lengths.reduce((sum, length) => sum + length);
  for (const end of ends) seconds -= 2 * end;
  return Math.max(0, seconds) / network.nodeCount / network.routeCount;
}

export function hopTimesOf({ robot, flowers, allowedArms }: Problem, { anyArm }: Site, floors: HopFloors): HopTimes {
  const [visitCount, routeCount] = [flowers.length, robot.arms.length];
  const nodes = [...flowers, ...robot.arms.map((arm) => arm.home)];
  const exits = nodes.map((node) => anyArm.exitOf(node));
  const neighbours = neighboursAmong(exits.slice(0, visitCount), robot);
  const closeGap = (node: number): number => {
    const near = neighbours[node];
    return near ? gapBetween(exits[node], exits[near[Math.min(CLOSE_RANK, near.length - 1)] ?? node], robot) : 0;
  };

  const areAllClose = robot.axisSpeed !== undefined && visitCount <= ALL_CLOSE_WITH_AXIS_LIMITS;
  const measure = (a: number, b: number): number => {
    const isClose = areAllClose || gapBetween(exits[a], exits[b], robot) <= Math.max(closeGap(a), closeGap(b));
    const picks = (Number(a < visitCount) + Number(b < visitCount)) / 2;
    return anyArm.estimate(nodes[a], exits[a], nodes[b], exits[b], isClose ? CLOSE_DEPTH : 0) + picks * robot.pickTime;
  };
  const floor = (a: number, b: number): number => floors.hop(a, b);
  const [rail, stroke] = [dynamicsAlong(ALONG_RAIL, robot), dynamicsAlong(UPRIGHT, robot)];
  const map = {
    xs: Float64Array.from(nodes, (node) => node[0]),
    strokes: Float64Array.from(nodes, (node, i) => distance(node, exits[i]) / stroke.speed + haltTimeOf(stroke) / 2),
    separation: robot.separation,
    speed: rail.speed,
    pickTime: robot.pickTime,
    haltTime: haltTimeOf(rail),
  };
  return {
    network: new Network({
      visitCount,
      routeCount,
      isSymmetric: true,
      measure,
      floor,
      neighbours,
      allowed: allowedArms,
    }),
    traffic: new Traffic(map, visitCount, routeCount),
    exits,
    ends: floors.ends,
  };
}
