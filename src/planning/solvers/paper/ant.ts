import type { Random } from '../../../random.js';
import { nearestRows, type Edges } from './edges.js';
import { nearestPlace, tourInOrder, type Nodes } from './tour.js';

/** An ant whose candidates are all taken looks through this many times as many before it searches the whole field. */
const SPARE_ROWS = 6;

/** Walks one closed tour after another from a random node, choosing each next node by roulette (the paper's Eq. 6). */
export class Ant {
  /** The nodes visited so far, followed by the rest in any order. */
  readonly tour: Int32Array;
  private readonly placeOf: Int32Array;
  private readonly isOpen: Float64Array;
  private readonly wheel: Float64Array;
  private readonly spare: Int32Array;
  private readonly spareWidth: number;

  constructor(
    private readonly nodes: Nodes,
    private readonly edges: Edges,
    private readonly random: Random,
  ) {
    const count = nodes.length / 3;
    this.tour = tourInOrder(count);
    this.placeOf = tourInOrder(count);
    this.isOpen = new Float64Array(count);
    this.wheel = new Float64Array(edges.width);
    this.spareWidth = edges.isComplete ? 0 : Math.min(count - 1, SPARE_ROWS * edges.width);
    this.spare = edges.isComplete ? new Int32Array() : nearestRows(nodes, this.spareWidth);
  }

  walk(weights: Float64Array): void {
    const start = Math.floor(this.random() * this.tour.length);
    if (this.edges.isComplete) this.walkAmongAll(weights, start);
    else this.walkAmongCandidates(weights, start);
  }

  private walkAmongAll(weights: Float64Array, start: number): void {
    const { tour, wheel, random } = this;
    const count = tour.length;
    for (let next = 0, place = start; next < count - 1;) {
      const at = tour[place];
      tour[place] = tour[next];
      tour[next++] = at;
      const row = at * count;
      let total = 0;
      for (let i = next; i < count; i++) wheel[i] = total += weights[row + tour[i]];
      // Extreme exponents can round every weight to zero.
      place = total > 0 ? firstAbove(wheel, next, count, random() * total) : nearestPlace(this.nodes, at, tour, next);
    }
  }

  private walkAmongCandidates(weights: Float64Array, start: number): void {
    const { tour, placeOf, isOpen, wheel, random } = this;
    const { width, to } = this.edges;
    isOpen.fill(1);
    for (let next = 0, at = start; next < tour.length - 1;) {
      const displaced = tour[next];
      tour[placeOf[at]] = displaced;
      placeOf[displaced] = placeOf[at];
      tour[next] = at;
      placeOf[at] = next++;
      isOpen[at] = 0;
      const row = at * width;
      let total = 0;
      for (let i = 0; i < width; i++) wheel[i] = total += weights[row + i] * isOpen[to[row + i]];
      const choice = total > 0 ? to[row + firstAbove(wheel, 0, width, random() * total)] : at;
      at = isOpen[choice] ? choice : this.nearestOpen(at, next);
    }
  }

  private nearestOpen(at: number, next: number): number {
    const { spare, spareWidth, isOpen } = this;
    for (let i = at * spareWidth; i < (at + 1) * spareWidth; i++) if (isOpen[spare[i]]) return spare[i];
    return this.tour[nearestPlace(this.nodes, at, this.tour, next)];
  }
}

function firstAbove(wheel: Float64Array, first: number, end: number, value: number): number {
  let place = first;
  while (place < end - 1 && wheel[place] <= value) place++;
  return place;
}
