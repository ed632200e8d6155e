import type { Network } from './network.js';

/** The limit on rounds times visits, so that the work grows no faster than the cost matrix. */
const ROUND_BUDGET = 16_000;
const MOST_ROUNDS = 100;
const MOST_VISITS_FOR_ROUNDS = 1000;
/** Steps of the penalties, in mean link costs. */
const FIRST_STEP = 0.4;
const LAST_STEP = 0.015;
/** The share of each step that follows the one before, which damps zigzags. */
const MOMENTUM = 0.3;

/** Lower bounds on the total length of all tours: if every route makes a visit, and if routes may stay empty. */
interface Totals {
  readonly allBusy: number;
  readonly anyIdle: number;
}

/**
 * Held and Karp's 1-tree bound, for several depots. Without their last links, tours form a forest that joins each visit
 * to a depot. So the lightest such forest, plus the lightest link at each depot, weighs no more than any tours. That
 * holds whatever penalty each node adds to its links.
 */
class Forest {
  readonly penalties: Float64Array;
  /** For each node, its number of links minus the two that it has in a tour. */
  readonly excess: Int32Array;
  private readonly open: Int32Array;
  private readonly weights: Float64Array;
  private readonly parents: Int32Array;

  constructor(
    private readonly network: Network,
    private readonly isWeighedOnce: boolean,
  ) {
    this.penalties = new Float64Array(network.nodeCount);
    this.excess = new Int32Array(network.nodeCount);
    this.open = new Int32Array(network.visitCount);
    this.weights = new Float64Array(network.visitCount);
    this.parents = new Int32Array(network.visitCount);
  }

  weigh(): Totals {
    const { network, penalties, excess, open, weights, parents } = this;
    excess.fill(-2);
    weights.fill(Infinity);
    let [allBusy, anyIdle] = [0, 0];
    for (let route = 0; route < network.routeCount; route++) {
      const depot = network.visitCount + route;
      let [lightest, last] = [Infinity, 0];
      for (let visit = 0; visit < open.length; visit++) {
        open[visit] = visit;
        if (!network.allows(route, visit)) continue;
        const weight = network.cost(depot, visit) + penalties[depot] + penalties[visit];
        if (weight < lightest) [lightest, last] = [weight, visit];
        if (weight < weights[visit]) [weights[visit], parents[visit]] = [weight, depot];
      }
      excess[depot]++;
      excess[last]++;
      allBusy += lightest;
      // An idle route is a link of no length from its depot to itself.
      anyIdle += Math.min(lightest, 2 * penalties[depot]);
    }
    const forest = this.grow() - 2 * penalties.reduce((sum, penalty) => sum + penalty, 0);
    return { allBusy: forest + allBusy, anyIdle: forest + anyIdle };
  }

  /** Prim's method, from the depots. */
  private grow(): number {
    const { network, penalties, excess, open, weights, parents } = this;
    let total = 0;
    for (let left = open.length, joined = -1; left > 0; left--) {
      let lightest = 0;
      for (let i = 0; i < left; i++) {
        let weight = joined < 0 ? Infinity : penalties[joined] + penalties[open[i]];
        // A link that is needed only once is not worth storing.
        if (joined >= 0) weight += this.isWeighedOnce ? network.floor(joined, open[i]) : network.guess(joined, open[i]);
        if (weight < weights[i]) {
          weights[i] = weight;
          parents[i] = joined;
        }
        if (weights[i] < weights[lightest]) lightest = i;
      }
      joined = open[lightest];
      total += weights[lightest];
      excess[joined]++;
      excess[parents[lightest]]++;
      open[lightest] = open[left - 1];
      weights[lightest] = weights[left - 1];
      parents[lightest] = parents[left - 1];
    }
    return total;
  }
}

/** The network is symmetric and has no floors, and each of its routes may make some visit. */
export function leastTotals(network: Network): Totals {
  const { visitCount, nodeCount } = network;
  const rounds = visitCount > MOST_VISITS_FOR_ROUNDS ? 1 : Math.min(MOST_ROUNDS, ROUND_BUDGET / visitCount);
  const forest = new Forest(network, rounds === 1);
  const drift = new Float64Array(nodeCount);
  let { allBusy, anyIdle } = forest.weigh();
  const meanLink = allBusy / nodeCount;
  // Penalties rise at nodes with too many links and fall at those with too few, which pulls the forest towards tours.
  for (let round = 1; round < rounds && forest.excess.some(Boolean); round++) {
    const step = meanLink * FIRST_STEP * (LAST_STEP / FIRST_STEP) ** (round / rounds);
    for (let node = 0; node < nodeCount; node++) {
      drift[node] = MOMENTUM * drift[node] + (1 - MOMENTUM) * forest.excess[node];
      forest.penalties[node] += step * drift[node];
    }
    const totals = forest.weigh();
    [allBusy, anyIdle] = [Math.max(allBusy, totals.allBusy), Math.max(anyIdle, totals.anyIdle)];
  }
  return { allBusy, anyIdle };
}
