import { expect, test } from 'vitest';
import { BaseWatch } from '../../src/harvest/base-watch.js';
import { resolveParameters } from '../../src/parameters/index.js';
import { NoisyBase } from './noisy-base.js';

const parameters = resolveParameters({ odom_topic: 'odom' });

/** A base that has been heard standing for a second. */
function standing() {
  let time = 100;
  const watch = new BaseWatch(() => parameters, { now: () => time, steady: () => time });
  const wait = (seconds: number) => void (time += seconds);
  function report(count: number, state: (k: number) => object = () => ({})) {
    for (let k = 0; k < count; k++) {
      wait(0.125);
      const { x = 0, yaw = 0, speed = 0, turn = 0, lag = 0 } = state(k) as Record<string, number>;
      const pose = { translation: [x, 0, 0], rotation: [0, 0, Math.sin(yaw / 2), Math.cos(yaw / 2)] } as const;
      watch.hear({ stamp: time - lag, pose, linear: [0, speed, 0], angular: [0, 0, turn] });
    }
    return watch.objection();
  }
  expect(watch.objection()).toEqual({ kind: 'unknown', text: 'no odometry has come on odom' });
  expect(report(8)).toBeUndefined();
  return { watch, wait, report };
}

test('noise and a sign flip of the quaternion are no motion', () => {
  const { watch, report } = standing();
  expect(
    report(40, (k) => ({ x: (k % 2) / 1000, speed: 0.004, turn: -0.004, yaw: 2 * Math.PI * (k % 2) })),
  ).toBeUndefined();
  expect(watch.stillSince).toBe(100.625);
});

test.each([
  ['driving that its pose does not show', 5, () => ({ speed: -0.02 }), /moves at 0.020 m\/s/],
  ['turning', 5, () => ({ turn: 0.02 }), /moves at/],
  ['a push that its speed does not show', 1, () => ({ x: 0.02 }), /moved by 20 mm/],
  ['a creep', 7, (k: number) => ({ x: k / 1000 }), /moved by 6 mm/],
  ['a slow twist', 7, (k: number) => ({ yaw: k / 1000 }), /moved by 6 mm/],
])('%s is motion', (_, count, state, text) => {
  expect(standing().report(count, state)).toEqual({ kind: 'moving', text: expect.stringMatching(text) });
});

test('one report of 2 cm/s is no motion, but a fast base is noticed at once, whatever its pose says', () => {
  expect(standing().report(1, () => ({ speed: 0.02 }))).toBeUndefined();
  expect(standing().report(1, () => ({ speed: 0.2 }))?.kind).toBe('moving');
});

test.each([10, 50, 200])('at %d Hz, a noisy base that rocks stands, until it drives off', (hertz) => {
  const base = new NoisyBase(parameters, hertz, 1);
  expect(base.standFor(60)).toBe(true);
  expect(base.driveOff(0.05)).toBeLessThanOrEqual(0.1);
});

test('odometry that jumps back to zero has started again, and a base that drives there has not', () => {
  const { watch, report } = standing();
  report(8, (k) => ({ x: (k + 1) / 8, speed: 1 }));
  report(8, (k) => ({ x: (7 - k) / 8, speed: -1 }));
  report(2, () => ({ x: 5 }));
  expect(watch.restarts).toBe(0);
  report(1);
  expect(watch.restarts).toBe(1);
});

test('a base that has stopped must settle, and so must one that is heard again', () => {
  const { watch, wait, report } = standing();
  report(1, () => ({ speed: 1 }));
  expect([report(3)?.kind, report(1), watch.stillSince]).toEqual(['moving', undefined, 101.625]);
  wait(0.6);
  expect(watch.objection()).toEqual({ kind: 'unknown', text: expect.stringContaining('silent for over 0.5 s') });
  expect([report(1)?.kind, report(4)]).toEqual(['moving', undefined]);
});

test.each([
  [{ lag: 3 }, /stamped 3.00 s behind this clock/],
  [{ lag: -3 }, /stamped 3.00 s ahead of this clock/],
  [{ speed: NaN }, /holds NaN/],
  [{ x: NaN }, /holds NaN/],
])('odometry with %j is not believed', (state, text) => {
  expect(standing().report(1, () => state)).toEqual({ kind: 'unknown', text: expect.stringMatching(text) });
});
