import type { Network } from './network.js';

export const UNPLACED = -1;

/** One closed, doubly linked tour for each route, in a single block so that a copy is cheap. */
export class Tours {
  readonly lengths: Float64Array;
  /** The cost from each node to its next. */
  readonly onward: Float32Array;
  readonly next: Int16Array;
  readonly previous: Int16Array;
  readonly routeOf: Int16Array;
  private readonly block: Uint8Array;

  constructor(
    readonly network: Network,
    routes: readonly (readonly number[])[] = [],
  ) {
    const { nodeCount, routeCount } = network;
    this.block = new Uint8Array(8 * routeCount + 10 * nodeCount);
    const { buffer } = this.block;
    this.lengths = new Float64Array(buffer, 0, routeCount);
    this.onward = new Float32Array(buffer, 8 * routeCount, nodeCount);
    this.next = new Int16Array(buffer, 8 * routeCount + 4 * nodeCount, nodeCount);
    this.previous = new Int16Array(buffer, 8 * routeCount + 6 * nodeCount, nodeCount);
    this.routeOf = new Int16Array(buffer, 8 * routeCount + 8 * nodeCount, nodeCount).fill(UNPLACED);
    for (let route = 0; route < routeCount; route++) this.setRoute(route, routes[route] ?? []);
  }

  copyFrom(other: Tours): this {
    this.block.set(other.block);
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

  setRoute(route: number, visits: readonly number[]): void {
    const depot = this.network.visitCount + route;
    let at = depot;
    let length = 0;
    for (let i = 0; i <= visits.length; i++) {
      const node = i < visits.length ? visits[i] : depot;
      length += this.link(at, node);
      this.routeOf[node] = route;
      at = node;
    }
    this.lengths[route] = length;
  }

  visitsOf(route: number): number[] {
    const visits: number[] = [];
    const { visitCount } = this.network;
    for (let node = this.next[visitCount + route]; node < visitCount; node = this.next[node]) visits.push(node);
    return visits;
  }

  routes(): number[][] {
    return Array.from(this.lengths, (_, route) => this.visitsOf(route));
  }

  insertAfter(before: number, visit: number): void {
    const after = this.next[before];
    const route = (this.routeOf[visit] = this.routeOf[before]);
    this.lengths[route] += -this.onward[before] + this.link(before, visit) + this.link(visit, after);
  }

  /** Takes out up to `most` visits in a row, as far as the depot, and lists them in `into` from `at` on. Returns where that list ends. */
  removeString(first: number, most: number, into: Int16Array, at: number): number {
    const { next, onward, routeOf } = this;
    const before = this.previous[first];
    const route = routeOf[first];
    let saved = onward[before];
    let node = first;
    for (const end = at + most; at < end && node < this.network.visitCount; node = next[node]) {
      saved += onward[node];
      routeOf[node] = UNPLACED;
      into[at++] = node;
    }
    this.lengths[route] += this.link(before, node) - saved;
    return at;
  }

  private link(from: number, to: number): number {
    this.next[from] = to;
    this.previous[to] = from;
    return (this.onward[from] = this.network.cost(from, to));
  }
}
