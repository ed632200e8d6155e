import { describe, expect, it } from 'vitest';
import { cornerSpeedSquared, travelTime } from '../../src/model/motion.js';
import { resolveParameters, robotSignature } from '../../src/parameters/index.js';
import { robotOf } from '../../src/parameters/robot.js';

const LIMITS = { speed: 0.6, acceleration: 3, axis_speed: [0.4, 0, 0.08], axis_acceleration: [2, 0, 0.5] };
const robot = robotOf(resolveParameters(LIMITS));

describe('axis limits', () => {
  it.each([
    ['x by its own limits', [400, 0, 0], 400 / 400 + 400 / 2000],
    ['y, which has none, by those of the path', [0, -600, 0], 600 / 600 + 600 / 3000],
    ['z by its own limits', [0, 0, -80], 80 / 80 + 80 / 500],
    ['a slant by its slowest axis', [100, 0, 80], 80 / 80 + 80 / 500],
    ['a slant whose speed and acceleration two axes set', [400, 0, 100], 100 / 80 + 80 / 500],
    ['a move too short for full speed', [0, 0, 5], 2 * Math.sqrt(5 / 500)],
  ])('time %s', (_, to, seconds) => expect(travelTime([[0, 0, 0], to], robot)).toBeCloseTo(seconds, 9));

  it('take a corner with the acceleration of the axes that turn', () => {
    const sine = Math.SQRT1_2;
    expect(cornerSpeedSquared([0, 0, 0], [0, 0, 9], [5, 0, 9], robot)).toBeCloseTo((500 * 0.01) / (1 - sine), 9);
  });

  it('are recorded in a plan only where they are set', () => {
    expect(robotSignature(resolveParameters())).not.toHaveProperty('axis_speed');
    expect(robotSignature(resolveParameters(LIMITS))).toMatchObject(LIMITS);
  });

  it.each([
    [[0.4, 0.4, -1], /axis_speed = .* between 0 and 10 m\/s/],
    [[400, 400, 80], /between 0 and 10 m\/s/],
    [[0.4, 0.4, 1e-9], /0 for no limit, or at least 0.0001/],
  ])('refuse %j', (limits, error) => expect(() => resolveParameters({ axis_speed: limits })).toThrow(error));
});
