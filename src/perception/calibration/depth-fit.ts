import { Matrix, pseudoInverse, solve } from 'ml-matrix';
import { correctPoint, NO_CORRECTION, type DepthCorrection } from '../../model/depth-correction.js';
import { distance, minus, ORIGIN, scaled, type Point } from '../../model/geometry.js';
import { invert, transformPoint, type Transform } from '../../model/rigid-transform.js';
import { rootMeanSquare } from '../../model/statistics.js';
import { errorOf, fitRigid, outlierLimit, type Pair } from './rigid-fit.js';

type Term = keyof DepthCorrection;

/** What may be fitted besides the pose, the simplest first. An error in z alone is a scale that `lateral` takes back. */
const MODELS: readonly (readonly Term[])[] = [[], ['scale'], ['scale', 'offset'], ['scale', 'lateral'], ['scale', 'offset', 'lateral']]; // prettier-ignore
/** With fewer pairs, cross-validation cannot tell a gain from luck. */
const LEAST_PAIRS = 8;
/** A simpler model gives way only to one that is better by this many standard errors, and by this many metres. */
const [STANDARD_ERRORS, LEAST_GAIN] = [1.3, 0.00001];
/** No working camera is further off. */
const MOST: DepthCorrection = { scale: 0.25, offset: 0.25, lateral: 0.25 };
const STEP = 1e-6;

export interface DepthFit {
  /** Takes corrected points to the robot frame. */
  readonly pose: Transform;
  readonly correction: DepthCorrection;
  readonly inliers: readonly Pair[];
  /** Each inlier's error under a fit that did not see it. */
  readonly heldOut: readonly number[];
}

export const withCorrection = (correction: DepthCorrection, { camera, robot }: Pair): Pair => ({
  camera: correctPoint(correction, camera),
  robot,
});

/** The problem as linear round one correction, in the camera's frame: three rows a pair, and a column for each unknown. */
function linearised(
  pairs: readonly Pair[],
  correction: DepthCorrection,
  terms: readonly Term[],
): { pose: Transform; slopes: Matrix; misses: Matrix } {
  const corrected = pairs.map((pair) => withCorrection(correction, pair));
  const pose = fitRigid(corrected);
  const toCamera = invert(pose);
  const nudged = terms.map((term) => ({ ...correction, [term]: correction[term] + STEP }));
  const slopes = corrected.flatMap(({ camera: at }, k) => {
    const [x, y, z] = at;
    const byTerm = nudged.map((each) => scaled(minus(correctPoint(each, pairs[k].camera), at), 1 / STEP));
    const columns: Point[] = [...byTerm, [1, 0, 0], [0, 1, 0], [0, 0, 1], [0, -z, y], [z, 0, -x], [-y, x, 0]];
    return [0, 1, 2].map((axis) => columns.map((column) => column[axis]));
  });
  const misses = corrected.flatMap(({ camera, robot }) => minus(transformPoint(toCamera, robot), camera));
  return { pose, slopes: new Matrix(slopes), misses: Matrix.columnVector(misses) };
}

/** Least squares by Gauss-Newton. A pair's leverage gives its held-out error with no further fit. */
function fitModel(pairs: readonly Pair[], terms: readonly Term[]): DepthFit | undefined {
  let correction = NO_CORRECTION;
  for (let round = 0; round < 10; round++) {
    const { pose, slopes, misses } = linearised(pairs, correction, terms);
    const spread = pseudoInverse(slopes.transpose().mmul(slopes), 1e-10);
    const steps = spread.mmul(slopes.transpose().mmul(misses)).to1DArray().slice(0, terms.length);
    if (steps.every((step) => Math.abs(step) < STEP)) {
      const heldOut = pairs.map((_, k) => {
        const [own, miss] = [slopes, misses].map((rows) => rows.subMatrix(3 * k, 3 * k + 2, 0, rows.columns - 1));
        return solve(
          Matrix.eye(3)
            .mul(1 + 1e-9)
            .sub(own.mmul(spread).mmul(own.transpose())),
          miss,
        ).norm();
      });
      return { pose, correction, inliers: pairs, heldOut };
    }
    correction = terms.reduce((sum, term, k) => ({ ...sum, [term]: sum[term] + steps[k] }), correction);
    if (!terms.every((term) => Math.abs(correction[term] - NO_CORRECTION[term]) <= MOST[term])) break;
  }
  return undefined;
}

function isClearlyBetter({ heldOut: ours }: DepthFit, { heldOut: theirs }: DepthFit): boolean {
  const gains = ours.map((error, k) => theirs[k] ** 2 - error ** 2);
  const mean = gains.reduce((sum, gain) => sum + gain) / gains.length;
  const standardError = rootMeanSquare(gains.map((gain) => gain - mean)) / Math.sqrt(gains.length - 1);
  return mean > STANDARD_ERRORS * standardError && rootMeanSquare(theirs) - rootMeanSquare(ours) > LEAST_GAIN;
}

/** Of the fits with the fewest terms that no other clearly beats, the best. */
function chooseFit(pairs: readonly Pair[]): DepthFit {
  // Only in an optical frame is z the depth. A scale is the same in any frame.
  const isOptical = pairs.every(({ camera }) => camera[2] > 0.3 * distance(camera, ORIGIN));
  const fits = MODELS.filter(({ length }) => isOptical || length < 2)
    .flatMap((terms) => {
      const fit = fitModel(pairs, terms);
      return fit ? [{ ...fit, terms: terms.length, error: rootMeanSquare(fit.heldOut) }] : [];
    })
    .sort((a, b) => a.error - b.error);
  return fits.filter((fit) => !isClearlyBetter(fits[0], fit)).sort((a, b) => a.terms - b.terms)[0];
}

/**
 * The pose and the depth error together, or nothing if the pairs show no such error. `inliers` are the rigid fit's, which
 * may hold wild pairs that the depth error hid, and lack good ones that it pushed out.
 */
export function fitDepth(pairs: readonly Pair[], inliers: readonly Pair[]): DepthFit | undefined {
  for (let round = 0; inliers.length >= LEAST_PAIRS; round++) {
    const fit = chooseFit(inliers);
    if (fit.correction === NO_CORRECTION) break;
    const errors = new Map(pairs.map((pair) => [pair, errorOf(fit.pose, withCorrection(fit.correction, pair))]));
    const limit = outlierLimit(rootMeanSquare(fit.heldOut));
    const agreeing = pairs.filter((pair) => (errors.get(pair) as number) <= limit);
    if (round === 3 || (agreeing.length === inliers.length && agreeing.every((pair, k) => pair === inliers[k])))
      return fit;
    inliers = agreeing;
  }
  return undefined;
}
