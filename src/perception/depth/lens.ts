import { EigenvalueDecomposition, inverse, Matrix } from 'ml-matrix';
import { centroidOf, distance, dot, minus, plus, scaled, type Point } from '../../model/geometry.js';
import { pointAt } from '../../model/sensing.js';
import { median } from '../../model/statistics.js';

type Matrix3 = readonly [Point, Point, Point];

/** A pinhole camera, as plain data. */
export interface Lens {
  readonly viewpoint: Point;
  /** Takes an offset from the viewpoint to a multiple of [column, row, 1], which is positive in front of the camera. */
  readonly toPixel: Matrix3;
  readonly toRay: Matrix3;
}

const SAMPLES = 200;
const LEAST_SAMPLES = 12;
/** As a share of the image's size. It leaves room for a lens that distorts. */
const MAX_ERROR = 0.02;
/** In metres. Points from further off are not a camera's. */
const MAX_RANGE = 100;

const times = ([a, b, c]: Matrix3, vector: Point): Point => [dot(a, vector), dot(b, vector), dot(c, vector)];
const rowsOf = (matrix: Matrix): Matrix3 => matrix.to2DArray() as unknown as Matrix3;

export const rayThrough = (lens: Lens, column: number, row: number): Point => times(lens.toRay, [column, row, 1]);

/** The pixel that a point projects to, or nothing if the point is behind the camera. */
export function pixelOf(lens: Lens, point: Point): [column: number, row: number] | undefined {
  const [column, row, depth] = times(lens.toPixel, minus(point, lens.viewpoint));
  return depth > 0 ? [column / depth, row / depth] : undefined;
}

/**
 * The camera that took an organised cloud, by the direct linear transform. Depth noise moves a point along its own ray,
 * so it does no harm. A flat scene, or a grid that no pinhole made, gives none.
 */
export function lensOf(xyz: ArrayLike<number>, width: number): Lens | undefined {
  const height = xyz.length / 3 / width;
  const samples: { point: Point; u: number; v: number }[] = [];
  for (let k = 0; k < 20 * SAMPLES && samples.length < SAMPLES; k++) {
    const [u, v] = [Math.floor(((k * 0.7548776662) % 1) * width), Math.floor(((k * 0.569840291) % 1) * height)];
    const point = pointAt(xyz, v * width + u);
    if (point.some(Boolean) && point.every((value) => Math.abs(value) < MAX_RANGE)) samples.push({ point, u, v });
  }
  if (samples.length < LEAST_SAMPLES) return undefined;

  const centre = centroidOf(samples.map(({ point }) => point));
  const size = median(samples.map(({ point }) => distance(point, centre))) || 1;
  const equations = new Matrix(
    samples.flatMap(({ point, u, v }) => {
      const terms = [...scaled(minus(point, centre), 1 / size), 1];
      const against = (share: number): number[] => terms.map((term) => -share * term);
      return [
        [...terms, 0, 0, 0, 0, ...against(u / width)],
        [0, 0, 0, 0, ...terms, ...against(v / height)],
      ];
    }),
  );
  const normal = equations.transpose().mmul(equations);
  const { realEigenvalues: misfits, eigenvectorMatrix } = new EigenvalueDecomposition(normal, {
    assumeSymmetric: true,
  });
  if (!(misfits[1] > Math.max(10 * misfits[0], 1e-9))) return undefined;

  const solution = eigenvectorMatrix.getColumn(0);
  const sign = Math.sign(solution[11]);
  const projection = Matrix.from1DArray(3, 4, solution).mulColumnVector([sign * width, sign * height, sign]);
  const toPixel = projection.subMatrix(0, 2, 0, 2);
  const toRay = rowsOf(inverse(toPixel, true));
  const viewpoint = plus(centre, times(toRay, projection.getColumn(3) as unknown as Point), -size);
  const lens = { viewpoint, toPixel: rowsOf(toPixel), toRay };
  const errors = samples.map(({ point, u, v }) => {
    const [column, row] = pixelOf(lens, point) ?? [Infinity, 0];
    return Math.hypot((column - u) / width, (row - v) / height);
  });
  return distance(viewpoint, centre) < MAX_RANGE && median(errors) < MAX_ERROR ? lens : undefined;
}
