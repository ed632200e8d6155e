import { parse } from 'csv-parse/sync';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readFieldFile } from '../src/formats/field-file.js';
import type { Point } from '../src/model/geometry.js';
import { seededRandom } from '../src/model/random.js';
import { median } from '../src/model/statistics.js';
import { resolveParameters, type Overrides } from '../src/parameters/index.js';
import { solveWithColony } from '../src/planning/solvers/paper/index.js';
import { commandOf } from './command.js';
import { asInPaper, inPaperModel, ONE_ARM, problemOf } from './paper/model.js';
import { atMost, mean, row, seedsUpTo, show } from './print.js';

const command = commandOf('ltsaco')
  .argument('[folder]', "holds another implementation's results as yardsticks.csv, and its fields, to compare with")
  .parse();
const [folder] = command.args;
if (folder && !existsSync(join(folder, 'yardsticks.csv'))) command.error(`${folder} holds no yardsticks.csv`);

/** Shows the median time, and the mean CPU time, which tells a busy machine from slow code. */
function showTime(measure: string, runs: number, limit: number, work: () => unknown): void {
  const cpuBefore = process.cpuUsage();
  const times = seedsUpTo(runs).map(() => {
    const start = performance.now();
    work();
    return performance.now() - start;
  });
  const { user, system } = process.cpuUsage(cpuBefore);
  atMost(`${measure}, ms`, median(times), limit);
  show('  of CPU', (user + system) / 1000 / runs);
}

if (folder) {
  const yardsticks = parse<Record<string, string>>(readFileSync(join(folder, 'yardsticks.csv')), { columns: true });
  const errors: number[] = [];
  row('field', 'straight mm', 'yardstick', 'off by %', 'straight s', 'yardstick');
  for (const { field, ltsaco_straight_length_mm: length, ltsaco_straight_cycle_s: cycle } of yardsticks) {
    const problem = problemOf((await readFieldFile(join(folder, `${field}.csv`))).points, asInPaper());
    const runs = seedsUpTo(10).map((seed) => inPaperModel(problem, solveWithColony(problem, asInPaper({ seed }))));
    const ours = mean(runs.map((run) => run.length));
    const error = 100 * (ours / Number(length) - 1);
    errors.push(Math.abs(error));
    row(field, ours.toFixed(0), length, error.toFixed(2), mean(runs.map((run) => run.cycle)).toFixed(2), cycle);
  }
  atMost('straight length over 10 seeds, mean % from the yardsticks', mean(errors), 3);
}

const random = seededRandom(1);
const solverCases: [flowers: number, robot: Overrides, runs: number, limitMs: number][] = [
  [730, {}, 5, 500],
  [5000, ONE_ARM, 1, 10_000],
];
for (const [count, robot, runs, limit] of solverCases) {
  const parameters = resolveParameters({ solver: 'ltsaco', merge_distance: 0 }, robot);
  const points = seedsUpTo(count).map((): Point => [1.2 * random(), 1.2 * random(), 0.4 + 0.55 * random()]);
  const problem = problemOf(points, parameters);
  const measure = `solver alone, ${problem.flowers.length} flowers on ${parameters.arms.length} arm(s)`;
  showTime(measure, runs, limit, () => solveWithColony(problem, parameters));
}
atMost('peak MB of this whole run', process.resourceUsage().maxRSS / 1024, 400);
