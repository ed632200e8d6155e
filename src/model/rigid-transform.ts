import { between, distance, type Point, type Quaternion } from './geometry.js';

/** Takes a point to another frame: turns it by a unit quaternion, then shifts it. */
export interface Transform {
  readonly translation: Point;
  readonly rotation: Quaternion;
}

export const IDENTITY: Transform = { translation: [0, 0, 0], rotation: [0, 0, 0, 1] };

/** The transform as three rows of four numbers. */
export function matrixOf({ translation: t, rotation: [x, y, z, w] }: Transform): Float64Array {
  // prettier-ignore
  return Float64Array.of(
    1 - 2 * (y * y + z * z), 2 * (x * y - z * w), 2 * (x * z + y * w), t[0],
    2 * (x * y + z * w), 1 - 2 * (x * x + z * z), 2 * (y * z - x * w), t[1],
    2 * (x * z - y * w), 2 * (y * z + x * w), 1 - 2 * (x * x + y * y), t[2],
  );
}

/**
 * Takes a point through a transform, such as a calibration's `pose`.
 *
 * @throws Nothing.
 * @example
 * const lookingDown = { translation: [0.5, 0.5, 2], rotation: [1, 0, 0, 0] };
 * transformPoint(lookingDown, [0.25, 0.25, 1.5]); // => [0.75, 0.25, 0.5]
 */
export function transformPoint(transform: Transform, [x, y, z]: Point): Point {
  const m = matrixOf(transform);
  const row = (at: number): number => m[at] * x + m[at + 1] * y + m[at + 2] * z + m[at + 3];
  return [row(0), row(4), row(8)];
}

/** The transform that applies `inner`, then `outer`. */
export function compose(outer: Transform, inner: Transform): Transform {
  const [ax, ay, az, aw] = outer.rotation;
  const [bx, by, bz, bw] = inner.rotation;
  return {
    translation: transformPoint(outer, inner.translation),
    rotation: [
      aw * bx + ax * bw + ay * bz - az * by,
      aw * by - ax * bz + ay * bw + az * bx,
      aw * bz + ax * by - ay * bx + az * bw,
      aw * bw - ax * bx - ay * by - az * bz,
    ],
  };
}

export function invert({ translation: t, rotation: [x, y, z, w] }: Transform): Transform {
  const rotation: Quaternion = [-x, -y, -z, w];
  return { rotation, translation: transformPoint({ ...IDENTITY, rotation }, [-t[0], -t[1], -t[2]]) };
}

export function normalised([x, y, z, w]: Quaternion): Quaternion {
  const length = Math.hypot(x, y, z, w);
  return [x / length, y / length, z / length, w / length];
}

/** Moves evenly along the line, and turns evenly the short way round. */
export function interpolate(from: Transform, to: Transform, share: number): Transform {
  const cosine = from.rotation.reduce((sum, value, k) => sum + value * to.rotation[k], 0);
  const angle = Math.acos(Math.min(1, Math.abs(cosine)));
  const weight = (part: number): number => (angle < 1e-6 ? part : Math.sin(part * angle));
  const mix = (k: number): number =>
    from.rotation[k] * weight(1 - share) + to.rotation[k] * weight(share) * (cosine < 0 ? -1 : 1);
  return {
    translation: between(from.translation, to.translation, share),
    rotation: normalised([mix(0), mix(1), mix(2), mix(3)]),
  };
}

/** At most how far two transforms take a point apart, if it lies within `radius` of the origin. */
export function greatestShift(a: Transform, b: Transform, radius: number): number {
  const chord = (sign: number): number => Math.hypot(...a.rotation.map((value, k) => value + sign * b.rotation[k]));
  return distance(a.translation, b.translation) + 2 * radius * Math.min(chord(1), chord(-1));
}
