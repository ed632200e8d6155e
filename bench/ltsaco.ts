// LTSACO against a separate implementation's figures, and its speed: npx tsx bench/ltsaco.ts FOLDER
// FOLDER holds yardsticks.csv and the fields that it names.
import { parse } from 'csv-parse/sync';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readFieldFile } from '../src/formats/field-file.js';
import type { Point } from '../src/model/geometry.js';
import { seededRandom } from '../src/model/random.js';
import { resolveParameters, type Overrides } from '../src/parameters/index.js';
import { planField } from '../src/planning/planner.js';
import { solveWithColony } from '../src/planning/solvers/paper/index.js';
import { asInPaper, inPaperModel, mean, ONE_ARM, problemOf, seedsUpTo } from './paper/model.js';

const folder = process.argv[2];
if (!folder || !existsSync(join(folder, 'yardsticks.csv'))) {
  console.error('usage: npx tsx bench/ltsaco.ts FOLDER, where FOLDER holds yardsticks.csv and its fields');
  process.exit(2);
}

function show(measure: string, value: number, unit: string, bar: number, aside = ''): void {
  console.log(`${measure}: ${value.toFixed(2)} ${unit} (bar ${bar} ${unit}${value <= bar ? '' : ', MISSED'})${aside}`);
  if (!(value <= bar)) process.exitCode = 1;
}

/** Shows the median time, and the mean CPU time, which tells a busy machine from slow code. */
function showTime(measure: string, runs: number, barMs: number, work: () => unknown): void {
  const cpuBefore = process.cpuUsage();
  const times = seedsUpTo(runs).map(() => {
    const start = performance.now();
    work();
    return performance.now() - start;
  });
  const { user, system } = process.cpuUsage(cpuBefore);
  const cpuMs = (user + system) / 1000 / runs;
  show(measure, times.sort((a, b) => a - b)[runs >> 1], 'ms', barMs, `, CPU ${cpuMs.toFixed(1)} ms`);
}

const yardsticks = parse<Record<string, string>>(readFileSync(join(folder, 'yardsticks.csv')), { columns: true });
const fields = new Map<string, readonly (Point | null)[]>();
const errors: number[] = [];
console.log('field           straight mm  yardstick   off by   straight s  yardstick');
for (const { field, ltsaco_straight_length_mm: length, ltsaco_straight_cycle_s: cycle } of yardsticks) {
  const { points } = await readFieldFile(join(folder, `${field}.csv`));
  fields.set(field, points);
  const problem = problemOf(points, asInPaper());
  const runs = seedsUpTo(10).map((seed) => inPaperModel(problem, solveWithColony(problem, asInPaper({ seed }))));
  const ours = mean(runs.map((run) => run.length));
  const error = 100 * (ours / Number(length) - 1);
  errors.push(Math.abs(error));
  const cells = [ours.toFixed(0), length, `${error.toFixed(2)}%`, mean(runs.map((run) => run.cycle)).toFixed(2), cycle];
  console.log(field.padEnd(16) + cells.map((cell) => cell.padStart(11)).join(''));
}
show('straight length over 10 seeds, mean distance from the yardsticks', mean(errors), '%', 3);

const ltsaco = resolveParameters({ solver: 'ltsaco' });
for (const [name, points] of fields) {
  if (points.length !== 73) continue;
  const plan = (): unknown => planField({ points }, ltsaco);
  seedsUpTo(10).forEach(plan);
  showTime(`whole warm plan, ${name}`, 21, 100, plan);
}

const random = seededRandom(1);
const solverCases: [flowers: number, robot: Overrides, runs: number, barMs: number][] = [
  [730, {}, 5, 500],
  [5000, ONE_ARM, 1, 10_000],
];
for (const [count, robot, runs, bar] of solverCases) {
  const parameters = resolveParameters({ solver: 'ltsaco', merge_distance: 0 }, robot);
  const points = seedsUpTo(count).map((): Point => [1.2 * random(), 1.2 * random(), 0.4 + 0.55 * random()]);
  const problem = problemOf(points, parameters);
  const measure = `solver alone, ${problem.flowers.length} flowers on ${parameters.arms.length} arm(s)`;
  showTime(measure, runs, bar, () => solveWithColony(problem, parameters));
}
show('peak memory of this whole run', process.resourceUsage().maxRSS / 1024, 'MB', 400);
