import type { Network } from './network.js';
import { Tours } from './tours.js';

/** The work grows as 3 to the power of the visits, for each route. */
const MOST_VISITS = 12;
const MOST_ROUTES = 12;

export const isSolvedExactly = ({ visitCount, routeCount }: Network): boolean =>
  visitCount <= MOST_VISITS && routeCount <= MOST_ROUTES;

/** The shortest tours of one route, for every set of visits, by Held and Karp's dynamic programme. Sets are bits. */
class ShortestTours {
  readonly lengths: Float64Array;
  /** For each set and each visit in it, the shortest way from the depot through the set that ends there. */
  private readonly ways: Float64Array;
  private readonly depot: number;

  constructor(
    private readonly network: Network,
    route: number,
  ) {
    const count = network.visitCount;
    this.depot = count + route;
    this.lengths = new Float64Array(1 << count);
    this.ways = new Float64Array(count << count).fill(Infinity);
    for (let set = 1; set < 1 << count; set++) {
      for (let last = 0; last < count; last++)
        if (set & (1 << last) && network.allows(route, last))
          this.ways[set * count + last] = this.wayTo(last, set ^ (1 << last));
      this.lengths[set] = this.wayTo(this.depot, set);
    }
  }

  visitsOf(set: number): number[] {
    const visits: number[] = [];
    for (let to = this.depot; set > 0; set ^= 1 << to) {
      const length = this.wayTo(to, set);
      let last = 0;
      while (this.wayOver(last, to, set) !== length) last++;
      visits.unshift((to = last));
    }
    return visits;
  }

  private wayOver(last: number, to: number, set: number): number {
    return this.ways[set * this.network.visitCount + last] + this.network.cost(last, to);
  }

  private wayTo(to: number, through: number): number {
    let shortest = through === 0 ? this.network.cost(this.depot, to) : Infinity;
    for (let left = through; left > 0; left &= left - 1)
      shortest = Math.min(shortest, this.wayOver(31 - Math.clz32(left & -left), to, through));
    return shortest;
  }
}

/** The tours whose longest is the shortest that there is. It knows nothing of delays. */
export function exactTours(network: Network): Tours {
  const all = (1 << network.visitCount) - 1;
  // For each set, the least longest tour if the routes so far share it, and the latest route's part of it.
  let longest = new Float64Array(all + 1).fill(Infinity, 1);
  const stages = Array.from({ length: network.routeCount }, (_, route) => {
    const tours = new ShortestTours(network, route);
    const [before, parts] = [longest, new Uint16Array(all + 1)];
    longest = before.slice();
    for (let set = route === network.routeCount - 1 ? all : 0; set <= all; set++)
      for (let part = set; part > 0; part = route === 0 ? 0 : (part - 1) & set) {
        const length = Math.max(tours.lengths[part], before[set ^ part]);
        if (length >= longest[set]) continue;
        longest[set] = length;
        parts[set] = part;
      }
    return { tours, parts };
  });
  let left = all;
  const routes = stages.toReversed().map(({ tours, parts }) => {
    const part = parts[left];
    left ^= part;
    return tours.visitsOf(part);
  });
  return new Tours(network, routes.reverse());
}
