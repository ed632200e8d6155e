import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { readParameterFile } from '../../src/index.js';
import { seededRandom } from '../../src/model/random.js';
import type { Message } from './support/client.js';
import { CLOUD, cloudOf, flowers, xyz } from './support/clouds.js';
import { LATCHED, Picker, picksIn } from './support/rig.js';
import { installed, rosTest } from './support/suite.js';
import { SOURCE } from './support/workspace.js';

const [SOLID, FLAT] = ['vision_msgs/Detection3DArray', 'vision_msgs/Detection2DArray'];
const [IMAGE, INFO] = ['sensor_msgs/Image', 'sensor_msgs/CameraInfo'];
const NO_PLAN = 3;
const hasVision = (prefix: string) => readdirSync(join(prefix, 'share')).includes('vision_msgs');
const test = rosTest.skipIf(!installed?.AMENT_PREFIX_PATH.split(':').some(hasVision));

/** Straight down from 2 m. At the flowers' height it sees 0.85 m of the row, as a D435's colour image does. */
const [WIDTH, HEIGHT, FOCAL] = [240, 136, 200];
const CAMERA = {
  'camera.frame': 'optical',
  'camera.position': [0.6, 0.6, 2],
  'camera.orientation': [1, 0, 0, 0],
};
const SHIPPED = {
  ...readParameterFile(join(SOURCE, 'config/depth-camera.yaml')),
  ...CAMERA,
  'fusion.frames': 8,
  'depth.remove_robot': false,
  'detections.classes': ['0'],
  'sim.speedup': 60,
};
const header = { frame_id: 'optical' };
const seen = ([x, y, z]) => [x - 0.6, 0.6 - y, 2 - z];
const pixelOf = ([x, y, z]) => ({ x: WIDTH / 2 + (FOCAL * x) / z, y: HEIGHT / 2 + (FOCAL * y) / z });
const station = (variant: number) => flowers(4, variant).map(([x, y]) => [0.1 + 0.8 * x, 0.3 + y / 2, 0.75]);

const infoOf = (width = WIDTH) => ({
  header,
  width,
  height: HEIGHT,
  k: [FOCAL, 0, WIDTH / 2, 0, FOCAL, HEIGHT / 2, 0, 0, 1],
});

/** Heads as discs over the ground. */
function imageOf(heads, holes = 0) {
  const random = seededRandom(1);
  const discs = heads.map(seen).map((at) => ({ ...pixelOf(at), depth: at[2] }));
  const pixels = Uint16Array.from({ length: WIDTH * HEIGHT }, (_, pixel) => {
    const over = discs.filter(({ x, y }) => Math.hypot((pixel % WIDTH) - x, Math.floor(pixel / WIDTH) - y) < 2.9);
    return random() < holes ? 0 : 1000 * Math.min(2, ...over.map(({ depth }) => depth));
  });
  const data = Buffer.from(pixels.buffer).toString('base64');
  return { header, width: WIDTH, height: HEIGHT, encoding: '16UC1', step: 2 * WIDTH, data };
}

const resultAt = (position, class_id = '0') => ({ hypothesis: { class_id, score: 0.9 }, pose: { pose: { position } } });
const detectionsAt = (positions, label = '0') => ({
  header,
  detections: positions.map((at) => ({ results: [resultAt(xyz(at), label)] })),
});

/** Streams go on until they are replaced or cease. */
function camera(picker: Picker, topic = 'depth/image') {
  const stream = (message, name, type, hertz, more = {}) => picker.send(message, name, type, { hertz, ...more });
  return {
    info: (width?) => stream(infoOf(width), topic.replace(/[^/]*$/, 'camera_info'), INFO, 5),
    film: (heads, holes?, hertz = 4) => stream(imageOf(heads, holes), topic, IMAGE, hertz),
    detect: (positions, label?) => stream(detectionsAt(positions, label), 'detections', SOLID, 10),
    cease: (name = topic) => picker.client.ask('cease', { topic: `/${name}` }),
    stream,
  };
}

async function harvested(picker: Picker): Promise<Message> {
  const { result } = await (await picker.harvest(60)).result();
  expect(result).toMatchObject({ error_code: 0 });
  return result;
}

