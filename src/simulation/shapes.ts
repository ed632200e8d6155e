import { dot, scaled, type Point } from '../model/geometry.js';

/** A straight rod with round ends: a stalk, a wire or a stake, or with no length a ball. */
export interface Rod {
  readonly from: Point;
  readonly to: Point;
  readonly radius: number;
}

/** Given by its centre and three half-axes. A flat one is a leaf or a bract. */
export interface Ellipsoid {
  readonly centre: Point;
  readonly axes: readonly [Point, Point, Point];
}

export type Shape = Rod | Ellipsoid;

export const cross = (a: Point, b: Point): Point => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

export const unit = (vector: Point): Point => scaled(vector, 1 / Math.sqrt(dot(vector, vector)));
