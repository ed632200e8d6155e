import { dot, plus, scaled, type Box, type Point } from '../../model/geometry.js';
import { rayThrough, type Lens } from './lens.js';

/** In metres. Finer pixels would cost time, and show no more of a head or a wire. */
const FINEST_PIXEL = 0.0025;
const MAX_SIDE = 2000;

/** The nearest surface along each ray of a pinhole camera, as plain data. */
export interface DepthBuffer {
  readonly lens: Lens;
  readonly width: number;
  readonly height: number;
  /** In pixels. */
  readonly focal: number;
  /** In metres along the optical axis, and NaN where nothing was measured. */
  readonly depths: Float32Array;
}

/** Projects points into the buffer. Each pixel keeps its nearest. Points that are marked in `isLeftOut` make holes. */
export function drawPoints(
  { lens, width, height, depths }: DepthBuffer,
  xyz: ArrayLike<number>,
  isLeftOut?: Uint8Array,
): void {
  const [[ux, uy, uz], [vx, vy, vz], [dx, dy, dz]] = lens.toPixel;
  const [fromX, fromY, fromZ] = lens.viewpoint;
  for (let at = 0, index = 0; at < xyz.length; at += 3, index++) {
    if (isLeftOut?.[index]) continue;
    const x = xyz[at] - fromX;
    const y = xyz[at + 1] - fromY;
    const z = xyz[at + 2] - fromZ;
    const depth = dx * x + dy * y + dz * z;
    // Some cameras report an unmeasured pixel as a point at the lens.
    if (!(depth > 0.01 && depth < Infinity)) continue;
    const column = (ux * x + uy * y + uz * z) / depth + 0.5;
    const row = (vx * x + vy * y + vz * z) / depth + 0.5;
    if (!(column >= 0 && column < width && row >= 0 && row < height)) continue;
    const pixel = (row | 0) * width + (column | 0);
    if (!(depths[pixel] <= depth)) depths[pixel] = depth;
  }
}

function emptyBuffer(lens: Lens, width: number, height: number, focal: number): DepthBuffer {
  return { lens, width, height, focal, depths: new Float32Array(width * height).fill(NaN) };
}

/** An empty buffer for a known camera. Pixels are binned if they are needlessly fine at the point `work`. */
export function bufferOfCamera(
  { viewpoint, toPixel, toRay }: Lens,
  width: number,
  height: number,
  work: Point,
): DepthBuffer {
  const [across, down, ahead] = toPixel;
  const unit = Math.sqrt(dot(ahead, ahead));
  const focal = Math.sqrt(dot(across, across) - (dot(across, ahead) / unit) ** 2) / unit;
  const joined = Math.max(
    1,
    Math.round((FINEST_PIXEL * focal * unit) / Math.abs(dot(ahead, plus(work, viewpoint, -1)))),
  );
  const shrunk = Math.min(joined, Math.ceil(width / 100));
  const ray = ([a, b, c]: Point): Point => scaled([a * shrunk, b * shrunk, c], unit);
  const lens: Lens = {
    viewpoint,
    toPixel: [scaled(across, 1 / unit / shrunk), scaled(down, 1 / unit / shrunk), scaled(ahead, 1 / unit)],
    toRay: [ray(toRay[0]), ray(toRay[1]), ray(toRay[2])],
  };
  return emptyBuffer(lens, Math.ceil(width / shrunk), Math.ceil(height / shrunk), focal / shrunk);
}

