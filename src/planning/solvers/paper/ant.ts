import type { Random } from '../../../model/random.js';
import type { Edges } from './edges.js';
import { nearestPlace, tourInOrder, type Nodes } from './tour.js';
import { FAVOURITES, type Weights } from './weights.js';

/** Walks one closed tour after another, choosing each next node by roulette (the paper's Eq. 6). */
export class Ant {
  /** The nodes visited so far, followed by the open ones in any order. */
  readonly tour: Int32Array;
  private readonly placeOf: Int32Array;
  private readonly isOpen: Float64Array;
  /** The weight that `spinOthers` found open, where it chose nothing. */
  private openWeight = 0;

  constructor(
    private readonly nodes: Nodes,
    private readonly edges: Edges,
    private readonly weights: Weights,
    private readonly random: Random,
  ) {
    const count = nodes.length / 3;
    this.tour = tourInOrder(count);
    this.placeOf = tourInOrder(count);
    this.isOpen = new Float64Array(count);
  }

  /**
   * The first spin is on a wheel that counts all other edges as open, which needs no sum over them. Where it lands on
   * no open edge, their true weight is known by then, and a second spin uses that. Each edge keeps its exact chance.
   */
  walk(start: number): void {
    const { tour, placeOf, isOpen, random } = this;
    const { favourites, favouriteWeights, otherTotals } = this.weights;
    isOpen.fill(1);
    for (let visited = 0, at = start; visited < tour.length - 1;) {
      const displaced = tour[visited];
      tour[placeOf[at]] = displaced;
      placeOf[displaced] = placeOf[at];
      tour[visited] = at;
      placeOf[at] = visited++;
      isOpen[at] = 0;

      const row = at * FAVOURITES;
      const one = favouriteWeights[row] * isOpen[favourites[row]];
      const two = one + favouriteWeights[row + 1] * isOpen[favourites[row + 1]];
      const three = two + favouriteWeights[row + 2] * isOpen[favourites[row + 2]];
      const four = three + favouriteWeights[row + 3] * isOpen[favourites[row + 3]];
      let next = -1;
      for (let spins = 0, others = otherTotals[at]; spins < 2 && next < 0 && four + others > 0; spins++) {
        const spin = random() * (four + others);
        if (spin < four) next = favourites[row + Number(spin >= one) + Number(spin >= two) + Number(spin >= three)];
        else next = this.spinOthers(at, visited, spin - four);
        others = this.openWeight;
      }
      // Every candidate is taken, or extreme exponents have rounded each weight to zero.
      at = next < 0 ? this.nearestOpen(at, visited) : next;
    }
  }

  /** The open node at which the weights from `at`, favourites aside, add up to more than `spin`; or -1. */
  private spinOthers(at: number, visited: number, spin: number): number {
    const { tour, isOpen } = this;
    const { others } = this.weights;
    const { width, to, isComplete } = this.edges;
    const row = at * width;
    let total = 0;
    if (isComplete) {
      for (let place = visited; place < width; place++)
        if ((total += others[row + tour[place]]) > spin) return tour[place];
    } else {
      for (let edge = row; edge < row + width; edge++)
        if ((total += others[edge] * isOpen[to[edge]]) > spin) return to[edge];
    }
    this.openWeight = total;
    return -1;
  }

  private nearestOpen(at: number, visited: number): number {
    const { isOpen } = this;
    const { nearest, nearestWidth } = this.edges;
    for (let i = at * nearestWidth; i < (at + 1) * nearestWidth; i++) if (isOpen[nearest[i]]) return nearest[i];
    return this.tour[nearestPlace(this.nodes, at, this.tour, visited)];
  }
}
