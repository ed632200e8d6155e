import { distance } from '../model/geometry.js';
import { ALONG_RAIL, dynamicsAlong, pacedLength, UPRIGHT } from '../model/motion.js';
import type { Dynamics } from '../model/robot.js';
import { Traffic } from './interlock/traffic.js';
import { Network } from './routing/network.js';
import type { Site } from './site.js';
import type { Problem } from './solvers/problem.js';

/** Detours are searched for in depth only between flowers close enough to follow each other in a good tour. */
const CLOSE_RANK = 16;
const CLOSE_DEPTH = 4;
/** A slow axis makes far flowers near in time and a climb dear, so up to this many all count as close. */
const ALL_CLOSE_WITH_AXIS_LIMITS = 200;

/** A picking problem as a routing one. A cost is a hop's seconds, plus half the pick time for each flower at its ends. */
export interface HopTimes {
  readonly network: Network;
  readonly traffic: Traffic;
}

const stopTimeOf = ({ speed, acceleration }: Dynamics): number => Math.min(speed / acceleration, 1);

export function hopTimesOf({ robot, flowers, allowedArms }: Problem, { anyArm }: Site): HopTimes {
  const [stopCount, armCount] = [flowers.length, robot.arms.length];
  const nodes = [...flowers, ...robot.arms.map((arm) => arm.home)];
  const exits = nodes.map((node) => anyArm.exitOf(node));
  const flat = Float64Array.from(exits.flat());
  const squaredGap = (a: number, b: number): number => {
    const x = flat[3 * a] - flat[3 * b];
    const y = flat[3 * a + 1] - flat[3 * b + 1];
    const z = flat[3 * a + 2] - flat[3 * b + 2];
    return robot.axisSpeed ? pacedLength(x, y, z, robot) ** 2 : x ** 2 + y ** 2 + z ** 2;
  };
  const closeGap = (node: number): number => {
    const near = network.neighbours[node];
    return near ? squaredGap(node, near[Math.min(CLOSE_RANK, near.length - 1)] ?? node) : 0;
  };

  const areAllClose = robot.axisSpeed !== undefined && stopCount <= ALL_CLOSE_WITH_AXIS_LIMITS;
  const measure = (a: number, b: number): number => {
    const isClose = areAllClose || squaredGap(a, b) <= Math.max(closeGap(a), closeGap(b));
    const picks = (Number(a < stopCount) + Number(b < stopCount)) / 2;
    return anyArm.estimate(nodes[a], exits[a], nodes[b], exits[b], isClose ? CLOSE_DEPTH : 0) + picks * robot.pickTime;
  };
  const allowed = Uint8Array.from(
    { length: armCount * stopCount },
    (_, i) => (allowedArms[i % stopCount] >> Math.floor(i / stopCount)) & 1,
  );
  const network: Network = new Network({
    stopCount,
    routeCount: armCount,
    measure,
    gap: squaredGap,
    isSymmetric: true,
    allowed,
  });
  const [rail, stroke] = [dynamicsAlong(ALONG_RAIL, robot), dynamicsAlong(UPRIGHT, robot)];
  const map = {
    xs: Float64Array.from(nodes, (node) => node[0]),
    strokes: Float64Array.from(nodes, (node, i) => distance(node, exits[i]) / stroke.speed + stopTimeOf(stroke) / 2),
    separation: robot.separation,
    speed: rail.speed,
    pickTime: robot.pickTime,
    stopTime: stopTimeOf(rail),
  };
  return {
    network,
    traffic: new Traffic(map, stopCount, armCount),
  };
}