/** For a cloud whose camera is unknown: a picture of `area` from `viewpoint`, with pixels `gap` wide at `work`. */
export function bufferFromAbove(viewpoint: Point, { min, max }: Box, work: Point, gap: number): DepthBuffer {
  const depth = Math.max(0.1, viewpoint[2] - work[2]);
  // Twice as wide as the area, as what is taller than `work` shows further out.
  const halves = [0, 1].map((axis) => 2 * Math.max(viewpoint[axis] - min[axis], max[axis] - viewpoint[axis]));
  const pixel = Math.max(FINEST_PIXEL, gap, (2 * Math.max(...halves)) / MAX_SIDE);
  const [u, v] = halves.map((half) => Math.ceil(half / pixel));
  const focal = depth / pixel;
  const lens: Lens = {
    viewpoint,
    toPixel: [[focal, 0, -u], [0, focal, -v], [0, 0, -1]], // prettier-ignore
    toRay: [[1 / focal, 0, -u / focal], [0, 1 / focal, -v / focal], [0, 0, -1]], // prettier-ignore
  };
  return emptyBuffer(lens, 2 * u + 1, 2 * v + 1, focal);
}

/** Where a point shows, or would if nothing hid it. */
export interface Projection {
  readonly column: number;
  readonly row: number;
  readonly depth: number;
}

/** As Math.round, but its result is kept as a small integer, which indexes an array several times faster. */
export const nearestPixel = (place: number): number => Math.floor(place + 0.5) | 0;

/** Nothing for a point outside the picture. */
export function project({ lens, width, height }: DepthBuffer, point: Point): Projection | undefined {
  const offset = plus(point, lens.viewpoint, -1);
  const depth = dot(lens.toPixel[2], offset);
  const column = nearestPixel(dot(lens.toPixel[0], offset) / depth);
  const row = nearestPixel(dot(lens.toPixel[1], offset) / depth);
  return depth > 0 && column >= 0 && column < width && row >= 0 && row < height ? { column, row, depth } : undefined;
}

export const unproject = ({ lens }: DepthBuffer, { column, row, depth }: Projection): Point =>
  plus(lens.viewpoint, rayThrough(lens, column, row), depth);

export const depthAt = ({ width, height, depths }: DepthBuffer, column: number, row: number): number =>
  column >= 0 && column < width && row >= 0 && row < height ? depths[row * width + column] : NaN;

/** Whether the buffer has a point's depth at or beside its pixel. `project` is inlined to avoid allocation. */
export function isRepeated(buffer: DepthBuffer, xyz: Float64Array, index: number, tolerance: number): boolean {
  const { viewpoint, toPixel } = buffer.lens;
  const x = xyz[3 * index] - viewpoint[0];
  const y = xyz[3 * index + 1] - viewpoint[1];
  const z = xyz[3 * index + 2] - viewpoint[2];
  const depth = toPixel[2][0] * x + toPixel[2][1] * y + toPixel[2][2] * z;
  const column = nearestPixel((toPixel[0][0] * x + toPixel[0][1] * y + toPixel[0][2] * z) / depth);
  const row = nearestPixel((toPixel[1][0] * x + toPixel[1][1] * y + toPixel[1][2] * z) / depth);
  return Math.abs(depthAt(buffer, column, row) - depth) < tolerance || shows(buffer, column, row, depth, tolerance);
}

/** Whether the pixel or one of its eight neighbours has this depth, within `tolerance`. */
export function shows(
  { width, height, depths }: DepthBuffer,
  column: number,
  row: number,
  depth: number,
  tolerance: number,
): boolean {
  if (column < 1 || column >= width - 1 || row < 1 || row >= height - 1) return false;
  for (let at = (row - 1) * width + column, end = at + 2 * width; at <= end; at += width)
    for (let beside = at - 1; beside <= at + 1; beside++) if (Math.abs(depths[beside] - depth) < tolerance) return true;
  return false;
}

/** One picture of all that a camera saw from one place. */
export function mergedBuffer([first, ...others]: readonly DepthBuffer[]): DepthBuffer {
  const depths = first.depths.slice();
  for (const other of others)
    if (other.width === first.width && other.height === first.height)
      for (let at = 0; at < depths.length; at++)
        if (!(depths[at] <= other.depths[at]) && other.depths[at] > 0) depths[at] = other.depths[at];
  return { ...first, depths };
}
