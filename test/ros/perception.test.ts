import { expect } from 'vitest';
import type { Message } from './support/client.js';
import { CLOUD, cloudOf, depthImage, flowers, xyz, type Row } from './support/clouds.js';
import { LATCHED, Picker, picksIn, sorted, upTo, type Rig } from './support/rig.js';
import { rosTest as test } from './support/suite.js';

const FIELD = flowers(12);
const HOLE = [NaN, NaN, NaN];
const TF = 'tf2_msgs/TFMessage';

async function planner(rig: Rig, parameters = {}) {
  const [program, picker] = await Promise.all([rig.node('planner', parameters), Picker.seenBy(rig.client())]);
  return { program, picker, client: picker.client };
}

/** Waits for the planner to say, from now on, that it is making a plan or that it is not. */
async function isPlanning({ client }: Picker, value: boolean) {
  const diagnostics = await client.subscribe('diagnostic_msgs/DiagnosticArray', '/diagnostics');
  await diagnostics.find(({ status }) =>
    status[0].values.some((each) => each.key === 'is_planning' && each.value === `${value}`),
  );
}

/** Where the G-code has the tool when it switches on, in millimetres, by the index of the pick. */
function pickPositions(plan: Message): number[][] {
  const positions: number[][] = [];
  for (const arm of plan.arms) {
    let at: number[] = [];
    for (const step of arm.steps)
      for (const line of step.gcode) {
        const move = /X(\S+) ?Y(\S+) ?Z([-\d.]+)/.exec(line);
        if (move) at = move.slice(1).map(Number);
        if (line === 'M8') positions[step.pick] = at;
      }
  }
  return positions;
}

function expectPicksAt(plan: Message, rows: readonly Row[], label = '') {
  const positions = pickPositions(plan);
  expect(sorted(picksIn(plan)), label).toEqual(upTo(rows.length));
  const errors = rows.map((row, index) => Math.hypot(...row.map((v, axis) => v * 1000 - positions[index][axis])));
  expect(Math.max(...errors), label).toBeLessThan(0.1);
}

/** A camera 1.6 m up that looks down askew: turned by `angle` about x. */
function camera(angle: number, x = 0.6) {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return {
    link: (stamp = {}) => ({
      header: { frame_id: 'base_link', stamp },
      child_frame_id: 'camera',
      transform: { translation: { x, y: -0.3, z: 1.6 }, rotation: { x: Math.sin(angle / 2), w: Math.cos(angle / 2) } },
    }),
    sees: ([px, py, pz]: Row) => [px - x, cos * (py + 0.3) + sin * (pz - 1.6), -sin * (py + 0.3) + cos * (pz - 1.6)],
  };
}

test('the same field in every layout gives the same picks to 0.1 mm', async ({ rig }) => {
  const { picker } = await planner(rig, { merge_window: 0 });
  const header = { frame_id: 'base_link' };
  const organised = FIELD.flatMap((row, index) => (index % 2 ? [row, HOLE] : [HOLE, row]));
  // prettier-ignore
  const clouds = {
    packed: cloudOf(FIELD),
    'z, x, y': cloudOf(FIELD, { fields: [['x', 4, 4], ['y', 8, 4], ['z', 0, 4]] }),
    padded: cloudOf(FIELD.map((row) => [...row, 7]), { fields: [['x', 0, 4], ['y', 4, 4], ['z', 8, 4], ['rgb', 16, 4]], pointStep: 32 }),
    unaligned: cloudOf(FIELD, { fields: [['x', 1, 4], ['y', 5, 8], ['z', 13, 4]], pointStep: 19 }),
    float64: cloudOf(FIELD, { fields: [['x', 0, 8], ['y', 8, 8], ['z', 16, 8]] }),
    'big-endian': cloudOf(FIELD, { bigEndian: true }),
    'organised with NaN and padded rows': cloudOf(organised, { height: 4, rowPadding: 10 }),
    'ROS 1 frame name': cloudOf(FIELD, { frame: '/base_link' }),
  };
  for (const [name, cloud] of Object.entries(clouds)) expectPicksAt(await picker.planOf(cloud), FIELD, name);
  const poses = { header, poses: FIELD.map((row) => ({ position: xyz(row) })) };
  expectPicksAt(await picker.planOf(poses, 'picking_poses', 'geometry_msgs/PoseArray'), FIELD);
  const legacy = { header, points: FIELD.map(xyz) };
  expectPicksAt(await picker.planOf(legacy, 'picking_points_legacy', 'sensor_msgs/PointCloud'), FIELD);
  // Each message reaches both of the planner's subscriptions, and is planned once.
  expect(picker.plans.all).toHaveLength(10);
});

