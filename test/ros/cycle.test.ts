import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import type { Message } from './support/client.js';
import { CLOUD, cloudOf, flowers, readRows } from './support/clouds.js';
import { controllerOnPty } from './support/controllers.js';
import { LATCHED, Picker, picksIn, sorted, upTo } from './support/rig.js';
import { rosTest as test } from './support/suite.js';

const HOMES = [{ x: 0, y: 0.6, z: 1 }, { x: 1.2, y: 0.6, z: 1 }]; // prettier-ignore
const near = ({ x, y, z }: Message) => ({ x: expect.closeTo(x, 4), y: expect.closeTo(y, 4), z: expect.closeTo(z, 4) });
const secondsOf = ({ sec, nanosec }: Message) => sec + nanosec / 1e9;

/** A refused pause is the bridge's own word that it has dealt with all that came before, and started nothing. */
const expectIdle = async (picker: Picker) =>
  expect(await picker.trigger('pause')).toMatchObject({
    success: false,
    message: expect.stringMatching(/state is idle/),
  });

test('points in, paths and G-code out, and a cycle on bridge/start with one controller behind a PTY', async ({
  rig,
}) => {
  const controller = await controllerOnPty(rig, 'left');
  const [picker] = await Promise.all([Picker.seenBy(rig.client()), rig.launch({ 'arm.left.port': controller.path })]);
  const { client } = picker;
  const joints = await client.subscribe('sensor_msgs/JointState', '/joint_states');
  const markers = await client.subscribe('visualization_msgs/MarkerArray', '/markers', LATCHED);
  const diagnostics = await client.subscribe('diagnostic_msgs/DiagnosticArray', '/diagnostics');
  expect(await picker.trigger('start')).toMatchObject({ success: false, message: 'no plan is waiting' });

  const field = flowers(10);
  const plan = await picker.offer(field);
  for (const [index, { name, steps }] of plan.arms.entries()) {
    const path = await (await client.subscribe('nav_msgs/Path', `/${name}/path`, LATCHED)).find();
    const positions = path.poses.map(({ pose }: Message) => pose.position);
    expect(path.header).toEqual(plan.header);
    expect(
      path.poses.every((pose: Message) => pose.header.frame_id === 'base_link' && pose.pose.orientation.w === 1),
    ).toBe(true);
    expect([positions[0], positions.at(-1)]).toEqual([near(HOMES[index]), near(HOMES[index])]);
    for (const pick of picksIn({ arms: [{ steps }] })) expect(positions).toContainEqual(near(plan.points[pick]));

    const { data } = await (await client.subscribe('std_msgs/String', `/${name}/gcode`, LATCHED)).find();
    const isMove = (line: string) => line.startsWith('G1 ');
    expect(data.split('\n')[0]).toMatch(/interlock/i);
    expect(data.split('\n').filter(isMove)).toEqual(steps.flatMap((step: Message) => step.gcode).filter(isMove));
  }
  const waitingMarkers = await markers.find();
  await expectIdle(picker);
  expect(controller.lines()).not.toContain('M8');

  expect(await picker.trigger('start')).toMatchObject({ success: true, message: expect.stringMatching(/10 picks/) });
  const status = await picker.finished(1);
  expect(status).toMatchObject({ plan_id: plan.id, pick_count: 10, waiting_plan_id: '', message: '' });
  expect(sorted(status.picked)).toEqual(upTo(10));
  expect(status.arms.map((arm: Message) => arm.position)).toEqual(HOMES.map(near));
  expect(controller.lines().filter((line) => line === 'M8')).toHaveLength(picksIn({ arms: [plan.arms[0]] }).length);
  expect(new Set(joints.all.map(({ position }) => String(position))).size).toBeGreaterThan(3);
  const colours = (array: Message) =>
    JSON.stringify(array.markers.map(({ color, colors }: Message) => [color, colors]));
  await markers.becomes((array) => colours(array) !== colours(waitingMarkers));
  await diagnostics.find(({ status }) =>
    status.some((s: Message) => s.hardware_id === controller.path && s.level === 0),
  );

  expect(await picker.trigger('start')).toMatchObject({ success: false });
});

