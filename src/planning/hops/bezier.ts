import { distance, type Point } from '../../model/geometry.js';
import { fullSpeedTurn, turnCosine } from '../../model/motion.js';
import type { Dynamics } from '../../model/robot.js';

// A corner is two mirrored cubic Béziers. Each has three control points on its straight line, so its curvature starts at
// zero, and the mirroring keeps it continuous where the two meet. These spacings of the control points, as shares of
// the leg, make a right-angle turn nearly circular, which is the shortest for its radius.
const FIRST_GAP = 0.1;
const SECOND_GAP = 0.346;
const TO_CORNER = 1 - FIRST_GAP - SECOND_GAP;
const APEX_CURVATURE = (2 * SECOND_GAP) / (3 * TO_CORNER ** 2);
/** Chords do not turn quite evenly, so they are cut a little finer than the controller needs. */
const TURN_MARGIN = 0.95;

export interface CurveLimits extends Dynamics {
  /** Millimetres between a chord and its curve. */
  readonly chordTolerance: number;
  /** Sideways acceleration, as a multiple of `acceleration`. */
  readonly cornerLoad: number;
  readonly stepsPerMm?: Point;
}

/** How far from a corner its curve must begin to be no tighter than `radius`. */
export function legFor(turn: number, radius: number): number {
  // A gentle turn is tightest before its apex. This fit gives the ratio of the curvatures to a few percent.
  const peakOverApex = 1.03 + 0.95 * Math.max(0, Math.cos(turn)) ** 1.5;
  return (radius * peakOverApex * APEX_CURVATURE * Math.sin(turn / 2)) / Math.cos(turn / 2) ** 2;
}

/** How far inside its corner a curve passes. */
export const insetOf = (turn: number, leg: number): number => TO_CORNER * leg * Math.sin(turn / 2);

/** Half a curve, as distances along and away from its straight line, where its heading is `angle` off that line. */
function halfCurveAt(angle: number, halfTurn: number, leg: number): [along: number, aside: number] {
  const last = TO_CORNER * Math.cos(halfTurn);
  const [sine, cosine] = [Math.sin(angle), Math.cos(angle)];
  // The heading's equation is a quadratic in t / (1 - t).
  const root =
    sine * SECOND_GAP +
    Math.sqrt(
      (sine * SECOND_GAP) ** 2 + last * (Math.sin(halfTurn) * cosine - Math.cos(halfTurn) * sine) * sine * FIRST_GAP,
    );
  const t = root / (root + last * Math.sin(halfTurn - angle));
  const onLine = 3 * (1 - t) ** 2 * t * FIRST_GAP + (3 * (1 - t) * t * t + t ** 3) * (FIRST_GAP + SECOND_GAP);
  return [leg * (onLine + t ** 3 * last * Math.cos(halfTurn)), leg * t ** 3 * last * Math.sin(halfTurn)];
}

/** The chord ends of half a curve after its start, at equal changes of heading. */
function halfCurve(turn: number, leg: number, limits: CurveLimits): [number, number][] {
  // The controller slows for a coarser chord, which is what keeps a tight curve within `cornerLoad`.
  const radius = leg / legFor(turn, 1);
  const loadTurn = Math.sqrt((8 * limits.junctionDeviation) / (limits.cornerLoad * radius));
  const freeTurn = fullSpeedTurn(limits);
  const fewest =
    loadTurn * TURN_MARGIN > freeTurn
      ? Math.max(1, Math.round(turn / 2 / loadTurn))
      : Math.ceil(turn / 2 / freeTurn / TURN_MARGIN);
  for (let count = fewest; ; count = Math.ceil(count * 1.2)) {
    const step = turn / 2 / count;
    const points: [number, number][] = [];
    let longest = 0;
    for (let i = 1, [along, aside] = [0, 0]; i <= count; i++) {
      const point = halfCurveAt(Math.min(turn / 2, step * i), turn / 2, leg);
      longest = Math.max(longest, Math.sqrt((point[0] - along) ** 2 + (point[1] - aside) ** 2));
      [along, aside] = point;
      points.push(point);
    }
    // A chord strays by less than a quarter of its length times its turn.
    if (!((longest * Math.tan(step)) / 4 > limits.chordTolerance)) return points;
  }
}

/** The chord ends of the curve that replaces `corner`, from `leg` before it to `leg` after it. */
export function roundedCorner(before: Point, corner: Point, after: Point, leg: number, limits: CurveLimits): Point[] {
  const cosine = turnCosine(before, corner, after);
  const turn = Math.acos(cosine);
  const sine = Math.sin(turn);
  const half = halfCurve(turn, leg, limits);
  const [lengthIn, lengthOut] = [distance(before, corner), distance(corner, after)];
  const at = (back: number, ahead: number): Point => {
    const [a, b] = [back / lengthIn, ahead / lengthOut];
    return [
      corner[0] + (before[0] - corner[0]) * a + (after[0] - corner[0]) * b,
      corner[1] + (before[1] - corner[1]) * a + (after[1] - corner[1]) * b,
      corner[2] + (before[2] - corner[2]) * a + (after[2] - corner[2]) * b,
    ];
  };
  const points = [at(leg, 0)];
  for (const [along, aside] of half) points.push(at(leg - along + (aside * cosine) / sine, aside / sine));
  for (let i = half.length - 2; i >= 0; i--) {
    const [along, aside] = half[i];
    points.push(at(aside / sine, leg - along + (aside * cosine) / sine));
  }
  points.push(at(0, leg));
  return points;
}
