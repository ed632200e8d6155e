import { solveMinMax, type MinMaxProblem } from '../../dist/index.js';
import type { Bench, Cities } from './material.js';
import { atMost, mean, row } from '../print.js';

export const TIME_LIMIT = 0.2;
/** Where no best route is known, a search this long stands in for it. */
const LONG_SEARCH = 3;

export const distancesOf = (points: readonly (readonly number[])[]) =>
  points.map((a) => points.map((b) => Math.hypot(...a.map((value, axis) => value - b[axis]))));

export const problemOf = ({ cities, routes }: Cities) => ({ cost: distancesOf(cities), depots: Array(routes).fill(0) });

export function longestOf({ cost, depots }: MinMaxProblem, routes: number[][]) {
  if (new Set([...depots, ...routes.flat()]).size !== cost.length) throw new Error('a node was left out');
  const lengths = routes.map((route, k) =>
    [...route, depots[k]].reduce((sum, node, i) => sum + cost[route[i - 1] ?? depots[k]][node], 0),
  );
  return Math.max(...lengths);
}

export const ourLongest = (problem: MinMaxProblem, seed: number, timeLimit = TIME_LIMIT) =>
  longestOf(problem, solveMinMax({ ...problem, seed, timeLimit }).routes);

export function minMax({ routing, seeds }: Bench) {
  row('instance', 'routes', 'longest', routing[0].bestKnown ? 'best known' : `in ${LONG_SEARCH} s`, 'gap %');
  ourLongest(problemOf(routing[0]), 0, 1);
  const gaps = routing.map((instance) => {
    const problem = problemOf(instance);
    const best = instance.bestKnown ?? ourLongest(problem, 0, LONG_SEARCH);
    const longest = mean(seeds.map((seed) => ourLongest(problem, seed)));
    const gap = 100 * (longest / best - 1);
    row(instance.name, instance.routes, longest.toFixed(2), best.toFixed(2), gap.toFixed(2));
    return gap;
  });
  atMost(`mean gap in ${TIME_LIMIT} s, %`, mean(gaps), 0.1);
  atMost('worst gap, %', Math.max(...gaps), 1.5);
}
