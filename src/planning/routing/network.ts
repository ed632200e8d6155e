interface NetworkSource {
  readonly visitCount: number;
  readonly routeCount: number;
  readonly isSymmetric: boolean;
  readonly measure: (from: number, to: number) => number;
  /** A lower bound on the cost that is quick to work out, for when `measure` is slow. */
  readonly floor?: (from: number, to: number) => number;
  /** For each visit, the nearest visits, nearest first. */
  readonly neighbours: readonly Int16Array[];
  /** For each visit, the only routes that may make it, as bits. All may, unless given. */
  readonly allowed?: Uint8Array;
}

export const NEIGHBOURS = 20;
/** The size of the cost cache. With more links than this they share slots, and an evicted one is measured again. */
const MOST_SLOTS = 2 ** 20;
/** Floors are stored as negative numbers, so a floor of zero is raised to this. */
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
  private readonly guesses: Float32Array;
  /** For each slot, the link that it holds, counted from 1. */
  private readonly keys: Int32Array;
  private readonly slotMask: number;

  constructor(private readonly source: NetworkSource) {
    const { visitCount, routeCount, isSymmetric } = source;
    const nodeCount = visitCount + routeCount;
    this.visitCount = visitCount;
    this.routeCount = routeCount;
    this.nodeCount = nodeCount;
    this.isSymmetric = isSymmetric;
    this.neighbours = source.neighbours;
    this.allowed = source.allowed ?? new Uint8Array(visitCount).fill(0xff);
    const slots = Math.min(MOST_SLOTS, 2 ** Math.ceil(Math.log2(nodeCount ** 2 + 1)));
    this.guesses = new Float32Array(slots);
    this.keys = new Int32Array(slots);
    this.slotMask = slots - 1;
  }

  /** The cost if it is known, or else its floor with a minus sign. */
  guess(from: number, to: number): number {
    const key = from * this.nodeCount + to + 1;
    const slot = key & this.slotMask;
    if (this.keys[slot] !== key) this.meet(from, to);
    return this.guesses[slot];
  }

  cost(from: number, to: number): number {
    if (this.guess(from, to) < 0) this.learn(from, to);
    return this.guesses[(from * this.nodeCount + to + 1) & this.slotMask];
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
    if (this.isSymmetric && from > to) return this.firstGuess(to, from);
    return Math.fround(floor ? -Math.max(LEAST_FLOOR, floor(from, to)) : measure(from, to));
  }

  private meet(from: number, to: number): void {
    this.store(from, to, this.firstGuess(from, to));
  }

  private learn(from: number, to: number): void {
    const { measure } = this.source;
    const measured = this.isSymmetric && from > to ? measure(to, from) : measure(from, to);
    this.store(from, to, Math.max(-this.guess(from, to), measured));
  }

  /** The link that was asked for goes last, in case both ways share a slot. */
  private store(from: number, to: number, guess: number): void {
    if (this.isSymmetric) this.put(to * this.nodeCount + from + 1, guess);
    this.put(from * this.nodeCount + to + 1, guess);
  }

  private put(key: number, guess: number): void {
    this.keys[key & this.slotMask] = key;
    this.guesses[key & this.slotMask] = guess;
  }
}
