import { seededRandom } from '../../../model/random.js';
import type { Parameters } from '../../../parameters/index.js';
import type { OutOfTime, Problem, Routes } from '../problem.js';
import { clusterFlowers } from './clusters.js';
import { Colony } from './colony.js';
import { nearestNeighbourTour, nodesOf, routeOf, tourLength, twoOpt } from './tour.js';
import { variantOf } from './variants.js';
import { rebalance } from './zones.js';

export { straightLength } from './tour.js';

/** A home and up to two flowers make only one closed tour. */
const LEAST_FLOWERS_TO_ORDER = 3;

/**
 * LTSACO (Zhang et al., Sensors 2025, 25, 4459), or the baseline that `parameters.solver` names.
 * `onIteration` hears the total length in millimetres of the best tours so far, before 2-opt.
 */
export function solveWithColony(
  problem: Problem,
  parameters: Parameters,
  outOfTime: OutOfTime = () => false,
  onIteration?: (length: number) => void,
): Routes {
  const variant = variantOf(parameters);
  const random = seededRandom(parameters.seed);
  const clusters = clusterFlowers(problem, parameters, random);
  const shares = parameters['ltsaco.rebalance'] ? rebalance(problem, clusters, outOfTime) : clusters;
  const searches = shares.map((members, arm) => {
    const nodes = nodesOf([problem.robot.arms[arm].home, ...members.map((flower) => problem.flowers[flower])]);
    const needsColony = members.length >= LEAST_FLOWERS_TO_ORDER && !outOfTime();
    return { members, nodes, colony: needsColony ? new Colony(nodes, parameters, variant, random) : undefined };
  });

  // The colonies advance together, so that a time limit cuts them all alike.
  let isOnTime = true;
  for (let iteration = 0; iteration < parameters['ltsaco.iterations'] && isOnTime; iteration++) {
    for (const { colony } of searches) if (colony && !colony.iterate(outOfTime)) isOnTime = false;
    onIteration?.(
      searches.reduce(
        (sum, { nodes, colony }) => sum + (colony?.bestLength ?? tourLength(nodes, nearestNeighbourTour(nodes))),
        0,
      ),
    );
  }

  return searches.map(({ members, nodes, colony }) => {
    // LTSACO's early tours are close to random, so a search cut short may do worse than the greedy tour.
    let tour = colony && isOnTime ? colony.best : nearestNeighbourTour(nodes);
    if (colony && colony.bestLength < tourLength(nodes, tour)) tour = colony.best;
    if (variant.hasTwoOpt) twoOpt(nodes, tour, outOfTime);
    return routeOf(tour, members);
  });
}
