import type { Random } from '../../model/random.js';
import type { Network } from './network.js';
import type { Tours } from './tours.js';

/** A move joins a visit to one of this many nearest neighbours or to a depot, all equally likely. */
const NEAR = 8;
const LONGEST_SHIFT = 30;
/** Of the moves that join two visits, those that shift a segment. The others exchange two links. */
const SHIFT_SHARE = 0.5;
/** Of the moves that join a visit to its own depot, those that turn the whole tour round. */
const WHOLE_TURN_SHARE = 0.2;

type Kind = 'reverse' | 'shift' | 'swapTails';

/**
 * 2-opt, or-opt and 2-opt*, each joining a visit to one of its neighbours. Running sums along the tours price a move in
 * constant time, whatever the segments' lengths and for one-way costs too; only a move that is made costs more.
 */
export class SegmentMoves {
  /** The routes' lengths if the proposed move were made, or less where a new link has not been measured yet. */
  readonly lengths: Float64Array;
  /** All tours end to end, each with its depot at both ends. Moves are stated as places in here. */
  private readonly order: Int16Array;
  private readonly placeOf: Int32Array;
  private readonly starts: Int32Array;
  private readonly forwards: Float64Array;
  private readonly backwards: Float64Array;
  private readonly shifted = new Int16Array(LONGEST_SHIFT);
  private kind: Kind = 'reverse';
  private first = 0;
  private last = 0;
  private target = 0;
  private isFlipped = false;

  constructor(
    private readonly network: Network,
    private readonly tours: Tours,
    private readonly random: Random,
  ) {
    const places = network.nodeCount + network.routeCount;
    this.lengths = new Float64Array(network.routeCount);
    this.order = new Int16Array(places);
    this.placeOf = new Int32Array(network.nodeCount);
    this.starts = new Int32Array(network.routeCount + 1);
    this.forwards = new Float64Array(places);
    this.backwards = network.isSymmetric ? this.forwards : new Float64Array(places);
  }

  /** Must follow any change to the tours. */
  refresh(): void {
    const { network, order, forwards, backwards } = this;
    let place = 0;
    for (let route = 0; route < network.routeCount; route++) {
      let node = network.visitCount + route;
      this.starts[route] = this.placeOf[node] = place;
      forwards[place] = backwards[place] = 0;
      order[place++] = node;
      do {
        const after = this.tours.next[node];
        forwards[place] = forwards[place - 1] + this.tours.onward[node];
        if (!network.isSymmetric) backwards[place] = backwards[place - 1] + network.cost(after, node);
        if (after < network.visitCount) this.placeOf[after] = place;
        order[place++] = node = after;
      } while (node < network.visitCount);
    }
    this.starts[network.routeCount] = place;
  }

  private link(from: number, to: number): number {
    return Math.abs(this.network.guess(this.order[from], this.order[to]));
  }

  private inside(first: number, last: number, isFlipped: boolean): number {
    return isFlipped ? this.backwards[last] - this.backwards[first] : this.forwards[last] - this.forwards[first];
  }

  private routeAt(place: number): number {
    return this.tours.routeOf[this.order[place]];
  }

  private endOf(route: number): number {
    return this.starts[route + 1] - 1;
  }

  private proposeReverse(first: number, last: number): boolean {
    if (first >= last) return false;
    this.kind = 'reverse';
    this.first = first;
    this.last = last;
    const after = this.link(first - 1, last) + this.inside(first, last, true) + this.link(first, last + 1);
    this.lengths[this.routeAt(first)] += after - this.inside(first - 1, last + 1, false);
    return true;
  }

  /** Moves a segment to just after `target`. */
  private proposeShift(first: number, last: number, target: number, isFlipped: boolean): boolean {
    if (target >= first - 1 && target <= last) return false;
    this.kind = 'shift';
    this.first = first;
    this.last = last;
    this.target = target;
    this.isFlipped = isFlipped;
    const joins = this.link(target, isFlipped ? last : first) + this.link(isFlipped ? first : last, target + 1);
    this.lengths[this.routeAt(first)] += this.link(first - 1, last + 1) - this.inside(first - 1, last + 1, false);
    this.lengths[this.routeAt(target)] +=
      joins + this.inside(first, last, isFlipped) - this.inside(target, target + 1, false);
    return true;
  }

  /** The length of a route that keeps its own nodes up to `kept`, then takes over another's from `taken` on. */
  private withTail(kept: number, taken: number): number {
    const home = this.starts[this.routeAt(kept)];
    const last = this.endOf(this.routeAt(taken)) - 1;
    if (taken > last) return this.forwards[kept] + this.link(kept, home);
    return this.forwards[kept] + this.link(kept, taken) + this.inside(taken, last, false) + this.link(last, home);
  }

