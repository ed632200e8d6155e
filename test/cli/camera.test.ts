import { existsSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { CAMERA } from '../../src/simulation/camera.js';
import { pairsText } from '../../src/formats/pairs-file.js';
import { readParameterFile, resolveParameters } from '../../src/index.js';
import { distance, scaled, type Point } from '../../src/model/geometry.js';
import { invert, transformPoint } from '../../src/model/rigid-transform.js';
import { cameraPose } from '../../src/tf/robot-frames.js';
import { bagOf } from '../formats/bags.js';
import { FLOWERS } from '../formats/scratch.js';
import { BUD, capture, CORRECTION, POSE, RIPE, topNear } from '../capture/scene.js';
import { DEPTH_ERRORS, pairsOf, worstError } from '../perception/pairs.js';
import { harvestOf } from '../perception/stop.js';
import { workplace } from './workplace.js';

it('harvests the sample stop with the shipped config, and says what to set without it', () => {
  const { safflower, plan, written, text } = workplace();
  expect(safflower('sample', '--out', 'stop').status).toBe(0);
  const { stdout, stderr } = plan(
    'stop/detections.csv',
    '--obstacles',
    'stop/depth.pcd',
    '--config',
    resolve('config/depth-camera.yaml'),
  );
  const truth = text('stop/truth.csv')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(',').map(Number));
  const heads = truth.map(([x, y, z, ripe]) => ({ at: [x, y, z] as Point, isRipe: ripe === 1 }));
  const [{ left, wasted }, ripe] = [harvestOf(written(), heads), heads.filter(({ isRipe }) => isRipe).length];
  expect(left).toBeLessThan(0.25 * ripe);
  expect(wasted).toBeLessThan(0.1 * ripe);
  expect(stderr).toBe('');
  expect(stdout).toMatch(/cleaned as 1 depth image\nFused [\d,]+ detections into \d+ flowers/);
  expect(text('out/report.html')).toContain('What the cameras saw');
  expect(plan('stop/detections.csv', '-p', 'effort:=0').stderr).toMatch(
    /30 frames, but fusion is off.* set fusion.frames to 30/,
  );
});

it('plans pixel boxes by their depth image, and says which option is lacking', () => {
  const { table, png, info } = capture({ k1: -0.1, isLong: true });
  const { cwd, plan, written } = workplace({
    'boxes.csv': table.replace(/\n.*$/, ''),
    'info.json': JSON.stringify(info),
    'camera.yaml': JSON.stringify({ '/**': { ros__parameters: { ...POSE, ...CORRECTION } } }),
  });
  writeFileSync(join(cwd, 'depth.png'), png);
  const [depth, intrinsics] = [['--depth', 'depth.png'], ['--camera-info', 'info.json']]; // prettier-ignore
  expect(plan('boxes.csv', ...depth, ...intrinsics, '--config', 'camera.yaml')).toMatchObject({
    status: 0,
    stderr: '',
  });
  const { field, skipped } = written();
  field.points.forEach((at, k) => expect(distance(at, RIPE[k])).toBeLessThan(0.001));
  expect([skipped, topNear(field.obstacles, BUD)]).toEqual([[], expect.closeTo(BUD[2], 2.5)]);
  expect(plan('boxes.csv', ...depth)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('needs --camera-info'),
  });
  expect(plan('boxes.csv', ...intrinsics)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('needs --depth'),
  });
});

it("plans a bag's boxes, and takes their depth image for obstacles once", async () => {
  const { image, info, boxes } = capture({ k1: -0.1, isLong: true });
  const camera = { ...POSE, ...CORRECTION, 'camera.frame': 'optical', 'detections.classes': ['0'] };
  const { cwd, plan, written } = workplace({ 'camera.yaml': JSON.stringify({ '/**': { ros__parameters: camera } }) });
  const bag = await bagOf([
    { topic: '/depth/camera_info', type: 'sensor_msgs/msg/CameraInfo', message: info },
    { topic: '/depth/image', type: 'sensor_msgs/msg/Image', message: image },
    { topic: '/detections_2d', type: 'vision_msgs/msg/Detection2DArray', message: boxes },
  ]);
  writeFileSync(join(cwd, 'row.mcap'), bag);
  for (const options of [[], ['--obstacle-topic', '/depth/image']]) {
    const { stdout } = plan('row.mcap', '--config', 'camera.yaml', '--camera-frame', ...options);
    expect(stdout.match(/cleaned as 1 depth image/g)).toHaveLength(1);
    expect(written().field.points).toEqual(RIPE.map((at) => at.map((value) => expect.closeTo(value, 2.7))));
  }
});

