export interface NetworkSource {
  readonly stopCount: number;
  readonly routeCount: number;
  readonly isSymmetric: boolean;
  readonly measure: (from: number, to: number) => number;
  /** Ranks pairs of stops roughly as their costs do, and is cheap. */
  readonly gap: (a: number, b: number) => number;

  /** Row k says which stops route k may serve. All may, unless given. */
  readonly allowed?: Uint8Array;
}

const NEIGHBOURS = 24;

/** Up to `most` of the stops below `count` that have a finite gap, nearest first. */
export function nearestStops(count: number, most: number, gapTo: (stop: number) => number): Int16Array {
  const gaps = new Float64Array(most + 1).fill(Infinity);
  const nearest = new Int16Array(most + 1);
  let held = 0;
  for (let stop = 0; stop < count; stop++) {
    const gap = gapTo(stop);
    if (gap >= gaps[most - 1]) continue;
    let place = held;
    for (; place > 0 && gaps[place - 1] > gap; place--) {
      gaps[place] = gaps[place - 1];
      nearest[place] = nearest[place - 1];
    }
    gaps[place] = gap;
    nearest[place] = stop;
    held = Math.min(most, held + 1);
  }
  return nearest.subarray(0, held);
}

/**
 * Stops are numbered from 0, and route k has a depot of its own, numbered `stopCount + k`.
 * Costs are measured when first asked for, as a large problem only ever looks at a few of them.
 */
export class Network {
  readonly stopCount: number;
  readonly routeCount: number;
  readonly nodeCount: number;
  /** For each stop, its nearest stops, nearest first. */
  readonly neighbours: readonly Int16Array[];
  readonly gap: NetworkSource['gap'];
  private readonly allowed: Uint8Array;
  private readonly costs: Float32Array;

  constructor(private readonly source: NetworkSource) {
    const { stopCount, routeCount, gap } = source;
    this.stopCount = stopCount;
    this.routeCount = routeCount;
    this.nodeCount = stopCount + routeCount;
    this.gap = gap;
    this.neighbours = Array.from({ length: stopCount }, (_, stop) =>
      nearestStops(stopCount, NEIGHBOURS, (other) => (other === stop ? Infinity : gap(stop, other))),
    );
    this.allowed = source.allowed ?? new Uint8Array(routeCount * stopCount).fill(1);
    this.costs = new Float32Array(this.nodeCount ** 2);
  }

  cost(from: number, to: number): number {
    const known = this.costs[from * this.nodeCount + to];
    return known > 0 ? known : this.learn(from, to);
  }

  private learn(from: number, to: number): number {
    if (from === to) return 0;
    const cost = Math.fround(this.source.measure(from, to));
    this.costs[from * this.nodeCount + to] = cost;
    if (this.source.isSymmetric) this.costs[to * this.nodeCount + from] = cost;
    return cost;
  }

  allows(route: number, stop: number): boolean {
    return this.allowed[route * this.stopCount + stop] === 1;
  }
}
