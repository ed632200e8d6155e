import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { makeStation } from '../../dist/simulation/station.js';
import { atMost, mean, show } from '../print.js';

const RUNS = 4;

/** What a built clone does at a station, with its own recommended parameters. */
async function plannerIn(clone: string) {
  const library = await import(pathToFileURL(resolve(clone, 'dist/index.js')).href);
  const config = library.readParameterFile(join(clone, 'config/depth-camera.yaml'));
  const parameters = library.resolveParameters(config, { tool_body: [0, 0.006] });
  return (observation: unknown) => library.planField(library.perceive(observation, parameters).field, parameters);
}

/** From 30 frames and three depth images to a verified plan. The clones take turns, and each one's best run counts. */
export async function stationTime(seeds: number[], other?: string) {
  const planners = await Promise.all(['.', ...(other ? [other] : [])].map(plannerIn));
  const best = seeds.map((seed) => {
    const [{ observation }, least] = [makeStation(seed), planners.map(() => Infinity)];
    for (let run = 0; run < RUNS; run++)
      planners.forEach((plan, k) => {
        const began = performance.now();
        plan(observation);
        least[k] = Math.min(least[k], performance.now() - began);
      });
    return least;
  });
  const [ours, theirs] = planners.map((_, k) => mean(best.map((times) => times[k])));
  show(`a leafy station, mean of ${seeds.length}, ms`, ours);
  if (other) atMost(`times as long as ${other}`, ours / theirs, 1);
}
