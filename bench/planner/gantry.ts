import { resolveParameters, type Point } from '../../dist/index.js';
import type { Bench } from './material.js';
import { atMost, geometricMean, row } from '../print.js';

const ROBOT = 'belts-and-screw';
const NO_AXIS_LIMITS = { axis_speed: [0, 0, 0], axis_acceleration: [0, 0, 0] };

/**
 * The robot with a slow z against its yardsticks, then with that axis's limits moved to x and to y. Those two have no
 * yardsticks, so all three are also set against one seed of our own plans with sharp corners, and with the axes ignored.
 */
export function gantry(bench: Bench) {
  const given = resolveParameters(bench.robot(ROBOT));
  for (const slow of [2, 0, 1]) {
    const swapped = (limits: Point) => limits.with(slow, limits[2]).with(2, limits[slow]);
    // The yardsticks pick every point, so none is merged.
    const robot = {
      axis_speed: swapped(given.axis_speed),
      axis_acceleration: swapped(given.axis_acceleration),
      merge_distance: 0,
    };
    const name = `slow ${'xyz'[slow]}`;
    row(name, 'fastest s', 'bound s', 'skipped', '/ sharp', '/ axis-blind', bench.isReference ? '/ yardstick' : '');
    const results = [...bench.yardsticks(ROBOT)].map(([field, yardstick]) => {
      const { seconds, plan, error } = bench.overSeeds(field, ROBOT, robot);
      const others = [{ trajectory: 'parallelogram' }, NO_AXIS_LIMITS].map(
        (other) => bench.drive(field, ROBOT, robot, other).seconds,
      );
      const ratios = [...others, ...(slow === 2 && yardstick ? [yardstick] : [])].map((other) => seconds / other);
      row(
        field,
        seconds.toFixed(1),
        plan.lower_bound!.toFixed(1),
        plan.skipped.length,
        ...ratios.map((ratio) => ratio.toFixed(3)),
      );
      return { ratios, error };
    });
    const mean = (column: number) => geometricMean(results.map(({ ratios }) => ratios[column]));
    atMost(`${name}, against sharp corners, geometric mean`, mean(0), bench.isReference ? 0.94 : 1);
    atMost(`${name}, against axis-blind plans, geometric mean`, mean(1), 0.92);
    if (results[0].ratios.length > 2) atMost(`${name}, against the yardsticks, geometric mean`, mean(2), 0.92);
    atMost(
      `${name}, cycle_time against the judge's, worst difference in %`,
      Math.max(...results.map(({ error }) => error)),
      2,
    );
  }
}
