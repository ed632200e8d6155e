import { describe, expect, test } from 'vitest';
import { DepthCamera } from '../../src/harvest/scene/depth-camera.js';
import { summaryOf } from '../../src/harvest/scene/image-summary.js';
import { LookCheck } from '../../src/harvest/scene/look-check.js';
import { seenPart } from '../../src/harvest/scene/seen-part.js';
import { stampOf } from '../../src/harvest/scene/stamp.js';
import { resolveParameters } from '../../src/parameters/index.js';
import { STEREO_CAMERA } from '../../src/simulation/camera.js';
import { makeStation } from '../../src/simulation/station.js';
import { scatter } from '../planning/worlds.js';
import { DEPTH_CAMERA, fault, picture, sceneWith } from './rig.js';

const [HERE, THERE] = [scatter(20, 1), scatter(20, 2)];
const HEALTHY = ['detections', 'depth/image'];

describe('a depth camera that the parameters rely on', () => {
  test.each([
    ['a stamped fitting', {}],
    ['a fitting with no stamp', { mayBeMap: true, isLasting: true }],
  ])('is not stood in for by %s', (_, kind) => {
    const { run, frame, list, snapshot } = sceneWith(DEPTH_CAMERA);
    run(3, () => (frame(HERE), list(undefined, kind)));
    expect(fault(snapshot())).toBe('no depth image has come on depth/image or obstacles, and depth.required is set');
  });

  test('may send its images as clouds', () => {
    const { stream, image, topics } = sceneWith(DEPTH_CAMERA);
    stream(3, HERE, null);
    image(picture(1), { topic: 'obstacles' });
    expect(topics()).toEqual(['detections', 'obstacles']);
  });

  test('is missed beside another', () => {
    const { stream, snapshot } = sceneWith({
      ...DEPTH_CAMERA,
      max_obstacle_age: 0,
      depth_topics: ['depth/image', 'far/image'],
    });
    stream(3, HERE);
    expect(fault(snapshot())).toBe('no depth image has come on far/image');
  });

  test.each([
    ['with a goal', 30, true],
    ['with none', 30, false],
    ['with a goal and single frames', 1, true],
  ])('gives no plan if it stops just before the station, %s', (_, frames, hasGoal) => {
    const { stream, goal, snapshot, topics } = sceneWith({ ...DEPTH_CAMERA, 'fusion.frames': frames });
    stream(3, HERE);
    if (hasGoal) goal();
    stream(2.1, THERE, null);
    expect(snapshot()).toEqual({ lack: 'depth/image has sent no depth image of this station', isGathering: true });
    stream(1, THERE, null);
    expect(fault(snapshot())).toContain('no depth image of this station');
    stream(0.1, THERE);
    expect(topics()).toEqual(HEALTHY);
  });

  test('gives none from images that come now but were taken before the goal', () => {
    const { run, goal, frame, image, snapshot } = sceneWith(DEPTH_CAMERA);
    goal();
    run(2.5, (tick) => (frame(HERE), image(picture(tick), { lag: 3 })));
    expect(snapshot().lack).toContain('no depth image of this station');
  });

  test('needs only one image after the goal', () => {
    const { run, goal, image, stream, topics } = sceneWith(DEPTH_CAMERA);
    goal();
    run(0.1);
    image(picture(1));
    stream(2.5, HERE, null);
    expect(topics()).toEqual(HEALTHY);
  });

  test.each([
    ['one image', () => picture(1)],
    [
      'two images in turn',
      (
        (count) => () =>
          picture(count++ % 2)
      )(0),
    ],
  ])('is frozen if it repeats %s at another station, but not while the flowers stay or grow fewer', (_, camera) => {
    const { stream, goal, snapshot, topics } = sceneWith(DEPTH_CAMERA);
    for (const points of [HERE, HERE.slice(15), []]) {
      goal();
      stream(3, points, camera);
      expect(topics()).toEqual(HEALTHY);
    }
    goal();
    stream(3, THERE, camera);
    expect(fault(snapshot())).toMatch(/^depth\/image: the depth image is frozen/);
    stream(1, THERE, () => picture(7));
    expect(topics()).toEqual(HEALTHY);
  });

  test('is not frozen for the ghosts of a detector, or for an image that changes a moment before the frames', () => {
    const { run, frame, image, stream, topics } = sceneWith(DEPTH_CAMERA);
    run(4, (tick) => (frame(scatter(3, tick + 10)), image(picture(1))));
    expect(topics()).toEqual(HEALTHY);
    stream(3, HERE, () => picture(2));
    stream(0.3, HERE, () => picture(3));
    stream(3, THERE, () => picture(3));
    expect(topics()).toEqual(HEALTHY);
  });

  test.each([
    [{ holes: 0.99 }, /under 10% .* dazzled or covered/],
    [{ holes: 0.93 }, /dazzled or covered/],
    [{ scale: 0.001 }, /1,000 times too small/],
    [{ scale: 10 }, /over 3 m from the arms/],
  ])('is blind with %j, on ROS and off it', (flaw, cause) => {
    const { stream, snapshot, parameters } = sceneWith(DEPTH_CAMERA);
    stream(3, HERE, () => picture(1, flaw));
    expect(fault(snapshot())).toMatch(cause);
    const look = { frames: [{ points: HERE }], clouds: [picture(1, flaw)] };
    expect(new LookCheck().problemWith(look, parameters)).toMatch(cause);
  });

  test('is named, and not the detector that has no depth for it', () => {
    const { stream, snapshot } = sceneWith(DEPTH_CAMERA);
    stream(3, Array(5).fill([NaN, NaN, NaN]), () => picture(1, { holes: 0.99 }));
    expect(fault(snapshot())).toContain('dazzled');
  });

  test('keeps the cause for which its images are refused, however long ago that was', () => {
    const { scene, world, stream, snapshot } = sceneWith(DEPTH_CAMERA);
    for (const seconds of [0, 3]) {
      stream(seconds, HERE);
      scene.refuseObstacles('depth/image', 'its CameraInfo is for 1280 x 720', world.time + 2);
      stream(6, HERE, null);
      expect(fault(snapshot())).toBe('the latest cloud on depth/image was refused: its CameraInfo is for 1280 x 720');
    }
  });
});

