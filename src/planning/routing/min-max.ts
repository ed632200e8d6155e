import { InputError } from '../../model/errors.js';
import { seededRandom } from '../../model/random.js';
import { seedOfTask, type WorkerPool, type JobKind } from '../worker-pool.js';
import type { OutOfTime, Routes } from '../solvers/problem.js';
import { greedyTours, type AnnealResult } from './anneal.js';
import { exactTours, isSolvedExactly } from './exact.js';
import { annealFromStarts } from './multi-start.js';
import { neighboursBy, Network } from './network.js';

export interface MinMaxProblem {
  /** A square matrix of finite costs, none below zero. It need not be symmetric. */
  readonly cost: readonly (readonly number[])[];
  /** Route k starts and ends at node `depots[k]`. Routes may share a depot. */
  readonly depots: readonly number[];
  /** Added to a route for each node that it visits: one value for all, or one for each node. Depots take none. */
  readonly serviceTime?: number | readonly number[];
  readonly seed?: number;
  /** Seconds to go on searching. Without it the effort is fixed, and a seed always gives the same routes. */
  readonly timeLimit?: number;
}

export interface MinMaxSolution {
  /** For each depot, the nodes to visit in order, without the depot itself. */
  readonly routes: number[][];
}

const MAX_NODES = 10_000;
const MAX_COST = 1e30;

const UNTIMED_SEARCHES = 2;
const UNTIMED_RUNS = 7;
/** In iterations a visit. Runs start short and double, so that one finishes even within a short time limit. */
const SHORTEST_RUN = 100;
const LONGEST_RUN = 200;
/** Iterations a visit for each fresh start. Above SMALL_PROBLEM visits there are fewer starts, with more each. */
const ITERATIONS_PER_START = 15;
const SMALL_PROBLEM = 150;
/**
 * Temperatures, as multiples of the mean edge cost over the number of routes. With few routes each is long, and needs
 * more heat to change its shape.
 */
const hotFor = (routeCount: number): number => Math.max(0.15, 1.2 / routeCount);
const COLD = 0.02;

const isCost = (value: unknown): boolean => typeof value === 'number' && value >= 0 && value <= MAX_COST;

export function checkProblem({ cost, depots, serviceTime = 0, seed = 1, timeLimit = 0 }: MinMaxProblem): void {
  if (!Array.isArray(cost) || !Array.isArray(depots))
    throw new InputError('solveMinMax needs the lists cost and depots');
  if (cost.length + depots.length > MAX_NODES)
    throw new InputError(`${cost.length} nodes and ${depots.length} routes exceed the limit of ${MAX_NODES} together`);
  for (const [from, row] of cost.entries()) {
    if (row?.length !== cost.length)
      throw new InputError(`cost must be square, but row ${from} has ${row?.length} of ${cost.length} entries`);
    for (let to = 0; to < row.length; to++)
      if (to !== from && !isCost(row[to]))
        throw new InputError(`cost[${from}][${to}] is ${row[to]}, not a number from 0 to ${MAX_COST}`);
  }
  if (depots.length === 0) throw new InputError('depots is empty, but there must be at least one route');
  for (const [route, depot] of depots.entries())
    if (!Number.isInteger(depot) || depot < 0 || depot >= cost.length)
      throw new InputError(`depots[${route}] is ${depot}, not one of the ${cost.length} nodes`);
  if (
    Array.isArray(serviceTime) ? serviceTime.length !== cost.length || !serviceTime.every(isCost) : !isCost(serviceTime)
  )
    throw new InputError(`serviceTime must be a number of 0 or more, or ${cost.length} of them, one for each node`);
  if (!Number.isSafeInteger(seed)) throw new InputError(`seed is ${seed}, not a whole number`);
  if (!isCost(timeLimit)) throw new InputError(`timeLimit is ${timeLimit}, not a finite number of seconds`);
}

