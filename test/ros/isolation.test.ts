import { execFileSync, spawnSync } from 'node:child_process';
import { expect, onTestFinished } from 'vitest';
import type { Message } from './support/client.js';
import { CLOUD, cloudOf, flowers } from './support/clouds.js';
import { controllerOnPty } from './support/controllers.js';
import { LATCHED, Picker, sorted, upTo } from './support/rig.js';
import { rosTest as test } from './support/suite.js';

test('two robots in two namespaces do not hear each other, and keep their frames apart', async ({ rig }) => {
  const client = rig.client();
  const [one, two] = [await Picker.seenBy(client, '/one'), await Picker.seenBy(client, '/farm/two')];
  await Promise.all(['one', 'farm/two'].map((name) => rig.launch({ auto_execute: true }, `namespace:=${name}`)));
  const tf = await client.subscribe('tf2_msgs/TFMessage', '/tf');

  await one.send(cloudOf(flowers(10)));
  await one.status.find(({ state }) => state === 'running');
  expect(await two.trigger('stop')).toMatchObject({ success: true });
  await one.finished(1);
  expect(two.plans.all).toEqual([]);
  expect(two.status.all.map(({ state }) => state)).not.toContain('running');

  const shared = (await client.ask('graph')).filter(
    (name: string) => !/^\/(one|farm\/two|client_\d+|launch_ros_\d+)\//.test(name),
  );
  expect(shared.toSorted()).toEqual(['/diagnostics', '/parameter_events', '/rosout', '/tf', '/tf_static']);

  for (const prefix of ['one/', 'farm/two/']) {
    const { transforms } = await tf.find(({ transforms }) => transforms[0]?.child_frame_id.startsWith(prefix));
    const { data } = await (await client.subscribe('std_msgs/String', `/${prefix}robot_description`, LATCHED)).find();
    const links = [...data.matchAll(/<link name="(.*?)"/g)].map((match) => match[1]);
    expect(links).toEqual(['base_link', ...transforms.map((link: Message) => link.child_frame_id)]);
    expect(links.slice(1).filter((name) => !name.startsWith(prefix))).toEqual([]);
  }
});

const ip = (words: string) => execFileSync('ip', words.split(' '));

/** Two network namespaces joined by one link, and to nothing else. */
function twoComputers(): string[] | undefined {
  const names = ['planner', 'bridge'].map((name) => `safflower-${name}-${process.pid}`);
  onTestFinished(() => names.forEach((name) => spawnSync('ip', ['netns', 'delete', name])));
  if (names.some((name) => spawnSync('ip', ['netns', 'add', name]).status !== 0)) return undefined;
  ip(`-n ${names[0]} link add wire type veth peer name wire netns ${names[1]}`);
  names.forEach((name, index) => {
    ip(`-n ${name} address add 10.77.0.${index + 1}/30 dev wire`);
    for (const device of ['lo', 'wire']) ip(`-n ${name} link set ${device} up`);
  });
  return names;
}

test('planner and bridge work from two computers, and a cut link breaks no safety rule', async ({ rig, skip }) => {
  const [far, near] = twoComputers() ?? skip('network namespaces need root and the ip command');
  const inside = (name: string) => ['ip', 'netns', 'exec', name];
  const networked = { ROS_LOCALHOST_ONLY: '0', ROS_AUTOMATIC_DISCOVERY_RANGE: 'SUBNET', CYCLONEDDS_URI: '' };
  const controllers = await Promise.all(['left', 'right'].map((name) => controllerOnPty(rig, name, 8)));
  const file = rig.parameterFile({ 'arm.left.port': controllers[0].path, 'arm.right.port': controllers[1].path });
  const planner = rig.start([...inside(far), ...rig.nodeCommand('planner', '--params-file', file)], networked);
  const bridge = rig.start([...inside(near), ...rig.nodeCommand('bridge', '--params-file', file)], networked);
  const [remote, local] = await Promise.all(
    [far, near].map((name) => Picker.seenBy(rig.client(inside(name), networked))),
  );
  await Promise.all([planner.says(/ready to plan/), bridge.says(/connected to/), local.status.find()]);

  // Crowded round the middle of the rail, so that the arms need their interlock. Judged by where the tools really are.
  const field = flowers(24).map(([x, y, z]) => [0.45 + x / 4, y, z]);
  const heads = field.map((row) => row.map((value) => value * 1000));
  const truth = { leastGap: Infinity, struck: [] as unknown[], pickedAt: [] as number[] };
  const watcher = setInterval(() => {
    const tools = controllers.map(({ arm }) => arm.position());
    truth.leastGap = Math.min(truth.leastGap, tools[1][0] - tools[0][0]);
    tools.forEach(([x, y, z], arm) => {
      const distances = heads.map((head) => Math.hypot(head[0] - x, head[1] - y));
      const under = distances.findIndex((distance) => distance < 0.5);
      if (controllers[arm].arm.board.isToolOn && !truth.pickedAt.includes(under)) truth.pickedAt.push(under);
      if (under < 0 && heads.some((head, k) => distances[k] < 29.5 && z < head[2] + 29.5)) truth.struck.push([x, y, z]);
    });
  }, 2);
  onTestFinished(() => clearInterval(watcher));

  const goal = await remote.harvest();
  const plan = await remote.planOf(cloudOf(field));
  expect(plan.arms.flatMap(({ steps }: Message) => steps).some(({ after }: Message) => after.length)).toBe(true);
  await goal.feedback.find(({ picked_count }) => picked_count >= 2);
  // Each side keeps its address, as when a cable is pulled from a switch between them.
  for (const name of [far, near]) execFileSync('tc', `-n ${name} qdisc add dev wire root pfifo limit 0`.split(' '));
  expect(local.status.last.state).toBe('running');

  expect(sorted((await local.finished(1)).picked)).toEqual(upTo(24));
  expect(remote.status.last).toMatchObject({ state: 'running', cycles_finished: 0 });
  expect(truth.leastGap).toBeGreaterThan(149.5);
  expect(truth.struck).toEqual([]);
  expect(sorted(truth.pickedAt)).toEqual(upTo(24));

  // The planner's latched plan does not run again when the link returns, and a new one does.
  for (const name of [far, near]) execFileSync('tc', `-n ${name} qdisc delete dev wire root`.split(' '));
  await remote.finished(1);
  expect(await remote.trigger('start')).toMatchObject({ success: false });
  await remote.send(cloudOf(flowers(2)), 'picking_points', CLOUD, { hertz: 2 });
  await remote.status.becomes(({ waiting_plan_id }) => waiting_plan_id);
  expect(await remote.trigger('start')).toMatchObject({ success: true });
  await remote.finished(2);
});
