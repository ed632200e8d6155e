import { MM_PER_METRE } from '../../../model/geometry.js';
import type { Random } from '../../../model/random.js';
import type { Parameters } from '../../../parameters/index.js';
import type { OutOfTime } from '../problem.js';
import { Ant } from './ant.js';
import { edgesOf, LEAST_GAP, type Edges } from './edges.js';
import { tourInOrder, tourLength, type Nodes } from './tour.js';
import type { Tuning, Variant } from './variants.js';
import { Weights } from './weights.js';

/** Evaporation stops here, short of the subnormal numbers that a processor is slow with. */
const LEAST_PHEROMONE = 1e-100;

/** Math.pow would cost more than the ants do, and the paper's exponents are whole. */
function power(base: number, exponent: number): number {
  let bits = exponent | 0;
  if (bits !== exponent) return base ** exponent;
  let result = bits & 1 ? base : 1;
  while ((bits >>= 1) > 0) {
    base *= base;
    if (bits & 1) result *= base;
  }
  return result;
}

/** The Ant System on one arm's home and flowers: three nodes or more. */
export class Colony {
  readonly best: Int32Array;
  bestLength = Infinity;
  private readonly edges: Edges;
  private readonly ant: Ant;
  private readonly antCount: number;
  private readonly pheromone: Float64Array;
  private readonly weights: Weights;
  private iteration = 0;
  private stalls = 0;

  constructor(
    private readonly nodes: Nodes,
    private readonly parameters: Parameters,
    private readonly variant: Variant,
    private readonly random: Random,
  ) {
    const flowers = nodes.length / 3 - 1;
    const isLarge = flowers > parameters['ltsaco.large_above'];
    this.antCount = parameters['ltsaco.ants'] || (isLarge ? parameters['ltsaco.large_ants'] : flowers);
    this.edges = edgesOf(nodes, isLarge ? parameters['ltsaco.large_candidates'] : flowers);
    this.weights = new Weights(this.edges);
    this.ant = new Ant(nodes, this.edges, this.weights, random);
    this.best = tourInOrder(flowers + 1);
    this.pheromone = new Float64Array(this.edges.to.length).fill(parameters['ltsaco.initial_pheromone']);
    if (variant.hasChaoticStart) this.scatterPheromone();
  }

  /** Sends out every ant once, or at least one where time runs out. Says whether all went. */
  iterate(outOfTime: OutOfTime): boolean {
    const { ant, nodes } = this;
    const deposit = this.parameters['ltsaco.deposit'] * MM_PER_METRE;
    const bestBefore = this.bestLength;
    this.weighAndEvaporate(this.variant.tuning(++this.iteration, this.stalls));
    for (let sent = 0; sent < this.antCount; sent++) {
      ant.walk(Math.floor(this.random() * ant.tour.length));
      const length = tourLength(nodes, ant.tour);
      this.lay(ant.tour, deposit / Math.max(LEAST_GAP, length));
      // The same tour from another start differs by rounding alone.
      if (length < this.bestLength * (1 - 1e-12)) {
        this.bestLength = length;
        this.best.set(ant.tour);
      }
      if (outOfTime()) return false;
    }
    if (this.bestLength === bestBefore) this.stalls++;
    return true;
  }

  /** Scales each edge's pheromone by a run of the logistic map, keeping the mean. */
  private scatterPheromone(): void {
    const { pheromone, edges } = this;
    let chaos = 0.01 + 0.98 * this.random();
    edges.reverse.forEach((reverse, edge) => {
      chaos = 4 * chaos * (1 - chaos);
      pheromone[edge] = reverse >= 0 && reverse < edge ? pheromone[reverse] : pheromone[edge] * (0.5 + chaos);
    });
  }

  /** The ants read only the weights, so they may lay pheromone for the next iteration as they go. */
  private weighAndEvaporate({ localShare, beta, rho }: Tuning): void {
    const { pheromone } = this;
    const weights = this.weights.others;
    const { local, global } = this.edges;
    const alpha = this.parameters['ltsaco.alpha'];
    for (let edge = 0; edge < weights.length; edge++) {
      const heuristic = localShare * local[edge] + (1 - localShare) * global[edge];
      weights[edge] = power(pheromone[edge], alpha) * power(heuristic, beta);
      pheromone[edge] = Math.max(LEAST_PHEROMONE, pheromone[edge] * (1 - rho));
    }
    this.weights.setFavouritesApart();
  }

  private lay(tour: Int32Array, amount: number): void {
    const { pheromone } = this;
    const { width, isComplete, to, reverse } = this.edges;
    for (let i = 0, from = tour[tour.length - 1]; i < tour.length; from = tour[i++]) {
      const node = tour[i];
      if (isComplete) {
        pheromone[from * width + node] += amount;
        pheromone[node * width + from] += amount;
        continue;
      }
      const end = (from + 1) * width;
      let edge = from * width;
      while (edge < end && to[edge] !== node) edge++;
      if (edge === end) continue;
      pheromone[edge] += amount;
      if (reverse[edge] >= 0) pheromone[reverse[edge]] += amount;
    }
  }
}