test("each way in which a camera fails is one cause in the status, the goal's result and diagnostics", async ({
  rig,
}) => {
  const [picker] = await Promise.all([
    Picker.seenBy(rig.client()),
    rig.launch(SHIPPED, 'remap:=depth/image:=/d435/image'),
  ]);
  const diagnostics = await picker.client.subscribe('diagnostic_msgs/DiagnosticArray', '/diagnostics');
  const { info, film, detect, cease } = camera(picker, 'd435/image');
  async function expectCause(cause: RegExp, { isShownFirst = true, timeout = 3 } = {}) {
    if (isShownFirst) await picker.status.becomes(({ message }) => cause.test(message));
    const { result } = await (await picker.harvest(timeout)).result();
    expect(result).toMatchObject({ error_code: NO_PLAN, picked: [], message: expect.stringMatching(cause) });
    await picker.status.becomes(({ message }) => cause.test(message));
    for (const node of ['planner', 'bridge'])
      await diagnostics.find(
        ({ status: [first] }) => first.name.startsWith(node) && first.level > 0 && cause.test(first.message),
      );
  }
  const [first, second] = [station(1), station(2)];

  await detect(first.map(seen), 'flower');
  await expectCause(/detections.classes = \["0"\]; the detector's are "flower"/);
  await detect(first.map((at) => seen(at).map((metres) => metres / 1000)));
  await expectCause(/1,000 times too small/);

  await detect(first.map(seen));
  await picker.send(cloudOf([[0.02, 0.02, 0.5]]), 'obstacles', CLOUD, { qos: LATCHED });
  await expectCause(/no depth image has come on depth\/image/);
  await info(1280);
  await film(first);
  await expectCause(/its CameraInfo is for 1280 x 136/);
  await info();
  await film(first, 0.99);
  await expectCause(/dazzled or covered/);

  await film(first);
  expect((await harvested(picker)).picked).toHaveLength(4);
  await detect(second.map(seen));
  await expectCause(/the depth image is frozen/);

  await film(second);
  await picker.status.becomes(({ waiting_plan_id }) => waiting_plan_id);
  await cease();
  await expectCause(/depth\/image (has sent no depth image of this station|sent no cloud within)/, {
    isShownFirst: false,
    timeout: 5,
  });

  await film(second);
  await picker.status.becomes(({ waiting_plan_id }) => waiting_plan_id);
  await cease('detections');
  await expectCause(/detections has fallen silent/);
  await picker.set('planner', 'detections.bare_after', { type: 3, double_value: 1 });
  expect(await harvested(picker)).toMatchObject({ points: [], picked: [] });
  expect(picker.status.last.cycles_finished).toBeLessThanOrEqual(2);
}, 300_000);

test('healthy stations beside a latched map log no warning, until Nav2 takes our names', async ({ rig }) => {
  const picker = await Picker.seenBy(rig.client());
  const { client } = picker;
  const [first, second] = [station(1), station(2)];
  const wire = cloudOf([second[0].with(2, 0.85)], { frame: 'odom' });
  await picker.send(wire, 'obstacles', CLOUD, { qos: LATCHED, listeners: 0, lag: 600 });
  const link = { header: { frame_id: 'odom' }, child_frame_id: 'base_link', transform: { rotation: { w: 1 } } };
  await client.publish('tf2_msgs/TFMessage', '/tf_static', { transforms: [link] }, { qos: LATCHED, listeners: 0 });
  const launch = await rig.launch(SHIPPED);
  const reports = await client.subscribe('safflower_picker/StopReport', '/stop_report', LATCHED);
  const { info, film, detect } = camera(picker);

  await info();
  await film([...first, first[1].with(2, 0.83)]);
  await detect([...first.map(seen), [0, 0, 0]]);
  const { picked, skipped } = await harvested(picker);
  expect(picked).toHaveLength(3);
  expect(skipped.map(({ reason }) => reason).sort()).toEqual(['non_finite', 'obstructed']);
  expect((await reports.find()).next_drive).toBeCloseTo(0.8, 1);
  await Promise.all([film(second), detect(second.map(seen))]);
  expect(await harvested(picker)).toMatchObject({ skipped: [{ reason: 'obstructed' }] });
  // Jazzy's rcl warns of the ROS_LOCALHOST_ONLY that these tests set.
  expect(launch.output).not.toMatch(/\[(WARN|ERROR)\](?!.*(LOCALHOST_ONLY|localhost_only))/);

  await client.publish('nav_msgs/Path', '/plan', {}, { listeners: 0, qos: { depth: 1 } });
  await client.publish('std_msgs/String', '/robot_description', { data: '<robot/>' }, { qos: LATCHED, listeners: 0 });
  await launch.says(
    /\/plan is our safflower_picker\/msg\/Plan, but the node \w+ uses it for nav_msgs\/msg\/Path; .* namespace/,
  );
  await launch.says(/\/robot_description is published by the node \w+ too/);
});

test('boxes that come 1.3 s late, and two detectors at 1.5 Hz, make one field', async ({ rig }) => {
  const parameters = { ...SHIPPED, 'fusion.frames': 3, 'detections.max_lag': 0.1 };
  const [picker] = await Promise.all([Picker.seenBy(rig.client()), rig.node('planner', parameters)]);
  const { info, film, stream } = camera(picker);
  const heads = station(1);
  const boxes = heads.slice(2).map((at) => ({
    results: [resultAt({})],
    bbox: { center: { position: pixelOf(seen(at)) }, size_x: 5, size_y: 5 },
  }));
  await info();
  await film(heads, 0, 30);
  await stream({ header, detections: boxes }, 'detections_2d', FLAT, 1.5, { lag: 1.3 });
  await stream(detectionsAt(heads.slice(0, 2).map(seen)), 'detections', SOLID, 1.5);
  await picker.plans.find((plan) => picksIn(plan).length === 4);
});
