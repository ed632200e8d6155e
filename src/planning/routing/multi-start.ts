import { anneal, type Annealing, type AnnealResult } from './anneal.js';
import type { Tours } from './tours.js';

const STAGES = 3;
const SURVIVING_SHARE = 1 / 3;
const COOLING_PER_STAGE = 0.6;
const COOLING_WITHIN_STAGE = 0.25;

/**
 * Annealing cannot leave the basin that it starts in, such as which route serves which far corner. So several runs
 * start, and after each stage the best third goes on, with all of the next stage's iterations.
 */
export function annealFromStarts(starts: readonly Tours[], annealing: Annealing): AnnealResult {
  let runs = starts.map((tours): AnnealResult => ({ tours, longest: Infinity }));
  for (let stage = 0; stage < STAGES; stage++) {
    const hot = annealing.hot * COOLING_PER_STAGE ** stage;
    const cold = stage < STAGES - 1 ? hot * COOLING_WITHIN_STAGE : annealing.cold;
    const iterations = annealing.iterations / STAGES / runs.length;
    runs = runs
      .map(({ tours }) => anneal(tours, { ...annealing, iterations, hot, cold }))
      .sort((a, b) => a.longest - b.longest)
      .slice(0, Math.ceil(runs.length * SURVIVING_SHARE));
  }
  return runs[0];
}