  private proposeSwapTails(kept: number, otherKept: number): boolean {
    this.kind = 'swapTails';
    this.first = kept;
    this.target = otherKept;
    this.lengths[this.routeAt(kept)] = this.withTail(kept, otherKept + 1);
    this.lengths[this.routeAt(otherKept)] = this.withTail(otherKept, kept + 1);
    return true;
  }

  private tosses(): boolean {
    return this.random() < 0.5;
  }

  /** Makes a visit the first or last of its tour, or the last before what it takes over from another. */
  private proposeJoinToDepot(place: number): boolean {
    const route = this.routeAt(place);
    const other = Math.floor(this.random() * this.network.routeCount);
    if (other !== route)
      return this.proposeSwapTails(place, this.tosses() ? this.starts[other] : this.endOf(other) - 1);
    const head = this.starts[route] + 1;
    const tail = this.endOf(route) - 1;
    if (this.random() < WHOLE_TURN_SHARE) return this.proposeReverse(head, tail);
    return this.tosses() ? this.proposeReverse(head, place) : this.proposeReverse(place, tail);
  }

  /** 2-opt within a tour, or 2-opt* between two. */
  private proposeJoinByExchange(place: number, other: number): boolean {
    if (this.routeAt(other) !== this.routeAt(place)) return this.proposeSwapTails(place, other - 1);
    const low = Math.min(place, other);
    const high = Math.max(place, other);
    return this.tosses() ? this.proposeReverse(low + 1, high) : this.proposeReverse(low, high - 1);
  }

  /** Or-opt: a segment that starts or ends at `place`, mostly a short one, goes to either side of `other`. */
  private proposeJoinByShift(place: number, other: number): boolean {
    const route = this.routeAt(place);
    const draw = this.random();
    const reach = Math.floor(draw * draw * LONGEST_SHIFT);
    const goesAfter = this.tosses();
    const target = goesAfter ? other : other - 1;
    return this.tosses()
      ? this.proposeShift(place, Math.min(this.endOf(route) - 1, place + reach), target, !goesAfter)
      : this.proposeShift(Math.max(this.starts[route] + 1, place - reach), place, target, goesAfter);
  }

  /** Draws a move and sets `lengths`; false if the draw was no move. */
  propose(): boolean {
    const { network, random } = this;
    for (let route = 0; route < network.routeCount; route++) this.lengths[route] = this.tours.lengths[route];
    const visit = Math.floor(random() * network.visitCount);
    const near = network.neighbours[visit];
    const choices = Math.min(NEAR, near.length);
    const rank = Math.floor(random() * (choices + 1));
    const place = this.placeOf[visit];
    if (rank === choices) return this.proposeJoinToDepot(place);
    const other = this.placeOf[near[rank]];
    return random() < SHIFT_SHARE ? this.proposeJoinByShift(place, other) : this.proposeJoinByExchange(place, other);
  }

  /** Appends the visits from one place to another, in either direction. */
  private collect(visits: number[], from: number, to: number, step: 1 | -1): number[] {
    for (let place = from; (to - place) * step >= 0; place += step) visits.push(this.order[place]);
    return visits;
  }

  private rewrite(into: Tours, route: number, visits: number[]): boolean {
    for (const visit of visits) if (!this.network.allows(route, visit)) return false;
    into.setRoute(route, visits);
    return true;
  }

  /**
   * Applies the proposed move to a copy of the tours. Returns false, and leaves the copy unusable, if a visit would
   * land on a route that may not make it.
   */
  applyTo(copy: Tours): boolean {
    const { first, last, target } = this;
    const route = this.routeAt(first);
    const [head, tail] = [this.starts[route] + 1, this.endOf(route) - 1];
    if (this.kind === 'reverse')
      return this.rewrite(
        copy,
        route,
        this.collect(this.collect(this.collect([], head, first - 1, 1), last, first, -1), last + 1, tail, 1),
      );
    const other = this.routeAt(target);
    if (this.kind === 'swapTails')
      return (
        this.rewrite(
          copy,
          route,
          this.collect(this.collect([], head, first, 1), target + 1, this.endOf(other) - 1, 1),
        ) &&
        this.rewrite(copy, other, this.collect(this.collect([], this.starts[other] + 1, target, 1), first + 1, tail, 1))
      );
    copy.removeString(this.order[first], last - first + 1, this.shifted, 0);
    let before = this.order[target];
    for (let i = 0; i <= last - first; i++) {
      const visit = this.shifted[this.isFlipped ? last - first - i : i];
      if (!this.network.allows(other, visit)) return false;
      copy.insertAfter(before, visit);
      before = visit;
    }
    return true;
  }
}
