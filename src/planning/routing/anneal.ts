import type { Random } from '../../model/random.js';
import type { OutOfTime } from '../solvers/problem.js';
import type { Network } from './network.js';
import { RuinAndRecreate } from './ruin-recreate.js';
import { SegmentMoves } from './segment-moves.js';
import { Tours } from './tours.js';

/**
 * The energy mixes the longest route with the eighth-power mean of all, so that the shorter routes improve too. The
 * mean gets less weight with more routes, since it then says less about the longest.
 */
const meanWeightFor = (routeCount: number): number => Math.min(1, 2.8 / (routeCount * routeCount));
/** Insertion aims up to this share below the longest route, or it would have no reason to shorten it. */
const SQUEEZE = 0.02;
/** A candidate's waits are simulated only if it would still be accepted with this share of the current waits added. */
const KEPT_DELAY = 0.5;
const RUINS_PER_ROUND = 16;
const PROPOSALS_PER_ROUND = 30;
/** Work is counted in iterations. One iteration is a ruin and recreate of five visits. */
const WORK_PER_MOVED_VISIT = 0.2;
const PROPOSAL_WORK = 0.08;
const REFRESH_WORK_PER_NODE = 0.003;

/** Gives each route's finishing time where routes hold each other up. That is never less than its length. */
export interface Delays {
  /** Returns the work that it took. It may end as soon as the energy of `into` is over the threshold. */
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

export interface AnnealResult {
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
  const weight = meanWeightFor(lengths.length);
  return longest * (1 - weight + weight * Math.sqrt(Math.sqrt(Math.sqrt(sum / lengths.length))));
}

/** Whether the energy is over a threshold. The longest route bounds the energy from above, and is quicker to check. */
export function exceeds(lengths: Float64Array, threshold: number): boolean {
  return longestOf(lengths) > threshold && energyOf(lengths) > threshold;
}

/** Inserts the visits in a random order, keeping the routes level. */
export function greedyTours(network: Network, random: Random): Tours {
  const tours = new Tours(network);
  const inserter = new RuinAndRecreate(network, random);
  const order = new Int16Array(network.visitCount);
  for (let visit = 0; visit < order.length; visit++) {
    const place = Math.floor(random() * (visit + 1));
    order[visit] = order[place];
    order[place] = visit;
  }
  order.forEach((visit, placed) => {
    inserter.allowances.fill(longestOf(tours.lengths));
    inserter.insert(tours, visit, order.subarray(0, placed));
  });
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
  /** By how much each of the current tours is held up. */
  private readonly delayed: Float64Array;
  private readonly hoped: Float64Array;
  private readonly ruins: RuinAndRecreate;
  private readonly segments: SegmentMoves;
  private energy = Infinity;
  private longest = Infinity;
  private bestEnergy = Infinity;

  constructor(
    start: Tours,
    private readonly random: Random,
    private readonly delays: Delays | undefined,
  ) {
    const { network } = start;
    [this.best, this.current, this.candidate] = [start.clone(), start.clone(), start.clone()];
    this.finishes = new Float64Array(network.routeCount);
    this.delayed = new Float64Array(network.routeCount);
    this.hoped = new Float64Array(network.routeCount);
    this.ruins = new RuinAndRecreate(network, random);
    this.segments = new SegmentMoves(network, this.current, random);
    this.acceptBelow(Infinity);
  }

  /** Drawing the threshold first lets plain lengths rule out most candidates before their delays are worked out. */
  private drawThreshold(): number {
    return this.energy - this.temperature * Math.log(1 - this.random());
  }

  private isPromising(lengths: Float64Array, threshold: number): boolean {
    const { hoped, delayed } = this;
    for (let route = 0; route < hoped.length; route++) hoped[route] = lengths[route] + KEPT_DELAY * delayed[route];
    return !exceeds(hoped, threshold);
  }

  private acceptBelow(threshold: number): boolean {
    const { candidate, delays } = this;
    if (!this.isPromising(candidate.lengths, threshold)) return false;
    const finishes = delays ? this.finishes : candidate.lengths;
    if (delays) this.work += delays.finishTimes(candidate, finishes, threshold);
    if (exceeds(finishes, threshold)) return false;
    const energy = energyOf(finishes);
    const longest = longestOf(finishes);
    this.current.copyFrom(candidate);
    this.energy = energy;
    for (let route = 0; route < finishes.length; route++)
      this.delayed[route] = finishes[route] - candidate.lengths[route];
    this.longest = longest;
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
    const { candidate, current, segments, ruins, delayed } = this;
    for (let i = 0; i < RUINS_PER_ROUND; i++) {
      const aim = this.longest - this.random() * this.squeeze;
      for (let route = 0; route < delayed.length; route++) ruins.allowances[route] = aim - delayed[route];
      this.work += WORK_PER_MOVED_VISIT * ruins.apply(candidate.copyFrom(current));
      // Greedy insertion often rebuilds what it ruined, which needs no second look.
      if (!candidate.hasLengthsOf(current)) this.acceptBelow(this.drawThreshold());
    }
    this.refreshSegments();
    for (let i = 0; i < PROPOSALS_PER_ROUND; i++) {
      if (!segments.propose()) continue;
      const threshold = this.drawThreshold();
      if (!this.isPromising(segments.lengths, threshold) || !segments.applyTo(candidate.copyFrom(current))) continue;
      if (this.acceptBelow(threshold)) this.refreshSegments();
    }
    this.work += PROPOSALS_PER_ROUND * PROPOSAL_WORK;
  }
}

/** The tours with the least longest route that the search meets, `start` included. */
export function anneal(start: Tours, { iterations, hot, cold, random, outOfTime, delays }: Annealing): AnnealResult {
  const annealer = new Annealer(start, random, delays);
  annealer.squeeze = SQUEEZE * longestOf(start.lengths);
  while (start.network.visitCount > 0 && annealer.work < iterations && !outOfTime()) {
    annealer.temperature = hot > 0 ? hot * (cold / hot) ** (annealer.work / iterations) : 0;
    annealer.round();
  }
  return { tours: annealer.best, longest: annealer.bestLongest };
}
