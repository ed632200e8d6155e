import { expect } from 'vitest';
import { cloudOf, flowers } from './support/clouds.js';
import { Picker, type Rig } from './support/rig.js';
import { rosTest as test } from './support/suite.js';

const double = (value: number) => ({ type: 3, double_value: value });
const param = (rig: Rig, verb: string, ...args: string[]) =>
  rig.ros2('param', verb, '--no-daemon', '--spin-time', '3', ...args);

test('every key form that rclcpp accepts works, as do integers for doubles', async ({ rig }) => {
  const file = rig.file(`
/**:
  ros__parameters: { speed: 1, pick_time: 9, arm: { left: { home: [0, 1, 1] } } }
/robot1/planner:
  ros__parameters: { min_separation: 0.21 }
/**/planner:
  ros__parameters: { acceleration: 2 }
/robot1/*:
  ros__parameters: { clearance_height: 0.04 }
robot1:
  planner:
    ros__parameters: { clearance_radius: 0.02 }
/robot2/planner:
  ros__parameters: { min_separation: 0.9 }
`);
  const assignments = ['-p', 'planner:pick_time:=2', '-p', 'bridge:pick_time:=7', '-p', 'arm.right.home:=[1, 0, 1]'];
  rig.start(rig.nodeCommand('planner', '-r', '__ns:=/robot1', '--params-file', file, ...assignments));
  const picker = await Picker.seenBy(rig.client(), '/robot1');
  expect(JSON.parse((await picker.planOf(cloudOf(flowers(3)))).robot)).toMatchObject({
    speed: 1,
    pick_time: 2,
    min_separation: 0.21,
    acceleration: 2,
    clearance_height: 0.04,
    clearance_radius: 0.02,
    'arm.left.home': [0, 1, 1],
    'arm.right.home': [1, 0, 1],
  });
});

test('a misspelt parameter or an impossible robot is refused at start with its name and value', async ({ rig }) => {
  const cases = [
    ['planner', 'min_seperation:=0.2', /min_seperation = 0.2 is not known; did you mean min_separation/],
    ['bridge', 'speed:=0', /speed = 0 must be between/],
    ['bridge', 'min_separation:=2', /arm.right.home = .* must lie at least min_separation = 2/],
  ] as const;
  for (const [node, assignment, message] of cases) {
    const program = rig.start(rig.nodeCommand(node, '-p', assignment));
    expect(await program.exited).toBe(2);
    expect(program.output).toMatch(message);
  }
  const launch = rig.start(['ros2', 'launch', 'safflower_picker', 'picker.launch.py', 'params_file:=missing.yaml']);
  await launch.exited;
  expect(launch.output).toMatch(/missing.yaml/);
  expect(launch.output).not.toMatch(/ready to plan|connected to/);
});

test('ros2 param lists, describes, sets for the next plan, and refuses with a reason', async ({ rig }) => {
  const [picker] = await Promise.all([Picker.seenBy(rig.client()), rig.node('planner')]);
  const slow = await picker.planOf(cloudOf(flowers(6)));
  const [described, solver, fixed, tooFast, dump] = await Promise.all([
    param(rig, 'describe', '/planner', 'speed'),
    param(rig, 'describe', '/planner', 'chord_tolerance', 'solver'),
    param(rig, 'set', '/planner', 'frame_id', 'map'),
    param(rig, 'set', '/planner', 'speed', '99.0'),
    param(rig, 'dump', '/planner'),
  ]);
  expect(described).toMatch(/Type: double[^]*Unit: m\/s[^]*Min value: 0.0001[^]*Max value: 10/);
  expect(solver).toMatch(/Bézier curve[^]*One of fastest, ltsaco/);
  expect(fixed).toMatch(/failed: parameter frame_id = "map" is read once at start/);
  expect(tooFast).toMatch(/failed: parameter speed = 99 must be between 0.0001 and 10 m\/s/);

  expect(await param(rig, 'set', '/planner', 'speed', '1')).toMatch(/successful/);
  expect((await picker.planOf(cloudOf(flowers(6)))).cycle_time).toBeLessThan(slow.cycle_time);

  // What `ros2 param dump` writes can be loaded again, and can start a node.
  const file = rig.file(dump.slice(dump.indexOf('/planner:')));
  // Humble's `ros2 param load` fails on an empty string before it sends anything.
  const loadable = rig.file(dump.slice(dump.indexOf('/planner:')).replace(/^.*: ''\n/gm, ''));
  expect(await param(rig, 'load', '/planner', loadable)).not.toMatch(/failed/);
  expect((await picker.planOf(cloudOf(flowers(6)))).cycle_time).toBe(slow.cycle_time);
  await rig.start(rig.nodeCommand('planner', '--params-file', file)).says(/ready to plan/);
});

test('a safety parameter changed on one node only runs nothing, until both agree', async ({ rig }) => {
  const [picker] = await Promise.all([Picker.seenBy(rig.client()), rig.launch()]);
  await picker.offer(flowers(4));
  expect(await picker.set('planner', 'min_separation', double(0.3))).toMatchObject({ successful: true });
  await picker.status.find(({ message }) =>
    /min_separation is 0.3 in the planner but 0.15 in the bridge/.test(message),
  );
  expect(await picker.trigger('start')).toMatchObject({ success: false });

  await picker.planOf(cloudOf(flowers(4)));
  await picker.status.becomes(({ message }) => /refused a plan.*min_separation/s.test(message));
  expect(await picker.trigger('start')).toMatchObject({ success: false });

  await picker.set('bridge', 'min_separation', double(0.3));
  await picker.offer(flowers(4));
  await picker.set('bridge', 'clearance_height', double(0.05));
  expect((await picker.trigger('start')).message).toMatch(/clearance_height has changed/);

  await picker.set('planner', 'clearance_height', double(0.05));
  await picker.offer(flowers(4));
  expect(await picker.trigger('start')).toMatchObject({ success: true });
  await picker.trigger('pause');
  expect(await picker.set('bridge', 'min_separation', double(0.1))).toMatchObject({ successful: false });
  expect((await picker.set('planner', 'auto_execute', { type: 1, bool_value: true })).reason).toMatch(/set it there/);
  await picker.trigger('resume');
  await picker.finished(1);
});
