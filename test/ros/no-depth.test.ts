import { expect } from 'vitest';
import { CLOUD, cloudOf } from './support/clouds.js';
import { LATCHED, Picker, picksIn } from './support/rig.js';
import { rosTest as test } from './support/suite.js';

test("0, 0, 0 in a camera's frame is neither an obstacle nor a flower", async ({ rig }) => {
  const camera = { 'camera.frame': 'oak', 'camera.position': [0.5, 0.5, 2], 'camera.orientation': [1, 0, 0, 0] };
  const [picker] = await Promise.all([Picker.seenBy(rig.client()), rig.node('planner', camera)]);
  const seen = (...rows: number[][]) => cloudOf([...rows, [0, 0, 0]], { frame: 'oak' });
  await picker.send(seen([0.3, 0, 1.2]), 'obstacles', CLOUD, { qos: LATCHED });

  // One flower stands under the camera, and one under the bud, which shows that the obstacles were read.
  const plan = await picker.planOf(seen([0, 0, 1.3], [0.3, 0, 1.3]));
  expect(picksIn(plan)).toEqual([0]);
  expect(plan.skipped).toMatchObject([
    { index: 1, reason: 'obstructed' },
    { index: 2, reason: 'non_finite' },
  ]);
});
