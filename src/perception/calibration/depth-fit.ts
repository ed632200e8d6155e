import { inverse, Matrix, solve } from 'ml-matrix';
import { correctPoint, NO_CORRECTION, type DepthCorrection } from '../../model/depth-correction.js';
import { distance, dot, minus, ORIGIN, plus, scaled, type Point } from '../../model/geometry.js';
import { compose, invert, normalised, transformPoint, type Transform } from '../../model/rigid-transform.js';
import { rootMeanSquare } from '../../model/statistics.js';
import { errorOf, fitRigid, outlierLimit, type Pair } from './rigid-fit.js';

type Term = keyof DepthCorrection;

/** The sets of terms to fit with the pose, simplest first. An error in z alone needs `scale` and `lateral`. */
const MODELS: readonly (readonly Term[])[] = [[], ['scale'], ['scale', 'offset'], ['scale', 'lateral'], ['scale', 'offset', 'lateral']]; // prettier-ignore
/** With fewer pairs, cross-validation cannot tell a gain from luck. */
const LEAST_PAIRS = 8;
/** A simpler model gives way only to one that is better by this many standard errors, and by this many metres. */
const [STANDARD_ERRORS, LEAST_GAIN] = [1.3, 0.00001];
/**
 * The richer model must also beat this likelihood ratio of the held-out errors, as twice its log. With few pairs and
 * four models to try, one could pass the standard error test by luck.
 */
const LEAST_EVIDENCE = 12;
/** A fit is rejected if a term departs from no correction by more than this: no working camera is so far off. */
const MOST: DepthCorrection = { scale: 0.25, offset: 0.25, lateral: 0.25 };
/** In metres. An offset with a smaller standard error is kept: that does less harm than omitting a true one. */
const KNOWN_OFFSET = 0.005;
const STEP = 1e-6;
/** Ray errors get the weight across / along if that ratio is under `EVEN_WEIGHT`, but at least `LEAST_WEIGHT`. */
const [EVEN_WEIGHT, LEAST_WEIGHT] = [0.7, 0.15];

export interface DepthFit {
  /** Takes corrected points to the robot frame. */
  readonly pose: Transform;
  readonly correction: DepthCorrection;
  readonly inliers: readonly Pair[];
  /** Each inlier's error under a fit that did not see it. */
  readonly heldOut: readonly number[];
}

interface WeightedFit extends DepthFit {
  /** The held-out errors as vectors, with the fit's weight along the rays applied. */
  readonly misses: readonly Point[];
  /** The standard error of the offset. */
  readonly offsetError: number;
}

export const withCorrection = (correction: DepthCorrection, { camera, robot }: Pair): Pair => ({
  camera: correctPoint(correction, camera),
  robot,
});

const lengthOf = (vector: Point): number => distance(vector, ORIGIN);
const alongRay = (vector: Point, at: Point): number => dot(vector, at) / (lengthOf(at) || 1);

/** `vector`, with its component along the ray to `at` multiplied by `weight`. */
const weighted = (vector: Point, at: Point, weight: number): Point =>
  plus(vector, at, ((weight - 1) * alongRay(vector, at)) / (lengthOf(at) || 1));

/** The Jacobian and residuals at one fit, in the camera's frame: three rows per pair, one column per unknown. */
function linearised(
  pairs: readonly Pair[],
  { pose, correction }: Pick<DepthFit, 'pose' | 'correction'>,
  terms: readonly Term[],
  weight: number,
): [slopes: Matrix, misses: Matrix] {
  const toCamera = invert(pose);
  const nudged = terms.map((term) => ({ ...correction, [term]: correction[term] + STEP }));
  const rows = pairs.flatMap(({ camera, robot }) => {
    const at = correctPoint(correction, camera);
    const [x, y, z] = at;
    const byTerm = nudged.map((each) => scaled(minus(correctPoint(each, camera), at), 1 / STEP));
    const byPose: Point[] = [[1, 0, 0], [0, 1, 0], [0, 0, 1], [0, -z, y], [z, 0, -x], [-y, x, 0]]; // prettier-ignore
    const miss = minus(transformPoint(toCamera, robot), at);
    const columns = [miss, ...byPose, ...byTerm].map((column) => weighted(column, camera, weight));
    return [0, 1, 2].map((axis) => columns.map((column) => column[axis]));
  });
  return [new Matrix(rows.map((row) => row.slice(1))), Matrix.columnVector(rows.map(([miss]) => miss))];
}

