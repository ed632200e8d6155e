import { expect } from 'vitest';
import { cloudOf, flowers } from './support/clouds.js';
import { grblHalOnPty } from './support/controllers.js';
import { Picker, sorted, upTo } from './support/rig.js';
import { rosTest as test } from './support/suite.js';

const program = process.env.GRBLHAL_SIM ?? '';
if (!program) console.log('The test on real grblHAL firmware was SKIPPED: GRBLHAL_SIM does not name its simulator.');

test.skipIf(!program)('the bridge finishes a two-arm plan on two copies of grblHAL', async ({ rig }) => {
  const [left, right] = await Promise.all(['left', 'right'].map((name) => grblHalOnPty(rig, program, name)));
  // No dwell, because the simulator's runs a fifth too long, and it is the motion that is compared.
  const arm = { left: { port: left, origin: [0, 0.6, 1] }, right: { port: right, origin: [1.2, 0.6, 1] } };
  const [picker, launch] = await Promise.all([Picker.seenBy(rig.client()), rig.launch({ arm, pick_time: 0 })]);
  const goal = await picker.harvest();
  const plan = await picker.planOf(cloudOf(flowers(6)));
  const { result } = await goal.result();
  expect(result).toMatchObject({ error_code: 0, message: '' });
  expect(sorted(result.picked)).toEqual(upTo(6));
  expect(plan.arms.map(({ steps }: { steps: unknown[] }) => steps.length > 0)).toEqual([true, true]);
  expect(launch.output).not.toMatch(/\[ERROR\]|error:\d/);
  // The simulator keeps time only on a quiet machine, so this is shown and not judged.
  const excess = 100 * (result.cycle_time / plan.cycle_time - 1);
  console.log(
    `grblHAL took ${result.cycle_time.toFixed(2)} s for a plan of ${plan.cycle_time} s: ${excess.toFixed(1)}%`,
  );
});
