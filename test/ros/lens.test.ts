import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'vitest';
import { distance, type Point } from '../../src/model/geometry.js';
import { IDENTITY } from '../../src/model/rigid-transform.js';
import { transformMessage } from '../../src/tf/robot-frames.js';
import { BUD, capture, CORRECTION, POSE, RIPE, topNear } from '../capture/scene.js';
import type { Message } from './support/client.js';
import { cloudOf } from './support/clouds.js';
import { LATCHED, Picker, type Rig } from './support/rig.js';
import { installed, rosTest } from './support/suite.js';

const prefixes = installed?.AMENT_PREFIX_PATH.split(':') ?? [];
const withVision = rosTest.skipIf(
  !prefixes.some((prefix) => readdirSync(join(prefix, 'share')).includes('vision_msgs')),
);

const CALIBRATION = { ...POSE, ...CORRECTION, 'camera.frame': 'optical' };
const pointsOf = (plan: Message): Point[] => plan.points.map(({ x, y, z }: Message) => [x, y, z]);
const near = (points: Point[], digits = 2.7) => points.map((at) => at.map((value) => expect.closeTo(value, digits)));

async function planner(rig: Rig, parameters: object, ...rosArguments: string[]) {
  const all = { ...CALIBRATION, 'detections.max_lag': 60, ...parameters };
  const [picker] = await Promise.all([Picker.seenBy(rig.client()), rig.node('planner', all, ...rosArguments)]);
  return picker;
}

withVision.for([
  ['image_raw', -0.1],
  ['image_rect', 0],
] as const)(
  "boxes and depth on %s land where they are, through the lens and the camera's error",
  async ([name, k1], { rig }) => {
    const picker = await planner(rig, { depth_topics: [`depth/${name}`] });
    const { image, boxes } = capture({ k1, isLong: true });
    // A rectified image has the CameraInfo of the raw one.
    await picker.send(capture({ k1: -0.1 }).info, 'depth/camera_info', 'sensor_msgs/CameraInfo');
    await picker.send({ ...image, data: image.data.toString('base64') }, `depth/${name}`, 'sensor_msgs/Image');
    // The bud shows in the depth image alone.
    const flowers = { ...boxes, detections: boxes.detections.slice(0, 3) };
    await picker.send(flowers, 'detections_2d', 'vision_msgs/Detection2DArray');
    const plan = await picker.plans.find(({ obstacles }) => obstacles.length > 0);
    expect(pointsOf(plan)).toEqual(near(RIPE));
    const columns = Array.from({ length: plan.obstacles.length / 4 }, (_, k) => plan.obstacles.slice(4 * k, 4 * k + 4));
    expect(topNear(columns, BUD)).toBeCloseTo(BUD[2], 2.5);
    expect(
      columns.filter(([x, y]) => distance([x, y, BUD[2]], BUD) > 0.028 && distance([x, y, BUD[2]], BUD) < 0.1),
    ).toEqual([]);
  },
);

rosTest("the correction is for each of the camera's own frames, and for no other", async ({ rig }) => {
  const picker = await planner(rig, { 'camera.mount_frame': 'camera_link' });
  const transforms = [
    transformMessage('camera_link', 'optical', IDENTITY),
    transformMessage('camera_link', 'infrared', { ...IDENTITY, translation: [0.05, 0, 0] }),
    transformMessage('base_link', 'other', { translation: [0.6, 0.6, 2], rotation: [1, 0, 0, 0] }),
  ];
  await picker.client.publish('tf2_msgs/TFMessage', '/tf_static', { transforms }, { qos: LATCHED });
  const links = await picker.client.subscribe('tf2_msgs/TFMessage', '/tf_static', LATCHED);
  await links.find(({ transforms: [link] }) => link.child_frame_id === 'camera_link');
  const seen = (isLong: boolean) => capture({ isLong }).heads.slice(0, 3).map((head) => head.seen); // prettier-ignore
  for (const [frame, points] of [
    ['optical', seen(true)],
    ['infrared', seen(true).map(([x, y, z]) => [x - 0.05, y, z])],
    ['other', seen(false)],
    ['base_link', RIPE],
  ] as const)
    expect(pointsOf(await picker.planOf(cloudOf(points, { frame }))), frame).toEqual(near(RIPE, 5));
});

rosTest('pairs are collected as the camera measures them, although a correction is set', async ({ rig }) => {
  const options = [`params_file:=${rig.parameterFile({ ...CALIBRATION, 'sim.speedup': 40 })}`, 'grid:=2', 'dwell:=60'];
  const launch = rig.start(['ros2', 'launch', 'safflower_picker', 'calibrate.launch.py', ...options]);
  const picker = await Picker.seenBy(rig.client());
  await picker.status.find(({ state }) => state === 'idle');
  const measured = ({ x, y, z }: Message) => [x - 0.6, 0.6 - y, 2 - z].map((value) => value * (1.02 + 0.01 / (2 - z)));
  const watching = (async () => {
    while (launch.isAlive && !/wrote \d+ pair/.test(launch.output)) {
      await picker.send(cloudOf(picker.status.last.arms.map((arm: Message) => measured(arm.position)), { frame: 'optical' })); // prettier-ignore
      await sleep(50);
    }
  })();
  await launch.says(/call bridge\/start/);
  await picker.trigger('start');
  await watching;
  await rig.ros2('run', 'safflower_picker', 'safflower', 'calibrate', 'pairs.csv', '--out', 'camera.yaml');
  const text = readFileSync(join(rig.folder, 'camera.yaml'), 'utf8');
  for (const [name, value] of Object.entries(CORRECTION))
    expect(Number(RegExp(`${name}: (.*)`).exec(text)?.[1])).toBeCloseTo(value, 3);
});
