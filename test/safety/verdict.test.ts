import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/model/errors.js';
import { resolveParameters, robotSignature } from '../../src/parameters/index.js';
import { checkPlan, verified, verifyPlan } from '../../src/safety/verify.js';
import { faultsAfter, goodPlan, parameters, planOf, step } from './plans.js';

/** A plan with nothing to warn of. */
const soundPlan = () => verified({ ...goodPlan(), robot: robotSignature(parameters) }, parameters).plan;
const warningsWith = (members) => checkPlan({ ...soundPlan(), ...members }, parameters).warnings;

describe('the robot that a plan was made for', () => {
  it.each([
    ['axis_speed', [0.4, 0.4, 0.08], '[0.4, 0.4, 0.08]', '[0, 0, 0]'],
    ['axis_acceleration', [2, 2, 0.5], '[2, 2, 0.5]', '[0, 0, 0]'],
    ['tool_body', [0, 0.005], '[0, 0.005]', '[0, 0]'],
    ['carriage_width', 0.1, '0.1', '0'],
  ])('must have our %s, whichever of the two sets it', (name, value, set, unset) => {
    const other = resolveParameters({ [name]: value });
    const madeFor = (robot) => ({ ...goodPlan(), robot: robotSignature(robot) });
    const refusal = (theirs, ours) => `the plan was made for another robot: its ${name} is ${theirs}, ours is ${ours}`;
    expect(checkPlan(madeFor(other), parameters)).toEqual({ faults: [refusal(set, unset)], warnings: [] });
    expect(verifyPlan(madeFor(parameters), other)).toEqual([refusal(unset, set)]);
    expect(verifyPlan(madeFor(other), other)).toEqual([]);
    expect(verifyPlan(goodPlan(), other)).toEqual([]);
  });

  it("has the plan's own frame", () => {
    expect(verifyPlan({ ...soundPlan(), frame_id: 'map', robot: { frame_id: 'map' } }, parameters)).toEqual([
      'the plan was made for another robot: its frame_id is "map", ours is "base_link"',
    ]);
  });
});

describe('what is not a plan', () => {
  const { field, ...bare } = goodPlan();
  const obstacles = [[0.1, 0.6, 0.99, 0]];

  it.each([
    [null, /no "format"/],
    [{ format: 1 }, /frame_id/],
    [{ ...bare, arms: [{ name: 'left', steps: [{ pick: null, gcode: [] }] }] }, /arms\[0\].steps\[0\].after/],
    [{ ...bare, field: { points: [[0.1, NaN, 0.5]] } }, /field.points\[0\]\[1\]/],
    [{ ...bare, field: { points: [], obstacles: [[0.1, 0.6, 0.99]] } }, /field.obstacles\[0\]/],
    [{ ...bare, Field: field }, /"Field" would go unchecked; it belongs in "field"/],
    [{ ...bare, feild: field }, /"feild" .* in "field"/],
    [{ ...bare, ...field }, /"points" .* in "field.points"/],
    [{ ...bare, field, obstacles }, /"obstacles" .* in "field.obstacles"/],
    [{ ...bare, field: { ...field, Obstacle: obstacles } }, /"field.Obstacle" .* in "field.obstacles"/],
    [{ ...bare, field, Robot: { speed: 1 } }, /"Robot" .* in "robot"/],
  ])('is an InputError: %#', (plan, message) => {
    expect(() => verifyPlan(plan, parameters)).toThrow(InputError);
    expect(() => verifyPlan(plan, parameters)).toThrow(message);
  });

  it('does not include one with notes of its own', () => {
    expect(verifyPlan({ ...bare, field, yield: 3, obstacles: [], note: null, points: 3 }, parameters)).toEqual([]);
  });

  const home = [0, 600, 1000];
  it.each([['no'], [[home]], [[home, [1200, NaN, 1000]]], [[home, [1200, 600]]], [[home, 'abc']]])(
    'includes starts of %j',
    (starts) => expect(() => verifyPlan(goodPlan(), parameters, starts)).toThrow(/^starts = .* for each of 2 arms/),
  );
});

describe('obstacles far from the robot', () => {
  const faultWith = (obstacle) => faultsAfter(({ plan }) => (plan.field.obstacles = [[1, 1, 0.4, 0], obstacle]));

  it.each([
    [[100, 600, 990, 5], 'obstacle 1 at (100, 600, 990) seems to be in millimetres; a field is in metres'],
    [[1300, 5, 1900, 0], 'obstacle 1 at (1300, 5, 1900) seems to be in millimetres; a field is in metres'],
    [[10, 60, 99, 0], 'obstacle 1 at (10, 60, 99) seems to be in centimetres; a field is in metres'],
  ])('are refused where another unit would put them in its way: %j', (obstacle, fault) =>
    expect(faultWith(obstacle)).toBe(fault),
  );

  it.each([[[3, 0.6, 0.9, 0]], [[9, 0.6, 1000, 0]], [[30, 0.6, 0.9, 0]], [[5000, 600, 900, 0]]])(
    'are otherwise harmless: %j',
    (obstacle) => expect(faultWith(obstacle)).toBe(''),
  );
});

describe('warnings', () => {
  it('are not given for a whole plan', () => {
    expect(checkPlan(soundPlan(), parameters)).toEqual({
      faults: [],
      warnings: [],
      cycleTime: expect.closeTo(49.55, 1),
    });
  });

  it('say what could not be checked', () => {
    expect(warningsWith({ field: undefined })).toEqual([
      expect.stringMatching(/no "field".*obstacles were not checked/),
    ]);
    for (const robot of [undefined, {}])
      expect(warningsWith({ robot })).toEqual([expect.stringContaining('no "robot"')]);
    expect(warningsWith({ field: { points: [[300, 600, 900], null] } })).toEqual([
      expect.stringContaining('point 0 seems not to be in metres'),
    ]);
    expect(warningsWith({ field: { points: [null] } })).toEqual([]);
  });

  it('name the first point that is not in metres', () => {
    expect(warningsWith({ field: { points: [null, [300, 600, 900]] } })).toEqual([expect.stringMatching(/^point 1 /)]);
  });

  it('give the true time where the stated one is more than 2% and 0.1 s off', () => {
    const dwelling = { ...planOf({ left: [step(['G4 P45'])] }), robot: robotSignature(parameters) };
    const stating = (seconds) => checkPlan({ ...dwelling, cycle_time: seconds }, parameters).warnings;
    expect([44, 46].flatMap(stating)).toEqual([]);
    expect(stating(46.1)).toHaveLength(1);
    expect(stating(43.9)).toEqual(['the plan states a cycle_time of 43.9 s, but its G-code takes 45.0 s']);
  });
});

it('lists no more than 20 faults', () => {
  expect(verifyPlan(planOf({ left: Array(30).fill(step(['M8'])) }), parameters)).toHaveLength(20);
});

it('does not pass off a failure of its own as a fault of the plan', () => {
  expect(() => verified({ ...goodPlan(), arms: [{ name: 'left', steps: [{}] }] }, parameters)).toThrow(TypeError);
});
