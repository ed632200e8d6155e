import { describe, expect, test } from 'vitest';
import { LookCheck } from '../../src/harvest/scene/look-check.js';
import { PlannerProblem } from '../../src/harvest/scene/problem.js';
import { scatter } from '../planning/worlds.js';
import { DEPTH_CAMERA, fault, picture, sceneWith, VIEWPOINT } from './rig.js';

const FLOWERS = scatter(20);
const SILENT = 'detections has fallen silent; is its detector running?';

describe('a detector that falls silent', () => {
  test('is named to a goal, and its old frames are not planned', () => {
    const { scene, parameters, stream, goal, snapshot } = sceneWith({ 'fusion.frames': 30 });
    stream(5, FLOWERS);
    stream(4, null);
    expect([scene.isSilent(parameters), snapshot()]).toMatchObject([false, { sightings: expect.any(Array) }]);
    goal();
    stream(3.1, null);
    expect([scene.isSilent(parameters), fault(snapshot())]).toEqual([true, SILENT]);
  });

  test('is named between goals too, beside a depth camera that is required', () => {
    const { stream, snapshot } = sceneWith(DEPTH_CAMERA);
    stream(5, FLOWERS);
    stream(3.1, null);
    expect(fault(snapshot())).toBe(SILENT);
  });

  test('is named if it never spoke', () => {
    const { stream, goal, snapshot } = sceneWith(DEPTH_CAMERA);
    goal();
    stream(3.1, null);
    expect(fault(snapshot())).toMatch(/^no points came after the goal, on picking_points, detections/);
  });

  test('is no fault if it runs only for a goal', () => {
    const { scene, world, stream, goal, snapshot } = sceneWith(DEPTH_CAMERA);
    goal();
    stream(4, FLOWERS);
    scene.useUpPoints(world.time - 0.5);
    scene.expect(undefined);
    stream(20, null);
    expect(snapshot()).toBeUndefined();
  });
});

describe('detections.bare_after', () => {
  function afterSilence({ published = ['detections'], camera = undefined, more = {} } = {}) {
    const rig = sceneWith({ ...DEPTH_CAMERA, 'detections.bare_after': 4, ...more });
    rig.world.published = published;
    rig.stream(5, FLOWERS);
    rig.stream(5, null);
    expect(fault(rig.snapshot()) === undefined).toBe(published.length > 0);
    rig.goal();
    rig.stream(3.9, null, camera);
    expect(rig.snapshot()).toHaveProperty('lack');
    rig.stream(0.2, null, camera);
    return rig;
  }

  test('takes silence for a field with no flower, seen after the goal', () => {
    const { topics, snapshot } = afterSilence();
    expect([topics(), snapshot().seen.sec]).toEqual([['depth/image'], 110]);
  });

  test('does not if the detector is gone, or the depth camera is silent or blind', () => {
    expect(fault(afterSilence({ published: [] }).snapshot())).toBe(SILENT);
    const more = { 'depth.required': false, max_obstacle_age: 0 };
    const silent = sceneWith({ ...more, 'detections.bare_after': 4 });
    silent.world.published = ['detections'];
    silent.stream(1, null);
    silent.goal();
    silent.run(5);
    expect(fault(silent.snapshot())).toContain('no depth image of this station');
    expect(fault(afterSilence({ camera: () => picture(1, { holes: 0.99 }), more }).snapshot())).toContain('dazzled');
  });

  test('does not if its messages are being refused', () => {
    const { scene, snapshot } = afterSilence();
    scene.refusePoints();
    expect(snapshot()).toBeUndefined();
  });

  test('excuses one of two detectors', () => {
    const rig = sceneWith({ 'detections.bare_after': 2, detection_topics: ['detections', 'far'] });
    rig.world.published = ['detections', 'far'];
    rig.goal();
    rig.stream(1, FLOWERS);
    expect(rig.snapshot()).toMatchObject({ isGathering: true });
    rig.stream(1.1, FLOWERS);
    expect(rig.topics()).toEqual(['detections', 'depth/image']);
  });
});

test.each([
  [['detections', 'far'], 'far'],
  [['detections'], 'detections_2d'],
])('two detectors at 1.5 Hz and out of step make one field: %j and %s', (listed, other) => {
  const { run, frame, topics, snapshot } = sceneWith({ 'fusion.frames': 4, detection_topics: listed });
  const both = (tick) => tick % 5 === 0 && frame(FLOWERS, { topic: tick % 10 ? other : 'detections' });
  run(4, both);
  run(2, (tick) => (both(tick), expect(topics()).toEqual(['detections', other])));
  run(4, (tick) => tick % 10 === 0 && frame(FLOWERS));
  if (listed.length > 1) expect(fault(snapshot())).toContain('far sent no points');
});

test('a detector that is too slow for a goal is told of fusion.frames', () => {
  const { run, frame, goal, snapshot } = sceneWith({ 'fusion.frames': 30 });
  const slowly = (tick) => tick % 30 === 0 && frame(FLOWERS);
  run(80, slowly);
  goal();
  run(30, slowly);
  expect(snapshot().lack).toBe('detections has sent 15 of fusion.frames = 30 frames');
});

