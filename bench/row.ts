// Whole rows of the made-up leafy crop, harvested by simulateRow and scored against the true plants.
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { addParameterOptions, parametersFrom, type ParameterOptions } from '../dist/cli/options.js';
import { InputError, resolveParameters, simulateRow } from '../dist/index.js';
import { CropWorld } from '../dist/simulation/world.js';
import { commandOf, count, partsArgument, positive, runParts } from './command.js';
import { atMost, computer, row, seedsUpTo, sum } from './print.js';

const PARTS = { row: armCounts, retries, 'row-cost': cost };
const ACTIVITIES = ['picking', 'moving', 'waiting', 'idle', 'looking', 'driving'] as const;
const shipped = (name: string) => join(import.meta.dirname, '..', 'config', name);

const command = addParameterOptions(commandOf('row'))
  .description(
    'The default robot with config/depth-camera.yaml and config/row.yaml. --config and -p are laid over those.',
  )
  .addArgument(partsArgument(PARTS))
  .option('--length <metres>', 'of each row', positive, 12)
  .option('--seeds <count>', 'how many rows each figure is over', count, 3)
  .parse();
const { length, seeds, node, config = [], param = [] } = command.opts();

async function simulate(metres: number, seed: number, variant: ParameterOptions, onStation?: () => void) {
  const robot = parametersFrom({
    node,
    config: [shipped('depth-camera.yaml'), shipped('row.yaml'), ...config, ...(variant.config ?? [])],
    param: [...param, ...(variant.param ?? [])],
  });
  // With one frame to a field the world gives true places, and no depth image.
  const parameters = resolveParameters(robot, robot['fusion.frames'] === 1 ? { 'depth.required': false } : {});
  const world = new CropWorld(parameters, { length: metres, seed });
  const { isFinished, message, seconds, attempts, time } = await simulateRow(world, parameters, { onStation });
  if (!isFinished) throw new Error(`the row of seed ${seed} was cut short: ${message}`);
  return { ...world.score, ...time, seconds, attempts };
}

type Result = Awaited<ReturnType<typeof simulate>>;
const totalOf = (rows: Result[], key: keyof Result) => sum(rows.map((each) => each[key]));
const percent = (part: keyof Result, whole: keyof Result) => (rows: Result[]) =>
  ((100 * totalOf(rows, part)) / totalOf(rows, whole)).toFixed(1);
const perHour = (rows: Result[]) => Math.round((3600 * totalOf(rows, 'harvested')) / totalOf(rows, 'seconds'));

const range = (figure: (rows: Result[]) => string | number) => (rows: Result[]) => {
  const values = rows.map((each) => figure([each])).sort((a, b) => +a - +b);
  return `${values[0]}-${values.at(-1)}`;
};

const FIGURES: Record<string, (rows: Result[]) => string | number> = {
  'ripe flowers': (rows) => totalOf(rows, 'ripe'),
  'with a free way down for the tool': (rows) => totalOf(rows, 'free'),
  harvested: (rows) => totalOf(rows, 'harvested'),
  'harvested, % of the ripe': percent('harvested', 'ripe'),
  '  share, worst and best row': range(percent('harvested', 'ripe')),
  'flowers an hour': perHour,
  '  rate, worst and best row': range(perHour),
  'heads struck': (rows) => totalOf(rows, 'struckHeads'),
  '  for 100 flowers harvested': percent('struckHeads', 'harvested'),
  attempts: (rows) => totalOf(rows, 'attempts'),
  '  % that found no flower': percent('wasted', 'attempts'),
  ...Object.fromEntries(ACTIVITIES.map((kind) => [`% of an arm's time, ${kind}`, percent(kind, 'seconds')])),
};

/** Prints one column for each variant, all on the same rows. */
async function compare(variants: Record<string, ParameterOptions>) {
  const columns: Result[][] = [];
  for (const [name, variant] of Object.entries(variants)) {
    const rows: Result[] = [];
    for (const seed of seedsUpTo(seeds)) {
      console.error(`${name}, row ${seed} of ${seeds}`);
      rows.push(await simulate(length, seed, variant));
    }
    columns.push(rows);
  }
  const line = (name: string, cells: (string | number)[]) => row(name.padEnd(34), ...cells);
  line(`${seeds} x ${length} m`, Object.keys(variants));
  for (const [name, figure] of Object.entries(FIGURES)) line(name, columns.map(figure));
}

function armCounts() {
  return compare({ 'two arms': {}, 'four arms': { config: [shipped('four-arms.yaml')] } });
}

function retries() {
  return compare({
    'open loop': { param: ['harvest.retry:=false', 'harvest.passes:=1', 'harvest.max_attempts:=1'] },
    'look again': { param: ['harvest.retry:=false'] },
    retry: { param: ['harvest.retry:=true'] },
  });
}

/** With exact sight, so that the cost is the job's and not that of drawing depth images. */
async function costOf(metres: number) {
  setFlagsFromString('--expose-gc');
  const collectGarbage = runInNewContext('gc');
  let heap = 0;
  const [began, used] = [performance.now(), process.cpuUsage()];
  await simulate(metres, 1, { param: ['fusion.frames:=1'] }, () => {
    collectGarbage();
    heap = Math.max(heap, process.memoryUsage().heapUsed / 2 ** 20);
  });
  const [seconds, cpu] = [(performance.now() - began) / 1000, process.cpuUsage(used).user / 1e6];
  row(`${metres} m`, ...[seconds, cpu, heap].map((value) => value.toFixed(1)));
  return { seconds, cpu, heap };
}

async function cost() {
  row('exact sight', 'seconds', 'CPU seconds', 'most heap MB');
  const [short, long] = [await costOf(length), await costOf(10 * length)];
  atMost('seconds for 12 m, at the pace of the short row', (12 * short.seconds) / length, 20);
  atMost('ten times the length, times the CPU time', long.cpu / short.cpu, 11);
  atMost('ten times the length, times the heap', long.heap / short.heap, 1.25);
}

console.log(computer());
await runParts(PARTS, command.args).catch((error: unknown) => {
  if (error instanceof InputError) command.error(error.message);
  throw error;
});
