import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { resolveParameters, type MinMaxProblem } from '../../dist/index.js';
import type { Bench } from './material.js';
import { distancesOf, longestOf, ourLongest, problemOf, TIME_LIMIT } from './min-max.js';
import { geometricMean, mean, row } from './print.js';

const ENTRY = 'node_modules/or-tools-wasm/build/javascript/node/routing.js';
const BISECTIONS = 8;
/** It takes whole costs, so the dearest becomes this many units. */
const UNITS = 1e5;

const CAVEAT = `Neither solver is asked for hops over the canopy, acceleration, reach or keeping the arms apart: costs are straight lines.
This build of OR-Tools has no span cost, time limit or guided local search. So it minimises the sum of the routes under a
cap on each, down to a local optimum, and the cap is found by ${BISECTIONS} bisections. Its time is that of all those runs.`;

/** The picking fields in the paper's model: seconds along straight lines, and half a pick at each flower's end of one. */
function pickingProblems({ fields, fieldsOf, robot }: Bench) {
  const { arms, arm, speed, pick_time: pickTime } = resolveParameters(robot('two-arms'));
  const picks = (node: number) => (node < arms.length ? 0 : pickTime / 2);
  return fieldsOf(73).map((name) => ({
    name,
    problem: {
      cost: distancesOf([...arms.map((each) => arm[each].home), ...fields.get(name)!]).map((lengths, from) =>
        lengths.map((length, to) => (from === to ? 0 : length / speed + picks(from) + picks(to))),
      ),
      depots: arms.map((_, index) => index),
    },
  }));
}

export async function besideOrTools(bench: Bench, folder: string) {
  const tools = await import(pathToFileURL(join(folder, ENTRY)).href);
  await tools.initRouting();

  /** Undefined where it had to leave a node out. Without that freedom it may search for ever. */
  async function routesUnder({ cost, depots }: MinMaxProblem, cap: number) {
    const scale = UNITS / Math.max(...cost.flat());
    const manager = new tools.RoutingIndexManager(cost.length, depots.length, [...depots], [...depots]);
    const model = new tools.RoutingModel(manager);
    const transit = model.RegisterTransitMatrix(cost.map((each) => each.map((value) => Math.round(value * scale))));
    model.SetArcCostEvaluatorOfAllVehicles(transit);
    model.AddDimension(transit, 0, Math.floor(cap * scale), true, 'length');
    for (const node of cost.keys())
      if (!depots.includes(node)) model.AddDisjunction([manager.NodeToIndex(node)], 10 * UNITS);
    const found = await model.SolveWithParameters({
      firstSolutionStrategy: tools.FirstSolutionStrategy.PATH_CHEAPEST_ARC,
    });
    const routes = depots.map((_, vehicle) => {
      const route: number[] = [];
      for (let at = found.Value(model.Start(vehicle)); !model.IsEnd(at); at = found.Value(at))
        route.push(manager.IndexToNode(at));
      return route;
    });
    model.delete();
    manager.delete();
    return routes.flat().length === cost.length - new Set(depots).size ? routes : undefined;
  }

  async function theirLongest(problem: MinMaxProblem) {
    const uncapped = Math.max(...problem.cost.flat()) * problem.cost.length;
    let best = longestOf(problem, (await routesUnder(problem, uncapped))!);
    let low = best / problem.depots.length;
    for (let left = BISECTIONS; left > 0; left--) {
      const cap = (low + best) / 2;
      const routes = await routesUnder(problem, cap);
      if (routes) best = Math.min(best, longestOf(problem, routes));
      else low = cap;
    }
    return best;
  }

  console.log(`\n== beside OR-Tools\n${CAVEAT}`);
  row('instance', 'routes', `ours, ${TIME_LIMIT} s`, 'theirs', 'their s', 'ours / theirs');
  const instances = bench.routing.map((instance) => ({ name: instance.name, problem: problemOf(instance) }));
  const results = [];
  for (const { name, problem } of [...instances, ...pickingProblems(bench)]) {
    const ours = mean(bench.seeds.map((seed) => ourLongest(problem, seed)));
    const start = performance.now();
    const theirs = await theirLongest(problem);
    const seconds = (performance.now() - start) / 1000;
    row(
      name,
      problem.depots.length,
      ...[ours, theirs, seconds].map((value) => value.toFixed(2)),
      (ours / theirs).toFixed(3),
    );
    results.push({ seconds, ratio: ours / theirs });
  }
  const means = [
    geometricMean(results.map(({ seconds }) => seconds)),
    geometricMean(results.map(({ ratio }) => ratio)),
  ];
  row('geometric mean', '', '', '', means[0].toFixed(2), means[1].toFixed(3));
  await tools.terminateLoadedRuntimeThreads();
}
