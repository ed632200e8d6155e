import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'vitest';
import { Base } from './support/base.js';
import { CLOUD, cloudOf, flowers } from './support/clouds.js';
import { controllerOnPty } from './support/controllers.js';
import { Picker } from './support/rig.js';
import { rosTest as test } from './support/suite.js';

// Roomy, so that a busy computer is not taken for silent odometry.
const WATCHED = { odom_topic: 'odom', 'base.odom_timeout': 3, 'base.settle_time': 0.2 };
const [NONE, NO_PLAN, STOPPED] = [0, 3, 4];

test('a goal picks only on a base that stands, and only what was seen since', async ({ rig }) => {
  const [picker] = await Promise.all([Picker.seenBy(rig.client()), rig.launch(WATCHED)]);
  const base = new Base(picker.client);
  const unheard = await picker.harvest(2);
  await picker.send(cloudOf(flowers(3)));
  expect((await unheard.result()).result).toMatchObject({
    error_code: NO_PLAN,
    message: expect.stringMatching(/no odometry has come on odom/),
  });

  await base.report(0, 0.3);
  const goal = await picker.harvest(60);
  await picker.send(cloudOf([[0.5, 0.5, 0.5]]), 'obstacles');
  const { stamp } = await picker.send(cloudOf(flowers(3)));
  await base.report(1);
  const briefings = await picker.client.subscribe('safflower_picker/Briefing', '/bridge/briefing', { latched: true });
  await briefings.becomes(({ since }) => since > stamp.sec + stamp.nanosec / 1e9);
  const problems = await picker.client.subscribe('safflower_picker/PlannerStatus', '/planner/status', {
    latched: true,
  });

  // The obstacles are still those of the drive.
  await picker.send(cloudOf(flowers(4, 1)));
  await problems.find(({ problem }) => /obstacles was seen before the base came to stand/.test(problem));
  expect(picker.plans.all).toEqual([]);
  await picker.send(cloudOf([]), 'obstacles');
  const { result } = await goal.result();
  expect([result.error_code, result.picked.length]).toEqual([NONE, 4]);

  await picker.offer(flowers(2));
  await base.report(1.05);
  await picker.status.becomes(
    ({ message, waiting_plan_id }) => !waiting_plan_id && /the base has moved by 50 mm/.test(message),
  );
  expect(await picker.trigger('start')).toMatchObject({ success: false });
});

test.for(['moves', 'falls silent'])(
  'the arms hold if the base %s, go home at the top, and need fresh points',
  async (event, { rig }) => {
    const [picker] = await Promise.all([Picker.seenBy(rig.client()), rig.launch({ ...WATCHED, 'sim.speedup': 6 })]);
    const base = new Base(picker.client);
    await base.report(0);
    const goal = await picker.harvest(60);
    await picker.send(cloudOf(flowers(40)), 'picking_points', CLOUD, { hertz: 1 });
    await goal.feedback.find(({ picked_count }) => picked_count > 1);
    await picker.client.ask('cease', { topic: '/picking_points' });
    await (event === 'moves' ? base.report(0, 0.2) : base.fallSilent());
    const { result } = await goal.result();
    expect(result).toMatchObject({
      error_code: STOPPED,
      message: expect.stringMatching(event === 'moves' ? /moves at 0.200/ : /silent/),
    });

    if (event === 'moves') {
      expect(await picker.trigger('recover')).toMatchObject({
        success: false,
        message: expect.stringMatching(/base moves/),
      });
      await base.report(0);
    }
    const { arms: stood } = await picker.status.becomes(({ state }) => state === 'stopped');
    // It is refused until the base has settled.
    await expect
      .poll(() => picker.trigger('recover'), { timeout: 60_000, interval: 200 })
      .toMatchObject({
        success: true,
        message: expect.stringMatching(/no flower is left/),
      });
    const way = picker.status.all.filter(({ state }) => state === 'recovering');
    const isUpOrAtTop = ({ position: { x, y, z } }, arm: number) =>
      z > 0.999 || Math.hypot(x - stood[arm].position.x, y - stood[arm].position.y) < 0.001;
    expect([way.length > 2, way.filter(({ arms }) => !arms.every(isUpOrAtTop))]).toEqual([true, []]);
    expect(await picker.trigger('start')).toMatchObject({ success: false });
  },
);

test('base_lock is false only while the arms rest at home, also across a kill of the bridge', async ({ rig }) => {
  const controllers = await Promise.all(['left', 'right'].map((arm) => controllerOnPty(rig, arm, 10)));
  const ports = { 'arm.left.port': controllers[0].path, 'arm.right.port': controllers[1].path };
  const [picker, bridge] = await Promise.all([
    Picker.seenBy(rig.client()),
    rig.node('bridge', ports),
    rig.node('planner'),
  ]);
  const lock = await picker.client.subscribe('std_msgs/Bool', '/base_lock');
  await lock.becomes(({ data }) => data === false && lock.all.length > 5);

  await picker.offer(flowers(30));
  await picker.trigger('start');
  await lock.becomes(({ data }) => data);
  const locked = lock.all.findIndex(({ data }, k) => data && k > 0 && !lock.all[k - 1].data);
  await picker.status.find(({ picked }) => picked.length > 0);
  await bridge.kill();
  await sleep(500);
  const heard = lock.all.length;
  await rig.node('bridge', ports);
  await lock.find(() => lock.all.length > heard + 10);
  expect(lock.all.slice(locked).filter(({ data }) => !data)).toEqual([]);

  if (!(await picker.trigger('recover')).success) expect(await picker.trigger('home')).toMatchObject({ success: true });
  await lock.becomes(({ data }) => data === false);
});
