import { mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'vitest';
import { CAMERA, detect, expose, render } from '../../src/simulation/camera.js';
import { rodsOf } from '../../src/simulation/crop.js';
import { readParameterFile, resolveParameters } from '../../src/index.js';
import { distance, type Point } from '../../src/model/geometry.js';
import { seededRandom } from '../../src/model/random.js';
import { compose, invert, transformPoint } from '../../src/model/rigid-transform.js';
import { SelfFilter } from '../../src/perception/depth/self-filter.js';
import { cameraPose, transformMessage } from '../../src/tf/robot-frames.js';
import { boxDetection, cameraInfo, depthImage, oakDetection } from '../formats/camera-messages.js';
import { worstError } from '../perception/pairs.js';
import { crop, flowersOf, gets } from '../perception/stop.js';
import type { Message } from './support/client.js';
import { cloudOf, flowers } from './support/clouds.js';
import { LATCHED, Picker, picksIn, type Rig } from './support/rig.js';
import { installed, rosTest } from './support/suite.js';
import { SOURCE } from './support/workspace.js';

const [SOLID, FLAT, TF] = ['vision_msgs/Detection3DArray', 'vision_msgs/Detection2DArray', 'tf2_msgs/TFMessage'];
const OPTICAL = { frame_id: 'optical' };
const STREAM = { qos: { depth: 100 } };
const CALIBRATION = {
  'camera.frame': 'optical',
  'camera.position': CAMERA.pose.translation,
  'camera.orientation': CAMERA.pose.rotation,
};

const prefixes = installed?.AMENT_PREFIX_PATH.split(':') ?? [];
const hasVision = (prefix: string) => readdirSync(join(prefix, 'share')).includes('vision_msgs');
const test = rosTest.skipIf(!prefixes.some(hasVision));
if (installed && !prefixes.some(hasVision))
  console.warn('Skipped the tests of detectors: vision_msgs is not installed.');

const pointOf = ({ x, y, z }: Message): Point => [x, y, z];

async function sendDepth(picker: Picker, image, info = cameraInfo()) {
  await picker.send(info, 'depth/camera_info', 'sensor_msgs/CameraInfo');
  await picker.send({ ...image, data: Buffer.from(image.data).toString('base64') }, 'depth/image', 'sensor_msgs/Image');
}

async function planner(rig: Rig, parameters = {}) {
  const [program, picker] = await Promise.all([
    rig.node('planner', { ...CALIBRATION, ...parameters }),
    Picker.seenBy(rig.client()),
  ]);
  return { program, picker };
}

function expectHarvest(picks: Point[], heads) {
  expect(flowersOf(heads).filter((flower) => !picks.some((pick) => gets(pick, flower)))).toEqual([]);
  expect(picks).toHaveLength(flowersOf(heads).length);
}

test("a goal harvests from an OAK's noisy frames and a depth image with the arms in it, with the shipped config", async ({
  rig,
}) => {
  const shipped = readParameterFile(join(SOURCE, 'config/depth-camera.yaml'));
  const parameters = { ...shipped, 'detections.classes': ['0'], 'sim.speedup': 40, max_obstacle_age: 60 };
  const [picker] = await Promise.all([
    Picker.seenBy(rig.client()),
    rig.launch(parameters, `camera_file:=${rig.parameterFile({ ...CALIBRATION, 'sim.speedup': 40 })}`),
  ]);
  const markers = await picker.client.subscribe('visualization_msgs/MarkerArray', '/perception_markers', LATCHED);
  const [heads, random] = [crop(5, 47), seededRandom(5)];
  const buds = heads.map(({ at, isRipe }) => ({ at, isRipe: !isRipe }));
  const scene = render(heads.flatMap(rodsOf), new SelfFilter(resolveParameters()).boxes, CAMERA);

  const goal = await picker.harvest(120);
  await goal.feedback.find(({ phase }) => phase === 'waiting');
  for (let frame = 0; frame < 30; frame++) {
    if (frame % 10 === 0) await sendDepth(picker, depthImage(expose(scene, CAMERA, random)));
    const detections = [heads, buds].flatMap((kind, label) =>
      detect(kind, CAMERA, frame, random).map((seen) => oakDetection(seen, String(label))),
    );
    expect(picker.plans.all).toEqual([]);
    await picker.send({ header: OPTICAL, detections }, 'detections', SOLID, STREAM);
  }
  const { result } = await goal.result();
  expect(result).toMatchObject({ error_code: 0, remaining: [] });
  expectHarvest(
    result.picked.map((index: number) => pointOf(result.points[index])),
    heads,
  );
  const drawn = (await markers.find()).markers.map(({ ns }: Message) => ns);
  expect(drawn).toEqual(expect.arrayContaining(['detections', 'dropped', 'spread', 'wild', 'tuft', 'robot']));
});

test.for(['16UC1', '32FC1'])('boxes with no frame_id are placed by a depth image in %s', async (encoding, { rig }) => {
  const { picker } = await planner(rig, {
    'fusion.frames': 8,
    'detections.max_lag': 60,
    'detections.depth_offset': 0.012,
  });
  const heads = flowers(10).map((at) => ({ at: at as Point, isRipe: true }));
  const [scene, random] = [render(heads.flatMap(rodsOf), [], CAMERA), seededRandom(2)];
  const detections = heads.map(({ at }) => boxDetection(transformPoint(invert(CAMERA.pose), at)));
  for (let frame = 0; frame < 8; frame++) {
    await sendDepth(picker, depthImage(expose(scene, CAMERA, random), encoding));
    await picker.send({ header: { frame_id: '' }, detections }, 'detections_2d', FLAT, STREAM);
  }
  const plan = await picker.plans.find();
  expectHarvest(
    picksIn(plan).map((index) => pointOf(plan.points[index])),
    heads,
  );
  expect(plan.obstacles.length).toBeGreaterThan(0);
});

test('each kind of bad camera message gets a warning that names the cause, and the node lives', async ({ rig }) => {
  const { picker, program } = await planner(rig);
  const good = depthImage(render([], [], CAMERA));
  const boxes = { header: OPTICAL, detections: [boxDetection([0, 0, 1])] };
  await picker.send(boxes, 'detections_2d', FLAT);
  await program.says(/detections_2d: no depth image has come on depth\/image/);
  await picker.send({ ...good, data: good.data.toString('base64') }, 'depth/image', 'sensor_msgs/Image');
  await program.says(/depth\/image: no CameraInfo has come on depth\/camera_info/);
  await sendDepth(picker, good, cameraInfo({ width: 1280, height: 720 }));
  await program.says(/is 640 x 480, but its CameraInfo is for 1280 x 720/);
  await sendDepth(picker, { ...good, encoding: 'bgr8' });
  await program.says(/the encoding "bgr8", not 16UC1/);
  await picker.send({ ...boxes, header: { ...OPTICAL, stamp: { sec: 5 } } }, 'detections_2d', FLAT, { stamp: false });
  await program.says(/the nearest image .* detections.max_lag is 0.5 s/);

  await sendDepth(picker, good);
  expect(picksIn(await picker.planOf(cloudOf(flowers(3))))).toHaveLength(3);
});

rosTest('a jittering stream with fusion off is told of fusion.frames, once', async ({ rig }) => {
  const { picker, program } = await planner(rig);
  const [heads, random] = [crop(1, 8), seededRandom(1)];
  for (let frame = 0; frame < 12; frame++) {
    await picker.send(cloudOf(detect(heads, CAMERA, frame, random), { frame: 'optical' }));
    await sleep(100);
  }
  await program.says(/picking_points: its points jitter by about \d+ mm .* set fusion.frames/);
  expect(program.output.match(/jitter/g)).toHaveLength(1);
});

rosTest('without vision_msgs the planner says so once, and plans', async ({ rig }) => {
  const without = prefixes.map((prefix, index) => {
    if (!hasVision(prefix)) return prefix;
    const copy = join(rig.folder, `prefix-${index}`);
    mkdirSync(join(copy, 'share'), { recursive: true });
    for (const name of readdirSync(prefix)) if (name !== 'share') symlinkSync(join(prefix, name), join(copy, name));
    for (const name of readdirSync(join(prefix, 'share')))
      if (name !== 'vision_msgs') symlinkSync(join(prefix, 'share', name), join(copy, 'share', name));
    return copy;
  });
  const program = rig.start(rig.nodeCommand('planner'), { AMENT_PREFIX_PATH: without.join(':') });
  const picker = await Picker.seenBy(rig.client());
  expect(picksIn(await picker.planOf(cloudOf(flowers(3))))).toHaveLength(3);
  expect(program.output.match(/vision_msgs is not installed/g)).toHaveLength(1);
});

rosTest("a calibrated camera is placed by the root of its driver's frames", async ({ rig }) => {
  const { picker } = await planner(rig, { 'camera.mount_frame': 'camera_link' });
  const links = await picker.client.subscribe(TF, '/tf_static', LATCHED);
  const inner = { translation: [0, 0.015, 0.004], rotation: [-0.5, 0.5, -0.5, 0.5] } as const;
  await picker.client.publish(
    TF,
    '/tf_static',
    { transforms: [transformMessage('camera_link', 'optical', inner)] },
    { qos: LATCHED },
  );
  const { transform, header } = (await links.find(({ transforms }) => transforms[0].child_frame_id === 'camera_link'))
    .transforms[0];
  const mount = {
    translation: pointOf(transform.translation),
    rotation: [...pointOf(transform.rotation), transform.rotation.w],
  };
  expect([header.frame_id, worstError(compose(mount, inner))]).toEqual(['base_link', expect.closeTo(0, 6)]);
  const plan = await picker.planOf(
    cloudOf([transformPoint(invert(CAMERA.pose), [0.3, 0.4, 0.7])], { frame: 'optical' }),
  );
  expect(distance(pointOf(plan.points[0]), [0.3, 0.4, 0.7])).toBeLessThan(1e-5);
});

rosTest('a camera.mount_frame that tf does not know is named', async ({ rig }) => {
  const { program } = await planner(rig, { 'camera.mount_frame': 'camera_lnik' });
  await program.says(/cannot place the camera by camera.mount_frame: .*"camera_lnik"/);
});

rosTest(
  'calibrate.launch.py tours a grid once bridge/start is called, and its pairs give the camera',
  async ({ rig }) => {
    const options = [
      `params_file:=${rig.parameterFile({ 'sim.speedup': 40 })}`,
      'grid:=2',
      'dwell:=60',
      'out:=my pairs.csv',
    ];
    const launch = rig.start(['ros2', 'launch', 'safflower_picker', 'calibrate.launch.py', ...options]);
    const picker = await Picker.seenBy(rig.client());
    await picker.status.find(({ state }) => state === 'idle');
    const inner = { translation: [0, 0, 0], rotation: [0, 0, 0, 1] } as const;
    const transforms = [transformMessage('camera_link', 'optical', inner)];
    await picker.client.publish(TF, '/tf_static', { transforms }, { qos: LATCHED });
    const watching = (async () => {
      // A detector of tool tips, which sees every arm's.
      while (launch.isAlive && !/wrote \d+ pair/.test(launch.output)) {
        const tips = picker.status.last.arms.map(({ position }: Message) =>
          transformPoint(invert(CAMERA.pose), pointOf(position)),
        );
        await picker.send(cloudOf(tips, { frame: 'optical' }));
        await sleep(50);
      }
    })();
    await launch.says(/call bridge\/start/);
    expect(picker.status.last).toMatchObject({ state: 'idle', plan_id: '' });
    expect(await picker.trigger('start')).toMatchObject({ success: true });
    await launch.says(
      /wrote 1[2-6] pairs from 1[2-6] places. Next: safflower calibrate '.*my pairs.csv' --out camera.yaml --frame optical --mount-frame camera_link/,
    );
    await watching;

    expect(readFileSync(join(rig.folder, 'my pairs.csv'), 'utf8')).toMatch(/^cam_x,/);
    await rig.ros2('run', 'safflower_picker', 'safflower', 'calibrate', 'my pairs.csv', '--out', 'camera.yaml');
    expect(worstError(cameraPose(resolveParameters(readParameterFile(join(rig.folder, 'camera.yaml')))))).toBeLessThan(
      0.0005,
    );
  },
);
