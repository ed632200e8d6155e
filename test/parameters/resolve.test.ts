import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/model/errors.js';
import { declarationsFor, flattenParameters, resolveParameters, robotSignature } from '../../src/parameters/index.js';
import { checkedValue } from '../../src/parameters/validate.js';

describe('resolveParameters', () => {
  it('has the documented defaults', () => {
    expect(resolveParameters()).toMatchObject({
      frame_id: 'base_link',
      arms: ['left', 'right'],
      arm: {
        left: { home: [0, 0.6, 1], reach_min: [0, 0, 0.3], reach_max: [1.05, 1.2, 1], port: 'sim', origin: [0, 0, 0] },
        right: { home: [1.2, 0.6, 1], reach_min: [0.15, 0, 0.3], reach_max: [1.2, 1.2, 1], axis_sign: [1, 1, 1] },
      },
      min_separation: 0.15,
      speed: 0.1,
      acceleration: 0.5,
      pick_time: 3,
      clearance_radius: 0.03,
      clearance_height: 0.03,
      solver: 'fastest',
      'ltsaco.rebalance': true,
      trajectory: 'bezier',
      seed: 1,
      merge_distance: 0.01,
      dialect: 'grbl',
      auto_execute: false,
    });
  });

  it('accepts each default as a value', () => {
    for (const [name, declaration] of declarationsFor(['left', 'right']))
      expect(checkedValue(name, declaration, declaration.default)).toEqual(declaration.default);
  });

  it('lays layers over each other, dotted or nested, and takes its own result as one', () => {
    const first = resolveParameters(
      { speed: 0.2, ltsaco: { rebalance: false } },
      { speed: 0.3, 'arm.left': { home: [0, 0, 1] } },
    );
    expect(flattenParameters(resolveParameters(first, { seed: 5 }))).toMatchObject({
      speed: 0.3,
      seed: 5,
      'ltsaco.rebalance': false,
      'arm.left.home': [0, 0, 1],
    });
  });

  it.each([
    [{ min_seperation: 0.3 }, /min_seperation = 0.3 is not known; did you mean min_separation\?/],
    [{ 'arm.middle.home': [0, 0, 1] }, /arms lists only left, right/],
    [{ speed: 0 }, /speed = 0 must be between/],
    [{ speed: NaN }, /speed = NaN must be a finite number/],
    [{ speed: '0.1' }, /speed = "0.1" must be a finite number/],
    [{ seed: 1.5 }, /seed = 1.5 must be a whole number/],
    [{ solver: 'best' }, /solver = "best" must be one of fastest/],
    [{ 'arm.left.home': [0, 0.6] }, /arm.left.home = \[0, 0.6\] must be three/],
    [{ 'arm.left.home': [0, 0.6, 2] }, /arm.left.home = \[0, 0.6, 2\] is out of its reach/],
    [{ 'arm.left.reach_min': [2, 0, 0] }, /arm.left.reach_min = \[2, 0, 0\] exceeds/],
    [{ 'arm.left.home': [1.05, 0.6, 1], min_separation: 0.2 }, /arm.right.home = .* min_separation = 0.2/],
    [{ 'arm.left.axis_sign': [1, 0, 1] }, /only 1 and -1/],
    [{ arms: ['solo'] }, /arm.solo.home is missing/],
    [{ arms: ['left', 'Left'] }, /must not repeat/],
    [{ arms: ['../left'] }, /must hold names/],
    [{ tool_on: 'M8\nG0 X0' }, /tool_on = "M8\\nG0 X0" must hold only tool lines/],
    [JSON.parse('{"__proto__": {"speed": 1}}'), /__proto__.speed = 1 is not known/],
  ])('refuses %j by name and value', (overrides, cause) => {
    expect(() => resolveParameters(overrides)).toThrow(InputError);
    expect(() => resolveParameters(overrides)).toThrow(cause);
  });

  it('ties a plan to the machine, but not to the solver or the ports', () => {
    const signature = (overrides) => robotSignature(resolveParameters(overrides));
    expect(signature({ seed: 2, 'arm.left.port': '/dev/ttyACM0' })).toEqual(signature({}));
    expect(signature({ 'arm.left.origin': [0, 0, 1] })).not.toEqual(signature({}));
  });
});
