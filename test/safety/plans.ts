import { resolveParameters } from '../../src/parameters/index.js';
import { verifyPlan } from '../../src/safety/verify.js';

export const parameters = resolveParameters();
export const PICK = ['M8', 'G4 P3', 'M9'];

/** Both arms pick near the middle, the right one after the left has gone home. */
export const goodPlan = () => ({
  format: 1,
  frame_id: 'base_link',
  cycle_time: 0,
  field: {
    points: [
      [0.55, 0.6, 0.5],
      [0.65, 0.6, 0.5],
      [0.3, 0.6, 0.9],
    ],
  },
  skipped: [{ index: 2, reason: 'crowded' }],
  arms: [
    {
      name: 'left',
      steps: [
        { pick: 0, after: [], gcode: ['G1 X550 Y600 Z1000 F6000', 'G1 Z500', ...PICK] },
        { pick: null, after: [], gcode: ['G1 Z1000', 'G1 X0 Y600 Z1000'] },
      ],
    },
    {
      name: 'right',
      steps: [
        { pick: 1, after: [{ arm: 'left', step: 1 }], gcode: ['G1 X650 Y600 Z1000 F6000', 'G1 Z500', ...PICK] },
        { pick: null, after: [], gcode: ['G1 Z1000', 'G1 X1200 Y600 Z1000'] },
      ],
    },
  ],
});

export function faultsAfter(damage, robot = parameters) {
  const plan = goodPlan();
  damage({ plan, left: plan.arms[0].steps, right: plan.arms[1].steps });
  return verifyPlan(plan, robot).join('\n');
}

/** A step from its lines, and from waits such as 'left 0'. */
export const step = (gcode, waits = [], pick = null) => ({
  pick,
  after: waits.map((wait) => ({ arm: wait.split(' ')[0], step: Number(wait.split(' ')[1]) })),
  gcode,
});

/** A plan from each arm's steps by name. Every point that it does not pick is skipped. */
export function planOf(arms, field = { points: [] }) {
  const picks = Object.values(arms).flatMap((steps) => steps.map(({ pick }) => pick));
  return {
    format: 1,
    frame_id: 'base_link',
    cycle_time: 0,
    arms: Object.entries(arms).map(([name, steps]) => ({ name, steps })),
    skipped: field.points.flatMap((_, index) => (picks.includes(index) ? [] : [{ index, reason: 'crowded' }])),
    field,
  };
}
