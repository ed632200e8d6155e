/**
 * Stops are numbered from 0, and route k has a depot of its own, numbered `stopCount + k`.
 * Costs are measured when first asked for, as a large problem only ever looks at a few of them.
 */
export class Network {
  readonly nodeCount: number;
  private readonly costs: Float32Array;

  constructor(
    readonly stopCount: number,
    readonly routeCount: number,
    private readonly measure: (from: number, to: number) => number,
    readonly isSymmetric: boolean,
    /** For each stop, its nearest stops, nearest first. */
    readonly neighbours: readonly Int16Array[],
    /** Row k says which stops route k may serve. */
    private readonly allowed: Uint8Array = new Uint8Array(routeCount * stopCount).fill(1),
  ) {
    this.nodeCount = stopCount + routeCount;
    this.costs = new Float32Array(this.nodeCount ** 2);
  }

  cost(from: number, to: number): number {
    const known = this.costs[from * this.nodeCount + to];
    return known > 0 ? known : this.learn(from, to);
  }

  private learn(from: number, to: number): number {
    if (from === to) return 0;
    const cost = Math.fround(this.measure(from, to));
    this.costs[from * this.nodeCount + to] = cost;
    if (this.isSymmetric) this.costs[to * this.nodeCount + from] = cost;
    return cost;
  }

  allows(route: number, stop: number): boolean {
    return this.allowed[route * this.stopCount + stop] === 1;
  }
}

/** For each of `count` stops, up to `most` others in order of a cheap distance. */
export function nearestStops(count: number, most: number, gap: (a: number, b: number) => number): Int16Array[] {
  const size = Math.min(most, count - 1);
  const gaps = new Float64Array(Math.max(0, size) + 1);
  return Array.from({ length: count }, (_, stop) => {
    const nearest = new Int16Array(size + 1);
    let held = 0;
    for (let other = 0; other < count; other++) {
      if (other === stop) continue;
      const value = gap(stop, other);
      if (held === size && value >= gaps[size - 1]) continue;
      let place = held;
      for (; place > 0 && gaps[place - 1] > value; place--) {
        gaps[place] = gaps[place - 1];
        nearest[place] = nearest[place - 1];
      }
      gaps[place] = value;
      nearest[place] = other;
      held = Math.min(size, held + 1);
    }
    return nearest.subarray(0, size);
  });
}
