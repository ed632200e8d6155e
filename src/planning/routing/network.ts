export interface NetworkSource {
  readonly visitCount: number;
  readonly routeCount: number;
  readonly isSymmetric: boolean;
  readonly measure: (from: number, to: number) => number;
  /** Where measuring is dear: a cheap figure that the cost is never under. */
  readonly floor?: (from: number, to: number) => number;
  /** For each visit, the nearest visits, nearest first. */
  readonly neighbours: readonly Int16Array[];
  /** For each visit, the only routes that may make it, as bits. All may, unless given. */
  readonly allowed?: Uint8Array;
}

export const NEIGHBOURS = 20;
/** Above this many nodes only the costs that are asked for are stored, and only so many. */
const MOST_NODES_IN_A_MATRIX = 1200;
const MOST_STORED = 2 ** 20;
/** Keeps the sign of a floor of zero. */
const LEAST_FLOOR = 1e-30;

/** Keeps the nearest of the nodes that it is offered. */
export class Nearest {
  private readonly gaps: Float64Array;
  private readonly nodes: Int16Array;
  private held = 0;

  constructor(private readonly most: number) {
    this.gaps = new Float64Array(most + 1).fill(Infinity);
    this.nodes = new Int16Array(most + 1);
  }

  /** A node must be nearer than this to be kept. */
  get reach(): number {
    return this.gaps[this.most - 1];
  }

  offer(node: number, gap: number): void {
    if (gap >= this.reach) return;
    const { gaps, nodes } = this;
    let place = this.held;
    for (; place > 0 && gaps[place - 1] > gap; place--) {
      gaps[place] = gaps[place - 1];
      nodes[place] = nodes[place - 1];
    }
    gaps[place] = gap;
    nodes[place] = node;
    this.held = Math.min(this.most, this.held + 1);
  }

  /** Nearest first. It then starts afresh. */
  take(): Int16Array {
    const nearest = this.nodes.slice(0, this.held);
    this.gaps.fill(Infinity);
    this.held = 0;
    return nearest;
  }
}

/** For each of `count` nodes, up to `most` of the others, nearest first. */
export function neighboursBy(count: number, gap: (a: number, b: number) => number, most = NEIGHBOURS): Int16Array[] {
  const nearest = new Nearest(most);
  return Array.from({ length: count }, (_, node) => {
    for (let other = 0; other < count; other++) if (other !== node) nearest.offer(other, gap(node, other));
    return nearest.take();
  });
}

/**
 * Visits are numbered from 0, and route k has a depot of its own, numbered `visitCount + k`.
 * A cost is measured only once its floor fails to rule it out. What has been measured changes no search's result.
 */
export class Network {
  readonly visitCount: number;
  readonly routeCount: number;
  readonly nodeCount: number;
  readonly isSymmetric: boolean;
  readonly neighbours: readonly Int16Array[];
  private readonly allowed: Uint8Array;
  private readonly isMatrix: boolean;
  private readonly matrix: Float32Array;
  private readonly stored = new Map<number, number>();

  constructor(private readonly source: NetworkSource) {
    const { visitCount, routeCount, isSymmetric } = source;
    const nodeCount = visitCount + routeCount;
    this.visitCount = visitCount;
    this.routeCount = routeCount;
    this.nodeCount = nodeCount;
    this.isSymmetric = isSymmetric;
    this.neighbours = source.neighbours;
    this.allowed = source.allowed ?? new Uint8Array(visitCount).fill(0xff);
    this.isMatrix = nodeCount <= MOST_NODES_IN_A_MATRIX;
    this.matrix = new Float32Array(this.isMatrix ? nodeCount ** 2 : 0);
    for (let from = 0; from < nodeCount && this.isMatrix; from++)
      for (let to = isSymmetric ? from : 0; to < nodeCount; to++) this.store(from, to, this.firstGuess(from, to));
  }

  /** The cost if it is known, or else its floor with a minus sign. */
  guess(from: number, to: number): number {
    const key = from * this.nodeCount + to;
    return this.isMatrix ? this.matrix[key] : (this.stored.get(key) ?? this.firstGuess(from, to));
  }

  cost(from: number, to: number): number {
    const guess = this.guess(from, to);
    return guess >= 0 ? guess : this.learn(from, to, -guess);
  }

  /** Never over the cost, and the same whatever has been measured. */
  floor(from: number, to: number): number {
    return Math.abs(this.firstGuess(from, to));
  }

  allows(route: number, visit: number): boolean {
    // Only robots bar routes, and they have 8 at most.
    return ((this.allowed[visit] >> (route & 7)) & 1) === 1;
  }

  private firstGuess(from: number, to: number): number {
    const { floor, measure } = this.source;
    if (from === to) return 0;
    return Math.fround(floor ? -Math.max(LEAST_FLOOR, floor(from, to)) : measure(from, to));
  }

  private learn(from: number, to: number, floor: number): number {
    const { measure } = this.source;
    const cost = Math.fround(Math.max(floor, this.isSymmetric && from > to ? measure(to, from) : measure(from, to)));
    if (this.stored.size > MOST_STORED) this.stored.clear();
    this.store(from, to, cost);
    return cost;
  }

  private store(from: number, to: number, guess: number): void {
    const there = from * this.nodeCount + to;
    const back = this.isSymmetric ? to * this.nodeCount + from : there;
    if (this.isMatrix) this.matrix[there] = this.matrix[back] = guess;
    else this.stored.set(there, guess).set(back, guess);
  }
}
