import type { Random } from '../../model/random.js';
import type { Network } from './network.js';
import { UNPLACED, type Tours } from './tours.js';

const MOST_STRINGS = 3;
const LONGEST_STRING = 14;
/** Placed neighbours beside which a stop is tried. */
const TRIED_NEIGHBOURS = 10;
/** The chance of overlooking the best place so far, which keeps greedy insertion from repeating itself. */
const BLINK = 0.06;

/** Removes a few strings of stops that lie near each other, and puts each stop back where it costs least. */
export class RuinAndRecreate {
  private readonly removed: Int16Array;
  private removedCount = 0;

  constructor(
    private readonly network: Network,
    private readonly random: Random,
    /** What a unit of length costs where it takes a route over its allowance, against 1 for any other. */
    private readonly overrunPrice: number,
  ) {
    this.removed = new Int16Array(MOST_STRINGS * LONGEST_STRING);
  }

  private removeString(tours: Tours, through: number): void {
    const { stopCount } = this.network;
    const length = 1 + Math.floor(this.random() ** 2 * LONGEST_STRING);
    let stop = through;
    for (let back = Math.floor(this.random() * length); back > 0 && tours.previous[stop] < stopCount; back--)
      stop = tours.previous[stop];
    for (let left = length; left > 0 && stop < stopCount; left--, stop = tours.next[stop]) {
      tours.remove(stop);
      // Each stop takes a random place in the list, which shuffles the order of insertion.
      const place = Math.floor(this.random() * (this.removedCount + 1));
      this.removed[this.removedCount++] = this.removed[place];
      this.removed[place] = stop;
    }
  }

  /** `allowances` are the lengths up to which each route may grow freely, less `squeeze`. */
  insert(tours: Tours, stop: number, near: Int16Array, allowances: Float64Array, squeeze: number): void {
    const { network, overrunPrice } = this;
    const { next, previous, routeOf, lengths } = tours;

    let bestPrice = Infinity;
    let bestPlace = UNPLACED;
    // Both ends of every route are tried first, so there is always a place.
    for (let i = -network.routeCount, tried = 0; i < near.length && tried < TRIED_NEIGHBOURS; i++) {
      const node = i < 0 ? network.nodeCount + i : near[i];
      const route = routeOf[node];
      if (route === UNPLACED || !network.allows(route, stop)) continue;
      if (i >= 0) tried++;
      const room = allowances[route] - squeeze - lengths[route];
      for (let side = 0; side < 2; side++) {
        const before = side === 0 ? node : previous[node];
        const growth = tours.detour(before, stop, next[before]);
        const price = growth > room ? growth + overrunPrice * (room > 0 ? growth - room : growth) : growth;
        if (price >= bestPrice || (bestPlace !== UNPLACED && this.random() < BLINK)) continue;
        bestPrice = price;
        bestPlace = before;
      }
    }
    tours.insertAfter(bestPlace, stop);
  }

  /** Returns how many stops it moved. */
  apply(tours: Tours, allowances: Float64Array, squeeze: number): number {
    const seed = Math.floor(this.random() * this.network.stopCount);
    const near = this.network.neighbours[seed];
    this.removedCount = 0;
    this.removeString(tours, seed);
    let strings = Math.floor(this.random() * MOST_STRINGS);
    for (let i = 0; i < near.length && strings > 0; i++) {
      if (tours.routeOf[near[i]] === UNPLACED || this.random() < 0.3) continue;
      this.removeString(tours, near[i]);
      strings--;
    }
    for (let i = 0; i < this.removedCount; i++)
      this.insert(tours, this.removed[i], this.network.neighbours[this.removed[i]], allowances, squeeze);
    return this.removedCount;
  }
}
