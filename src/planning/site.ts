import { enclosingBox, MM_PER_METRE, type Box, type Point } from '../model/geometry.js';
import type { Field } from '../model/plan.js';
import type { Arm, Robot } from '../model/robot.js';
import type { Parameters } from '../parameters/index.js';
import { robotOf } from '../parameters/robot.js';
import { Canopy } from '../safety/canopy.js';
import { PathPlanner } from './hops/path-planner.js';

/** Millimetres added to each head's radius, so that rounding to G-code never moves a path into one. */
export const ROUNDING_MARGIN = 0.01;

type Range = readonly [low: number, high: number];

/** The robot standing in one field. */
export interface Site {
  readonly robot: Robot;
  readonly canopy: Canopy;
  /** One for each arm, over the part of its reach in which its neighbours are sure to be able to give way. */
  readonly pathPlanners: readonly PathPlanner[];
  /** For estimates that hold for whichever arm makes the hop. */
  readonly anyArm: PathPlanner;
}

/** Narrows each arm's box to the x range that its neighbours can vacate, given how far each can retreat. */
export function workingBoxes(robot: Robot, retreats: readonly Range[]): Box[] {
  return robot.arms.map(({ min, max }, arm) => {
    const limit = (other: number, side: number): number => retreats[other][side] + (arm - other) * robot.separation;
    const low = Math.max(min[0], ...retreats.slice(0, arm).map((_, other) => limit(other, 0)));
    const high = Math.min(max[0], ...retreats.slice(arm + 1).map((_, k) => limit(arm + 1 + k, 1)));
    return { min: [low, min[1], min[2]], max: [high, max[1], max[2]] };
  });
}

export const isHomeCovered = ({ home }: Arm, canopy: Canopy): boolean =>
  canopy.heightAt(home[0], home[1]) > home[2] + 1e-6;

/** How far an arm can slide along x from its home before a head that it cannot pass over. */
function laneOf(arm: Arm, canopy: Canopy): Range {
  const { home } = arm;
  if (isHomeCovered(arm, canopy)) return [home[0], home[0]];
  const slide = (x: number): number => {
    const end: Point = [x, home[1], home[2]];
    let free = Math.abs(x - home[0]);
    canopy.forEachCrossing(home, end, arm.max[2] + 1e-6, (_, enter) => {
      free = Math.min(free, Math.max(0, enter * Math.abs(x - home[0]) - 1));
    });
    return home[0] + Math.sign(x - home[0]) * free;
  };
  return [slide(arm.min[0]), slide(arm.max[0])];
}

export function siteOf(field: Field, parameters: Parameters, margin = ROUNDING_MARGIN): Site {
  const robot = robotOf(parameters);
  const canopy = new Canopy(field, robot, margin);
  const limits = {
    speed: robot.speed,
    acceleration: robot.acceleration,
    junctionDeviation: robot.junctionDeviation,
    axisSpeed: robot.axisSpeed,
    axisAcceleration: robot.axisAcceleration,
    stepsPerMm: robot.stepsPerMm,
    chordTolerance: parameters.chord_tolerance * MM_PER_METRE,
    cornerLoad: parameters.corner_load,
  };
  const pathPlanner = (box: Box): PathPlanner => new PathPlanner(canopy, box, parameters.trajectory, limits);
  const lanes = robot.arms.map((arm) => laneOf(arm, canopy));
  return {
    robot,
    canopy,
    pathPlanners: workingBoxes(robot, lanes).map(pathPlanner),
    anyArm: pathPlanner(enclosingBox(robot.arms)),
  };
}
