import { expect } from 'vitest';
import { CLOUD, cloudOf, flowers } from './support/clouds.js';
import { LATCHED, Picker, picksIn } from './support/rig.js';
import { rosTest as test } from './support/suite.js';

// Data that is older, newer or elsewhere than it seems.

const TF = 'tf2_msgs/TFMessage';
const UNSTAMPED = { stamp: false };

const stampIn = (seconds: number) => ({ sec: Math.round(Date.now() / 1000 + seconds), nanosec: 0 });
const dated = (cloud: { header: object }, seconds: number) => ({
  ...cloud,
  header: { ...cloud.header, stamp: stampIn(seconds) },
});
const baseAt = (x: number, seconds: number) => ({
  header: { frame_id: 'odom', stamp: stampIn(seconds) },
  child_frame_id: 'base_link',
  transform: { translation: { x } },
});

test('obstacles in odom stay put as the base drives, however old, and a stray /tf sample changes nothing', async ({
  rig,
}) => {
  const [program, picker] = await Promise.all([
    // Topics keep no order among themselves, so the planner is told to wait for the obstacles.
    rig.node('planner', { transform_timeout: 10, max_obstacle_age: 600 }),
    Picker.seenBy(rig.client()),
  ]);
  const place = (...transforms: object[]) => picker.client.publish(TF, '/tf', { transforms });
  const field = cloudOf([[0.3, 0.5, 0.6], [0.8, 0.5, 0.6]]); // prettier-ignore
  const skippedAt = async (seconds: number) => {
    const cloud = dated(field, seconds);
    await picker.send(cloud, 'picking_points', CLOUD, UNSTAMPED);
    return (await picker.planStamped(cloud.header.stamp)).skipped;
  };
  await place(baseAt(0, -8), baseAt(0, -5));
  await picker.send(dated(cloudOf([[0.8, 0.5, 0.7]], { frame: 'odom' }), -30), 'obstacles', CLOUD, UNSTAMPED);
  expect(await skippedAt(-6.5)).toEqual([{ index: 1, reason: 'obstructed' }]);

  await place(baseAt(0.5, -4), baseAt(0.5, 3), baseAt(9, -60), baseAt(9, 3600));
  await program.says(/older than the newest of that frame, and is dropped[^]*ahead of this clock, and is dropped/);
  expect(await skippedAt(-1)).toEqual([{ index: 0, reason: 'obstructed' }]);
});

test('a clock that is ahead or behind is named, and nothing is picked by it', async ({ rig }) => {
  const [picker, launch] = await Promise.all([Picker.seenBy(rig.client()), rig.launch()]);
  for (const [offset, cause] of [
    [3600, /stamped (3599|360\d) s ahead of this clock/],
    [-6, /stamped [\d.]+ s behind this clock, .* the camera's clock is offset/],
    [-1.7e9, /camera's clock is offset, as when it stamps by its uptime/],
  ] as const) {
    if (offset < 0) await picker.offer(flowers(2));
    const goal = await picker.harvest(4);
    await picker.send(dated(cloudOf(flowers(3)), offset), 'picking_points', CLOUD, UNSTAMPED);
    expect((await goal.result()).result).toMatchObject({ picked: [], message: expect.stringMatching(cause) });
  }
  await picker.set('planner', 'max_obstacle_age', { type: 3, double_value: 20 });
  await picker.send(dated(cloudOf([]), -600), 'obstacles', CLOUD, UNSTAMPED);
  await picker.send(cloudOf(flowers(3)));
  await launch.says(/obstacles was stamped (599|60\d) s before it came, and max_obstacle_age is 20 s/);
});

test('an empty message needs no frame, and refused input withdraws the waiting plan', async ({ rig }) => {
  const [picker, launch] = await Promise.all([Picker.seenBy(rig.client()), rig.launch({ merge_window: 0 })]);
  await picker.send({}, 'obstacles', CLOUD, UNSTAMPED);
  const earlier = await picker.offer(flowers(3));
  await picker.send({}, 'picking_poses', 'geometry_msgs/PoseArray', UNSTAMPED);
  const empty = await picker.plans.becomes(({ id }) => id !== earlier.id);
  expect(picksIn(empty)).toEqual([]);

  const askew = { header: { frame_id: 'base_link' }, child_frame_id: 'lidar', transform: { rotation: { w: 2 } } };
  await picker.client.publish(TF, '/tf_static', { transforms: [askew] }, { qos: LATCHED });
  for (const topic of ['picking_points', 'obstacles']) {
    await picker.offer(flowers(3));
    await picker.send(cloudOf(flowers(1), { frame: 'lidar' }), topic);
    await picker.status.becomes(({ message }) => message.startsWith(`dropped the waiting plan: ${topic}:`));
    expect(await picker.trigger('start')).toMatchObject({ success: false });
  }
  await launch.says(/obstacles: no transform from "lidar" .* not a unit quaternion/);
});
