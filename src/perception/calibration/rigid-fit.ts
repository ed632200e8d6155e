import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { centroidOf, distance, minus, ORIGIN, type Point, type Quaternion } from '../../model/geometry.js';
import { seededRandom } from '../../model/random.js';
import { transformPoint, type Transform } from '../../model/rigid-transform.js';
import { median, rootMeanSquare } from '../../model/statistics.js';

/** The tool's tip as the camera saw it, and where the arm stood. */
export interface Pair {
  readonly camera: Point;
  readonly robot: Point;
}

export interface Fit {
  readonly pose: Transform;
  readonly inliers: readonly Pair[];
  /** The RMS error of the inliers. */
  readonly residual: number;
}

const TRIALS = 300;
/** An outlier is off by this many times the RMS of the rest. Depth noise alone can reach three times. */
const OUTLIER = 3.5;
/** In metres: no pair that fits this well is an outlier, however exact the others are. */
const LEAST_OUTLIER = 0.001;

export const outlierLimit = (residual: number): number => Math.max(LEAST_OUTLIER, OUTLIER * residual);

const centred = (points: readonly Point[]): Matrix => {
  const centre = centroidOf(points);
  return new Matrix(points.map((point) => [...minus(point, centre)]));
};

const decomposed = (symmetric: Matrix): EigenvalueDecomposition =>
  new EigenvalueDecomposition(symmetric, { assumeSymmetric: true });

/** The standard deviations of points along their three main axes, the greatest first. */
export function extentsOf(points: readonly Point[]): number[] {
  const offsets = centred(points);
  const variances = decomposed(offsets.transpose().mmul(offsets).div(points.length)).realEigenvalues;
  return variances.map((variance) => Math.sqrt(Math.max(0, variance))).reverse();
}

export const errorOf = (pose: Transform, { camera, robot }: Pair): number =>
  distance(transformPoint(pose, camera), robot);

/** The least-squares rotation and shift from camera to robot, by Horn's quaternion method, which cannot mirror. */
export function fitRigid(pairs: readonly Pair[]): Transform {
  const [seen, stood] = [pairs.map(({ camera }) => camera), pairs.map(({ robot }) => robot)];
  const [[xx, xy, xz], [yx, yy, yz], [zx, zy, zz]] = centred(seen).transpose().mmul(centred(stood)).to2DArray();
  const horn = new Matrix([
    [xx + yy + zz, yz - zy, zx - xz, xy - yx],
    [yz - zy, xx - yy - zz, xy + yx, zx + xz],
    [zx - xz, xy + yx, yy - xx - zz, yz + zy],
    [xy - yx, zx + xz, yz + zy, zz - xx - yy],
  ]);
  const [w, x, y, z] = decomposed(horn).eigenvectorMatrix.getColumn(3);
  const rotation: Quaternion = w < 0 ? [-x, -y, -z, -w] : [x, y, z, w];
  const turned = transformPoint({ rotation, translation: ORIGIN }, centroidOf(seen));
  return { rotation, translation: minus(centroidOf(stood), turned) };
}

/** Least median of squares: tolerates nearly half the pairs being outliers, by fitting random triples. */
export function fitRobustly(pairs: readonly Pair[]): Fit {
  const random = seededRandom(1);
  const middleError = (pose: Transform): number => median(pairs.map((pair) => errorOf(pose, pair)));
  let pose = fitRigid(pairs);
  let residual = middleError(pose);
  // A fit always suits its own three pairs, so the median error means something only with more than six.
  for (let trial = 0; trial < TRIALS && pairs.length > 6; trial++) {
    const tried = fitRigid([0, 1, 2].map(() => pairs[Math.floor(random() * pairs.length)]));
    const error = middleError(tried);
    if (error < residual) [pose, residual] = [tried, error];
  }
  let inliers = pairs;
  for (let round = 0; round < 5; round++) {
    inliers = pairs.filter((pair) => errorOf(pose, pair) <= outlierLimit(residual));
    pose = fitRigid(inliers);
    // Correct for the fit's six degrees of freedom, which are two pairs' worth.
    residual =
      rootMeanSquare(inliers.map((pair) => errorOf(pose, pair))) *
      Math.sqrt(inliers.length / Math.max(1, inliers.length - 2));
  }
  return { pose, inliers, residual: rootMeanSquare(inliers.map((pair) => errorOf(pose, pair))) };
}
