import type { Network } from './network.js';

export const UNPLACED = -1;

/** One closed, doubly linked tour for each route, in a single block so that a copy is cheap. */
export class Tours {
  readonly next: Int16Array;
  readonly previous: Int16Array;
  readonly routeOf: Int16Array;
  readonly lengths: Float64Array;
  private readonly block: Int16Array;

  constructor(
    readonly network: Network,
    routes: readonly (readonly number[])[] = [],
  ) {
    const { nodeCount, routeCount } = network;
    this.block = new Int16Array(3 * nodeCount).fill(UNPLACED);
    [this.next, this.previous, this.routeOf] = [0, 1, 2].map((k) =>
      this.block.subarray(k * nodeCount, (k + 1) * nodeCount),
    );
    this.lengths = new Float64Array(routeCount);
    for (let route = 0; route < routeCount; route++) this.setRoute(route, routes[route] ?? []);
  }

  copyFrom(other: Tours): this {
    this.block.set(other.block);
    for (let route = 0; route < this.lengths.length; route++) this.lengths[route] = other.lengths[route];
    return this;
  }

  hasLengthsOf(other: Tours): boolean {
    for (let route = 0; route < this.lengths.length; route++)
      if (Math.abs(this.lengths[route] - other.lengths[route]) > 1e-12 * this.lengths[route]) return false;
    return true;
  }

  clone(): Tours {
    return new Tours(this.network).copyFrom(this);
  }

  setRoute(route: number, stops: readonly number[]): void {
    const depot = this.network.stopCount + route;
    let at = depot;
    let length = 0;
    for (let i = 0; i <= stops.length; i++) {
      const node = i < stops.length ? stops[i] : depot;
      this.next[at] = node;
      this.previous[node] = at;
      this.routeOf[node] = route;
      length += this.network.cost(at, node);
      at = node;
    }
    this.lengths[route] = length;
  }

  stopsOf(route: number): number[] {
    const stops: number[] = [];
    const { stopCount } = this.network;
    for (let node = this.next[stopCount + route]; node < stopCount; node = this.next[node]) stops.push(node);
    return stops;
  }

  routes(): number[][] {
    return Array.from(this.lengths, (_, route) => this.stopsOf(route));
  }

  /** What a route grows by when the stop goes between two of its nodes. */
  detour(before: number, stop: number, after: number): number {
    const { network } = this;
    return network.cost(before, stop) + network.cost(stop, after) - network.cost(before, after);
  }

  insertAfter(before: number, stop: number): void {
    const after = this.next[before];
    const route = this.routeOf[before];
    this.lengths[route] += this.detour(before, stop, after);
    this.next[before] = this.previous[after] = stop;
    this.previous[stop] = before;
    this.next[stop] = after;
    this.routeOf[stop] = route;
  }

  remove(stop: number): void {
    const before = this.previous[stop];
    const after = this.next[stop];
    this.lengths[this.routeOf[stop]] -= this.detour(before, stop, after);
    this.next[before] = after;
    this.previous[after] = before;
    this.routeOf[stop] = UNPLACED;
  }
}
