import { clamp, distance, flatDistance, minus, withHeight, type Point } from '../../model/geometry.js';
import { fullSpeedTurn, hasAxisLimits, travelTime, turnCosine, UPRIGHT } from '../../model/motion.js';
import type { Canopy } from '../../safety/canopy.js';
import { cornersOf, lowestArc, type Arc, type Knot } from './arc.js';
import { insetOf, legFor, roundedCorner, type CurveLimits } from './bezier.js';
import { byAxis, sameEverywhere, type CornerRule, type Paces, type Place } from './corner-rule.js';
import { onMotorSteps } from './lattice.js';
import { withoutRepeats } from './polyline.js';

const SLACK = 0.002;
/** A curve with shorter legs than this, in millimetres, is no quicker than a sharp corner. */
const SHORTEST_LEG = 0.15;
const SLIVER = 0.05;
const SHRINK = 0.75;
/** The leg grows without bound as a turn nears a reversal, so sharper turns get a tighter curve. */
const LONGEST_LEG_TURN = 1.75;
/** With axis limits, a hop is drawn with each of these changes in turn, and keeps those that make it quicker. */
const PACE_TRIALS: readonly Partial<Paces>[] = [
  {},
  ...[0.65, 1.7, 3].flatMap((pace) => [{ up: pace }, { down: pace }]),
  { over: 1.5 },
  { over: 0.6 },
];
/** Seconds that a change must save. */
const LEAST_GAIN = 0.002;

interface HopConstraints {
  readonly canopy: Canopy;
  readonly ceiling: number;
  readonly limits: CurveLimits;
}

type Height = Pick<Knot, 'along' | 'z'>;

/** The direction of travel on a leg of a track, at a pitch. */
function heading(track: readonly Point[], leg: number, angle: number): Point {
  const [from, to] = [track[leg], track[leg + 1]];
  const share = Math.cos(angle) / (flatDistance(from, to) || 1);
  return [(to[0] - from[0]) * share, (to[1] - from[1]) * share, Math.sin(angle)];
}

const wantedLeg = (turn: number, radius: number): number => legFor(Math.min(turn, LONGEST_LEG_TURN), radius);

const pitch = (from: Height, to: Height): number => Math.atan2(to.z - from.z, to.along - from.along);

/** A curve may leave a stroke only above the canopy, so the stroke's corner stands one leg higher than that. */
function withRaisedEnds(arc: Arc, from: Point, to: Point, rule: CornerRule, { canopy, ceiling }: HopConstraints): Arc {
  const { track, knots } = arc;
  const end = knots[knots.length - 1];
  const raised = (place: Place, foot: Point, away: readonly Point[], towards: Height): Point => {
    const [top] = away;
    if (foot[2] >= top[2]) return top;
    let leg = 0;
    for (let round = 0; round < 3; round++) {
      const angle = pitch({ along: 0, z: top[2] + leg }, towards);
      leg = Math.min(
        wantedLeg(Math.PI / 2 - angle, rule(place, UPRIGHT, heading(away, 0, angle)).radius),
        end.along / 2,
      );
    }
    return withHeight(top, Math.min(ceiling, top[2] + leg));
  };
  const beforeEnd = knots[knots.length - 2];
  const start = raised('up', from, track, knots[1]);
  const finish = raised('down', to, track.toReversed(), { along: end.along - beforeEnd.along, z: beforeEnd.z });
  return lowestArc([start, ...track.slice(1, -1), finish], canopy);
}

/** Moves each knot outwards by as much as its curve will cut inwards. */
function withRoomToRound({ track, knots }: Arc, rule: CornerRule, ceiling: number): Height[] {
  return knots.map((knot, k) => {
    if (k === 0 || k === knots.length - 1) return knot;
    const [before, after] = [knots[k - 1], knots[k + 1]];
    const [pitchIn, pitchOut] = [pitch(before, knot), pitch(knot, after)];
    const { radius } = rule('over', heading(track, knot.leg, pitchIn), heading(track, knot.leg, pitchOut));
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
function roundCorners(corners: readonly Point[], rule: CornerRule, canopy: Canopy): Point[] {
  const last = corners.length - 1;
  const rules = corners.map((corner, i) =>
    rule(
      i === 1 ? 'up' : i === last - 1 ? 'down' : 'over',
      minus(corner, corners[i - 1] ?? corner),
      minus(corners[i + 1] ?? corner, corner),
    ),
  );
  const wanted = corners.map((corner, i) => {
    const { limits, radius } = rules[i];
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
      const curve = roundedCorner(corners[i - 1], corners[i], corners[i + 1], leg, rules[i].limits);
      if (!isClear(curve, canopy)) continue;
      extend(curve);
      break;
    }
    if (leg < SHORTEST_LEG) extend([corners[i]]);
  }
  extend([corners[last]]);
  return withoutRepeats(path);
}

function roundedHop(arc: Arc, from: Point, to: Point, rule: CornerRule, surroundings: HopConstraints): Point[] {
  const { canopy, ceiling } = surroundings;
  const raised = withRaisedEnds(arc, from, to, rule, surroundings);
  let corners = cornersOf(raised.track, withRoomToRound(raised, rule, ceiling));
  if (!isClear(corners, canopy)) corners = cornersOf(raised.track, raised.knots);
  return roundCorners(withoutRepeats([from, ...corners, to]), rule, canopy);
}

function quickestHop(arc: Arc, from: Point, to: Point, surroundings: HopConstraints): Point[] {
  const { limits } = surroundings;
  const length = arc.length + arc.knots[0].z - from[2];
  if (!hasAxisLimits(limits)) return roundedHop(arc, from, to, sameEverywhere(length, limits), surroundings);
  // A wider curve keeps more speed but climbs higher. Which is quicker depends on the axis limits, so try several.
  let best = withoutRepeats([from, ...cornersOf(arc.track, arc.knots), to]);
  let seconds = travelTime(best, limits);
  let paces: Paces = { up: 1, over: 1, down: 1 };
  for (const change of PACE_TRIALS) {
    const trial = { ...paces, ...change };
    const path = roundedHop(arc, from, to, byAxis(length, limits, trial), surroundings);
    const time = travelTime(path, limits);
    if (time < seconds - LEAST_GAIN) [best, seconds, paces] = [path, time, trial];
  }
  return best;
}

/** The hop from `from` up to the arc, along it, and down to `to`, with Bézier corners. */
export function smoothHop(arc: Arc, from: Point, to: Point, surroundings: HopConstraints): Point[] {
  const { canopy, limits } = surroundings;
  const hop = quickestHop(arc, from, to, surroundings);
  return limits.stepsPerMm ? onMotorSteps(hop, limits.stepsPerMm, (a, b) => !canopy.struckBy(a, b, SLACK)) : hop;
}
