import { describe, expect, test } from 'vitest';
import { resolveParameters } from '../../src/parameters/index.js';
import { Feed, type Arrival } from '../../src/ros/planner/feed.js';
import { Scene, type Snapshot } from '../../src/ros/planner/scene.js';
import { PlanScheduler } from '../../src/harvest/scheduler.js';
import { secondsOf, stampOf } from '../../src/ros/time.js';
import { TransformBuffer } from '../../src/tf/buffer.js';

const settled = () => new Promise(setImmediate);

describe('PlanScheduler', () => {
  function rig() {
    const state = { newest: 0, published: [] as number[], failures: [] as unknown[], abandoned: [] as number[] };
    let end: (error?: Error) => void;
    const scheduler = new PlanScheduler<number>({
      begin() {
        const input = state.newest;
        const result = new Promise<number>((resolve, reject) => (end = (e) => (e ? reject(e) : resolve(input))));
        return { result, abandon: () => void state.abandoned.push(input) };
      },
      finish: (input) => void state.published.push(input),
      fail: (error) => void state.failures.push(error),
    });
    const send = (isVital = false) => {
      state.newest++;
      scheduler.request(isVital);
    };
    const finish = (error?: Error) => {
      end(error);
      return settled();
    };
    return { state, send, finish };
  }

  test('of a burst, only the newest is published', async () => {
    const { state, send, finish } = rig();
    for (let i = 0; i < 5; i++) send();
    await finish(new Error('abandoned'));
    await finish();
    expect(state).toMatchObject({ published: [5], failures: [] });
  });

  test('a stream faster than planning yields a plan every round, and afterwards the newest wins again', async () => {
    const { state, send, finish } = rig();
    send();
    for (let round = 0; round < 4; round++) {
      for (let i = 0; i < 3; i++) send();
      await finish();
    }
    await finish();
    expect(state.published).toEqual([4, 7, 10, 13]);
    send();
    send();
    expect(state.abandoned.at(-1)).toBe(14);
  });

  test('vital input abandons a plan even in a stream, and a failure does not end planning', async () => {
    const { state, send, finish } = rig();
    send();
    send();
    await finish();
    send(true);
    await finish();
    await finish(new Error('bad'));
    send();
    await finish();
    expect(state).toMatchObject({ published: [4], failures: [new Error('bad')] });
  });
});

describe('Feed', () => {
  function rig(links = {}) {
    const state = { time: 100, read: [] as Arrival[], refusals: [] as string[] };
    const transforms = new TransformBuffer();
    const feed = new Feed({
      clock: { now: () => state.time, steady: () => state.time },
      transforms,
      parameters: () => resolveParameters(),
      read: async (arrival) => void state.read.push(arrival),
      refuse: (error) => void state.refusals.push((error as Error).message),
      ...links,
    });
    const send = (frame_id: string, time = state.time) =>
      feed.receive({ frame_id, stamp: stampOf(time) }, new Uint8Array());
    const place = (time: number) => {
      const transform = { translation: { x: time, y: 0, z: 0 }, rotation: { x: 0, y: 0, z: 0, w: 1 } };
      transforms.add({ header: { frame_id: 'base_link', stamp: stampOf(time) }, child_frame_id: 'camera', transform });
      feed.retry();
    };
    return { state, feed, send, place };
  }

  test('a stream that always runs ahead of /tf gets through, each cloud at its own stamp', async () => {
    const { state, send, place } = rig();
    place(99);
    for (; state.time < 103; state.time += 1 / 32) {
      send('camera');
      place(state.time - 0.25);
      await settled();
    }
    expect(state.refusals).toEqual([]);
    expect(state.read.length).toBeGreaterThanOrEqual(10);
    for (const { transform, seen } of state.read) expect(transform?.translation[0]).toBeCloseTo(secondsOf(seen), 6);
  });

  test('a cloud with no transform is refused after the timeout, and cannot follow a newer one', async () => {
    const { state, feed, send, place } = rig();
    send('lidar');
    state.time += 0.9;
    feed.retry();
    expect(state.refusals).toEqual([]);
    state.time += 0.2;
    feed.retry();
    expect(state.refusals).toEqual([expect.stringContaining('from "lidar" to "base_link"')]);

    send('camera');
    send('base_link');
    place(state.time);
    await settled();
    expect(state.read.map(({ header }) => header.frame_id)).toEqual(['base_link']);
  });

  test('messages that come faster than they are read do not pile up', async () => {
    const { state, send } = rig();
    for (let time = 1; time <= 50; time++) send('base_link', time);
    await settled();
    expect(state.read.map(({ seen }) => seen.sec)).toEqual([1, 50]);
  });

  test('with fusion, a burst that waits for its transform gets through whole and in order', async () => {
    const { state, send, place } = rig({ capacity: () => 30 });
    place(50);
    for (let time = 51; time <= 80; time++) send('camera', time);
    place(55);
    for (let time = 56; time <= 80; time += 4) place(time);
    await settled();
    expect(state.read.map(({ seen }) => seen.sec)).toEqual(Array.from({ length: 30 }, (_, k) => 51 + k));
  });

  test('a stamp from the future is refused, by its offset', () => {
    const { state, send } = rig();
    send('base_link', 103);
    expect(state).toMatchObject({ read: [], refusals: [expect.stringContaining('stamped 3 s ahead of this clock')] });
  });

  test('a stamp that is a hair ahead is kept', () => {
    const { state, send } = rig();
    send('base_link', 100.0005);
    expect(state.read[0].seen).toEqual(stampOf(100.0005));
  });

  test.each([0, 100.25])('a stamp of %d gives way to the time of arrival', (stamp) => {
    const { state, send } = rig();
    send('base_link', stamp);
    expect(state.read[0].seen).toEqual({ sec: 100, nanosec: 0 });
  });
});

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
