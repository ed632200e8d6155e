import type { Point } from '../../model/geometry.js';

/** A symmetric 3 x 3 matrix in square metres, such as a covariance. */
export type Moments = readonly [xx: number, yy: number, zz: number, xy: number, xz: number, yz: number];

/** All but about one in a thousand normal errors in three dimensions have a squared deviation under this. */
export const GATE = 16;
/** Added along every axis, so that exact points still have a scatter that can be inverted. */
const LEAST_VARIANCE = 0.0005 ** 2;

export const roundMoments = (variance: number): Moments => [variance, variance, variance, 0, 0, 0];

export const blend = (a: Moments, weightOfA: number, b: Moments, weightOfB: number): Moments =>
  a.map((value, k) => value * weightOfA + b[k] * weightOfB) as unknown as Moments;

export const scaledMoments = (moments: Moments, factor: number): Moments => blend(moments, factor, moments, 0);

/** The sums of products of the points' offsets from `centre`. */
export function momentsAbout(centre: Point, points: readonly Point[]): Moments {
  let [xx, yy, zz, xy, xz, yz] = [0, 0, 0, 0, 0, 0];
  for (const point of points) {
    const x = point[0] - centre[0];
    const y = point[1] - centre[1];
    const z = point[2] - centre[2];
    xx += x * x;
    yy += y * y;
    zz += z * z;
    xy += x * y;
    xz += x * z;
    yz += y * z;
  }
  return [xx, yy, zz, xy, xz, yz];
}

export const traceOf = (moments: Moments): number => moments[0] + moments[1] + moments[2];

/** How sightings fall round a flower: an ellipsoid, which a camera's ray and the wind draw out. */
export class Scatter {
  /** How far the gate reaches in x-y, at most. */
  readonly reach: number;
  readonly logVolume: number;
  private readonly inverse: Moments;

  constructor(readonly covariance: Moments) {
    const [xx, yy, zz, xy, xz, yz] = blend(covariance, 1, roundMoments(LEAST_VARIANCE), 1);
    const [a, d, e] = [yy * zz - yz * yz, xz * yz - xy * zz, xy * yz - xz * yy];
    const size = xx * a + xy * d + xz * e;
    const [b, c, f] = [xx * zz - xz * xz, xx * yy - xy * xy, xy * xz - xx * yz];
    this.inverse = [a / size, b / size, c / size, d / size, e / size, f / size];
    this.logVolume = Math.log(size);
    this.reach = Math.sqrt(GATE * ((xx + yy) / 2 + Math.sqrt(((xx - yy) / 2) ** 2 + xy * xy)));
  }

  /** The squared Mahalanobis distance between two points. */
  deviation(from: Point, to: Point): number {
    const m = this.inverse;
    const x = to[0] - from[0];
    const y = to[1] - from[1];
    const z = to[2] - from[2];
    return m[0] * x * x + m[1] * y * y + m[2] * z * z + 2 * (m[3] * x * y + m[4] * x * z + m[5] * y * z);
  }
}