test('a tilted camera gives the same picks, from /tf_static and between two samples of /tf', async ({ rig }) => {
  const { picker, client, program } = await planner(rig);
  const tilted = camera(-2.5);
  await picker.send(cloudOf(FIELD.map(tilted.sees), { frame: 'camera' }));
  await program.says(/no transform from "camera" to "base_link"/);
  expect(picker.plans.all).toEqual([]);

  const mount = { ...tilted.link(), child_frame_id: 'fixed_camera' };
  await client.publish(TF, '/tf_static', { transforms: [mount] }, { qos: LATCHED });
  expectPicksAt(await picker.planOf(cloudOf(FIELD.map(tilted.sees), { frame: 'fixed_camera' })), FIELD);

  // The cloud comes before the transforms on either side of its stamp.
  await picker.set('planner', 'transform_timeout', { type: 2, integer_value: 30 });
  const { stamp } = await picker.send(cloudOf(FIELD.map(tilted.sees), { frame: 'camera' }));
  const before = camera(-2.6, 0.5).link({ ...stamp, sec: stamp.sec - 1 });
  const after = camera(-2.2, 0.9).link({ ...stamp, sec: stamp.sec + 3 });
  await client.publish(TF, '/tf', { transforms: [before, after] });
  expectPicksAt(await picker.planStamped(stamp), FIELD);
});

test('a best-effort stream at 30 Hz yields plans, and its last cloud wins', async ({ rig }) => {
  const { picker, client } = await planner(rig);
  const qos = { bestEffort: true };
  await picker.send(cloudOf(flowers(40)), 'picking_points', CLOUD, { qos, hertz: 30 });
  await picker.plans.find(() => picker.plans.all.length >= 3);
  await client.ask('cease', { topic: '/picking_points' });
  const plan = await picker.planOf(cloudOf(FIELD), 'picking_points', CLOUD, { qos });
  await isPlanning(picker, false);
  expect(picker.plans.last.id).toBe(plan.id);
  expectPicksAt(plan, FIELD);
});

test('a new cloud abandons the plan under way', async ({ rig }) => {
  const { picker } = await planner(rig, { effort: 50 });
  await picker.send(cloudOf(flowers(600)));
  await isPlanning(picker, true);
  const plan = await picker.planOf(cloudOf(flowers(2)));
  expect(picker.plans.all).toEqual([plan]);
});

test('one ros2 topic pub, with no stamp, is heard, and a late subscriber still gets the path', async ({ rig }) => {
  const { picker, client } = await planner(rig);
  const message = '{header: {frame_id: base_link}, poses: [{position: {x: 0.2, y: 0.3, z: 0.7}}]}';
  await rig.ros2('topic', 'pub', '--once', '/picking_poses', 'geometry_msgs/msg/PoseArray', message);
  expectPicksAt(await picker.plans.find(), [[0.2, 0.3, 0.7]]);
  const path = await (await client.subscribe('nav_msgs/Path', '/left/path', LATCHED)).find();
  expect(path.poses.map(({ pose }: Message) => pose.position)).toContainEqual({ x: 0.2, y: 0.3, z: 0.7 });
});

test('bad points are skipped with a reason, and an empty field gives an empty plan', async ({ rig }) => {
  const { picker } = await planner(rig);
  const plan = await picker.planOf(cloudOf([FIELD[0], HOLE, [5, 0, 0.5], FIELD[0], FIELD[1]]));
  expect(sorted(picksIn(plan))).toEqual([0, 4]);
  expect(plan.skipped).toEqual([
    { index: 1, reason: 'non_finite' },
    { index: 2, reason: 'unreachable' },
    { index: 3, reason: 'duplicate' },
  ]);
  expect(await picker.planOf(cloudOf([]))).toMatchObject({ cycle_time: 0, points: [], skipped: [] });
});

