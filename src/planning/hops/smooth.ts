import { clamp, distance, withHeight, type Point } from '../../geometry.js';
import type { Canopy } from '../canopy.js';
import { fullSpeedTurn, turnCosine } from '../motion.js';
import { cornersOf, lowestArc, type Arc, type Knot } from './arc.js';
import { insetOf, legFor, roundedCorner, type CurveLimits } from './bezier.js';
import { withoutRepeats } from './polyline.js';

const SLACK = 0.002;
/** A curve with shorter legs than this, in millimetres, is no quicker than a sharp corner. */
const SHORTEST_LEG = 0.15;
const SLIVER = 0.05;
const SHRINK = 0.75;
/** The leg grows without bound as a turn nears a reversal, so sharper turns get a tighter curve. */
const LONGEST_LEG_TURN = 1.75;

export interface Surroundings {
  readonly canopy: Canopy;
  readonly ceiling: number;
  readonly limits: CurveLimits;
}

type Height = Pick<Knot, 'along' | 'z'>;

/** The tightest curve that the tool can take at the speed it reaches on a hop of this length. */
export const curveRadius = (length: number, { speed, acceleration, cornerLoad }: CurveLimits): number =>
  Math.min(speed ** 2 / acceleration, length / 2) / cornerLoad;

const wantedLeg = (turn: number, radius: number): number => legFor(Math.min(turn, LONGEST_LEG_TURN), radius);

const pitch = (from: Height, to: Height): number => Math.atan2(to.z - from.z, to.along - from.along);

/** A curve may leave a stroke only above the canopy, so the stroke's corner stands one leg higher than that. */
function withRaisedEnds(arc: Arc, from: Point, to: Point, radius: number, { canopy, ceiling }: Surroundings): Arc {
  const { track, knots } = arc;
  const end = knots[knots.length - 1];
  const raised = (foot: Point, top: Point, towards: Height): Point => {
    if (foot[2] >= top[2]) return top;
    let leg = 0;
    for (let round = 0; round < 3; round++)
      leg = Math.min(wantedLeg(Math.PI / 2 - pitch({ along: 0, z: top[2] + leg }, towards), radius), end.along / 2);
    return withHeight(top, Math.min(ceiling, top[2] + leg));
  };
  const beforeEnd = knots[knots.length - 2];
  const start = raised(from, track[0], knots[1]);
  const finish = raised(to, track[track.length - 1], { along: end.along - beforeEnd.along, z: beforeEnd.z });
  return lowestArc([start, ...track.slice(1, -1), finish], canopy);
}

/** Moves each knot outwards by as much as its curve will cut inwards. */
function withRoomToRound(knots: readonly Knot[], radius: number, ceiling: number): Height[] {
  return knots.map((knot, k) => {
    if (k === 0 || k === knots.length - 1) return knot;
    const [before, after] = [knots[k - 1], knots[k + 1]];
    const [pitchIn, pitchOut] = [pitch(before, knot), pitch(knot, after)];
    const inset = 1.15 * insetOf(pitchIn - pitchOut, wantedLeg(pitchIn - pitchOut, radius)) + 0.03;
    const middle = (pitchIn + pitchOut) / 2;
    const [earliest, latest] = [0.55 * knot.along + 0.45 * before.along, 0.55 * knot.along + 0.45 * after.along];
    return {
      along: clamp(knot.along - inset * Math.sin(middle), earliest, latest),
      z: Math.min(ceiling, knot.z + inset * Math.cos(middle)),
    };
  });
}

function isClear(path: readonly Point[], canopy: Canopy): boolean {
  for (let i = 1; i < path.length; i++) if (canopy.struckBy(path[i - 1], path[i], SLACK)) return false;
  return true;
}

/** Rounds each corner as widely as its neighbours and the canopy allow. */
function roundCorners(corners: readonly Point[], radius: number, { canopy, limits }: Surroundings): Point[] {
  const last = corners.length - 1;
  const wanted = corners.map((corner, i) => {
    const turn = i === 0 || i === last ? 0 : Math.acos(turnCosine(corners[i - 1], corner, corners[i + 1]));
    return turn < fullSpeedTurn(limits) || turn > Math.PI - 0.05 ? 0 : wantedLeg(turn, radius);
  });
  const fits = (i: number, other: number): number => distance(corners[i], corners[other]) / (wanted[i] + wanted[other]);
  const path = [corners[0]];
  let isOnCurveEnd = false;
  const extend = (points: readonly Point[]): void => {
    // A sliver of straight line after a curve would lose its direction to rounding, so the curve takes it in.
    if (isOnCurveEnd && distance(path[path.length - 1], points[0]) < SLIVER) path.pop();
    path.push(...points);
    isOnCurveEnd = points.length > 1;
  };
  for (let i = 1; i < last; i++) {
    let leg = wanted[i] && wanted[i] * Math.min(1, fits(i, i - 1), fits(i, i + 1));
    for (; leg >= SHORTEST_LEG; leg *= SHRINK) {
      const curve = roundedCorner(corners[i - 1], corners[i], corners[i + 1], leg, limits);
      if (!isClear(curve, canopy)) continue;
      extend(curve);
      break;
    }
    if (leg < SHORTEST_LEG) extend([corners[i]]);
  }
  extend([corners[last]]);
  return withoutRepeats(path);
}

/** The hop from `from` up to the arc, along it, and down to `to`, with Bézier corners. */
export function smoothHop(arc: Arc, from: Point, to: Point, surroundings: Surroundings): Point[] {
  const radius = curveRadius(arc.length + arc.knots[0].z - from[2], surroundings.limits);
  const raised = withRaisedEnds(arc, from, to, radius, surroundings);
  let corners = cornersOf(raised.track, withRoomToRound(raised.knots, radius, surroundings.ceiling));
  if (!isClear(corners, surroundings.canopy)) corners = cornersOf(raised.track, raised.knots);
  return roundCorners(withoutRepeats([from, ...corners, to]), radius, surroundings);
}
