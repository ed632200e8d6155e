import { expect } from 'vitest';
import { CLOUD, cloudOf, flowers } from './support/clouds.js';
import { LATCHED, Picker, sorted, upTo } from './support/rig.js';
import { rosTest as test } from './support/suite.js';

// From action_msgs/GoalStatus and Harvest.action.
const [SUCCEEDED, CANCELED, ABORTED] = [4, 5, 6];
const [NONE, BUSY, NOT_READY, NO_PLAN, STOPPED] = [0, 1, 2, 3, 4];

test('harvest waits for points seen after the goal, gives progress, and returns what was picked', async ({ rig }) => {
  const [picker] = await Promise.all([Picker.seenBy(rig.client()), rig.launch()]);
  const before = await picker.offer(flowers(3, 1));
  const goal = await picker.harvest();
  await goal.feedback.find(({ phase }) => phase === 'waiting');
  await picker.send({ ...cloudOf(flowers(3, 1)), header: before.header }, 'picking_points', CLOUD, { stamp: false });
  await picker.status.find(({ message }) => /seen before the harvest goal/.test(message));
  expect(await (await picker.harvest()).result()).toMatchObject({ status: ABORTED, result: { error_code: BUSY } });

  await picker.send(cloudOf([...flowers(8), [9, 9, 9]]), 'picking_points', CLOUD, { hertz: 30 });
  const { status, result } = await goal.result();
  expect(status).toBe(SUCCEEDED);
  expect(result).toMatchObject({ error_code: NONE, skipped: [{ index: 8, reason: 'unreachable' }], remaining: [] });
  expect(sorted(result.picked)).toEqual(upTo(8));
  expect(result.points[8]).toEqual({ x: 9, y: 9, z: 9 });
  expect(result.cycle_time).toBeGreaterThan(0);
  expect(
    goal.feedback.all.some((said) => said.phase === 'running' && said.picked_count > 0 && said.pick_count === 9 - 1),
  ).toBe(true);

  // Under that stream, bridge/start always finds a plan.
  await picker.status.becomes(({ waiting_plan_id }) => waiting_plan_id);
  expect(await picker.trigger('start')).toMatchObject({ success: true });
});

test('harvest says why no plan came, and succeeds on an empty field', async ({ rig }) => {
  const [picker, launch] = await Promise.all([Picker.seenBy(rig.client()), rig.launch({ transform_timeout: 0 })]);
  await picker.send(cloudOf(flowers(3), { frame: 'camera' }));
  await launch.says(/no transform/);
  const { status, result } = await (await picker.harvest(2)).result();
  expect([status, result.error_code]).toEqual([ABORTED, NO_PLAN]);
  expect(result.message).toMatch(/no plan within 2 s: .*"camera" to "base_link"/);

  const goal = await picker.harvest();
  await picker.send(cloudOf([]));
  expect(await goal.result()).toMatchObject({ status: SUCCEEDED, result: { picked: [], error_code: NONE } });
});

test('cancelling stops the arms, and the result tells what is left', async ({ rig }) => {
  const [picker] = await Promise.all([Picker.seenBy(rig.client()), rig.launch({ 'sim.speedup': 5 })]);
  const idle = await picker.harvest();
  await idle.cancel();
  expect(await idle.result()).toMatchObject({ status: CANCELED, result: { picked: [] } });

  const goal = await picker.harvest();
  await picker.send(cloudOf(flowers(20)));
  await goal.feedback.find(({ picked_count }) => picked_count > 0);
  await goal.cancel();
  const { status, result } = await goal.result();
  expect([status, result.error_code]).toEqual([CANCELED, STOPPED]);
  expect(result.remaining.length).toBeGreaterThan(0);
  expect(sorted([...result.picked, ...result.remaining])).toEqual(upTo(20));
  await picker.status.becomes(({ state }) => state === 'stopped');
  expect((await (await picker.harvest()).result()).result).toMatchObject({ error_code: NOT_READY });
});

test('the demo harvests a row on simulated arms, whatever ports its file names, with no display', async ({ rig }) => {
  const file = rig.parameterFile({
    'fusion.frames': 30,
    auto_execute: true,
    'arm.left.port': `${rig.folder}/no-such-port`,
  });
  const launchArguments = ['stops:=4', 'speedup:=40', 'namespace:=row', `params_file:=${file}`];
  const demo = rig.start(['ros2', 'launch', 'safflower_picker', 'demo.launch.py', ...launchArguments]);
  const picker = await Picker.seenBy(rig.client(), '/row');
  await demo.says(/row finished: picked \d+ at 4 stops/);
  const counts = [...demo.output.matchAll(/stop \d: picked (\d+)/g)].map((match) => Number(match[1]));
  expect(counts.map((count) => count >= 12)).toEqual([true, true, true, true]);
  expect(demo.output).toMatch(/Running without RViz/);
  expect(demo.output).not.toMatch(/\[ERROR\]/);
  await picker.finished(4);
  await (
    await picker.client.subscribe('nav_msgs/Path', '/row/right/path', LATCHED)
  ).find(({ poses }) => poses.length > 10);

  demo.signal('SIGINT');
  expect(await demo.exited).toBe(0);
  expect(demo.output.match(/process has finished cleanly/g)).toHaveLength(3);
});