/** Least squares by Gauss-Newton. A pair's leverage gives its held-out error with no further fit. */
function fitModel(pairs: readonly Pair[], terms: readonly Term[], weight: number): WeightedFit | undefined {
  let [pose, correction] = [fitRigid(pairs), NO_CORRECTION];
  for (let round = 0; round < 12; round++) {
    const [slopes, residuals] = linearised(pairs, { pose, correction }, terms, weight);
    const spread = inverse(Matrix.eye(slopes.columns, slopes.columns, 1e-9).add(slopes.transpose().mmul(slopes)));
    const steps = spread.mmul(slopes.transpose().mmul(residuals)).to1DArray();
    if (steps.every((step) => Math.abs(step) < STEP)) {
      const misses = pairs.map((_, k) => {
        const [own, miss] = [slopes, residuals].map((rows) => rows.subMatrix(3 * k, 3 * k + 2, 0, rows.columns - 1));
        const leverage = own.mmul(spread).mmul(own.transpose());
        return solve(Matrix.eye(3, 3, 1 + 1e-9).sub(leverage), miss).to1DArray() as unknown as Point;
      });
      const heldOut = misses.map((miss, k) => lengthOf(weighted(miss, pairs[k].camera, 1 / weight)));
      // The noise has a floor, or exact pairs at one height would seem to determine the offset.
      const noise = Math.max(0.0001, rootMeanSquare(residuals.to1DArray()));
      const offsetError = noise * Math.sqrt(spread.diag().slice(6)[terms.indexOf('offset')] ?? Infinity);
      return { pose, correction, inliers: pairs, heldOut, misses, offsetError };
    }
    const [x, y, z, roll, pitch, yaw, ...byTerm] = steps;
    pose = compose(pose, { translation: [x, y, z], rotation: normalised([roll / 2, pitch / 2, yaw / 2, 1]) });
    correction = terms.reduce((sum, term, k) => ({ ...sum, [term]: sum[term] + byTerm[k] }), correction);
    if (!terms.every((term) => Math.abs(correction[term] - NO_CORRECTION[term]) <= MOST[term])) break;
  }
  return undefined;
}

/** A depth camera knows a point's direction better than its distance. The ratio is measured from a fit's errors. */
function rayWeightOf({ inliers, misses, heldOut }: WeightedFit): number {
  const along = rootMeanSquare(misses.map((miss, k) => alongRay(miss, inliers[k].camera)));
  const across = Math.sqrt((rootMeanSquare(heldOut) ** 2 - along ** 2) / 2);
  return across < EVEN_WEIGHT * along ? Math.max(LEAST_WEIGHT, across / along) : 1;
}

const costOf = ({ misses }: WeightedFit): number => rootMeanSquare(misses.map(lengthOf));

function isClearlyBetter(ours: WeightedFit, theirs: WeightedFit): boolean {
  const gains = ours.misses.map((miss, k) => lengthOf(theirs.misses[k]) ** 2 - lengthOf(miss) ** 2);
  const mean = gains.reduce((sum, gain) => sum + gain) / gains.length;
  const standardError = rootMeanSquare(gains.map((gain) => gain - mean)) / Math.sqrt(gains.length - 1);
  const evidence = 2 * 3 * gains.length * Math.log(costOf(theirs) / costOf(ours));
  return (
    mean > STANDARD_ERRORS * standardError && evidence > LEAST_EVIDENCE && costOf(theirs) - costOf(ours) > LEAST_GAIN
  );
}

/** The simplest fit that the best does not clearly beat. A well-determined offset is preferred to a scale alone. */
function chooseFit(pairs: readonly Pair[], weight: number): WeightedFit | undefined {
  // Only in an optical frame is z the depth. A scale is the same in any frame.
  const isOptical = pairs.every(({ camera }) => camera[2] > 0.3 * lengthOf(camera));
  const fits = MODELS.filter(({ length }) => isOptical || length < 2)
    .flatMap((terms) => {
      const fit = fitModel(pairs, terms, weight);
      return fit ? [{ ...fit, terms: terms.length }] : [];
    })
    .sort((a, b) => costOf(a) - costOf(b));
  const good = fits.filter((fit) => !isClearlyBetter(fits[0], fit)).sort((a, b) => a.terms - b.terms);
  const withOffset = good.find(({ terms, offsetError }) => terms === 2 && offsetError < KNOWN_OFFSET);
  return good[0]?.terms === 1 && withOffset ? withOffset : good[0];
}

/** A correction must beat the rigid fit twice: unweighted, and with the errors along the rays weighted down. */
function bestCorrection(pairs: readonly Pair[]): DepthFit | undefined {
  const even = chooseFit(pairs, 1);
  if (!even || even.correction === NO_CORRECTION) return undefined;
  const weight = rayWeightOf(even);
  const finer = weight < 1 ? chooseFit(pairs, weight) : undefined;
  if (finer?.correction === NO_CORRECTION) return undefined;
  return finer && rootMeanSquare(finer.heldOut) < 1.03 * costOf(even) ? finer : even;
}

/**
 * Fits the pose and the depth error together, or gives nothing if the pairs show no depth error. `inliers` come from
 * the rigid fit and are chosen again here, as a depth error can hide outliers and make good pairs look bad.
 */
export function fitDepth(pairs: readonly Pair[], inliers: readonly Pair[]): DepthFit | undefined {
  for (let round = 0; inliers.length >= LEAST_PAIRS; round++) {
    const fit = bestCorrection(inliers);
    if (!fit) break;
    const errors = new Map(pairs.map((pair) => [pair, errorOf(fit.pose, withCorrection(fit.correction, pair))]));
    const limit = outlierLimit(rootMeanSquare(fit.heldOut));
    const agreeing = pairs.filter((pair) => (errors.get(pair) as number) <= limit);
    if (round === 3 || (agreeing.length === inliers.length && agreeing.every((pair, k) => pair === inliers[k])))
      return fit;
    inliers = agreeing;
  }
  return undefined;
}
