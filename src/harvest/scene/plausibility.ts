import { distance, inBox, ORIGIN, perAxis, type Point } from '../../model/geometry.js';
import { pointsIn } from '../../model/sensing.js';
import { median } from '../../model/statistics.js';
import type { Parameters } from '../../parameters/index.js';
import { wholeReachOf } from '../../parameters/robot.js';
import type { ImageSummary } from './image-summary.js';

// These checks catch a blind camera or a wrong unit, which would look like a field with no flowers and no obstacles.

/** An image in which a smaller share of the pixels has a depth is blind. */
const LEAST_SHARE = 0.1;
/** In metres. Points within SPECK of one spot, and a spot within AT_CAMERA of the camera, suggest a wrong unit. */
const [SPECK, AT_CAMERA] = [0.02, 0.05];
/** In metres beyond the reach. Flowers or depth points that nearly all lie further out mean a wrong unit or pose. */
const [FAR_FLOWERS, FAR_DEPTH] = [50, 3];
/** The share of an image's pixels that may be speckle. */
const SPECKLE = 0.02;
const SEVERAL = 3;

const shareOf = (points: readonly Point[], test: (at: Point) => boolean): number =>
  points.filter(test).length / points.length;

function unitProblem(
  points: readonly Point[],
  far: number,
  origins: readonly Point[],
  parameters: Parameters,
): string | undefined {
  const reach = wholeReachOf(parameters);
  if (shareOf(points, (at) => inBox(reach, at, far)) < SPECKLE)
    return `lie over ${far} m from the arms; check that they are in metres, and the camera's pose`;
  const middle = perAxis((axis) => median(points.map((at) => at[axis])));
  if (shareOf(points, (at) => distance(at, middle) > SPECK) >= SPECKLE) return undefined;
  const isAtCamera = [ORIGIN, parameters['camera.position'], ...origins].some((at) => distance(at, middle) < AT_CAMERA);
  // Require two signs, since a real field can show any one of them.
  const signs = [isAtCamera, points.length >= SEVERAL, !inBox(reach, middle)];
  return signs.filter(Boolean).length >= 2
    ? 'all lie in one spot, as if they were 1,000 times too small; they must be in metres'
    : undefined;
}

/** What is wrong with a detector's positions, if it is so in every frame. `origins` are where its camera may be. */
export function positionsProblem(
  frames: readonly Float64Array[],
  origins: readonly Point[],
  parameters: Parameters,
): string | undefined {
  const problemIn = (xyz: Float64Array): string | undefined => {
    const points = pointsIn(xyz).filter((at) => at.every(Number.isFinite));
    if (points.length > 0) return unitProblem(points, FAR_FLOWERS, origins, parameters);
    return xyz.length >= 3 * SEVERAL ? 'are all missing, so the detector has no depth' : undefined;
  };
  const shown = frames.filter(({ length }) => length > 0);
  return shown.length > 0 && shown.every(problemIn) ? `the flowers' positions ${problemIn(shown[0])}` : undefined;
}

/** Why nothing can be told from a depth image, if that is so. */
export function imageProblem({ share = 1, sample }: ImageSummary, parameters: Parameters): string | undefined {
  if (share < LEAST_SHARE || sample.length === 0)
    return `under ${100 * LEAST_SHARE}% of the depth image's pixels have a depth; is the camera dazzled or covered?`;
  const problem = unitProblem(pointsIn(sample), FAR_DEPTH, [], parameters);
  return problem && `the depth image's points ${problem}`;
}

/** Whether a blind or frozen depth camera blocks planning. */
export const reliesOnDepth = (parameters: Parameters): boolean =>
  parameters['depth.required'] || parameters.max_obstacle_age > 0;