test('a latched, repeated, old, foreign or tampered plan never runs', async ({ rig }) => {
  const [picker, planner] = await Promise.all([Picker.seenBy(rig.client()), rig.node('planner')]);
  const plan = await picker.planOf(cloudOf(flowers(2)));
  const bridge = await rig.node('bridge', { auto_execute: true, max_plan_age: 30 });
  await picker.status.find(({ state }) => state === 'idle');
  // The latched plan would have come before the planner's next one, which has nothing to pick.
  const holdsNextPlan = () => picker.planOf(cloudOf([])).then(() => picker.status.last.waiting_plan_id);
  await expect.poll(holdsNextPlan, { timeout: 60_000, interval: 500 }).toBeTruthy();
  expect(picker.status.all.filter((status) => status.plan_id || /refused/.test(status.message))).toEqual([]);
  await planner.kill();

  const resend = async (changes: object, stamp: boolean, refusal: RegExp) => {
    await picker.client.publish(
      'safflower_picker/Plan',
      '/plan',
      { ...plan, ...changes },
      { stamp, qos: LATCHED, listeners: 2 },
    );
    await picker.status.becomes(({ message }) => refusal.test(message));
  };
  const stamped = (offset: number) => ({ header: { ...plan.header, stamp: { sec: plan.header.stamp.sec + offset } } });
  const withLine = (line: string) => ({
    arms: plan.arms.map((arm: Message) => ({
      ...arm,
      steps: arm.steps.map((step: Message) => ({ ...step, gcode: [line, ...step.gcode] })),
    })),
  });
  await resend({}, false, /seen before the bridge started/);
  await resend(stamped(-100), false, /too old/);
  await resend(stamped(1000), false, /in the future/);
  await resend({ robot: plan.robot.replace('"speed":0.1', '"speed":0.2') }, true, /speed/);
  await resend({ robot: '' }, true, /robot member/);
  await resend({ header: { frame_id: 'map' } }, true, /map/);
  await resend(withLine('$RST=*'), true, /RST/);
  await resend({ obstacles: [1] }, true, /not four each/);
  await resend(withLine('G1 X600 Y600 Z300 F6000\n!'), true, /refused a plan.*X600/s);
  expect(picker.status.all.map(({ state }) => state)).not.toContain('running');

  await resend({}, true, /^$/);
  await picker.finished(1);
  await resend({}, true, /already been run/);
  expect(bridge.isAlive).toBe(true);
});

test('with auto_execute, clouds from before or during a cycle neither disturb nor repeat it', async ({ rig }) => {
  const [picker] = await Promise.all([Picker.seenBy(rig.client()), rig.launch({ auto_execute: true })]);
  const cloud = cloudOf(flowers(10));
  const first = await picker.planOf(cloud);
  await picker.status.find(({ state }) => state === 'running');
  await picker.trigger('pause');
  const paths = await picker.client.subscribe('nav_msgs/Path', '/left/path', LATCHED, true);
  const during = await picker.planOf(cloudOf(flowers(5, 1)));
  await picker.trigger('resume');
  expect(await picker.finished(1)).toMatchObject({ plan_id: first.id, pick_count: 10 });
  // The Paths are those that ran.
  await paths.find();
  expect(paths.all).toEqual([{ header: first.header }]);

  // A slow detector reports only now what it saw during the cycle.
  await picker.send({ ...cloud, header: during.header }, 'picking_points', CLOUD, { stamp: false });
  await picker.status.find(({ message }) => /seen before the last cycle ended/.test(message));
  expect(await picker.trigger('start')).toMatchObject({ success: false });

  const fresh = await picker.planOf(cloudOf(flowers(3, 2)));
  expect(await picker.finished(2)).toMatchObject({ plan_id: fresh.id, pick_count: 3 });
});

test('after stop and recover the rest is offered, and waits for bridge/start even with auto_execute', async ({
  rig,
}) => {
  const [picker] = await Promise.all([
    Picker.seenBy(rig.client()),
    rig.launch({ auto_execute: true, 'sim.speedup': 10 }),
  ]);
  const offered = await picker.client.subscribe('safflower_picker/Plan', '/bridge/plan', LATCHED);
  const path = await picker.client.subscribe('nav_msgs/Path', '/left/path', LATCHED);
  await picker.send(cloudOf(flowers(16)));
  await picker.status.find(({ picked }) => picked.length >= 2);
  expect(await picker.trigger('stop')).toMatchObject({ success: true });
  const { picked } = await picker.status.becomes(({ state }) => state === 'stopped');
  expect((await picker.trigger('start')).message).toMatch(/state is stopped/);

  expect(await picker.trigger('recover')).toMatchObject({ success: true, message: expect.stringMatching(/remaining/) });
  const { waiting_plan_id: id } = await picker.status.becomes(({ waiting_plan_id }) => waiting_plan_id);
  const rest = await offered.find((plan) => plan.id === id);
  expect(sorted([...picked, ...picksIn(rest)])).toEqual(upTo(16));
  expect(secondsOf(rest.header.stamp)).toBeCloseTo(secondsOf(picker.plans.last.header.stamp), 5);
  const moves = rest.arms[0].steps
    .flatMap(({ gcode }: Message) => gcode)
    .filter((line: string) => line.startsWith('G1 '));
  await path.becomes(({ poses }) => poses.length === moves.length + 1);
  await expectIdle(picker);
  expect(picker.status.last).toMatchObject({ state: 'idle', waiting_plan_id: id, cycles_finished: 0 });

  expect(await picker.trigger('start')).toMatchObject({ success: true });
  expect(sorted((await picker.finished(1)).picked)).toEqual(sorted(picksIn(rest)));
});