describe('a map', () => {
  const MAP = { mayBeMap: true, isLasting: true };

  test('does not age beside a depth camera, and does not hide its death', () => {
    const { list, stream, snapshot, topics } = sceneWith(DEPTH_CAMERA);
    list(undefined, { ...MAP, lag: 3600 });
    stream(20, HERE);
    expect(topics()).toEqual(['detections', 'obstacles', 'depth/image']);
    stream(6, HERE, null);
    expect(fault(snapshot())).toMatch(/^depth\/image sent no cloud/);
  });

  test('may be replaced for each row', () => {
    const { world, list, stream, topics } = sceneWith(DEPTH_CAMERA);
    for (let row = 0; row < 10; row++, world.time += 600) list([0.5, 0.5, row, 0], MAP);
    stream(3, HERE);
    expect(topics()).toContain('obstacles');
  });

  test('ages if it is all there is, or has been a stream', () => {
    const alone = sceneWith({ max_obstacle_age: 5 });
    alone.list(undefined, MAP);
    alone.stream(6, HERE, null);
    const lidar = sceneWith(DEPTH_CAMERA);
    lidar.run(1, (tick) => lidar.list([0.5, 0.5, tick, 0], MAP));
    lidar.stream(6, HERE);
    for (const { snapshot } of [alone, lidar]) expect(fault(snapshot())).toMatch(/^obstacles sent no cloud/);
  });
});

