import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { resolveParameters, type MinMaxProblem } from '../../dist/index.js';
import type { Bench } from './material.js';
import { distancesOf, longestOf, ourLongest, problemOf, TIME_LIMIT } from './min-max.js';
import { geometricMean, mean, row } from '../print.js';

const THEIR_LIMITS = [TIME_LIMIT, 25 * TIME_LIMIT];

const CAVEAT = `Neither solver is asked for hops over the canopy, acceleration, reach or keeping the arms apart: costs are straight lines.
OR-Tools has a span cost and guided local search, and runs once. Its start-up and the building of its model are not timed.`;

/** Undefined where that Python has no OR-Tools. */
export function orToolsVersion(python: string) {
  const { status, stdout } = spawnSync(python, ['-c', 'import ortools; print(ortools.__version__)']);
  return status === 0 ? stdout.toString().trim() : undefined;
}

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

function theirLongest(python: string, problem: MinMaxProblem, seconds: number) {
  const input = JSON.stringify({ ...problem, seconds });
  const routes = JSON.parse(execFileSync(python, [join(import.meta.dirname, 'or_tools.py')], { input }).toString());
  if (!routes) throw new Error(`OR-Tools found no routes in ${seconds} s`);
  return longestOf(problem, routes);
}

export function besideOrTools(bench: Bench, python: string) {
  console.log(`\n== beside OR-Tools ${orToolsVersion(python)}\n${CAVEAT}`);
  row('instance', 'routes', `ours in ${TIME_LIMIT} s`, ...THEIR_LIMITS.map((seconds) => `/ its ${seconds} s`));
  const instances = bench.routing.map((instance) => ({ name: instance.name, problem: problemOf(instance) }));
  const results = [...instances, ...pickingProblems(bench)].map(({ name, problem }) => {
    const ours = mean(bench.seeds.map((seed) => ourLongest(problem, seed)));
    const ratios = THEIR_LIMITS.map((seconds) => ours / theirLongest(python, problem, seconds));
    row(name, problem.depots.length, ours.toFixed(2), ...ratios.map((ratio) => ratio.toFixed(3)));
    return ratios;
  });
  const means = THEIR_LIMITS.map((_, i) => geometricMean(results.map((ratios) => ratios[i])));
  row('geometric mean', '', '', ...means.map((ratio) => ratio.toFixed(3)));
}
