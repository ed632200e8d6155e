import type { Point } from '../../src/model/geometry.js';
import { resolveParameters, type Overrides, type Parameters } from '../../src/parameters/index.js';
import { screenField } from '../../src/planning/screen.js';
import { siteOf } from '../../src/planning/site.js';
import { straightLength } from '../../src/planning/solvers/paper/index.js';
import type { Problem, Routes } from '../../src/planning/solvers/problem.js';
import { sum } from '../print.js';

/** The default robot's left arm, alone and reaching the whole area. */
export const ONE_ARM: Overrides = { arms: ['left'], 'arm.left.reach_max': [1.2, 1.2, 1] };

/** Algorithm 1 prints t0 = t / 2 where the text means G / 2, and λ (t - t / 2) is (λ / 2) (t - 0). */
export const AS_PRINTED: Overrides = { 'ltsaco.switch_at': 0, 'ltsaco.lambda': 0.05 };

/** LTSACO as the paper's tables ran it, with K-means' clusters kept. */
export const asInPaper = (...layers: Overrides[]): Parameters =>
  resolveParameters({ solver: 'ltsaco', 'ltsaco.rebalance': false }, ...layers);

export function problemOf(points: readonly (Point | null)[], parameters: Parameters): Problem {
  return screenField({ points }, siteOf({ points }, parameters), parameters, []).problem;
}

/** The paper's two objectives, Eq. 4 in millimetres and Eq. 5 in seconds, with each arm's part. */
export function inPaperModel({ robot, flowers }: Omit<Problem, 'allowedArms'>, routes: Routes) {
  const lengths = routes.map((route, arm) => straightLength(robot.arms[arm].home, flowers, route));
  const seconds = lengths.map((length, arm) => length / robot.speed + routes[arm].length * robot.pickTime);
  return { length: sum(lengths), cycle: Math.max(...seconds), seconds };
}
