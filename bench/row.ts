// Whole rows with exact sight: npm run build && node --expose-gc --import tsx bench/row.ts [gains|speed]
import { readParameterFile, resolveParameters, simulateRow, type Overrides } from '../dist/index.js';
import { CropWorld } from '../dist/simulation/world.js';
import { atMost, row } from './planner/print.js';

const [part] = process.argv.slice(2);
const SEEDS = [1, 2, 3];
const ROBOTS = {
  'two arms': [],
  'four quick arms': [readParameterFile('config/four-arms.yaml'), { speed: 0.5, acceleration: 2, pick_time: 1 }],
};

function simulate(length: number, seed: number, overrides: Overrides[], onStation?: () => void) {
  const parameters = resolveParameters(readParameterFile('config/row.yaml'), { 'fusion.frames': 1 }, ...overrides);
  return simulateRow(new CropWorld(parameters, { length, seed }), parameters, { onStation });
}

async function gains() {
  const kinds = ['picking', 'moving', 'waiting', 'idle', 'looking', 'driving'] as const;
  for (const [name, robot] of Object.entries(ROBOTS)) {
    row(name, 'harvested', 'an hour', ...kinds.map((kind) => `${kind}, %`));
    for (const retries of [false, true]) {
      const rows = [];
      for (const seed of SEEDS) rows.push(await simulate(12, seed, [...robot, { 'harvest.retry': retries }]));
      const total = (value) => rows.reduce((sum, each) => sum + value(each), 0);
      const [harvested, seconds] = [total((each) => each.harvested), total((each) => each.seconds)];
      const shares = kinds.map((kind) => ((100 * total(({ time }) => time[kind])) / seconds).toFixed(1));
      row(retries ? '  on the spot' : '  in passes', harvested, Math.round((3600 * harvested) / seconds), ...shares);
    }
  }
}

async function cost(length: number) {
  let heap = 0;
  const [began, used] = [performance.now(), process.cpuUsage()];
  const { isFinished, message } = await simulate(length, 1, [], () => {
    globalThis.gc();
    heap = Math.max(heap, process.memoryUsage().heapUsed / 2 ** 20);
  });
  if (!isFinished) throw new Error(message);
  const [seconds, cpu] = [(performance.now() - began) / 1000, process.cpuUsage(used).user / 1e6];
  console.log(
    `${length} m: ${seconds.toFixed(1)} s, ${cpu.toFixed(1)} s of CPU, at most ${heap.toFixed(1)} MB of heap`,
  );
  return { seconds, cpu, heap };
}

async function speed() {
  const [short, long] = [await cost(12), await cost(120)];
  atMost('12 m, seconds', short.seconds, 20);
  atMost('120 m over 12 m, CPU time', long.cpu / short.cpu, 11);
  atMost('120 m over 12 m, heap', long.heap / short.heap, 1.25);
}

if (part !== 'speed') await gains();
if (part !== 'gains') await speed();
