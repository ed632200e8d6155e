import { CAMERA } from '../../src/simulation/camera.js';
import { distance, plus, type Point } from '../../src/model/geometry.js';
import { seededRandom } from '../../src/model/random.js';
import { invert, transformPoint, type Transform } from '../../src/model/rigid-transform.js';

const grid = (xs: number[], ys: number[], zs: number[]) =>
  xs.flatMap((x) => ys.flatMap((y) => zs.map((z): Point => [x, y, z])));

export const WILD_ROWS = [2, 13, 21];

/** 27 pairs over the default robot's reach, with `noise` as the RMS length of the error, and three wild rows. */
export function pairsOf(seed: number, noise = 0.002, wild = WILD_ROWS) {
  const random = seededRandom(seed);
  const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  return grid([0, 0.6, 1.2], [0, 0.6, 1.2], [0.3, 0.65, 1]).map((robot, row) => {
    const seen = plus(transformPoint(invert(CAMERA.pose), robot), [normal(), normal(), normal()], noise / Math.sqrt(3));
    return { camera: wild.includes(row) ? plus(seen, [normal(), normal(), 1], 0.05 + 0.2 * random()) : seen, robot };
  });
}

/** The greatest error of a pose over the reach, which is at one of its corners. */
export const worstError = (pose: Transform) =>
  Math.max(
    ...grid([0, 1.2], [0, 1.2], [0.3, 1]).map((at) =>
      distance(transformPoint(pose, transformPoint(invert(CAMERA.pose), at)), at),
    ),
  );
