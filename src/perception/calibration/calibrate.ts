import { NO_CORRECTION, type DepthCorrection } from '../../model/depth-correction.js';
import { InputError } from '../../model/errors.js';
import { distance, MM_PER_METRE, type Point } from '../../model/geometry.js';
import type { Transform } from '../../model/rigid-transform.js';
import { median, rootMeanSquare, sampleOf } from '../../model/statistics.js';
import type { Parameters } from '../../parameters/index.js';
import { fitDepth, withCorrection } from './depth-fit.js';
import { errorOf, extentsOf, fitRigid, fitRobustly, type Fit, type Pair } from './rigid-fit.js';

export type { Pair };

/** How well a calibration fits its pairs, in metres. */
interface FitQuality {
  /** The RMS error of the pairs that were used. */
  readonly residual: number;
  /** The same, with each pair judged by a fit that did not see it. */
  readonly crossValidated: number;
  /** The pairs that were left out, counted from 0. */
  readonly outliers: readonly { readonly index: number; readonly error: number }[];
}

/** The top-level members describe the rigid fit, which takes the camera's depths as true. */
export interface Calibration extends FitQuality {
  /** From the camera's frame to the robot's, which is the camera's pose. */
  readonly pose: Transform;
  readonly warnings: readonly string[];
  /** The fit that corrects the camera's depth error too. It is the rigid one if the pairs show no such error. */
  readonly corrected: FitQuality & {
    /** The contents of camera.yaml. Pass them to `resolveParameters`, and its result to `fromCamera`. */
    readonly parameters: Pick<
      Parameters,
      `camera.${'position' | 'orientation' | 'depth_scale' | 'depth_offset' | 'lateral_scale'}`
    >;
  };
}

const LEAST_PAIRS = 4;
/** With fewer than this, an outlier may go unnoticed. */
const ADVISED_PAIRS = 10;
const MAX_FOLDS = 50;
/** Points are on a line, or in a plane, if their extent across it is under this share of their greatest. */
const FLAT = 0.03;
/** The calibration fails if the fit's residual is more than this share of the points' extent. */
const HOPELESS = 0.1;
const SCALE_TOLERANCE = 0.02;

const millimetres = (metres: number): string => `${(metres * MM_PER_METRE).toFixed(1)} mm`;

/** How many times further apart the camera sees two points than the arm put them. Outliers do not count. */
function scaleOf(pairs: readonly Pair[]): number {
  const some = sampleOf(pairs, 60);
  const ratios = some.flatMap((a, k) =>
    some.slice(0, k).map((b) => distance(a.camera, b.camera) / distance(a.robot, b.robot)),
  );
  return median(ratios.filter(Number.isFinite));
}

/** Gives the greatest extent, and whether the points lie in one plane. */
function checkSpread(pairs: readonly Pair[], which: string): { extent: number; isFlat: boolean } {
  const [extent, across, through] = extentsOf(pairs.map(({ robot }) => robot));
  if (!(across > FLAT * extent))
    throw new InputError(
      `${which} lie on one line, which leaves the camera free to turn about it; spread them over the reach in x, y and z`,
    );
  return { extent, isFlat: through < FLAT * extent };
}

function checkHandedness(pairs: readonly Pair[], fit: Fit): void {
  const flipped = ([x, y, z]: Point): Point => [x, -y, z];
  const mirrored = pairs.map(({ camera, robot }) => ({ camera: flipped(camera), robot }));
  const other = fitRobustly(mirrored);
  // Mirrored points that share a plane still fit well, so compare inlier counts and not only residuals.
  const limit = Math.max(0.001, 4 * Math.min(fit.residual, other.residual));
  const fitting = (set: readonly Pair[], { pose }: Fit): number =>
    set.filter((pair) => errorOf(pose, pair) < limit).length;
  if (fitting(mirrored, other) > fitting(pairs, fit) + pairs.length / 5)
    throw new InputError(
      `one axis is mirrored: the pairs fit to ${millimetres(other.residual)} with cam_y negated, and no rotation does that. ` +
        "Check each arm's axis_sign; an OAK camera's y points up, which detections.y_axis undoes",
    );
}

