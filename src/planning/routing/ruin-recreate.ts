import type { Random } from '../../model/random.js';
import type { Network } from './network.js';
import { UNPLACED, type Tours } from './tours.js';

const MOST_STRINGS = 3;
const LONGEST_STRING = 10;
/** The chance that a neighbour of the first string is passed over as the start of another. */
const SPARED = 0.3;
/** Placed neighbours beside which a visit is tried. */
const TRIED_NEIGHBOURS = 6;
/** One in so many better places is overlooked, which keeps greedy insertion from repeating itself. */
const BLINK_PERIOD = 17;
/**
 * The extra price of each unit of length beyond a route's allowance. It is multiplied by the number of routes squared.
 */
const OVERRUN_PRICE = 1;

/** Removes a few strings of visits that lie near each other, and puts each visit back where it costs least. */
export class RuinAndRecreate {
  /** The lengths up to which each route may grow at no extra price. */
  readonly allowances: Float64Array;
  private readonly removed = new Int16Array(MOST_STRINGS * LONGEST_STRING);
  private readonly depots: Int16Array;
  private readonly overrunPrice: number;
  /** A typed array keeps the price from being boxed. */
  private readonly bestPrice = new Float64Array(1);
  private bestPlace = UNPLACED;
  private betterPlaces = 0;

  constructor(
    private readonly network: Network,
    private readonly random: Random,
  ) {
    const { routeCount, visitCount } = network;
    this.allowances = new Float64Array(routeCount);
    this.depots = Int16Array.from(this.allowances, (_, route) => visitCount + route);
    this.overrunPrice = OVERRUN_PRICE * routeCount ** 2;
  }

  /** Tries a visit on both sides of each of the first `most` nodes of `near` that have a place. Says how many had. */
  private tryBeside(tours: Tours, visit: number, near: Int16Array, most: number): number {
    const { network, overrunPrice, allowances } = this;
    const { next, previous, onward, routeOf, lengths } = tours;
    let bestPrice = this.bestPrice[0];
    let tried = 0;
    for (let i = 0; i < near.length && tried < most; i++) {
      const node = near[i];
      const route = routeOf[node];
      if (route === UNPLACED || !network.allows(route, visit)) continue;
      tried++;
      const room = Math.max(0, allowances[route] - lengths[route]);
      for (let side = 0, before = node; side < 2; side++, before = previous[node]) {
        const after = next[before];
        const there = network.guess(before, visit);
        const back = network.guess(visit, after);
        let growth = Math.abs(there) + Math.abs(back) - onward[before];
        if (growth >= bestPrice) continue;
        let price = growth > room ? growth + overrunPrice * (growth - room) : growth;
        if (price < bestPrice && (there < 0 || back < 0)) {
          growth = network.cost(before, visit) + network.cost(visit, after) - onward[before];
          price = growth > room ? growth + overrunPrice * (growth - room) : growth;
        }
        if (price >= bestPrice || (this.bestPlace !== UNPLACED && ++this.betterPlaces % BLINK_PERIOD === 0)) continue;
        bestPrice = price;
        this.bestPlace = before;
      }
    }
    this.bestPrice[0] = bestPrice;
    return tried;
  }

  /** `others` are tried too, if too few of the visit's neighbours have a place. */
  insert(tours: Tours, visit: number, others?: Int16Array): void {
    this.bestPrice[0] = Infinity;
    this.bestPlace = UNPLACED;
    const tried = this.tryBeside(tours, visit, this.network.neighbours[visit], TRIED_NEIGHBOURS);
    if (others && tried < 2) this.tryBeside(tours, visit, others, others.length);
    this.tryBeside(tours, visit, this.depots, this.depots.length);
    tours.insertAfter(this.bestPlace, visit);
  }

  private removeStringThrough(tours: Tours, visit: number, count: number): number {
    const draw = this.random();
    const length = 1 + Math.floor(draw * draw * LONGEST_STRING);
    let first = visit;
    for (let back = Math.floor(this.random() * length); back > 0; back--)
      if (tours.previous[first] < this.network.visitCount) first = tours.previous[first];
    return tours.removeString(first, length, this.removed, count);
  }

  /** Returns how many visits it moved. */
  apply(tours: Tours): number {
    const { removed, random } = this;
    const centre = Math.floor(random() * this.network.visitCount);
    const near = this.network.neighbours[centre];
    let count = this.removeStringThrough(tours, centre, 0);
    for (let i = 0, strings = Math.floor(random() * MOST_STRINGS); i < near.length && strings > 0; i++) {
      if (tours.routeOf[near[i]] === UNPLACED || random() < SPARED) continue;
      count = this.removeStringThrough(tours, near[i], count);
      strings--;
    }
    for (let left = count; left > 0; left--) {
      const drawn = Math.floor(random() * left);
      this.insert(tours, removed[drawn]);
      removed[drawn] = removed[left - 1];
    }
    return count;
  }
}