test('each kind of bad cloud gets one warning that names the cause, and the node lives', async ({ rig }) => {
  const { picker, client, program } = await planner(rig);
  const diagnostics = await client.subscribe('diagnostic_msgs/DiagnosticArray', '/diagnostics');
  const good = cloudOf(FIELD);
  const bad: [object, RegExp][] = [
    [{ ...good, data: good.data.slice(0, 40) }, /is truncated: its data has 30 bytes/g],
    [{ ...good, width: 3, row_step: 36 }, /contradicts itself/g],
    [{ ...good, width: 5, row_step: 5 }, /row_step of 5 is less than/g],
    [{ ...good, point_step: 8 }, /beyond its point_step/g],
    [{ ...good, fields: good.fields.slice(0, 2) }, /no field "z"/g],
    [{ ...good, header: { frame_id: '' } }, /a frame_id is empty/g],
    [cloudOf(flowers(5001)), /5001 picking points exceed .* raw camera cloud/g],
  ];
  for (const [cloud, cause] of bad) {
    for (let repeat = 0; repeat < 5; repeat++) await picker.send(cloud);
    await program.says(cause);
  }
  await diagnostics.find(({ status }) => status[0].level === 1 && /5001/.test(status[0].message));
  const noRotation = { ...camera(0).link(), transform: { rotation: { w: 0 } } };
  await client.publish(TF, '/tf', { transforms: [noRotation] });
  await program.says(/not a unit quaternion/);
  await picker.send(good, 'picking_points', CLOUD, { cut: 50 });
  await program.says(/not a whole sensor_msgs\/PointCloud2/);
  await picker.send({ ...good, header: { frame_id: 'caméra\n\u001b[2J' } });
  await program.says(/"caméra\\n\\u001b\[2J"/);

  expectPicksAt(await picker.planOf(good), FIELD);
  expect(picker.plans.all).toHaveLength(1);
  for (const [, cause] of bad) expect(program.output.match(cause), String(cause)).toHaveLength(1);
});

test('points below the threshold become obstacles', async ({ rig }) => {
  const { picker } = await planner(rig, { ripe_field: 'confidence', ripe_min: 0.7, merge_window: 0 });
  const rows = [[0.2, 0.2, 0.6, 0.7], [0.5, 0.5, 0.8, 0.69], [0.9, 0.9, 0.6, 0.95]]; // prettier-ignore
  const cloud = cloudOf(rows, { fields: [['x', 0, 4], ['y', 4, 4], ['z', 8, 4], ['confidence', 12, 4]] }); // prettier-ignore
  const channels = [{ name: 'confidence', values: rows.map((row) => row[3]) }];
  const legacy = { header: cloud.header, points: rows.map(xyz), channels };
  const plans = [
    await picker.planOf(cloud),
    await picker.planOf(legacy, 'picking_points_legacy', 'sensor_msgs/PointCloud'),
  ];
  for (const plan of plans) {
    expectPicksAt(plan, [rows[0].slice(0, 3), rows[2].slice(0, 3)]);
    expect(plan.obstacles).toEqual([0.5, 0.5, Math.fround(0.8), 0]);
  }
});

test('two cameras merge into one field, and one alone gives no plan', async ({ rig }) => {
  const { picker, program } = await planner(rig, { point_topics: ['near', 'far'], merge_window: 2 });
  await picker.send(cloudOf(FIELD.slice(0, 7)), 'near');
  await program.says(/far sent no points within merge_window/);
  await picker.send(cloudOf(FIELD.slice(6)), 'far');
  await picker.send(cloudOf(FIELD.slice(0, 7)), 'near');
  const plan = await picker.plans.find();
  expect(plan.skipped).toEqual([{ index: 7, reason: 'duplicate' }]);
  expect(picksIn(plan)).toHaveLength(12);
});

test('obstacles count, whether they were latched before the start or come after the points', async ({ rig }) => {
  const picker = await Picker.seenBy(rig.client());
  const over = ([x, y, z]: Row) => cloudOf([[x, y, z + 0.05]]);
  await picker.send(over(FIELD[3]), 'obstacles', CLOUD, { qos: LATCHED, listeners: 0 });
  await rig.node('planner', { max_obstacle_age: 600 });
  expect((await picker.planOf(cloudOf(FIELD))).skipped).toEqual([{ index: 3, reason: 'obstructed' }]);

  await picker.send(over(FIELD[5]), 'obstacles');
  await picker.plans.becomes(({ skipped }) => skipped.length === 1 && skipped[0].index === 5);
  await picker.send(depthImage(640, 480), 'obstacles');
  const plan = await picker.plans.becomes(({ obstacles }) => obstacles.length > 4 * 10_000);
  expectPicksAt(plan, FIELD);
});

test('obstacles that cannot be placed hold planning until good ones come', async ({ rig }) => {
  const { picker, program } = await planner(rig);
  await picker.send(cloudOf([[0.5, 0.5, 0.5]], { frame: 'lidar' }), 'obstacles');
  await program.says(/obstacles: no transform from "lidar" to "base_link"/);
  const { stamp } = await picker.send(cloudOf(FIELD));
  await program.says(/no plan: the latest cloud on obstacles was refused/);
  expect(picker.plans.all).toEqual([]);
  await picker.send(cloudOf([[0.5, 0.5, 0.5]]), 'obstacles');
  expect((await picker.planStamped(stamp)).obstacles).toEqual([0.5, 0.5, 0.5, 0]);
});
