import { describe, expect, test } from 'vitest';
import { fault, picture, sceneWith } from './rig.js';

const arrivalsOf = (snapshot) => snapshot.sightings.map(({ arrived }) => arrived);

test('merges the topics within the window, dated by the oldest, and forgets old points', () => {
  const { world, frame, list, snapshot, topics } = sceneWith();
  expect(snapshot()).toBeUndefined();
  list();
  for (const [time, topic] of [
    [109, 'picking_points_legacy'],
    [110, 'picking_poses'],
    [110.25, 'picking_points'],
  ]) {
    // prettier-ignore
    world.time = time;
    frame([], { topic });
  }
  expect(topics()).toEqual(['picking_points', 'picking_poses', 'obstacles']);
  expect(snapshot()).toMatchObject({ seen: { sec: 110, nanosec: 0 } });
  world.time = 171;
  expect(snapshot()).toBeUndefined();
});

describe('with fusion', () => {
  function after(times, more = {}) {
    const rig = sceneWith({ 'fusion.frames': 3, ...more });
    for (rig.world.time of times) rig.frame();
    return rig;
  }

  test('takes the last frames, dated by the oldest, and counts a repeated one once', () => {
    expect(after([1, 1.1, 1.1]).snapshot()).toEqual({
      lack: 'detections has sent 2 of fusion.frames = 3 frames',
      isGathering: true,
    });
    const snapshot = after([0.9, 1, 1.1, 1.2]).snapshot();
    expect([arrivalsOf(snapshot), snapshot]).toMatchObject([[1, 1.1, 1.2], { seen: { sec: 1, nanosec: 0 } }]);
  });

  test('starts anew after a pause, but not for a camera that is always slow', () => {
    expect(after([1, 1.1, 9]).snapshot()).toHaveProperty('lack');
    expect(arrivalsOf(after([1, 5, 9]).snapshot())).toEqual([1, 5, 9]);
  });

  test('makes do with fewer frames only after fusion.patience', () => {
    const [patient, strict] = [after([1], { 'fusion.patience': 1 }), after([1])];
    [patient.world.time, strict.world.time] = [1.9, 30];
    expect(patient.snapshot()).toMatchObject({ isGathering: true });
    expect(fault(strict.snapshot())).toMatch(/has sent 1 of .* fallen silent/);
    patient.world.time = 2.1;
    expect(arrivalsOf(patient.snapshot())).toEqual([1]);
  });

  test('uses the depth images of the same time, which also satisfy max_obstacle_age', () => {
    const { world, image, snapshot } = after([5, 5.1, 5.2], { max_obstacle_age: 1 });
    expect(fault(snapshot())).toMatch(/obstacles sent no cloud .*, nor depth\/image/);
    for (world.time of [4, 5.05, 5.15]) image(picture(100 * world.time));
    expect(arrivalsOf(snapshot())).toEqual([5, 5.1, 5.2, 5.05, 5.15]);
    world.time = 7;
    expect(fault(snapshot())).toMatch(/^depth\/image sent no cloud/);
  });
});

test('waits for obstacles that are on their way, refused or too old', () => {
  const { scene, world, parameters, frame, list, snapshot } = sceneWith();
  world.coming = ['obstacles'];
  frame();
  expect(snapshot()).toHaveProperty('lack');
  expect([list(), list()]).toEqual([true, false]);
  expect(snapshot()).toHaveProperty('sightings');
  world.coming = [];
  scene.refuseObstacles('obstacles', 'it is truncated', 103);
  expect(fault(snapshot())).toBe('the latest cloud on obstacles was refused: it is truncated');
  world.time = 104;
  expect(snapshot()).toHaveProperty('sightings');
  list();
  world.time = 108;
  expect(fault(scene.snapshot({ ...parameters, max_obstacle_age: 3 }))).toContain('max_obstacle_age');
});
