import { fromCamera } from '../../src/tf/camera.js';
import type { Parameters } from '../../src/parameters/index.js';
import { CAMERA } from '../../src/simulation/camera.js';
import { distance, ORIGIN, plus, scaled, type Point } from '../../src/model/geometry.js';
import { seededRandom, type Random } from '../../src/model/random.js';
import { invert, transformPoint, type Transform } from '../../src/model/rigid-transform.js';

const grid = (xs: number[], ys: number[], zs: number[]) =>
  xs.flatMap((x) => ys.flatMap((y) => zs.map((z): Point => [x, y, z])));

export const OUTLIER_ROWS = [2, 13, 21];

const exact = (at: Point) => at;

/** Ways in which a camera may measure depths 2% and 10 mm too long. */
export const DEPTH_ERRORS = {
  'along the ray': (at: Point) => scaled(at, 1.02 + 0.01 / at[2]),
  'in z alone': ([x, y, z]: Point): Point => [x, y, 1.02 * z + 0.01],
  'in range': (at: Point) => scaled(at, 1.02 + 0.01 / distance(at, ORIGIN)),
};

const normalFrom = (random: Random) => () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());

/** A true camera's pairs at random places, of which one in nine is an outlier. `rayNoise` is at 1 m, and grows with the range squared. */
export function scatteredPairs(seed: number, count: number, rayNoise: number) {
  const random = seededRandom(seed);
  const normal = normalFrom(random);
  return Array.from({ length: count }, (_, row) => {
    const robot: Point = [1.2 * random(), 1.2 * random(), 0.3 + 0.7 * random()];
    const at = transformPoint(invert(CAMERA.pose), robot);
    const seen = scaled(at, 1 + rayNoise * distance(at, ORIGIN) * normal());
    return { camera: plus(seen, [normal(), normal(), normal()], row % 9 === 4 ? 0.1 : 0.001), robot };
  });
}

/** 27 pairs over the default robot's reach, with `noise` as the RMS length of the error, and three outliers. */
export function pairsOf(seed: number, noise = 0.002, outliers = OUTLIER_ROWS, measured = exact) {
  const random = seededRandom(seed);
  const normal = normalFrom(random);
  return grid([0, 0.6, 1.2], [0, 0.6, 1.2], [0.3, 0.65, 1]).map((robot, row) => {
    const seen = plus(
      measured(transformPoint(invert(CAMERA.pose), robot)),
      [normal(), normal(), normal()],
      noise / Math.sqrt(3),
    );
    return {
      camera: outliers.includes(row) ? plus(seen, [normal(), normal(), 1], 0.05 + 0.2 * random()) : seen,
      robot,
    };
  });
}

/** The greatest error of a pose over the reach, which is at one of its corners. */
export const worstError = (pose: Transform) =>
  Math.max(
    ...grid([0, 1.2], [0, 1.2], [0.3, 1]).map((at) =>
      distance(transformPoint(pose, transformPoint(invert(CAMERA.pose), at)), at),
    ),
  );

/** The same for a calibration's parameters, whose worst may lie anywhere. */
export const worstCorrectedError = (parameters: Parameters, measured = exact) =>
  Math.max(
    ...grid([0, 0.3, 0.6, 0.9, 1.2], [0, 0.3, 0.6, 0.9, 1.2], [0.3, 0.65, 1]).map((at) =>
      distance(fromCamera(measured(transformPoint(invert(CAMERA.pose), at)), parameters), at),
    ),
  );
