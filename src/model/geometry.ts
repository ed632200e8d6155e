export type Point = readonly [x: number, y: number, z: number];

export type Quaternion = readonly [x: number, y: number, z: number, w: number];

export interface Box {
  readonly min: Point;
  readonly max: Point;
}

export const MM_PER_METRE = 1000;

export const toMillimetres = (p: Point): Point => [p[0] * MM_PER_METRE, p[1] * MM_PER_METRE, p[2] * MM_PER_METRE];

export const toMetres = (p: Point): Point => [p[0] / MM_PER_METRE, p[1] / MM_PER_METRE, p[2] / MM_PER_METRE];

// Math.hypot is several times slower, and these run in the planner's inner loops.
export const distance = (a: Point, b: Point): number =>
  Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2);

export const flatDistance = (a: Point, b: Point): number => Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2);

export const between = (a: Point, b: Point, share: number): Point => [
  a[0] + (b[0] - a[0]) * share,
  a[1] + (b[1] - a[1]) * share,
  a[2] + (b[2] - a[2]) * share,
];

export const withHeight = (p: Point, z: number): Point => [p[0], p[1], z];

export const clamp = (value: number, low: number, high: number): number => Math.min(high, Math.max(low, value));

export const inBox = ({ min, max }: Box, p: Point, slack = 0): boolean =>
  p[0] >= min[0] - slack &&
  p[0] <= max[0] + slack &&
  p[1] >= min[1] - slack &&
  p[1] <= max[1] + slack &&
  p[2] >= min[2] - slack &&
  p[2] <= max[2] + slack;

export const enclosingBox = (boxes: readonly Box[]): Box => {
  const corner = (side: 'min' | 'max'): Point => {
    const along = (axis: number): number => Math[side](...boxes.map((box) => box[side][axis]));
    return [along(0), along(1), along(2)];
  };
  return { min: corner('min'), max: corner('max') };
};

export function pathLength(path: readonly Point[]): number {
  let length = 0;
  for (let i = 1; i < path.length; i++) length += distance(path[i - 1], path[i]);
  return length;
}

/** A point in millimetres, as messages show it. */
export const describePoint = (p: Point): string => `(${p.map((v) => +v.toFixed(1)).join(', ')}) mm`;

export const ORIGIN: Point = [0, 0, 0];

export const plus = (a: Point, b: Point, times = 1): Point => [
  a[0] + b[0] * times,
  a[1] + b[1] * times,
  a[2] + b[2] * times,
];

export const perAxis = (value: (axis: number) => number): Point => [value(0), value(1), value(2)];

export const minus = (a: Point, b: Point): Point => plus(a, b, -1);

export const scaled = (p: Point, factor: number): Point => [p[0] * factor, p[1] * factor, p[2] * factor];

export const dot = (a: Point, b: Point): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

export function centroidOf(points: readonly Point[]): Point {
  let [x, y, z] = [0, 0, 0];
  for (const point of points) {
    x += point[0];
    y += point[1];
    z += point[2];
  }
  return [x / points.length, y / points.length, z / points.length];
}

/**
 * Rounds to whole micrometres, so that input in millimetres, float32 or text gives the same numbers and the same plan.
 */
export const snapped = (metres: number): number => Math.round(metres * 1e6) / 1e6 + 0;

export const snappedPoint = (p: Point): Point => [snapped(p[0]), snapped(p[1]), snapped(p[2])];

/** Where a ray enters and leaves a box, in multiples of `direction`. It misses the box if enter > leave. */
export function raySpan({ min, max }: Box, from: Point, direction: Point): [enter: number, leave: number] {
  let [enter, leave] = [0, Infinity];
  for (let axis = 0; axis < 3; axis++) {
    const step = direction[axis] || 1e-30;
    const [low, high] = [(min[axis] - from[axis]) / step, (max[axis] - from[axis]) / step];
    enter = Math.max(enter, Math.min(low, high));
    leave = Math.min(leave, Math.max(low, high));
  }
  return [enter, leave];
}
