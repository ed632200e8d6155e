import {
  between,
  clamp,
  distance,
  dot,
  minus,
  perAxis,
  raySpan,
  scaled,
  type Box,
  type Point,
} from '../model/geometry.js';
import { invert, matrixOf, type Transform } from '../model/rigid-transform.js';
import { cross, type Ellipsoid, type Shape } from './shapes.js';

export interface PosedPinhole {
  /** The pose of the camera's optical frame in the robot frame. */
  readonly pose: Transform;
  readonly width: number;
  readonly height: number;
  readonly focal: number;
}

/** Called with the depth at which a pixel's ray meets a shape. */
export type Hit = (pixel: number, depth: number) => void;

/** In metres. A rod is cast in pieces this long, as the bounding box of a whole slanting rod is mostly empty. */
const PIECE = 0.04;
const NEAREST = 0.01;

/** The lesser root of a t^2 - 2 b t + c, or NaN. */
const entry = (a: number, b: number, c: number): number => (b - Math.sqrt(b * b - a * c)) / a;

/** A transform as a function of points; with `shift` 0, of directions. */
export function mapping(pose: Transform, shift = 1): (point: Point) => Point {
  const m = matrixOf(pose);
  return ([x, y, z]) => [
    m[0] * x + m[1] * y + m[2] * z + m[3] * shift,
    m[4] * x + m[5] * y + m[6] * z + m[7] * shift,
    m[8] * x + m[9] * y + m[10] * z + m[11] * shift,
  ];
}

/** Casts a camera's rays at shapes in the robot frame. A ray is (u, v, 1) in the optical frame. */
export class RayCaster {
  readonly toCamera: (point: Point) => Point;
  private readonly turnIn: (direction: Point) => Point;
  private readonly turnOut: (direction: Point) => Point;

  constructor(private readonly camera: PosedPinhole) {
    this.toCamera = mapping(invert(camera.pose));
    this.turnIn = mapping(invert(camera.pose), 0);
    this.turnOut = mapping(camera.pose, 0);
  }

  /** The depths of flat ground at z = 0. */
  ground(): Float32Array {
    const { width, height, focal, pose } = this.camera;
    const [perU, perV, ahead] = this.turnIn([0, 0, -1]);
    const depths = new Float32Array(width * height);
    for (let row = 0, pixel = 0; row < height; row++)
      for (let column = 0; column < width; column++) {
        const down = (perU * (column - width / 2) + perV * (row - height / 2)) / focal + ahead;
        depths[pixel++] = down > 0 ? pose.translation[2] / down : Infinity;
      }
    return depths;
  }

  shape(shape: Shape, hit: Hit): void {
    if ('axes' in shape) return this.ellipsoid(shape, hit);
    const [from, to] = [this.toCamera(shape.from), this.toCamera(shape.to)];
    const pieces = Math.ceil(distance(from, to) / PIECE) || 1;
    for (let piece = 0; piece < pieces; piece++)
      this.capsule(between(from, to, piece / pieces), between(from, to, (piece + 1) / pieces), shape.radius, hit);
  }

  box(box: Box, hit: Hit): void {
    const half = scaled(minus(box.max, box.min), 0.5);
    const edges = [0, 1, 2].map((edge) => this.turnIn(perAxis((axis) => (axis === edge ? half[axis] : 0))));
    const extent = perAxis((axis) => edges.reduce((sum, edge) => sum + Math.abs(edge[axis]), 0));
    this.cast(this.toCamera(between(box.min, box.max, 0.5)), extent, hit, (u, v) => {
      const [enter, leave] = raySpan(box, this.camera.pose.translation, this.turnOut([u, v, 1]));
      return enter <= leave ? enter : NaN;
    });
  }

  /** Intersects rays in the basis of the ellipsoid's half-axes, where it is a unit sphere. */
  private ellipsoid({ centre, axes }: Ellipsoid, hit: Hit): void {
    const [middle, a, b, c] = [this.toCamera(centre), this.turnIn(axes[0]), this.turnIn(axes[1]), this.turnIn(axes[2])];
    const volume = dot(a, cross(b, c));
    const [p, q, r] = [
      scaled(cross(b, c), 1 / volume),
      scaled(cross(c, a), 1 / volume),
      scaled(cross(a, b), 1 / volume),
    ];
    const [x, y, z] = [dot(p, middle), dot(q, middle), dot(r, middle)];
    const outside = x * x + y * y + z * z - 1;
    const extent = perAxis((axis) => Math.sqrt(a[axis] ** 2 + b[axis] ** 2 + c[axis] ** 2));
    this.cast(middle, extent, hit, (u, v) => {
      const i = p[0] * u + p[1] * v + p[2];
      const j = q[0] * u + q[1] * v + q[2];
      const k = r[0] * u + r[1] * v + r[2];
      return entry(i * i + j * j + k * k, i * x + j * y + k * z, outside);
    });
  }

  /** Finds where a ray enters the infinite cylinder, then intersects it with the rod's nearest sphere on the axis. */
  private capsule(from: Point, to: Point, radius: number, hit: Hit): void {
    const length = distance(from, to);
    const axis: Point = length > 0 ? scaled(minus(to, from), 1 / length) : [1, 0, 0];
    const [axisFrom, outsideFrom] = [dot(axis, from), dot(from, from) - radius * radius];
    const extent = perAxis((k) => Math.abs(to[k] - from[k]) / 2 + radius);
    this.cast(between(from, to, 0.5), extent, hit, (u, v) => {
      const square = u * u + v * v + 1;
      const rayAxis = axis[0] * u + axis[1] * v + axis[2];
      const rayFrom = from[0] * u + from[1] * v + from[2];
      const depth = entry(square - rayAxis ** 2, rayFrom - rayAxis * axisFrom, outsideFrom - axisFrom ** 2);
      const place = clamp(depth * rayAxis - axisFrom, 0, length);
      return entry(square, rayFrom + place * rayAxis, outsideFrom + place * (2 * axisFrom + place));
    });
  }

  /** Tries the pixels that a box in the optical frame can cover. `depthAt` is NaN for a ray that misses. */
  private cast(centre: Point, extent: Point, hit: Hit, depthAt: (u: number, v: number) => number): void {
    const { width, height, focal } = this.camera;
    const near = focal / Math.max(NEAREST, centre[2] - extent[2]);
    const far = focal / Math.max(NEAREST, centre[2] + extent[2]);
    const [x0, x1, y0, y1] = [
      centre[0] - extent[0],
      centre[0] + extent[0],
      centre[1] - extent[1],
      centre[1] + extent[1],
    ];
    const left = Math.max(0, Math.ceil(width / 2 + x0 * (x0 < 0 ? near : far)));
    const right = Math.min(width - 1, width / 2 + x1 * (x1 > 0 ? near : far));
    const top = Math.max(0, Math.ceil(height / 2 + y0 * (y0 < 0 ? near : far)));
    const bottom = Math.min(height - 1, height / 2 + y1 * (y1 > 0 ? near : far));
    for (let row = top; row <= bottom; row++)
      for (let column = left; column <= right; column++) {
        const depth = depthAt((column - width / 2) / focal, (row - height / 2) / focal);
        if (depth > 0) hit(row * width + column, depth);
      }
  }
}
