import type { Edges } from './edges.js';

export const FAVOURITES = 4;

/** The roulette weights of one iteration, with each node's heaviest edges set apart, as most choices fall on those. */
export class Weights {
  /** A row of FAVOURITES for each node, heaviest first. */
  readonly favourites: Int32Array;
  readonly favouriteWeights: Float64Array;
  /** By edge. Fill it, then call `setFavouritesApart`, which leaves zero in their places. */
  readonly others: Float64Array;
  /** By node: the sum of its row of `others`. */
  readonly otherTotals: Float64Array;

  constructor(private readonly edges: Edges) {
    const count = edges.to.length / edges.width;
    this.favourites = new Int32Array(count * FAVOURITES);
    this.favouriteWeights = new Float64Array(count * FAVOURITES);
    this.others = new Float64Array(edges.to.length);
    this.otherTotals = new Float64Array(count);
  }

  setFavouritesApart(): void {
    const { favourites, favouriteWeights, others, otherTotals } = this;
    const { width, to } = this.edges;
    favourites.fill(0);
    favouriteWeights.fill(0);
    for (let node = 0; node < otherTotals.length; node++) {
      const first = node * FAVOURITES;
      const last = first + FAVOURITES - 1;
      let total = 0;
      for (let edge = node * width; edge < (node + 1) * width; edge++) {
        const weight = others[edge];
        total += weight < favouriteWeights[last] ? weight : favouriteWeights[last];
        if (weight <= favouriteWeights[last]) continue;
        let place = last;
        for (; place > first && favouriteWeights[place - 1] < weight; place--) {
          favouriteWeights[place] = favouriteWeights[place - 1];
          favourites[place] = favourites[place - 1];
        }
        favouriteWeights[place] = weight;
        favourites[place] = edge;
      }
      otherTotals[node] = total;
      for (let place = first; place <= last && favouriteWeights[place] > 0; place++) {
        others[favourites[place]] = 0;
        favourites[place] = to[favourites[place]];
      }
    }
  }
}
