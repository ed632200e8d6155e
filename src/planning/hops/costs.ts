import { distance, withHeight, type Point } from '../../model/geometry.js';
import {
  hasAxisLimits,
  junctionSpeedSquared,
  pacedLength,
  straightTime,
  travelTime,
  turnCosine,
} from '../../model/motion.js';
import type { Parameters } from '../../parameters/index.js';
import { cornersOf, trackLength, type Arc } from './arc.js';
import type { CurveLimits } from './bezier.js';
import { curveRadius } from './corner-rule.js';
import { withoutRepeats } from './polyline.js';

/** Millimetres by which a rounded corner is taken to cut inside a sharp one. */
const USUAL_INSET = 0.15;
/** How much longer than the direct line a way through the maze is taken to be, before it has been found. */
const MAZE_GUESS = 1.5;

/** Prices arcs without drawing their curves, in millimetres of travel at `speed`. */
export interface ArcCosts {
  /** With no time lost to corners. */
  length(arc: Arc): number;
  /** No arc over this ground track is shorter. */
  leastLength(track: readonly Point[]): number;
  /** With its corners, between the strokes at `from` and `to`. */
  cost(from: Point, arc: Arc, to: Point): number;
  /** Seconds for the whole hop over an arc of this cost. */
  seconds(from: Point, arc: Arc, to: Point, cost: number): number;
  /** A guess at the seconds for a hop that must find its way between walls, at the ceiling. */
  mazeSeconds(from: Point, direct: Arc, to: Point, ceiling: number): number;
}

const riseOf = (track: readonly Point[]): number => track[track.length - 1][2] - track[0][2];

/** Where every direction is as quick as any other, time is length, and a little for each corner. */
function costsByLength(limits: CurveLimits, isRounded: boolean): ArcCosts {
  const { speed, acceleration } = limits;
  function cornerCost(from: Point, arc: Arc, to: Point): number {
    const { knots } = arc;
    const cost = (cosine: number): number =>
      isRounded
        ? (1 - cosine) * curveRadius(2 * arc.length, limits)
        : Math.max(0, speed - Math.sqrt(junctionSpeedSquared(cosine, limits))) ** 2 / acceleration;
    const strokeCost = (foot: Point, end: number, inner: number): number => {
      if (foot[2] === knots[end].z) return 0;
      const rise = knots[inner].z - knots[end].z;
      return cost(rise / (Math.sqrt(rise ** 2 + (knots[inner].along - knots[end].along) ** 2) || 1));
    };
    let total = strokeCost(from, 0, 1) + strokeCost(to, knots.length - 1, knots.length - 2);
    if (isRounded) return total + 0.3 * (knots.length + arc.track.length - 4);
    const corners = withoutRepeats(cornersOf(arc.track, knots));
    for (let i = 1; i + 1 < corners.length; i++) total += cost(turnCosine(corners[i - 1], corners[i], corners[i + 1]));
    return total;
  }
  const seconds = (from: Point, { knots }: Arc, to: Point, cost: number): number =>
    straightTime(Math.abs(knots[0].z - from[2]) + cost + Math.abs(knots[knots.length - 1].z - to[2]), limits);
  return {
    length: (arc) => arc.length,
    leastLength: (track) => Math.sqrt(trackLength(track) ** 2 + riseOf(track) ** 2),
    cost: (from, arc, to) => arc.length + cornerCost(from, arc, to),
    seconds,
    mazeSeconds(from, direct, to, ceiling) {
      const [start, end] = direct.track;
      return seconds(from, direct, to, MAZE_GUESS * distance(start, end) + 2 * ceiling - start[2] - end[2]);
    },
  };
}

/**
 * With axis limits, the slowest axis alone sets a move's time, so a hop is timed as the controller would run it. The
 * taut string is still the quickest way over a track, since its slopes are the most even.
 */
function costsByAxis(limits: CurveLimits, isRounded: boolean): ArcCosts {
  // Grbl's junction rule models a curve that cuts the corner by the deviation, so it can stand in for our rounded
  // corner.
  const dynamics = isRounded ? { ...limits, junctionDeviation: limits.cornerLoad * USUAL_INSET } : limits;
  const lengthOf = (path: readonly Point[], withHeights: boolean): number => {
    let length = 0;
    for (let i = 1; i < path.length; i++) {
      const [a, b] = [path[i - 1], path[i]];
      length += pacedLength(b[0] - a[0], b[1] - a[1], withHeights ? b[2] - a[2] : 0, limits);
    }
    return length;
  };
  return {
    length: (arc) => lengthOf(cornersOf(arc.track, arc.knots), true),
    leastLength: (track) =>
      Math.max(
        Math.sqrt(trackLength(track) ** 2 + riseOf(track) ** 2),
        lengthOf(track, false),
        pacedLength(0, 0, riseOf(track), limits),
      ),
    cost: (from, arc, to) =>
      limits.speed * travelTime(withoutRepeats([from, ...cornersOf(arc.track, arc.knots), to]), dynamics),
    seconds: (_from, _arc, _to, cost) => cost / limits.speed,
    mazeSeconds(from, _direct, to, ceiling) {
      const across = [withHeight(from, ceiling), withHeight(to, ceiling)];
      const extra = ((MAZE_GUESS - 1) * lengthOf(across, false)) / limits.speed;
      return travelTime(withoutRepeats([from, ...across, to]), dynamics) + extra;
    },
  };
}

export const arcCostsOf = (limits: CurveLimits, shape: Parameters['trajectory']): ArcCosts =>
  (hasAxisLimits(limits) ? costsByAxis : costsByLength)(limits, shape === 'bezier');