for (const signal of ['SIGINT', 'SIGTERM', 'SIGTSTP'] as const)
  test(`${signal} stops the arms before ROS shuts down`, async ({ rig }) => {
    const controller = await controllerOnPty(rig, 'left', 2);
    const parameters = { 'arm.left.port': controller.path, 'sim.speedup': 2 };
    const [picker, bridge] = await Promise.all([
      Picker.seenBy(rig.client()),
      rig.node('bridge', parameters),
      rig.node('planner'),
    ]);
    const goal = await picker.harvest();
    await picker.send(cloudOf(flowers(10)));
    await picker.status.find(({ arms }) => arms[0].controller_state === 'Run');
    const holds = controller.holds.length;
    bridge.signal(signal);
    bridge.signal(signal);
    expect(await bridge.exited).toBe(0);
    expect(controller.holds.length).toBeGreaterThan(holds);
    expect(controller.arm.board).toMatchObject({ isToolOn: false, motion: { queued: 0 } });
    await picker.status.find(({ state, message }) => state === 'stopped' && message.includes(signal));
    expect((await goal.result()).result).toMatchObject({ error_code: 4, message: expect.stringContaining(signal) });
  });

test('a pulled cable stops the other arm, and shows in status and /diagnostics', async ({ rig }) => {
  const controller = await controllerOnPty(rig, 'left', 5);
  const parameters = { 'arm.left.port': controller.path, 'sim.speedup': 5 };
  const [picker] = await Promise.all([Picker.seenBy(rig.client()), rig.launch(parameters)]);
  const diagnostics = await picker.client.subscribe('diagnostic_msgs/DiagnosticArray', '/diagnostics');
  const goal = await picker.harvest();
  await picker.send(cloudOf(flowers(20)));
  await picker.status.find(({ picked }) => picked.length > 0);
  await controller.unplug();
  const { status, result } = await goal.result();
  expect([status, result.error_code]).toEqual([6, 5]);
  expect(result.message).toMatch(/left/);
  await picker.status.becomes(
    ({ state, arms }) => state === 'fault' && !arms[0].connected && arms[1].controller_state !== 'Run',
  );
  await diagnostics.find(({ status }) => status.some((s: Message) => s.name === 'bridge: arm left' && s.level === 2));
  expect(await picker.trigger('stop')).toMatchObject({
    success: false,
    message: expect.stringMatching(/^left did not confirm the stop/),
  });
});

test('NAME/command is off by default, and refused during a cycle; bridge/home homes', async ({ rig }) => {
  const controller = await controllerOnPty(rig, 'left');
  const parameters = { 'arm.left.port': controller.path };
  const [picker, bridge] = await Promise.all([
    Picker.seenBy(rig.client()),
    rig.node('bridge', parameters),
    rig.node('planner'),
  ]);
  const command = (data: string) => picker.client.publish('std_msgs/String', '/left/command', { data });
  await command('G4 P0.123');
  await bridge.says(/left\/command: .*manual_commands/);

  await picker.set('bridge', 'manual_commands', { type: 1, bool_value: true });
  await command('G4 P0.456');
  await expect.poll(controller.received, { timeout: 60_000 }).toContain('P0.456');
  await expect.poll(() => picker.trigger('home'), { timeout: 60_000 }).toMatchObject({ success: true });
  await picker.offer(flowers(10));
  await picker.trigger('start');
  await picker.trigger('pause');
  await command('G4 P0.789');
  await bridge.says(/left\/command: .*(cycle|paused)/);
  expect(controller.received()).not.toMatch(/P0.123|P0.789/);
});

// The project ships no such data: SAFFLOWER_FIELDS names a folder that holds it.
const APPLES = join(process.env.SAFFLOWER_FIELDS ?? '', 'apple-65.csv');

test.skipIf(!existsSync(APPLES))(
  'the fruit of a real apple tree is picked (needs SAFFLOWER_FIELDS)',
  async ({ rig }) => {
    const controller = await controllerOnPty(rig, 'left');
    const parameters = { 'arm.left.port': controller.path, auto_execute: true };
    const [picker] = await Promise.all([Picker.seenBy(rig.client()), rig.launch(parameters)]);
    const plan = await picker.planOf(cloudOf(readRows(APPLES)));
    const { picked } = await picker.finished(1);
    console.log(
      `apple-65: picked ${picked.length}, skipped ${JSON.stringify(plan.skipped)}, planned ${plan.cycle_time} s`,
    );
    expect(sorted([...picked, ...plan.skipped.map(({ index }: Message) => index)])).toEqual(upTo(65));
    expect(plan.skipped.filter(({ reason }: Message) => reason !== 'duplicate')).toEqual([]);
  },
);