describe('safflower calibrate', () => {
  const PAIRS = pairsText(pairsOf(1));
  function calibrated(pairs: string, files = {}) {
    const place = workplace({ 'pairs.csv': pairs, ...files });
    const path = join(place.cwd, 'camera.yaml');
    const pose = () => cameraPose(resolveParameters(readParameterFile(path)));
    return { ...place, ...place.safflower('calibrate', 'pairs.csv', '--out', 'camera.yaml'), pose, path };
  }
  const asSeen = (points: Point[], scale = 1) =>
    points.map((at) => scaled(transformPoint(invert(CAMERA.pose), at), scale)).join('\n');

  it("writes the camera's depth error too, which plan takes out of points and obstacles", () => {
    const measured = DEPTH_ERRORS['along the ray'];
    const long = (points: Point[]) => points.map((at) => measured(transformPoint(invert(CAMERA.pose), at))).join('\n');
    const files = { 'seen.csv': long(RIPE), 'bud.csv': long([BUD]) };
    const { stdout, plan, written } = calibrated(pairsText(pairsOf(1, 0, [], measured)), files);
    expect(stdout).toMatch(/Depths are multiplied by 0.9804 and shifted by -9.8\d mm/);
    plan('seen.csv', '--config', 'camera.yaml', '--camera-frame', '--obstacles', 'bud.csv');
    written().field.points.forEach((at, k) => expect(distance(at, RIPE[k])).toBeLessThan(0.0001));
    expect(topNear(written().field.obstacles, BUD)).toBeCloseTo(BUD[2], 3);
  });

  it('names the outliers, and writes a file with which plan takes points as the camera saw them', () => {
    const bud: Point = [FLOWERS[1][0], FLOWERS[1][1], 0.9];
    const files = {
      'seen.csv': asSeen(FLOWERS),
      'bud.csv': asSeen([bud]),
      'bud-robot.csv': bud.join(),
      'seen-mm.csv': asSeen(FLOWERS, 1000),
    };
    const { stdout, stderr, plan, written } = calibrated(PAIRS, files);
    expect(stderr).toBe('');
    expect(stdout).toMatch(
      /Used 24 of 27 pairs\n.*row 3 \(line 4\).*\n.*row 14 .*\n.*row 22 .*\nResidual [\d.]+ mm, cross-validated error [\d.]+ mm/,
    );
    const options = ['--config', 'camera.yaml', '--camera-frame'];
    for (const obstacles of [['bud.csv'], ['bud-robot.csv', '--obstacle-frame', 'robot']]) {
      expect(plan('seen.csv', ...options, '--obstacles', ...obstacles).stderr).toBe('');
      written().field.points.forEach((at, k) => expect(distance(at, FLOWERS[k])).toBeLessThan(0.002));
      expect(written().skipped).toEqual([{ index: 1, reason: 'obstructed' }]);
    }
    expect(plan('seen-mm.csv', ...options).stderr).toMatch(/use --units mm/);
    expect(plan('seen.csv', '--camera-frame')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/need camera.position/),
    });
  });

  it.each([
    [1000, 1],
    [1, 1000],
    [1000, 1000],
  ])('notices millimetres: camera x %i, robot x %i', (ofCamera, ofRobot) => {
    const { stderr, pose } = calibrated(
      pairsText(
        pairsOf(1).map(({ camera, robot }) => ({ camera: scaled(camera, ofCamera), robot: scaled(robot, ofRobot) })),
      ),
    );
    expect(stderr).toMatch(/taken as millimetres/);
    expect(worstError(pose())).toBeLessThan(0.002);
  });

  it('takes columns in any order and unit, and leaves out a row that the camera missed', () => {
    const rows = pairsOf(1).map(({ camera, robot }) =>
      [...scaled(robot, 100), ...camera].join(';').replaceAll('.', ','),
    );
    const { stderr, pose } = calibrated(
      ['Robot X (cm);Robot Y (cm);Robot Z (cm);camera_x;camera_y;camera_z', ...rows, '1;1;1;0;0;0'].join('\n'),
    );
    expect(stderr).toMatch(/line 29 is left out/);
    expect(worstError(pose())).toBeLessThan(0.002);
  });

  it.each([
    [/needs a header with the columns cam_x/, PAIRS.replace(/^.*\n/, '')],
    [/line 2: cam_x is "a", which is not a number/, PAIRS.replace(/\n[^,]*/, '\na')],
    [
      /one axis is mirrored/,
      pairsText(pairsOf(1).map(({ camera: [x, y, z], robot }) => ({ camera: [x, -y, z], robot }))),
    ],
  ])('writes nothing, and says %s', (cause, pairs) => {
    const { status, stderr, path } = calibrated(pairs);
    expect([status, stderr, existsSync(path)]).toEqual([2, expect.stringMatching(cause), false]);
  });

  it("replaces an earlier calibration, but not the robot's file or the pairs", () => {
    const robot = '/**:\n  ros__parameters:\n    speed: 0.2\n';
    const { status, safflower, text } = calibrated(PAIRS, { 'robot.yaml': robot });
    const into = (out: string, ...options: string[]) =>
      safflower('calibrate', 'pairs.csv', '--out', out, ...options).status;
    expect([
      status,
      into('camera.yaml', '--frame', 'oak'),
      into('robot.yaml'),
      into('pairs.csv'),
      into('new.yaml', '--frame', "a'\nb"),
    ]).toEqual([0, 0, 2, 2, 2]);
    expect([text('robot.yaml'), text('pairs.csv'), text('camera.yaml')]).toEqual([
      robot,
      PAIRS,
      expect.stringContaining("camera.frame: 'oak'"),
    ]);
  });
});