describe('detections that never count as ripe', () => {
  const labelled = (name, score, count = 10) => ({ labels: Array(count).fill({ name, score }) });

  test('name detections.classes, until one has', () => {
    const { frame, snapshot } = sceneWith({ 'detections.classes': ['flower'] });
    frame([], { labels: [] });
    expect(snapshot()).toHaveProperty('sightings');
    frame([], labelled('0', 0.9));
    expect(fault(snapshot())).toMatch(/detections.classes = \["flower"\]; the detector's are "0"$/);
    frame(FLOWERS, labelled('flower', 0.9));
    frame([], labelled('0', 0.9));
    expect(snapshot()).toHaveProperty('sightings');
  });

  test('name detections.min_score, unless they are a few ghosts', () => {
    const { frame, snapshot } = sceneWith({ 'detections.min_score': 50 });
    frame([], labelled('0', 0.3, 2));
    expect(snapshot()).toHaveProperty('sightings');
    frame([], labelled('0', 0.9));
    expect(fault(snapshot())).toContain('detections.min_score = 50; the best has 0.90');
  });
});

const scaledBy = (factor, points = FLOWERS, from = VIEWPOINT) =>
  points.map((at) => at.map((value, axis) => from[axis] + factor * (value - from[axis])));

test.each([
  ['too small', scaledBy(0.001), /1,000 times too small/],
  ['too small, in the robot frame', scaledBy(0.001, FLOWERS, [0, 0, 0]), /1,000 times too small/],
  ['too small, and only one', scaledBy(0.001, FLOWERS.slice(0, 1)), /1,000 times too small/],
  ['in millimetres', scaledBy(1000), /must be in metres|check that they are in metres/],
  ['in centimetres', scaledBy(100), /in metres/],
  ['all missing', Array(5).fill([NaN, NaN, NaN]), /no depth/],
  ['one out of reach', [[5, 0, 0.5]], undefined],
  ['all in the next row', FLOWERS.map(([x, y, z]) => [x + 2, y, z]), undefined],
  ['one flower three times', Array(3).fill(FLOWERS[0]), undefined],
  ['one at the camera among others', [VIEWPOINT, ...FLOWERS], undefined],
])('positions that are %s, on ROS and off it', (_, points, cause) => {
  const { frame, snapshot, parameters } = sceneWith();
  frame(points, { origin: VIEWPOINT });
  const problems = [
    fault(snapshot()),
    new LookCheck().problemWith({ frames: [{ points }], clouds: [picture(1)] }, parameters),
  ];
  expect(problems).toEqual(Array(2).fill(cause && expect.stringMatching(cause)));
});

describe("the planner's problem", () => {
  function watched(overrides) {
    const [rig, warnings] = [sceneWith(overrides), []];
    const problem = new PlannerProblem({ warn: (text) => warnings.push(text), changed() {} });
    const poll = (stillSince?) => {
      const snapshot = rig.snapshot(stillSince);
      if (snapshot?.lack) problem.noteLack(snapshot, rig.world.time, 1.3);
      else problem.noteNoLack();
    };
    return { ...rig, warnings, problem, poll };
  }

  test('is never a warning along a healthy row with a slow depth camera', () => {
    const { scene, world, run, frame, image, goal, poll, warnings, problem } = watched(DEPTH_CAMERA);
    for (let station = 1; station <= 3; station++) {
      const stands = world.time + 3;
      const look = (tick) => {
        frame(scatter(20, station));
        if (tick % 37 === 0) image(picture(100 * station + tick));
        poll(stands);
      };
      run(3, look);
      goal();
      run(4, look);
      expect(problem.text).toBe('');
      scene.useUpPoints(world.time - 0.5);
      scene.expect(undefined);
      run(10, look);
    }
    expect(warnings).toEqual([]);
  });

  test('stands while the next goal gathers its frames', () => {
    const { run, frame, goal, poll, problem } = watched(DEPTH_CAMERA);
    run(4, () => (frame(FLOWERS), poll()));
    goal();
    run(4, () => (frame(FLOWERS), poll(), expect(problem.text).toMatch(/^no plan: no depth image/)));
  });

  test('keeps one wording while images are refused, and ends with a good one', () => {
    const { scene, world, run, frame, poll, problem } = watched({ max_obstacle_age: 5 });
    const refuse = () => {
      scene.refuseObstacles('depth/image', 'no CameraInfo', world.time + 2);
      problem.noteRefusal('depth/image', 'no CameraInfo');
    };
    refuse();
    problem.noteGoodMessage('depth/image');
    expect(problem.text).toBe('');
    run(4, () => (frame(FLOWERS), poll(), refuse()));
    expect(problem.text).toBe('no plan: the latest cloud on depth/image was refused: no CameraInfo');
  });
});
