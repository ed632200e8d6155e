import type { Point } from './geometry.js';

// What cameras deliver, in metres in the robot frame.

/** What a detector saw at one moment. */
export interface Frame {
  /** Flowers to pick. Null stands for one whose position is not finite. */
  readonly points: readonly (Point | null)[];
  /** Heads to stay clear of: those of another class, or with too low a score. */
  readonly unripe?: readonly Point[];
  /** Tells several cameras' frames apart. */
  readonly camera?: string;
}

/** For each arm, the places that its tool was reported at around one moment. With none it is taken to be at home. */
export type ToolPositions = readonly (readonly Point[])[];

/** Obstacle points: a plain list, or the pixels of a depth image. */
export interface Cloud {
  /** x, y and z of each point. A pixel with no depth is NaN. */
  readonly xyz: Float32Array | Float64Array;
  /** The pixels in a row. A plain list has none. */
  readonly width?: number;
  /** The camera's position. For a depth image it can be worked out from the pixels. */
  readonly viewpoint?: Point;
  readonly tools?: ToolPositions;
}

export const pointAt = (xyz: ArrayLike<number>, index: number): Point => [
  xyz[3 * index],
  xyz[3 * index + 1],
  xyz[3 * index + 2],
];

export const pointsIn = (xyz: ArrayLike<number>): Point[] =>
  Array.from({ length: xyz.length / 3 }, (_, index) => pointAt(xyz, index));

export function flatPoints(points: readonly Point[]): Float64Array {
  const xyz = new Float64Array(3 * points.length);
  for (let i = 0; i < points.length; i++) for (let axis = 0; axis < 3; axis++) xyz[3 * i + axis] = points[i][axis];
  return xyz;
}

/** Collects points in one growing array. */
export class PointList {
  count = 0;
  private store: Float64Array;

  constructor(capacity = 256) {
    this.store = new Float64Array(3 * Math.max(1, capacity));
  }

  /** Shares the list's memory. */
  get xyz(): Float64Array {
    return this.store.subarray(0, 3 * this.count);
  }

  add(x: number, y: number, z: number): void {
    const at = 3 * this.count++;
    if (at === this.store.length) this.grow(at + 3);
    this.store[at] = x;
    this.store[at + 1] = y;
    this.store[at + 2] = z;
  }

  addAll(xs: Float64Array, ys: Float64Array, zs: Float64Array, count: number): void {
    for (let i = 0; i < count; i++) this.add(xs[i], ys[i], zs[i]);
  }

  addList(xyz: ArrayLike<number>): void {
    const at = 3 * this.count;
    if (at + xyz.length > this.store.length) this.grow(at + xyz.length);
    this.store.set(xyz, at);
    this.count += xyz.length / 3;
  }

  addFrom(xyz: ArrayLike<number>, index: number): void {
    this.add(xyz[3 * index], xyz[3 * index + 1], xyz[3 * index + 2]);
  }

  private grow(length: number): void {
    const larger = new Float64Array(Math.max(length, 2 * this.store.length));
    larger.set(this.store);
    this.store = larger;
  }
}
