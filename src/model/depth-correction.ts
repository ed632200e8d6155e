import type { Point } from './geometry.js';
import { invert, matrixOf, type Transform } from './rigid-transform.js';

/** Undoes a camera's own error, in its optical frame. */
export interface DepthCorrection {
  /** The true depth is `scale` times the measured one, plus `offset` metres. A point moves along its ray to that. */
  readonly scale: number;
  readonly offset: number;
  /** Then x and y are multiplied by this, which undoes a wrong focal length. */
  readonly lateral: number;
}

export const NO_CORRECTION: DepthCorrection = { scale: 1, offset: 0, lateral: 1 };

/** A point that is not in front of the camera has no depth to offset. */
const stretchAt = ({ scale, offset }: DepthCorrection, depth: number): number =>
  depth > 0 ? scale + offset / depth : scale;

export function correctPoint(correction: DepthCorrection, [x, y, z]: Point): Point {
  const stretch = stretchAt(correction, z);
  return [x * stretch * correction.lateral, y * stretch * correction.lateral, z * stretch];
}

/** A correction, with the pose of its camera. It is plain data. */
export interface PlacedCorrection extends DepthCorrection {
  readonly pose: Transform;
}

/**
 * Returns a function that corrects points in place, three numbers each. It works on points in the robot frame, so it
 * does not matter which of the camera's frames they came in.
 */
export function correctorOf(correction: PlacedCorrection | undefined): (xyz: Float32Array | Float64Array) => void {
  if (!correction) return () => {};
  const [back, m] = [matrixOf(invert(correction.pose)), matrixOf(correction.pose)];
  return (xyz) => {
    for (let at = 0; at < xyz.length; at += 3) {
      const a = xyz[at];
      const b = xyz[at + 1];
      const c = xyz[at + 2];
      const depth = back[8] * a + back[9] * b + back[10] * c + back[11];
      // Cameras put pixels with no depth at their own position. Rounding must not give those a depth.
      const stretch = stretchAt(correction, depth > 0.001 ? depth : 0);
      const x = (back[0] * a + back[1] * b + back[2] * c + back[3]) * stretch * correction.lateral;
      const y = (back[4] * a + back[5] * b + back[6] * c + back[7]) * stretch * correction.lateral;
      const z = depth * stretch;
      xyz[at] = m[0] * x + m[1] * y + m[2] * z + m[3];
      xyz[at + 1] = m[4] * x + m[5] * y + m[6] * z + m[7];
      xyz[at + 2] = m[8] * x + m[9] * y + m[10] * z + m[11];
    }
  };
}
