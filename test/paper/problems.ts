import type { Point } from '../../src/model/geometry.js';
import { seededRandom } from '../../src/model/random.js';
import { resolveParameters, type Overrides } from '../../src/parameters/index.js';
import { robotOf } from '../../src/parameters/robot.js';
import type { Problem } from '../../src/planning/solvers/problem.js';

export const ltsaco = (overrides: Overrides = {}) => resolveParameters({ solver: 'ltsaco' }, overrides);

export function scattered(count: number, seed = 1): Point[] {
  const random = seededRandom(seed);
  return Array.from({ length: count }, () => [1200 * random(), 1200 * random(), 400 + 550 * random()]);
}

/** Arms spread along the rail from x = 0 to 1200 mm. Any arm may pick any flower unless `allowed` says otherwise. */
export function problemFor(armCount: number, flowers: readonly Point[], allowed?: readonly number[]): Problem {
  const robot = robotOf(resolveParameters());
  const arms = Array.from({ length: armCount }, (_, arm) => ({
    ...robot.arms[0],
    home: [(1200 * arm) / Math.max(1, armCount - 1), 600, 1000] as const,
  }));
  const allowedArms = Uint8Array.from(allowed ?? flowers.map(() => 2 ** armCount - 1));
  return { robot: { ...robot, arms }, flowers, allowedArms };
}

export const sorted = (values: Iterable<number>) => [...values].sort((a, b) => a - b);