test('whole looks get the same rules', () => {
  const [check, parameters] = [new LookCheck(), resolveParameters(DEPTH_CAMERA)];
  const [first, second] = [1, 2].map((seed) => makeStation(seed, { frames: 6, images: 1 }).observation);
  const problemWith = (frames, clouds) => check.problemWith({ frames, clouds }, parameters);
  expect(problemWith(first.frames, first.clouds)).toBeUndefined();
  expect(problemWith(first.frames.toReversed(), first.clouds)).toBeUndefined();
  expect(problemWith(second.frames, first.clouds)).toContain('frozen');
  expect(problemWith(second.frames, second.clouds)).toBeUndefined();
  expect(problemWith(second.frames, [{ xyz: Float64Array.of(0.5, 0.5, 0.9) }])).toContain('no depth image');
  expect(new LookCheck().problemWith({ frames: second.frames }, resolveParameters())).toBeUndefined();
});

test('a camera whose view of the gantry has drifted gives no plan, unless the tips are seen', () => {
  const { world, parameters, frame, image, snapshot } = sceneWith({ 'camera.max_blind_drift': 0.007 });
  const check = new LookCheck();
  const [cloud] = makeStation(1, { frames: 1, images: 1, robot: parameters }).observation.clouds;
  const problemsAt = (scale, seesTips) => {
    const { translation: lens } = STEREO_CAMERA.pose;
    const drifted = { ...cloud, xyz: cloud.xyz.map((value, k) => lens[k % 3] + scale * (value - lens[k % 3])) };
    Object.assign(world, { time: world.time + 60, seesTips });
    frame(HERE);
    image(drifted);
    return [fault(snapshot()), check.problemWith({ frames: [], clouds: [drifted] }, parameters, seesTips)];
  };
  expect(problemsAt(1, false)).toEqual([undefined, undefined]);
  expect(problemsAt(1.012, false)).toEqual(Array(2).fill(expect.stringContaining('the camera has drifted')));
  expect(problemsAt(1.012, true)).toEqual([undefined, undefined]);
});

describe('the part of the reach that is seen', () => {
  const parameters = resolveParameters();
  const spansOf = (clouds, flowers) => {
    const part = seenPart(
      clouds.map((cloud) => summaryOf(cloud, parameters)),
      flowers,
      parameters,
    );
    return part && [0, 1].flatMap((axis) => [part.min[axis], part.max[axis]]).map((metres) => +metres.toFixed(2));
  };

  test.each([false, true])('is the view at the height of the tallest flower (flat ground: %s)', (flat) => {
    const narrow = picture(1, { view: [1.6, 0.8], flat });
    expect(spansOf([narrow], [])).toEqual([0, 1.2, 0.2, 1]);
    expect(spansOf([narrow], [[0.5, 0.5, 0.75], [0.5, 0.5, 0.4], null])).toEqual([0, 1.2, 0.1, 1.1]); // prettier-ignore
  });

  test('takes in every camera, and is unknown with none', () => {
    expect(spansOf([picture(1, { view: [1.6, 0.8] }), picture(2)], [])).toEqual([0, 1.2, 0, 1.2]);
    expect(spansOf([], [])).toBeUndefined();
  });
});

test.each([1.3, 4])('boxes that come %d s late are placed by their own image', (lag) => {
  let time = 100;
  const camera = new DepthCamera('depth/image', 'depth/camera_info', { now: () => time, steady: () => time });
  const headerAt = (seconds) => ({ frame_id: 'optical', stamp: stampOf(seconds) });
  const boxes = () => ({ header: headerAt(time - lag), arrived: time, lag });
  const film = (seconds) => {
    for (let k = 0; k < 30 * seconds; k++) camera.putImage(headerAt((time += 1 / 30)), Float64Array.of(time));
    camera.putInfo({ header: headerAt(time) });
  };
  film(5);
  // So late a detector has to be heard before images are kept for it.
  if (lag > 2.5) expect(() => camera.withImage(boxes(), 0.5)).toThrow('detections.max_lag');
  if (lag > 2.5) film(3);
  expect(camera.withImage(boxes(), 0.5).image[0]).toBeCloseTo(time - lag, 2);
});
