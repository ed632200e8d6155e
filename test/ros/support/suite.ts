import { inject, test } from 'vitest';
import { Rig } from './rig.js';

export const installed = inject('installed');

/** A test with a rig of its own. It is skipped where there is no ROS. */
export const rosTest = test.extend<{ rig: Rig }>({
  rig: async ({ task, skip }, use) => {
    if (!installed) return skip('no ROS 2');
    const rig = new Rig(installed);
    await use(rig);
    if (task.result?.state === 'fail') console.log(rig.transcript());
    await rig.close();
  },
});
