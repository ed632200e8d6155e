import type { Point } from '../../src/model/geometry.js';
import { PLAN_FORMAT, type Plan, type Step, type StepReference } from '../../src/model/plan.js';
import { resolveParameters, type Parameters } from '../../src/parameters/index.js';

export const TWO_ARMS = resolveParameters();

/** Arms that share a rail, each with a home 0.4 m from the next. */
export function robotWith(names: string[], more = {}): Parameters {
  const end = 0.4 * names.length;
  const arm = names.map((name, k) => [
    name,
    {
      home: [0.4 * k, 0.6, 1],
      reach_min: [0.15 * k, 0, 0.3],
      reach_max: [end - 0.15 * (names.length - 1 - k), 1.2, 1],
    },
  ]);
  return resolveParameters({ arms: names, arm: Object.fromEntries(arm) }, more);
}

export const EIGHT_NAMES = ['a', 'b', 'c', 'd', 'e', 'f', 'g', 'the_longest_name_an_arm_can_have'];

const line = (x: number, y: number, z: number) => `G1 X${x.toFixed(2)} Y${y.toFixed(2)} Z${z.toFixed(2)} F6000`;
const go = (x: number, z: number, after: StepReference[] = []): Step => ({
  pick: null,
  after,
  gcode: [line(x, 600, z)],
});
const PICK = ['M8', 'G4 P3', 'M9'];
const pick = (index: number, x: number, z: number): Step => ({
  pick: index,
  after: [],
  gcode: [line(x, 600, z), ...PICK],
});

export const EMPTY_PLAN: Plan = {
  format: PLAN_FORMAT,
  frame_id: 'base_link',
  cycle_time: 0,
  arms: TWO_ARMS.arms.map((name) => ({ name, steps: [] })),
  skipped: [],
  field: { points: [] },
};

/** For TWO_ARMS. Each step is one move from rest to rest, which takes 0.2 s and 1 s more for each 100 mm. */
export const SMALL_PLAN: Plan = {
  ...EMPTY_PLAN,
  cycle_time: 29.4,
  lower_bound: 20.49,
  arms: [
    {
      name: 'left',
      // These end at 2.2, 9.4, 13.6, 15.8, 21, 23.2 and 27.4 s.
      steps: [
        go(200, 1000),
        pick(2, 200, 600),
        go(200, 1000),
        go(400, 1000),
        pick(0, 400, 800),
        go(400, 1000),
        go(0, 1000),
      ],
    },
    {
      name: 'right',
      // These start at 13.6 s, and end at 16.8, 23, 26.2 and 29.4 s.
      steps: [go(900, 1000, [{ arm: 'left', step: 2 }]), pick(1, 900, 700), go(900, 1000), go(1200, 1000)],
    },
  ],
  skipped: [
    { index: 3, reason: 'unreachable' },
    { index: 4, reason: 'non_finite' },
    { index: 5, reason: 'duplicate' },
    { index: 6, reason: 'unreachable' },
  ],
  crowded: [2],
  field: {
    points: [
      [0.4, 0.6, 0.8],
      [0.9, 0.6, 0.7],
      [0.2, 0.6, 0.6],
      [0.6, 0.3, 0.2],
      null,
      [0.4, 0.6, 0.801],
      [1e200, 0, 0],
    ],
    obstacles: [
      [0.7, 0.2, 0.5, 0.014],
      [0.7, 0.3, 0.6, 0],
    ],
  },
};

/** Made without the planner, so that it is quick at any size. Each arm hops about in a strip of its own. */
export function bigPlan({ arms }: Parameters, count: number): Plan {
  const points = Array.from({ length: count }, (_, i): Point => {
    const [u, v, w] = [0.618, 0.414, 0.236].map((step) => (i * step) % 1);
    return [0.4 * (i % arms.length) + 0.25 * u, 1.2 * v, 0.4 + 0.5 * w];
  });
  const stepsOf = (arm: number): Step[] =>
    points.flatMap(([x, y, z], index) => {
      const [above, on] = [1000, z * 1000].map((height) => line(x * 1000, y * 1000, height));
      return index % arms.length === arm ? [{ pick: index, after: [], gcode: [above, on, ...PICK, above] }] : [];
    });
  const plans = arms.map((name, arm) => ({ name, steps: [...stepsOf(arm), go(400 * arm, 1000)] }));
  return { ...EMPTY_PLAN, arms: plans, field: { points } };
}
