import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'vitest';
import { CLOUD, cloudOf, flowers } from './support/clouds.js';
import { Picker } from './support/rig.js';
import { rosTest as test } from './support/suite.js';

const RECORDED = 1_600_000_000;

/** Publishes as `ros2 bag play --clock --loop` does: a best-effort /clock, old stamps, and a jump back at the end. */
test('with use_sim_time a recording is picked each time round; without it, it is too old', async ({ rig }) => {
  const picker = await Picker.seenBy(rig.client());
  const { client } = picker;
  const unstamped = { stamp: false };
  async function play(shift: number) {
    const clock = { clock: { sec: RECORDED + 2 } };
    const transforms = [0, 2].map((time) => ({
      header: { frame_id: 'base_link', stamp: { sec: RECORDED + time } },
      child_frame_id: 'camera',
      transform: { translation: { z: time * shift }, rotation: { w: 1 } },
    }));
    await client.publish('rosgraph_msgs/Clock', '/clock', clock, {
      qos: { bestEffort: true },
      listeners: 0,
      hertz: 40,
    });
    await sleep(500);
    await client.publish('tf2_msgs/TFMessage', '/tf', { transforms });
    await client.ask('cease', { topic: '/clock' });
    const header = { frame_id: 'camera', stamp: { sec: RECORDED + 2 } };
    await picker.send({ ...cloudOf(flowers(3)), header }, 'picking_points', CLOUD, unstamped);
  }

  const wall = await rig.launch({ auto_execute: true });
  await play(0.01);
  await picker.status.find(({ message }) => /too old.*use_sim_time/.test(message));
  await wall.kill();

  await rig.launch({ auto_execute: true }, 'use_sim_time:=true');
  for (const [round, shift] of [0.02, -0.03].entries()) {
    const start = { clock: { sec: RECORDED } };
    await client.publish('rosgraph_msgs/Clock', '/clock', start, { qos: { bestEffort: true }, hertz: 40 });
    await picker.status.becomes(({ header }) => header.stamp.sec === RECORDED);
    await client.ask('cease', { topic: '/clock' });
    await play(shift);
    const status = await picker.finished(round + 1);
    expect(status.header.stamp.sec).toBe(RECORDED + 2);
    expect(picker.plans.last.points[0].z).toBeCloseTo(flowers(3)[0][2] + 2 * shift, 5);
  }
});
