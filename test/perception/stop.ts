import { CAMERA, cloudOf, detect, expose, render, type Camera } from '../../src/simulation/camera.js';
import { cropAround, plants, rodsOf, type CropHead, type Rod } from '../../src/simulation/crop.js';
import { distance, flatDistance, type Box, type Point } from '../../src/model/geometry.js';
import { picksOf, type Plan } from '../../src/model/plan.js';
import { seededRandom } from '../../src/model/random.js';
import { transformPoint } from '../../src/model/rigid-transform.js';

export const ripe = (at: Point): CropHead => ({ at, isRipe: true });

/** Plants none of whose heads stands over another. */
export function crop(seed: number, count = 40): CropHead[] {
  const random = seededRandom(seed);
  const flowers = plants(count, random).filter((at, k, all) =>
    all.slice(0, k).every((other) => flatDistance(at, other) > 0.035),
  );
  return cropAround(flowers, random);
}

export const flowersOf = (heads: readonly CropHead[]) => heads.filter(({ isRipe }) => isRipe).map(({ at }) => at);

export function framesOf(heads: readonly CropHead[], count = 30, camera: Camera = CAMERA, seed = 1) {
  const random = seededRandom(seed);
  return Array.from({ length: count }, (_, frame) => ({
    points: detect(heads, camera, frame, random).map((seen) => transformPoint(camera.pose, seen)),
  }));
}

export function cloudsOf(
  heads: readonly CropHead[],
  { rods = [] as Rod[], boxes = [] as readonly Box[], camera = CAMERA, count = 1, seed = 1 } = {},
) {
  const [scene, random] = [render([...heads.flatMap(rodsOf), ...rods], boxes, camera), seededRandom(seed)];
  return Array.from({ length: count }, () => cloudOf(expose(scene, camera, random), camera));
}

export const nearestGap = (point: Point, others: readonly Point[]) =>
  Math.min(...others.map((other) => distance(point, other)));

/** Whether a tool at `pick` gets that flower. */
export const gets = (pick: Point, flower: Point) =>
  flatDistance(pick, flower) <= 0.008 && Math.abs(pick[2] - flower[2]) <= 0.012;

export function harvestOf(plan: Plan, heads: readonly CropHead[]) {
  const picks = plan.arms.flatMap(picksOf).map((index) => plan.field?.points[index] as Point);
  const harvested = flowersOf(heads).filter((flower) => picks.some((pick) => gets(pick, flower))).length;
  return { left: flowersOf(heads).length - harvested, wasted: picks.length - harvested };
}
