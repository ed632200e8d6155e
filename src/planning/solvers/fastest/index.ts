import { clamp } from '../../../model/geometry.js';
import { seededRandom } from '../../../model/random.js';
import type { Parameters } from '../../../parameters/index.js';
import type { HopTimes } from '../../hop-times.js';
import { bestRule } from '../../interlock/right-of-way.js';
import { anneal, greedyTours, type Annealing } from '../../routing/anneal.js';
import { annealInHeats } from '../../routing/heats.js';
import { Tours } from '../../routing/tours.js';
import type { OutOfTime, Problem, Routes } from '../problem.js';
import { stripsOf, stripTour, type Sweep } from './strips.js';

/** Two arms seldom get in each other's way, and need far less search than three or more. */
const ITERATIONS_PER_FLOWER = { fewArms: 280, manyArms: 800 };
const MOST_ITERATIONS = 140_000;
const SWEEPS: readonly Sweep[] = [0, 1, -1];
/** Temperatures, in mean hop times for each arm. Waits make the costs rougher, which needs more heat. */
const FREE = { hot: 0.3, cold: 0.02 };
const IN_TRAFFIC = { hot: 1.3, cold: 0.15 };
const SEARCHES_ON_A_BUSY_RAIL = 4;
/** Above this many flowers, playing out the traffic is too slow for a wide or hot search. */
const SMALL_FIELD = 80;

type Search = Pick<Annealing, 'random' | 'outOfTime' | 'iterations'> & { readonly hopTime: number };

const withoutWaits = (start: Tours, search: Search): Tours =>
  anneal(start, { ...search, hot: FREE.hot * search.hopTime, cold: FREE.cold * search.hopTime }).tours;

/** The winners of one or more separate searches, as the traffic model cannot rank close ones reliably. */
function withWaits(starts: readonly Tours[], { traffic }: HopTimes, search: Search): Tours[] {
  const { stopCount, routeCount } = starts[0].network;
  const ease = Math.min(1, SMALL_FIELD / stopCount);
  const searches = routeCount > 2 ? Math.max(1, Math.round(SEARCHES_ON_A_BUSY_RAIL * ease)) : 1;
  const scale = search.hopTime * ease;
  const annealing = {
    ...search,
    iterations: search.iterations / searches,
    hot: IN_TRAFFIC.hot * scale,
    cold: IN_TRAFFIC.cold * scale,
    delays: traffic,
  };
  return Array.from({ length: searches }, () => annealInHeats(starts, annealing).tours);
}

/**
 * Minimises the time until the last arm is home: first within strips, then freely with the waits at the interlock.
 * `hint` is one more set of routes to start from. The caller drives the few results, and keeps the quickest.
 */
export function solveFastest(
  problem: Problem,
  hopTimes: HopTimes,
  hint: Routes,
  parameters: Parameters,
  outOfTime: OutOfTime,
): Routes[] {
  const { network } = hopTimes;
  const { stopCount, routeCount } = network;
  const random = seededRandom(parameters.seed);
  const iterations =
    parameters.effort *
    Math.min(MOST_ITERATIONS, ITERATIONS_PER_FLOWER[routeCount > 2 ? 'manyArms' : 'fewArms'] * stopCount);
  const greedy = greedyTours(network, random);
  const travel = greedy.lengths.reduce((sum, length) => sum + length) - stopCount * problem.robot.pickTime;
  const search = { random, outOfTime, iterations, hopTime: Math.max(0, travel) / network.nodeCount / routeCount };
  if (routeCount === 1 || stopCount === 0) return [withoutWaits(greedy, search).routes()];

  const strips = stripsOf(problem, network);
  const freeShare = clamp(stopCount / (6 * SMALL_FIELD), 0.15, 0.7);
  const starts = SWEEPS.map((sweep) => {
    const routes = strips.map((strip, arm) => {
      const share = (freeShare * strip.length) / stopCount / SWEEPS.length;
      const alone = { ...search, iterations: iterations * share, hopTime: search.hopTime * routeCount };
      return withoutWaits(stripTour(problem, network, arm, strip, sweep, random), alone)
        .stopsOf(0)
        .map((place) => strip[place]);
    });
    return new Tours(network, routes);
  });
  const searched = withWaits([...starts, new Tours(network, hint)], hopTimes, {
    ...search,
    iterations: iterations * (1 - freeShare),
  });
  // On a crowded rail, a plain sweep with the arms in rank can beat anything that the search finds.
  const ranked = [...searched, ...starts].map((tours) => ({ tours, energy: bestRule(tours, hopTimes.traffic).energy }));
  ranked.sort((a, b) => a.energy - b.energy);
  return ranked.slice(0, searched.length).map(({ tours }) => tours.routes());
}