/** A problem as a network. */
interface Instance {
  readonly problem: MinMaxProblem;
  readonly network: Network;
  /** For each visit, its node in the problem. */
  readonly visits: readonly number[];
  readonly serviceInAll: number;
}

function instanceOf(problem: MinMaxProblem): Instance {
  const { cost, depots, serviceTime = 0 } = problem;
  const visits = cost.map((_, node) => node).filter((node) => !depots.includes(node));
  const nodes = [...visits, ...depots];
  const service = nodes.map((node, i) =>
    i >= visits.length ? 0 : typeof serviceTime === 'number' ? serviceTime : serviceTime[node],
  );
  const travel = (a: number, b: number): number => (nodes[a] === nodes[b] ? 0 : cost[nodes[a]][nodes[b]]);
  const network = new Network({
    visitCount: visits.length,
    routeCount: depots.length,
    isSymmetric: nodes.every((_, a) => nodes.every((_, b) => b >= a || travel(a, b) === travel(b, a))),
    measure: (a, b) => travel(a, b) + (service[a] + service[b]) / 2,
    neighbours: neighboursBy(visits.length, (a, b) => Math.min(travel(a, b), travel(b, a))),
  });
  return { problem, network, visits, serviceInAll: service.reduce((sum, time) => sum + time) };
}

function searchRoutes(
  { problem, network, serviceInAll }: Instance,
  index: number,
  outOfTime: OutOfTime,
): { routes: Routes; longest: number } {
  const { visitCount, nodeCount, routeCount } = network;
  const random = seededRandom(seedOfTask(problem.seed ?? 1, index));
  const first = greedyTours(network, random);
  const step =
    Math.max(
      0,
      first.lengths.reduce((sum, length) => sum + length, -serviceInAll),
    ) /
    nodeCount /
    routeCount;
  const [hot, cold] = [step * hotFor(routeCount), step * COLD];
  let best: AnnealResult = { tours: first, longest: Math.max(...first.lengths) };
  let lastGain = 0;
  const goesOn = (run: number): boolean =>
    problem.timeLimit === undefined ? run < UNTIMED_RUNS : run - lastGain < visitCount + UNTIMED_RUNS && !outOfTime();
  for (let run = 0; goesOn(run); run++) {
    const perVisit = Math.min(LONGEST_RUN, SHORTEST_RUN * 2 ** run);
    // Even runs start afresh and odd runs refine the best tours. Mixed together, the best would always beat a fresh
    // start.
    const fresh = run % 2 ? 0 : Math.floor((perVisit / ITERATIONS_PER_START) * Math.min(1, SMALL_PROBLEM / visitCount));
    const starts = fresh > 0 ? Array.from({ length: fresh }, () => greedyTours(network, random)) : [best.tours];
    const iterations = (Math.min(1000, visitCount) * perVisit) / (starts.length > 1 ? 1 : 2);
    const result = annealFromStarts(starts, { iterations, hot, cold, random, outOfTime });
    if (result.longest < best.longest * (1 - 1e-9)) [best, lastGain] = [result, run];
  }
  return { routes: best.tours.routes(), longest: best.longest };
}

export const MIN_MAX_JOB: JobKind<MinMaxProblem, Instance> = {
  name: 'minMax',
  workspaceOf: instanceOf,
  tasks: { searchRoutes },
};

/** Minimises the longest route. Against a time limit, each of the pool's threads makes a search of its own. */
export function searchMinMax(
  { problem, network, visits }: Instance,
  pool: WorkerPool<Instance>,
  threads: number,
): MinMaxSolution {
  const searches = Array.from({ length: problem.timeLimit === undefined ? UNTIMED_SEARCHES : threads }, (_, i) => i);
  const routes = isSolvedExactly(network)
    ? exactTours(network).routes()
    : pool
        .start(searchRoutes, searches)()
        .reduce((best, next) => (next.longest < best.longest ? next : best)).routes;
  return { routes: routes.map((route) => route.map((visit) => visits[visit])) };
}
