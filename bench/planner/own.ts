import { checkPlan, type Point } from '../../dist/index.js';
import { plants } from '../../src/simulation/crop.js';
import { seededRandom } from '../../src/model/random.js';
import { railOf, scatter } from '../../test/planning/worlds.js';
import type { Material } from './material.js';

const SIZES = [20, 47, 73];

const KINDS: Record<string, (size: number, seed: number) => Point[]> = {
  even: scatter,
  // Twice as dense at one end of the rail as at the other.
  uneven: (size, seed) => scatter(size, seed).map(([x, y, z]) => [(x * (2.4 + x)) / 3.6, y, z]),
  branched: (size, seed) => plants(size, seededRandom(seed)),
};

const ROBOTS = {
  'one-arm': railOf(1),
  'two-arms': {},
  'four-arms': railOf(4),
  'belts-and-screw': {
    speed: 0.35,
    acceleration: 2.5,
    axis_speed: [0.25, 0.25, 0.06],
    axis_acceleration: [2, 2, 0.4],
  },
};

/** Seeded fields and problems, so that a clone needs nothing else. There is no other planner to set them against. */
export function ownMaterial(): Material {
  const small = Object.entries(KINDS).flatMap(([kind, make], index) =>
    SIZES.map((size): [string, Point[]] => [`${kind}-${size}`, make(size, 100 * size + index)]),
  );
  return {
    fields: new Map([...small, ['even-730', scatter(730)]]),
    robot: (name) => ROBOTS[name],
    yardsticks: () => new Map(small.map(([field]) => [field, undefined])),
    routing: [50, 100].flatMap((size) =>
      [2, 3, 5].map((routes) => ({
        name: `even-${size}`,
        cities: [[60, 60], ...scatter(size - 1, size).map(([x, y]) => [100 * x, 100 * y])],
        routes,
      })),
    ),
    judge(plan, _field, _robot, parameters) {
      // Some plans are made as if the axes had no limits, to see what that costs.
      const { cycleTime, faults } = checkPlan({ ...plan, robot: undefined }, parameters);
      return { seconds: cycleTime!, faults };
    },
  };
}
