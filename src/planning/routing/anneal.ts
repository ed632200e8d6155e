import type { Random } from '../../model/random.js';
import type { OutOfTime } from '../solvers/problem.js';
import { nearestStops, type Network } from './network.js';
import { RuinAndRecreate } from './ruin-recreate.js';
import { SegmentMoves } from './segment-moves.js';
import { Tours, UNPLACED } from './tours.js';

/** The longest route alone gives the others no reason to improve, so their eighth-power mean has the rest of the weight. */
const LONGEST_WEIGHT = 0.85;
/** Insertion pays this much more, for each route, where it takes a route past the longest. */
const OVERRUN_PRICE = 8;
/** Insertion aims up to this share below the longest route, or it would have no reason to shorten it. */
const SQUEEZE = 0.03;
const GREEDY_NEIGHBOURS = 4;
const RUINS_PER_ROUND = 16;
const PROPOSALS_PER_ROUND = 30;
/** Work is counted in iterations, of which one is a ruin and recreate of five stops. */
const WORK_PER_MOVED_STOP = 0.2;
const PROPOSAL_WORK = 0.03;
const REFRESH_WORK_PER_NODE = 0.003;

/** Gives each route's finishing time where routes hold each other up. That is never less than its length. */
export interface Delays {
  /** Returns the work that it took. It may stop as soon as the energy of `into` is over the threshold. */
  finishTimes(tours: Tours, into: Float64Array, threshold: number): number;
}

export interface Annealing {
  /** The work to spend, in iterations. */
  readonly iterations: number;
  /** Temperatures, in units of route length. */
  readonly hot: number;
  readonly cold: number;
  readonly random: Random;
  readonly outOfTime: OutOfTime;
  readonly delays?: Delays;
}

export interface Result {
  readonly tours: Tours;
  readonly longest: number;
}

function longestOf(lengths: Float64Array): number {
  let longest = 0;
  for (let route = 0; route < lengths.length; route++) if (lengths[route] > longest) longest = lengths[route];
  return longest;
}

export function energyOf(lengths: Float64Array): number {
  const longest = longestOf(lengths);
  if (longest === 0) return 0;
  let sum = 0;
  for (let route = 0; route < lengths.length; route++) {
    const square = (lengths[route] / longest) * (lengths[route] / longest);
    const fourth = square * square;
    sum += fourth * fourth;
  }
  return longest * (LONGEST_WEIGHT + (1 - LONGEST_WEIGHT) * Math.sqrt(Math.sqrt(Math.sqrt(sum / lengths.length))));
}

const overrunPrice = (routeCount: number): number => OVERRUN_PRICE * routeCount;

/** Inserts the stops into a skeleton in a random order, keeping the routes level. */
export function greedyTours(network: Network, random: Random, skeleton: number[][] = []): Tours {
  const tours = new Tours(network, skeleton);
  const inserter = new RuinAndRecreate(network, random, overrunPrice(network.routeCount));
  const allowances = new Float64Array(network.routeCount);
  const placed = skeleton.flat();
  const keys = Array.from({ length: network.stopCount }, random);
  for (const stop of keys.map((_, i) => i).sort((a, b) => keys[a] - keys[b])) {
    if (tours.routeOf[stop] !== UNPLACED) continue;
    // Early on none of a stop's neighbours has a place, so the nearest stops that do are looked for.
    const near = nearestStops(placed.length, GREEDY_NEIGHBOURS, (i) =>
      network.allows(tours.routeOf[placed[i]], stop) ? network.gap(stop, placed[i]) : Infinity,
    );
    inserter.insert(
      tours,
      stop,
      near.map((i) => placed[i]),
      allowances.fill(longestOf(tours.lengths)),
      0,
    );
    placed.push(stop);
  }
  return tours;
}

/** Simulated annealing over ruin and recreate and segment moves. */
class Annealer {
  readonly best: Tours;
  bestLongest = Infinity;
  work = 0;
  temperature = 0;
  squeeze = 0;
  private readonly current: Tours;
  private readonly candidate: Tours;
  private readonly finishes: Float64Array;
  private readonly allowances: Float64Array;
  private readonly ruins: RuinAndRecreate;
  private readonly segments: SegmentMoves;
  private energy = Infinity;
  private bestEnergy = Infinity;

  constructor(
    start: Tours,
    private readonly random: Random,
    private readonly delays: Delays | undefined,
  ) {
    const { network } = start;
    [this.best, this.current, this.candidate] = [start.clone(), start.clone(), start.clone()];
    this.finishes = new Float64Array(network.routeCount);
    this.allowances = new Float64Array(network.routeCount);
    this.ruins = new RuinAndRecreate(network, random, overrunPrice(network.routeCount));
    this.segments = new SegmentMoves(network, this.current, random);
    this.acceptBelow(Infinity);
  }

  /** Drawing the threshold first lets plain lengths rule out most candidates before their delays are worked out. */
  private drawThreshold(): number {
    return this.energy - this.temperature * Math.log(1 - this.random());
  }

  private acceptBelow(threshold: number): boolean {
    const { candidate, delays } = this;
    if (energyOf(candidate.lengths) > threshold) return false;
    const finishes = delays ? this.finishes : candidate.lengths;
    if (delays) this.work += delays.finishTimes(candidate, finishes, threshold);
    const energy = energyOf(finishes);
    if (energy > threshold) return false;
    const longest = longestOf(finishes);
    this.current.copyFrom(candidate);
    this.energy = energy;
    for (let route = 0; route < finishes.length; route++)
      this.allowances[route] = longest - (finishes[route] - candidate.lengths[route]);
    if (longest < this.bestLongest - 1e-9 || (longest < this.bestLongest + 1e-9 && energy < this.bestEnergy)) {
      this.best.copyFrom(candidate);
      this.bestLongest = longest;
      this.bestEnergy = energy;
    }
    return true;
  }

  private refreshSegments(): void {
    this.segments.refresh();
    this.work += REFRESH_WORK_PER_NODE * this.current.network.nodeCount;
  }

  round(): void {
    const { candidate, current, segments } = this;
    for (let i = 0; i < RUINS_PER_ROUND; i++) {
      const moved = this.ruins.apply(candidate.copyFrom(current), this.allowances, this.random() * this.squeeze);
      this.work += moved * WORK_PER_MOVED_STOP;
      // Greedy insertion often rebuilds what it ruined, which needs no second look.
      if (!candidate.hasLengthsOf(current)) this.acceptBelow(this.drawThreshold());
    }
    this.refreshSegments();
    for (let i = 0; i < PROPOSALS_PER_ROUND; i++) {
      if (!segments.propose()) continue;
      const threshold = this.drawThreshold();
      if (energyOf(segments.lengths) > threshold || !segments.applyTo(candidate.copyFrom(current))) continue;
      if (this.acceptBelow(threshold)) this.refreshSegments();
    }
    this.work += PROPOSALS_PER_ROUND * PROPOSAL_WORK;
  }
}

/** The tours with the least longest route that the search meets, `start` included. */
export function anneal(start: Tours, { iterations, hot, cold, random, outOfTime, delays }: Annealing): Result {
  const annealer = new Annealer(start, random, delays);
  annealer.squeeze = SQUEEZE * longestOf(start.lengths);
  while (start.network.stopCount > 0 && annealer.work < iterations && !outOfTime()) {
    annealer.temperature = hot > 0 ? hot * (cold / hot) ** (annealer.work / iterations) : 0;
    annealer.round();
  }
  return { tours: annealer.best, longest: annealer.bestLongest };
}