function crossValidated(pairs: readonly Pair[]): number {
  const folds = Math.min(pairs.length, MAX_FOLDS);
  const poses = Array.from({ length: folds }, (_, fold) =>
    fitRigid(pairs.filter((_pair, index) => index % folds !== fold)),
  );
  return rootMeanSquare(pairs.map((pair, index) => errorOf(poses[index % folds], pair)));
}

function outcomeOf(
  pairs: readonly Pair[],
  { pose, inliers, correction }: Omit<Fit, 'residual'> & { correction: DepthCorrection },
  crossValidated: number,
): Calibration['corrected'] {
  const used = new Set(inliers);
  const error = (pair: Pair): number => errorOf(pose, withCorrection(correction, pair));
  return {
    residual: rootMeanSquare(inliers.map(error)),
    crossValidated,
    outliers: pairs.flatMap((pair, index) => (used.has(pair) ? [] : [{ index, error: error(pair) }])),
    parameters: {
      'camera.position': pose.translation,
      'camera.orientation': pose.rotation,
      'camera.depth_scale': correction.scale,
      'camera.depth_offset': correction.offset,
      'camera.lateral_scale': correction.lateral,
    },
  };
}

/**
 * Hand-eye calibration for arms that cannot rotate: the rigid transform that takes the camera's points to the robot's,
 * and a second fit that corrects the camera's depth error too. Give the points as the camera measured them.
 *
 * @throws {InputError} For malformed or too few pairs, points on one line, a mirrored axis, two units, or pairs that do
 * not agree.
 * @example
 * const tips = [[0, 0, 0.5], [1, 0, 0.5], [0, 1, 0.5], [1, 1, 0.9], [0.5, 0.5, 0.7]];
 * // A camera at (0.6, 0.6, 2) that looks straight down.
 * const { pose } = calibrate(tips.map(([x, y, z]) => ({ robot: [x, y, z], camera: [x - 0.6, 0.6 - y, 2 - z] })));
 * pose.translation.map((metres) => +metres.toFixed(3)); // => [0.6, 0.6, 2]
 */
export function calibrate(pairs: readonly Pair[]): Calibration {
  const bad = pairs.findIndex((pair) =>
    [pair?.camera, pair?.robot].some((point) => point?.length !== 3 || !point.every(Number.isFinite)),
  );
  if (bad >= 0) throw new InputError(`pair ${bad} needs \`camera\` and \`robot\`, each a finite [x, y, z]`);
  if (pairs.length < LEAST_PAIRS)
    throw new InputError(`a calibration needs at least ${LEAST_PAIRS} pairs, and there are ${pairs.length}`);
  checkSpread(pairs, "the robot's points");
  const scale = scaleOf(pairs);
  if (!(scale > 1 / 1.5 && scale < 1.5))
    throw new InputError(
      `the camera's distances are ${+scale.toPrecision(3)} times the robot's; give both in one unit, and check that each row is one pair`,
    );

  const fit = fitRobustly(pairs);
  checkHandedness(pairs, fit);
  const { pose, inliers, residual } = fit;
  const { extent, isFlat } = checkSpread(inliers, 'the pairs that agree');
  if (residual > HOPELESS * extent || inliers.length < LEAST_PAIRS)
    throw new InputError(
      `no rigid transform fits: the best is off by ${millimetres(residual)}; check that each row is one pair, and that the camera stood still`,
    );

  const warnings: [boolean, string][] = [
    [
      inliers.length < ADVISED_PAIRS,
      `with only ${inliers.length} pairs a wild one may go unnoticed; 27 on a grid are better`,
    ],
    [isFlat, 'the points lie in one plane, so a mirrored axis would go unnoticed; add some at another height'],
    [
      Math.abs(scale - 1) > SCALE_TOLERANCE,
      `the camera's distances are ${scale.toFixed(3)} times the robot's; check its depth scale and the arms' steps per mm`,
    ],
  ];
  const rigid = outcomeOf(pairs, { ...fit, correction: NO_CORRECTION }, crossValidated(inliers));
  const depth = fitDepth(pairs, inliers);
  return {
    pose,
    residual,
    crossValidated: rigid.crossValidated,
    outliers: rigid.outliers,
    corrected: depth ? outcomeOf(pairs, depth, rootMeanSquare(depth.heldOut)) : rigid,
    warnings: warnings.flatMap(([holds, text]) => (holds ? [text] : [])),
  };
}
