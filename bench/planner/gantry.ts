import { join } from 'node:path';
import { readParameterFile, resolveParameters, type Point } from '../../dist/index.js';
import { readTable, type Material } from './material.js';
import { atMost, geometricMean, row } from './print.js';

const ROBOT = 'belts-and-screw';
const NO_AXIS_LIMITS = { axis_speed: [0, 0, 0], axis_acceleration: [0, 0, 0] };

/**
 * The robot with a slow z against its yardsticks, then with that axis's limits moved to x and to y. Those two have no
 * yardsticks, so all three are also set against our own plans with sharp corners, and plans that ignore the axes.
 */
export function gantry({ folder, drive }: Material) {
  const yardsticks = readTable(join(folder, 'fields', `yardsticks-${ROBOT}.csv`));
  const given = resolveParameters(readParameterFile(join(folder, 'robots', `${ROBOT}.yaml`)));
  for (const slow of [2, 0, 1]) {
    const swapped = (limits: Point) => limits.with(slow, limits[2]).with(2, limits[slow]);
    // The yardsticks pick every point, so none is merged.
    const robot = {
      axis_speed: swapped(given.axis_speed),
      axis_acceleration: swapped(given.axis_acceleration),
      merge_distance: 0,
    };
    const name = `slow ${'xyz'[slow]}`;
    row(name, 'fastest s', 'bound s', 'skipped', '/ sharp', '/ axis-blind', ...(slow === 2 ? ['/ yardstick'] : []));
    const results = yardsticks.map(({ field, best_driven_cycle_s: yardstick }) => {
      const { seconds, plan } = drive(field, ROBOT, robot);
      const others = [{ trajectory: 'parallelogram' }, NO_AXIS_LIMITS].map(
        (other) => drive(field, ROBOT, robot, other).seconds,
      );
      const ratios = [...others, ...(slow === 2 ? [Number(yardstick)] : [])].map((other) => seconds / other);
      row(
        field,
        seconds.toFixed(1),
        plan.lower_bound!.toFixed(1),
        plan.skipped.length,
        ...ratios.map((ratio) => ratio.toFixed(3)),
      );
      return { ratios, error: 100 * Math.abs(plan.cycle_time / seconds - 1) };
    });
    const mean = (column: number) => geometricMean(results.map(({ ratios }) => ratios[column]));
    atMost(`${name}, against sharp corners, geometric mean`, mean(0), 0.94);
    atMost(`${name}, against axis-blind plans, geometric mean`, mean(1), 0.92);
    if (slow === 2) atMost(`${name}, against the yardsticks, geometric mean`, mean(2), 0.92);
    atMost(
      `${name}, cycle_time against the referee's, worst difference in %`,
      Math.max(...results.map(({ error }) => error)),
      2,
    );
  }
}
