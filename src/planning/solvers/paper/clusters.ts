import { kmeans } from 'ml-kmeans';
import { flatDistance, type Point } from '../../../model/geometry.js';
import type { Random } from '../../../model/random.js';
import type { Parameters } from '../../../parameters/index.js';
import type { Problem } from '../problem.js';

export const mayPick = ({ allowedArms }: Problem, arm: number, flower: number): boolean =>
  (allowedArms[flower] & (1 << arm)) !== 0;

/** The arms that may pick anything at all, in their order on the rail. */
export const workingArms = (problem: Problem): number[] =>
  [...problem.robot.arms.keys()].filter((arm) => problem.flowers.some((_, flower) => mayPick(problem, arm, flower)));

/** K-means centres on x-y in order of x, or nothing where there are too few distinct points for `count` clusters. */
function clusterCentres(
  flowers: readonly Point[],
  count: number,
  parameters: Parameters,
  random: Random,
): Point[] | undefined {
  // K-means++ divides by the squared distances to the centres so far, which must not all round to zero.
  const flat = flowers.map(([x, y]) => [Math.round(x * 1000) / 1000, Math.round(y * 1000) / 1000]);
  if (count < 2 || new Set(flat.map(String)).size < count) return undefined;
  const maxIterations = parameters['ltsaco.kmeans_iterations'];
  const runs = Array.from({ length: parameters['ltsaco.kmeans_runs'] }, () => {
    const { centroids, clusters } = kmeans(flat, count, { maxIterations, seed: Math.floor(random() * 2 ** 31) });
    const centres = centroids.map(([x, y]): Point => [x, y, 0]);
    return { centres, spread: flowers.reduce((sum, at, i) => sum + flatDistance(at, centres[clusters[i]]) ** 2, 0) };
  });
  const tightest = runs.reduce((best, run) => (run.spread < best.spread ? run : best));
  return tightest.centres.sort((a, b) => a[0] - b[0]);
}

/** For each arm, its flowers: each goes to the nearest centre among the arms that may pick it. */
export function clusterFlowers(problem: Problem, parameters: Parameters, random: Random): number[][] {
  const { robot, flowers } = problem;
  const arms = workingArms(problem);
  const found = parameters['ltsaco.kmeans'] ? clusterCentres(flowers, arms.length, parameters, random) : undefined;
  const centres = found ?? arms.map((arm) => robot.arms[arm].home);
  const clusters = robot.arms.map((): number[] => []);
  flowers.forEach((at, flower) => {
    const gaps = arms.map((arm, i) => (mayPick(problem, arm, flower) ? flatDistance(at, centres[i]) : Infinity));
    clusters[arms[gaps.indexOf(Math.min(...gaps))]].push(flower);
  });
  return clusters;
}
