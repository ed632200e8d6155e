import { describe, expect, test } from 'vitest';
import { Scene, type Snapshot } from '../../src/harvest/scene/scene.js';
import { stampOf } from '../../src/harvest/scene/stamp.js';
import { resolveParameters } from '../../src/parameters/index.js';

describe('Scene', () => {
  const sighting = (topic: string, arrived: number, ...columns: number[]) => ({
    topic,
    arrived,
    seen: stampOf(arrived),
    points: new Float64Array(),
    columns: Float64Array.from(columns),
  });
  const topicsOf = (snapshot: unknown) => (snapshot as Snapshot).sightings.map(({ topic }) => topic);
  const defaults = resolveParameters();

  test('merges the topics within the window, dated by the oldest, and forgets old points', () => {
    const scene = new Scene(() => false);
    expect(scene.snapshot(defaults, 0)).toBeUndefined();
    scene.putObstacles(sighting('obstacles', 1), 1, defaults);
    scene.putPoints(sighting('picking_points_legacy', 9), defaults);
    scene.putPoints(sighting('picking_poses', 10), defaults);
    scene.putPoints(sighting('picking_points', 10.25), defaults);
    expect(topicsOf(scene.snapshot(defaults, 11))).toEqual(['picking_points', 'picking_poses', 'obstacles']);
    expect(scene.snapshot(defaults, 11)).toMatchObject({ seen: { sec: 10, nanosec: 0 } });
    expect(scene.snapshot(defaults, 71)).toBeUndefined();
  });

  describe('with fusion', () => {
    const fusing = resolveParameters({ 'fusion.frames': 3 });
    const arrivalsOf = (snapshot: unknown) => (snapshot as Snapshot).sightings.map(({ arrived }) => arrived);
    function sceneOf(times: number[], parameters = fusing) {
      const scene = new Scene(() => false);
      for (const time of times) scene.putPoints(sighting('detections', time), parameters);
      return scene;
    }

    test('takes the last frames, dated by the oldest, and counts a repeated one once', () => {
      expect(sceneOf([1, 1.1, 1.1]).snapshot(fusing, 1.2)).toMatchObject({
        lack: 'detections has sent 2 of fusion.frames = 3 frames',
      });
      const snapshot = sceneOf([0.9, 1, 1.1, 1.2]).snapshot(fusing, 1.2);
      expect([arrivalsOf(snapshot), snapshot]).toMatchObject([[1, 1.1, 1.2], { seen: { sec: 1, nanosec: 0 } }]);
    });

    test('starts anew after a pause, but not for a camera that is always slow', () => {
      expect(sceneOf([1, 1.1, 9]).snapshot(fusing, 9)).toHaveProperty('lack');
      expect(arrivalsOf(sceneOf([1, 5, 9]).snapshot(fusing, 9))).toEqual([1, 5, 9]);
    });

    test('makes do with fewer frames only after fusion.patience', () => {
      const patient = { ...fusing, 'fusion.patience': 1 };
      const scene = sceneOf([1], patient);
      expect([scene.snapshot(patient, 1.9), scene.snapshot(fusing, 30)]).toMatchObject([
        { isGathering: true },
        { isGathering: false },
      ]);
      expect(arrivalsOf(scene.snapshot(patient, 2.1))).toEqual([1]);
    });

    test('uses the depth images of the same time, which also satisfy max_obstacle_age', () => {
      const [scene, strict] = [sceneOf([5, 5.1, 5.2]), { ...fusing, max_obstacle_age: 1 }];
      expect(scene.snapshot(strict, 5.2)).toEqual({
        lack: expect.stringMatching(/obstacles sent no cloud .*, nor depth\/image/),
      });
      for (const time of [4, 5.05, 5.15])
        scene.putObstacles({ ...sighting('depth/image', time), view: {} }, time, fusing);
      expect(arrivalsOf(scene.snapshot(strict, 5.2))).toEqual([5, 5.1, 5.2, 5.05, 5.15]);
      expect(scene.snapshot(strict, 7)).toEqual({ lack: expect.stringMatching(/^depth\/image sent no cloud/) });
    });
  });

  test('waits for obstacles that are on their way, refused or too old', () => {
    let isComing = true;
    const scene = new Scene((topic) => isComing && topic === 'obstacles');
    scene.putPoints(sighting('picking_points', 10), defaults);
    expect(scene.snapshot(defaults, 10)).toHaveProperty('lack');
    expect(scene.putObstacles(sighting('obstacles', 10, 1, 1, 1, 0), 10, defaults)).toBe(true);
    expect(scene.putObstacles(sighting('obstacles', 10, 1, 1, 1, 0), 10, defaults)).toBe(false);
    expect(scene.snapshot(defaults, 10.5)).toHaveProperty('sightings');
    isComing = false;
    scene.refuseObstacles('obstacles', 13);
    expect(scene.snapshot(defaults, 12)).toEqual({ lack: expect.stringContaining('refused') });
    expect(scene.snapshot(defaults, 14)).toHaveProperty('sightings');
    expect(scene.snapshot({ ...defaults, max_obstacle_age: 3 }, 14)).toEqual({
      lack: expect.stringContaining('max_obstacle_age'),
    });
  });
});
