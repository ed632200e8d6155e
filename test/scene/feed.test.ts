import { describe, expect, test } from 'vitest';
import { Feed, type InputMessage } from '../../src/harvest/scene/feed.js';
import { secondsOf, stampOf } from '../../src/harvest/scene/stamp.js';
import { resolveParameters } from '../../src/parameters/index.js';
import { TransformBuffer } from '../../src/tf/buffer.js';

const settled = () => new Promise(setImmediate);

describe('Feed', () => {
  function rig(links = {}) {
    const state = { time: 100, read: [] as InputMessage[], refusals: [] as string[] };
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

  test('a map whose transform comes late is refused once, and then taken', async () => {
    const { state, feed, send, place } = rig({ isLasting: true });
    send('camera', 0);
    for (; state.time < 130; state.time++) feed.retry();
    place(state.time);
    await settled();
    expect([state.refusals.length, state.read.length]).toEqual([1, 1]);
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
