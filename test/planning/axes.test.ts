import { describe, expect, it } from 'vitest';
import { pathOf, planField, resolveParameters, robotOf, timelineOf } from '../../src/index.js';
import { distance, dot, minus, scaled } from '../../src/model/geometry.js';
import { accelerationAlong, segmentTimes } from '../../src/model/motion.js';
import { picksOf } from '../../src/model/plan.js';
import { siteOf } from '../../src/planning/site.js';
import { railOf, scatter } from './worlds.js';

const ON_PATH = { speed: 0.6, acceleration: 3, pick_time: 1 };
const withSlow = (axis) => ({
  ...ON_PATH,
  axis_speed: [0.4, 0.4, 0.4].with(axis, 0.08),
  axis_acceleration: [2, 2, 2].with(axis, 0.5),
});

/** The hop along x between two flowers, with a taller head half-way. */
function hopPastHead(overrides) {
  const points = [
    [0.3, 0.6, 0.5],
    [0.4, 0.6, 0.56],
    [0.5, 0.6, 0.5],
  ];
  return siteOf({ points }, resolveParameters(overrides)).anyArm.hop([300, 600, 500], [500, 600, 500]);
}

describe('with axis limits', () => {
  it('a slow z goes round a head that a slow y goes over', () => {
    const [round, over] = [2, 1].map((axis) => hopPastHead(withSlow(axis)));
    const most = (path, axis, from) => Math.max(...path.map((point) => Math.abs(point[axis] - from)));
    expect(most(round, 1, 600)).toBeGreaterThan(29);
    expect(most(round, 2, 500)).toBeLessThan(40);
    expect(most(over, 1, 600)).toBe(0);
    expect(most(over, 2, 500)).toBeGreaterThanOrEqual(90);
  });

  it.each([0, 1, 2])('no curve pulls on an axis much harder than corner_load, with axis %d slow', (axis) => {
    const robot = robotOf(resolveParameters(withSlow(axis)));
    const path = hopPastHead(withSlow(axis));
    const times = segmentTimes(path, robot);
    const velocity = (i) => scaled(minus(path[i + 1], path[i]), 1 / times[i]);
    const loads = times.slice(1).flatMap((_, i) => {
      if (Math.max(distance(path[i], path[i + 1]), distance(path[i + 1], path[i + 2])) > 3) return [];
      const pull = scaled(minus(velocity(i + 1), velocity(i)), 2 / (times[i] + times[i + 1]));
      return Math.sqrt(dot(pull, pull)) / accelerationAlong(pull, robot);
    });
    expect(loads.length).toBeGreaterThan(10);
    expect(Math.max(...loads)).toBeLessThan(5);
  });

  it.each([0, 1, 2])('a plan beats one that ignores them, and one with sharp corners, with axis %d slow', (axis) => {
    const field = { points: scatter(20) };
    const parameters = resolveParameters(withSlow(axis));
    const secondsFor = (overrides) =>
      timelineOf(planField(field, resolveParameters(overrides)), robotOf(parameters)).cycleTime;
    const { cycle_time: seconds, lower_bound: bound } = planField(field, parameters);
    expect(seconds / secondsFor(ON_PATH)).toBeLessThan(0.95);
    expect(seconds / secondsFor({ ...withSlow(axis), trajectory: 'parallelogram' })).toBeLessThan(0.97);
    expect(bound / seconds).toBeGreaterThan(0.65);
    expect(bound).toBeLessThan(seconds);
  });

  it('a slow z picks one level before the other, and stays high between its flowers', () => {
    const points = [0.2, 0.3, 0.4, 0.5, 0.6, 0.7].map((x, i) => [x, 0.6, i % 2 ? 0.85 : 0.5]);
    const parameters = railOf(1, withSlow(2));
    const plan = planField({ points }, parameters);
    expect(
      picksOf(plan.arms[0])
        .map((index) => index % 2)
        .join(''),
    ).toMatch(/^1*0001*$/);
    const path = pathOf(timelineOf(plan, robotOf(parameters)).arms[0]);
    const climb = path.slice(1).reduce((sum, point, i) => sum + Math.max(0, point[2] - path[i][2]), 0);
    // From the lowest flower to home, and a stroke of 30 mm and its curve for each of the others.
    expect(climb).toBeLessThan(500 + 5 * 40);
  });
});
