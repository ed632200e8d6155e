import { InputError } from '../../model/errors.js';
import { seededRandom } from '../../model/random.js';
import type { OutOfTime } from '../solvers/problem.js';
import { greedyTours, type Result } from './anneal.js';
import { annealInHeats } from './heats.js';
import { Network } from './network.js';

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

const UNTIMED_RUNS = 8;
/** Runs double in length between these, in iterations a stop, so that a short time limit still sees one end. */
const SHORTEST_RUN = 50;
const LONGEST_RUN = 600;
/** Iterations a stop for each fresh start. Above SMALL_PROBLEM stops there are fewer starts, with more each. */
const ITERATIONS_PER_START = 40;
const SMALL_PROBLEM = 150;
/** Temperatures, in mean edge costs for each route. */
const HOT = 0.7;
const COLD = 0.03;

const isCost = (value: unknown): boolean => typeof value === 'number' && value >= 0 && value <= MAX_COST;

function checkProblem({ cost, depots, serviceTime = 0, seed = 1, timeLimit = 0 }: MinMaxProblem): void {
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

/** Minimises the longest route. `outOfTime` stands for the problem's time limit. */
export function searchMinMax(problem: MinMaxProblem, outOfTime: OutOfTime): MinMaxSolution {
  checkProblem(problem);
  const { cost, depots, serviceTime = 0, seed = 1 } = problem;
  const stops = cost.map((_, node) => node).filter((node) => !depots.includes(node));
  const nodes = [...stops, ...depots];
  const service = nodes.map((node, i) =>
    i >= stops.length ? 0 : typeof serviceTime === 'number' ? serviceTime : serviceTime[node],
  );
  const travel = (a: number, b: number): number => (nodes[a] === nodes[b] ? 0 : cost[nodes[a]][nodes[b]]);
  const gap = (a: number, b: number): number => Math.min(travel(a, b), travel(b, a));
  const measure = (a: number, b: number): number => travel(a, b) + (service[a] + service[b]) / 2;
  const network = new Network({ stopCount: stops.length, routeCount: depots.length, measure, gap, isSymmetric: false });

  const random = seededRandom(seed);
  const first = greedyTours(network, random);
  const travelled = first.lengths.reduce((sum, length) => sum + length) - service.reduce((sum, time) => sum + time);
  const step = Math.max(0, travelled) / nodes.length / depots.length;
  let best: Result = { tours: first, longest: Math.max(...first.lengths) };
  let lastGain = 0;
  const goesOn = (run: number): boolean =>
    problem.timeLimit === undefined ? run < UNTIMED_RUNS : run - lastGain < stops.length + UNTIMED_RUNS && !outOfTime();
  for (let run = 0; goesOn(run); run++) {
    const perStop = Math.min(LONGEST_RUN, SHORTEST_RUN * 2 ** run);
    const fresh = Array.from(
      { length: Math.floor((perStop / ITERATIONS_PER_START) * Math.min(1, SMALL_PROBLEM / stops.length)) },
      () => greedyTours(network, random),
    );
    // Every other run leaves the best tours out, as they would win the first heat against any fresh start.
    const starts = run % 2 === 0 && fresh.length > 0 ? fresh : [best.tours];
    const iterations = (Math.min(1000, stops.length) * perStop) / (starts.length > 1 ? 1 : 2);
    const result = annealInHeats(starts, { iterations, hot: step * HOT, cold: step * COLD, random, outOfTime });
    if (result.longest < best.longest * (1 - 1e-9)) [best, lastGain] = [result, run];
  }
  return { routes: best.tours.routes().map((route) => route.map((stop) => stops[stop])) };
}
