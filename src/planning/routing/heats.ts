import { anneal, type Annealing, type Result } from './anneal.js';
import type { Tours } from './tours.js';

const HEATS = 3;
const SURVIVING_SHARE = 1 / 3;
const COOLING_PER_HEAT = 0.6;
const COOLING_WITHIN_HEAT = 0.25;

/**
 * Annealing cannot leave the basin that it starts in, such as which route serves which far corner. So several runs
 * start, and after each heat the best third goes on, with all of the next heat's iterations.
 */
export function annealInHeats(starts: readonly Tours[], annealing: Annealing): Result {
  let field = starts.map((tours): Result => ({ tours, longest: Infinity }));
  for (let heat = 0; heat < HEATS; heat++) {
    const hot = annealing.hot * COOLING_PER_HEAT ** heat;
    const cold = heat < HEATS - 1 ? hot * COOLING_WITHIN_HEAT : annealing.cold;
    const iterations = annealing.iterations / HEATS / field.length;
    field = field
      .map(({ tours }) => anneal(tours, { ...annealing, iterations, hot, cold }))
      .sort((a, b) => a.longest - b.longest)
      .slice(0, Math.ceil(field.length * SURVIVING_SHARE));
  }
  return field[0];
}
