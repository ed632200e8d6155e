import type { Random } from '../../model/random.js';
import type { Network } from './network.js';
import type { Tours } from './tours.js';

const NEAR = 8;
const LONGEST_SHIFT = 30;

type Kind = 'reverse' | 'shift' | 'swapTails';

/**
 * 2-opt, or-opt and 2-opt*, each joining a stop to one of its neighbours. Running sums along the tours price a move in
 * constant time, whatever the segments' lengths and for one-way costs too; only a move that is made costs more.
 */
export class SegmentMoves {
  /** The routes' lengths if the proposed move were made. */
  readonly lengths: Float64Array;
  /** All tours end to end, each with its depot at both ends. Moves are stated as places in here. */
  private readonly order: Int16Array;
  private readonly placeOf: Int32Array;
  private readonly starts: Int32Array;
  private readonly forwards: Float64Array;
  private readonly backwards: Float64Array;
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
    this.backwards = new Float64Array(places);
  }

  /** Must follow any change to the tours. */
  refresh(): void {
    const { network, order, forwards, backwards } = this;
    let place = 0;
    for (let route = 0; route < network.routeCount; route++) {
      let node = network.stopCount + route;
      this.starts[route] = this.placeOf[node] = place;
      forwards[place] = backwards[place] = 0;
      order[place++] = node;
      do {
        const after = this.tours.next[node];
        forwards[place] = forwards[place - 1] + network.cost(node, after);
        backwards[place] = backwards[place - 1] + network.cost(after, node);
        if (after < network.stopCount) this.placeOf[after] = place;
        order[place++] = node = after;
      } while (node < network.stopCount);
    }
    this.starts[network.routeCount] = place;
  }

  private link(from: number, to: number): number {
    return this.network.cost(this.order[from], this.order[to]);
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
    this.lengths[this.routeAt(target)] += joins + this.inside(first, last, isFlipped) - this.link(target, target + 1);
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

  /** Draws a move and sets `lengths`; false if the draw was no move. */
  propose(): boolean {
    const { network, random, starts } = this;
    for (let route = 0; route < network.routeCount; route++) this.lengths[route] = this.tours.lengths[route];
    const stop = Math.floor(random() * network.stopCount);
    const near = network.neighbours[stop];
    const place = this.placeOf[stop];
    const route = this.routeAt(place);
    const [head, tail] = [starts[route] + 1, this.endOf(route) - 1];
    const rank = Math.floor(random() * (Math.min(NEAR, near.length) + 1));
    const draw = random();
    if (rank === Math.min(NEAR, near.length)) {
      // One draw in a few joins the stop to a depot instead, or turns its whole tour round.
      const depotRoute = Math.floor(random() * network.routeCount);
      if (depotRoute === route) return this.proposeReverse(draw < 0.6 ? head : place, draw < 0.4 ? place : tail);
      return this.proposeSwapTails(place, draw < 0.5 ? starts[depotRoute] : this.endOf(depotRoute) - 1);
    }
    const other = this.placeOf[near[rank]];
    if (draw < 0.5) {
      if (this.routeAt(other) !== route) return this.proposeSwapTails(place, other - 1);
      const [low, high] = place < other ? [place, other] : [other, place];
      return draw < 0.25 ? this.proposeReverse(low + 1, high) : this.proposeReverse(low, high - 1);
    }
    const reach = Math.floor(random() ** 2 * LONGEST_SHIFT);
    const goesAfter = random() < 0.5;
    const target = goesAfter ? other : other - 1;
    return draw < 0.75
      ? this.proposeShift(place, Math.min(tail, place + reach), target, !goesAfter)
      : this.proposeShift(Math.max(head, place - reach), place, target, goesAfter);
  }

  /** Appends the stops from one place to another, in either direction. */
  private collect(stops: number[], from: number, to: number, step: 1 | -1): number[] {
    for (let place = from; (to - place) * step >= 0; place += step) stops.push(this.order[place]);
    return stops;
  }

  private rewrite(into: Tours, route: number, stops: number[]): boolean {
    for (const stop of stops) if (!this.network.allows(route, stop)) return false;
    into.setRoute(route, stops);
    return true;
  }

  /** Makes the proposed move on a copy of the tours; false, with the copy spoilt, if a stop would get a route that it may not. */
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
    let before = this.order[target];
    for (let i = 0; i <= last - first; i++) {
      const stop = this.order[this.isFlipped ? last - i : first + i];
      if (!this.network.allows(other, stop)) return false;
      copy.remove(stop);
      copy.insertAfter(before, stop);
      before = stop;
    }
    return true;
  }
}
