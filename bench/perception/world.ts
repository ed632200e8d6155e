import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { perceiveFiles } from '../../dist/cli/inputs.js';
import { between, distance, flatDistance, type Point } from '../../dist/model/geometry.js';
import { planField, resolveParameters } from '../../dist/index.js';
import { atLeast, atMost, row } from '../print.js';

const NOISE_FIGURES = [
  'depthNoise',
  'speckles',
  'sideNoise',
  'missed',
  'ghostsPerFrame',
  'doubled',
  'background',
  'sway',
];

const percent = (part: number, whole: number) => +((100 * part) / whole).toFixed(1);

/** The parts that need FOLDER/world.mjs, which grows crops, shows them to cameras and scores plans with none of our code. */
export async function worldParts(folder: string, seeds: number[]) {
  const world = await import(pathToFileURL(join(folder, 'world.mjs')).href);
  const dir = mkdtempSync(join(tmpdir(), 'safflower-bench-'));
  process.on('exit', () => rmSync(dir, { recursive: true }));
  const noisier = (times: number) => ({
    ...world.SENSOR,
    ...Object.fromEntries(NOISE_FIGURES.map((name) => [name, times * world.SENSOR[name]])),
  });

  function commandPlan(field: string, obstacles: string, frames: number) {
    const options = ['--obstacles', join(dir, obstacles), '-p', `fusion.frames:=${frames}`, '--out', join(dir, 'out')];
    execFileSync(process.execPath, ['dist/cli/main.js', 'plan', join(dir, field), ...options], { stdio: 'ignore' });
    return JSON.parse(readFileSync(join(dir, 'out/plan.json'), 'utf8'));
  }

  /** As the command does it, without its start-up and its talk. The order of the picks does not bear on the harvest. */
  async function quickPlan(frames: number) {
    const [parameters, { log, error }] = [resolveParameters({ 'fusion.frames': frames, effort: 0 }), console];
    console.log = console.error = () => {};
    const { field } = await perceiveFiles(
      join(dir, 'detections.csv'),
      { obstacles: [join(dir, 'depth.pcd')] },
      parameters,
    );
    Object.assign(console, { log, error });
    return planField(field, parameters);
  }

  async function total(sensor: object, crop: object, planOf: () => unknown) {
    const sum = { ripe: 0, harvested: 0, wastedPicks: 0, struckHeads: 0 };
    for (const seed of seeds) {
      const { heads } = world.writeStop(dir, seed, sensor, crop);
      const score = world.score(heads, world.movesOf(await planOf()));
      for (const name of Object.keys(sum)) sum[name] += score[name];
    }
    return { ...sum, share: percent(sum.harvested, sum.ripe), wasted: percent(sum.wastedPicks, sum.ripe) };
  }

  async function harvest() {
    const cycles: number[][] = [];
    const usual = await total(world.SENSOR, world.CROP, () => {
      const plan = commandPlan('detections.csv', 'depth.pcd', 30);
      cycles.push([plan.cycle_time, commandPlan('flowers.csv', 'buds.csv', 1).cycle_time]);
      return plan;
    });
    const sum = (side: number) => cycles.reduce((all, pair) => all + pair[side], 0);
    atLeast(`harvested, ${usual.harvested} of ${usual.ripe}, %`, usual.share, 99);
    atMost('wasted picks, %', usual.wasted, 1);
    atMost('heads struck', usual.struckHeads, 0);
    atMost('cycles against those from exact points', sum(0) / sum(1), 1.06);
    console.log(
      `       each stop: ${cycles
        .map(([ours, exact]) => (ours / exact).toFixed(2))
        .sort()
        .join(' ')}`,
    );

    const [sensor, crop] = [
      { ...noisier(1.5), camera: [0.45, 0.8, 2.15] },
      { ...world.CROP, plantsPerMetre: 15, headsPerPlant: 11 },
    ];
    const hard = await total(sensor, crop, () => commandPlan('detections.csv', 'depth.pcd', 30));
    atLeast(`noisier, moved and denser: harvested, ${hard.harvested} of ${hard.ripe}, %`, hard.share, 98);
    atMost('wasted picks, %', hard.wasted, 1.5);
    atMost(`heads struck, ${hard.struckHeads}, in 400 flowers`, (400 * hard.struckHeads) / hard.ripe, 1);
  }

  /** A wire over the tallest flower, at heights from just over its tuft to above the reach. A tool hangs from above. */
  async function wire() {
    let least = Infinity;
    for (const [k, seed] of seeds.entries()) {
      const [x, y, z] = world
        .grow(seed, 1.2)
        .filter(({ ripe }) => ripe)
        .sort((a, b) => b.at[2] - a.at[2])[0].at;
      const ends = [-2, 2].map((along): Point => [
        x + along * Math.cos(k),
        y + along * Math.sin(k),
        z + 0.018 + 0.005 * k,
      ]);
      const onWire = Array.from({ length: 2000 }, (_, step) => between(ends[0], ends[1], step / 2000));
      world.writeStop(dir, seed, noisier(k % 2 ? 1.5 : 1), world.CROP, [ends]);
      for (const [from, to] of world.movesOf(await quickPlan(30)).moves)
        for (let along = 0; along <= 1; along += 0.002 / distance(from, to)) {
          const at = between(from, to, along);
          const nearest = Math.round(1000 + 500 * ((at[0] - x) * Math.cos(k) + (at[1] - y) * Math.sin(k)));
          least = Math.min(least, Math.hypot(flatDistance(at, onWire[nearest]), Math.max(0, at[2] - ends[0][2])));
        }
    }
    atLeast("least gap between a tool and a 4 mm wire's surface, mm", 1000 * least - 2, 1);
  }

  async function curve(name: string, steps: number[], run: (step: number) => ReturnType<typeof total>) {
    row(name, 'harvested %', 'wasted %', 'struck');
    for (const step of steps) {
      const { share, wasted, struckHeads } = await run(step);
      row(String(step), share, wasted, struckHeads);
    }
  }
  return {
    harvest,
    wire,
    noise: () =>
      curve('times the noise', [0.5, 1, 1.5, 2, 2.5, 3, 4, 5], (times) =>
        total(noisier(times), world.CROP, () => quickPlan(30)),
      ),
    frames: () =>
      curve('frames', [2, 3, 5, 8, 12, 20, 30], (frames) => total(world.SENSOR, world.CROP, () => quickPlan(frames))),
  };
}
