import { expect, onTestFinished } from 'vitest';
import { startGrblHal } from '../control/real-firmware.js';
import { CROSSING } from '../control/rig.js';
import { cloudOf } from './support/clouds.js';
import { Picker, sorted, upTo } from './support/rig.js';
import { rosTest as test } from './support/suite.js';

const program = process.env.GRBLHAL_SIM ?? '';
if (!program) console.log('The test on real grblHAL firmware was SKIPPED: GRBLHAL_SIM does not name its simulator.');

// Each simulator needs most of a core to keep time, so this wants a quiet machine.
test.skipIf(!program)('the bridge runs a plan on two copies of grblHAL within 5% of its time', async ({ rig }) => {
  const [left, right] = await Promise.all(
    ['left', 'right'].map(async (name) => {
      const board = await startGrblHal(program, rig.folder, name);
      onTestFinished(board.kill);
      return board;
    }),
  );
  const arm = { left: { port: left.path, origin: [0, 0.6, 1] }, right: { port: right.path, origin: [1.2, 0.6, 1] } };
  // The simulator's dwells run a fifth too long, and it is the motion that is compared.
  const [picker, launch] = await Promise.all([Picker.seenBy(rig.client()), rig.launch({ arm, pick_time: 0 })]);
  const goal = await picker.harvest();
  const plan = await picker.planOf(cloudOf(CROSSING));
  const { result } = await goal.result();
  // The firmware's own clock, as ours also counts the time that its simulator waits for a core.
  const seconds = Math.max(left.motionSeconds(), right.motionSeconds());
  console.log(
    `grblHAL took ${seconds.toFixed(2)} s (${result.cycle_time.toFixed(2)} s by our clock) for a plan of ${plan.cycle_time} s`,
  );
  expect(result).toMatchObject({ error_code: 0, message: '' });
  expect(sorted(result.picked)).toEqual(upTo(CROSSING.length));
  expect(plan.arms.map(({ steps }: { steps: unknown[] }) => steps.length > 0)).toEqual([true, true]);
  expect(launch.output).not.toMatch(/\[ERROR\]/);
  expect(Math.abs(seconds / plan.cycle_time - 1)).toBeLessThan(0.05);
});
