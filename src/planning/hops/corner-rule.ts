import { distance, dot, minus, ORIGIN, plus, scaled, type Point } from '../../model/geometry.js';
import { accelerationAlong, speedAlong } from '../../model/motion.js';
import type { CurveLimits } from './bezier.js';

/** Where a corner lies on its hop: off the first stroke, over the canopy, or onto the last stroke. */
export type Place = 'up' | 'over' | 'down';

/** The speed at which corners are taken, as a share of the top speed of their slower side. */
export type Paces = Readonly<Record<Place, number>>;

/** The limits and the radius for a corner between two directions, as for a robot with no axis limits. */
export type CornerRule = (place: Place, into: Point, out: Point) => { limits: CurveLimits; radius: number };

/** The tightest curve that the tool can take at the speed it reaches on a hop of this length. */
export const curveRadius = (length: number, { speed, acceleration, cornerLoad }: CurveLimits): number =>
  Math.min(speed ** 2 / acceleration, length / 2) / cornerLoad;

export function sameEverywhere(length: number, limits: CurveLimits): CornerRule {
  const corner = { limits, radius: curveRadius(length, limits) };
  return () => corner;
}

/** Limits each corner by the weakest axis that must accelerate in it. */
export function byAxis(length: number, limits: CurveLimits, paces: Paces): CornerRule {
  return (place, into, out) => {
    const [a, b] = [into, out].map((vector) => scaled(vector, 1 / (distance(vector, ORIGIN) || 1)));
    // The direction of acceleration at the start, the middle and the end of the curve.
    const pulls = [plus(b, a, -dot(a, b)), minus(b, a), plus(a, b, -dot(a, b))];
    const acceleration = Math.min(...pulls.map((pull) => accelerationAlong(pull, limits)));
    const sides = [speedAlong(a, limits), speedAlong(b, limits)];
    const speed = Math.min(limits.speed, paces[place] * Math.min(...sides));
    // Chords are sized for the faster side's speed, since the controller goes that fast if the chords allow it.
    return {
      limits: { ...limits, acceleration, speed: Math.max(...sides) },
      radius: curveRadius(length, { ...limits, acceleration, speed }),
    };
  };
}
