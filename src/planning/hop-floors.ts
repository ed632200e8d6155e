import { flatDistance, type Point } from '../model/geometry.js';
import { dynamicsAlong, pacedLength, straightTime, UPRIGHT } from '../model/motion.js';
import type { Dynamics, Robot } from '../model/robot.js';
import type { Canopy } from '../safety/canopy.js';
import { ROUNDING_MARGIN } from './site.js';
import type { Problem } from './solvers/problem.js';

/** The height that the tool must rise to over a flower, and how far it must then go sideways before it may sink. */
function coverOf(flower: Point, canopy: Canopy): { top: number; rim: number } {
  const heads = canopy.headsAt(flower[0], flower[1]);
  const rimOf = ({ at, radius }: (typeof heads)[number]): number =>
    radius - flatDistance(flower, at) - 4 * ROUNDING_MARGIN;
  const cover = heads.find((head) => rimOf(head) > 0);
  // Between flowers in one column the tool need not come all the way up.
  const inColumn = heads.filter(
    ({ at, section }) => section.height === 0 && flatDistance(flower, at) <= 4 * ROUNDING_MARGIN,
  );
  return cover && inColumn.length <= 1 && cover.top - ROUNDING_MARGIN > flower[2]
    ? { top: cover.top - ROUNDING_MARGIN, rim: rimOf(cover) }
    : { top: flower[2], rim: 0 };
}

/** The seconds lost to accelerating from rest over a length, compared with full speed. */
const rampLoss = (length: number, dynamics: Dynamics): number =>
  straightTime(2 * length, dynamics) / 2 - length / dynamics.speed;

/**
 * Lower bounds, in seconds, on any safe hop between the nodes of a problem: its flowers, then the homes. Each length is
 * shortened by what rounding to G-code could take off it.
 */
export class HopFloors {
  /** For each node, one stroke at full speed. */
  readonly strokes: Float64Array;
  /** For each node, what any hop to or from it spends there: a stroke, its ramp, and half the pick. */
  readonly ends: Float64Array;
  private readonly tops: Float64Array;
  private readonly rims: Float64Array;
  private readonly robot: Robot;
  private readonly flowerCount: number;
  /** The largest pacedLength of a 1 mm move in any direction, and the smallest of a level one. */
  private readonly slowest: number;
  private readonly quickestLevel: number;
  private readonly briskest: Dynamics;

  constructor({ robot, flowers }: Problem, canopy: Canopy) {
    const { speed, axisSpeed, acceleration, junctionDeviation } = robot;
    const upright = dynamicsAlong(UPRIGHT, robot);
    const nodes = [...flowers, ...robot.arms.map(({ home }) => home)];
    const covers = nodes.map((node, i) => (i < flowers.length ? coverOf(node, canopy) : { top: node[2], rim: 0 }));
    const lifts = covers.map(({ top }, i) => Math.max(0, top - nodes[i][2] - ROUNDING_MARGIN));
    this.strokes = Float64Array.from(lifts, (lift) => lift / upright.speed);
    this.ends = this.strokes.map((stroke, i) =>
      i < flowers.length ? stroke + rampLoss(lifts[i], upright) + robot.pickTime / 2 : 0,
    );
    this.tops = Float64Array.from(nodes.flatMap(([x, y], i) => [x, y, covers[i].top]));
    this.rims = Float64Array.from(covers, ({ rim }) => rim);
    this.robot = robot;
    this.flowerCount = flowers.length;
    this.slowest = speed / Math.min(speed, ...(axisSpeed ?? []));
    this.quickestLevel = speed / Math.min(speed, axisSpeed ? Math.hypot(axisSpeed[0], axisSpeed[1]) : speed);
    // Measured in paced length, a slow axis seems to accelerate faster than the path limit. A lower bound must allow
    // for that.
    this.briskest = { speed, acceleration: acceleration * this.slowest, junctionDeviation };
  }

  /**
   * A lower bound from the top of one stroke to the top of the other. The tool must clear the head over the higher one
   * before it sinks.
   */
  crossing(a: number, b: number): number {
    const { tops, robot } = this;
    const x = tops[3 * a] - tops[3 * b];
    const y = tops[3 * a + 1] - tops[3 * b + 1];
    const z = tops[3 * a + 2] - tops[3 * b + 2];
    const flat = Math.sqrt(x * x + y * y);
    const rim = Math.min(flat, this.rims[z > 0 ? a : b]);
    let length = rim + Math.sqrt((flat - rim) * (flat - rim) + z * z);
    if (robot.axisSpeed)
      length = Math.max(length, pacedLength(x, y, z, robot), rim * this.quickestLevel + pacedLength(0, 0, z, robot));
    length = Math.max(0, length - 2 * ROUNDING_MARGIN * this.slowest);
    return length / robot.speed + (Math.max(a, b) < this.flowerCount ? 0 : rampLoss(length, this.briskest));
  }

  /** With half the pick time for each flower at its ends. */
  hop(a: number, b: number): number {
    return this.ends[a] + this.crossing(a, b) + this.ends[b];
  }
}
