import { describe, expect, test } from 'vitest';
import { resolveParameters } from '../../src/parameters/index.js';
import { planField } from '../../src/planning/planner.js';
import { LiveParameters } from '../../src/ros/live-parameters.js';
import { messageOfPlan, planOfMessage } from '../../src/ros/plan-message.js';
import { optionValues, overridesFor, splitArguments } from '../../src/ros/rcl/arguments.js';
import { DuplicateFilter } from '../../src/ros/rcl/duplicates.js';
import { listing, valueIn } from '../../src/ros/rcl/parameter-messages.js';
import { Throttle } from '../../src/ros/rcl/throttle.js';

describe('arguments', () => {
  test('parameters are kept from rcl, in their order', () => {
    const argv = '--simulate --ros-args -p a:=1 -r __ns:=/x --params-file f -- own --ros-args --param b:=2'.split(' ');
    expect(splitArguments(argv)).toEqual({
      forRcl: ['--ros-args', '-r', '__ns:=/x'],
      parameters: [{ assignment: 'a:=1' }, { file: 'f' }, { assignment: 'b:=2' }],
      own: ['--simulate', 'own'],
    });
    expect(() => splitArguments(['--ros-args', '-p'])).toThrow('-p needs a value');
  });

  test('an assignment may name its node', () => {
    const sources = ['bridge:speed:=1', 'planner:seed:=2', 'arm.left.port:=tcp://a:23'].map((assignment) => ({
      assignment,
    }));
    expect(overridesFor(sources, { namespace: '/', name: 'bridge' }, () => {})).toEqual([
      { speed: 1 },
      {},
      { 'arm.left.port': 'tcp://a:23' },
    ]);
  });

  test('a parameter outside --ros-args is refused, not ignored', () => {
    expect(() => optionValues(['min_separation:=0.3'], {})).toThrow(/min_separation:=0.3.*after --ros-args/);
  });
});

describe('LiveParameters', () => {
  const setting = (values: object) => new Map(Object.entries(values));

  test('takes all values or none', () => {
    const live = new LiveParameters(resolveParameters(), 'planner');
    expect(() => live.set(setting({ speed: 0.2, min_separation: 5 }))).toThrow('min_separation = 5');
    expect(() => live.set(setting({ sped: 1 }))).toThrow('did you mean speed');
    expect(() => live.set(setting({ speed: undefined }))).toThrow('must be a finite number');
    live.accept = () => {
      throw new Error('not now');
    };
    expect(() => live.set(setting({ speed: 0.2 }))).toThrow('not now');
    expect(live.current).toEqual(resolveParameters());
  });

  test('refuses what is fixed or is for the other node, unless it stays as it is', () => {
    const live = new LiveParameters(resolveParameters(), 'bridge');
    expect(() => live.set(setting({ 'arm.left.home': [0, 0, 1] }))).toThrow('read once at start');
    expect(() => live.set(setting({ ripe_min: 1 }))).toThrow('read by the planner node');
    expect(live.set(setting({ 'arm.left.home': [0, 0.6, 1], auto_execute: true }))).toEqual(['auto_execute']);
  });

  test('integers serve for doubles', () => {
    expect(valueIn({ type: 7, integer_array_value: BigInt64Array.of(0n, 1n, 1n) })).toEqual([0, 1, 1]);
    expect(valueIn({ type: 2, integer_value: 3n })).toBe(3);
  });

  test('lists by prefix and depth', () => {
    const names = ['speed', 'arms', 'arm.left.home', 'ltsaco.rebalance'];
    expect(listing(names, [], 1)).toEqual({ names: ['speed', 'arms'], prefixes: [] });
    expect(listing(names, ['arm'], 0)).toEqual({ names: ['arm.left.home'], prefixes: ['arm.left'] });
    expect(listing(names, ['arm'], 1)).toEqual({ names: [], prefixes: [] });
  });
});

test.each([
  ['both lanes bring it', 'a1 b1 a2 b2', '12'],
  ['one lane lags', 'a1 a2 b1 b2', '12'],
  ['it is sent twice', 'a1 b1 a1 b1', '11'],
  ['only one lane hears', 'b1 b1 b1', '111'],
  ['a lost one comes late', 'b2 a1 a2', '212'],
])('a message is passed on once for each sending when %s', (_, arrivals, expected) => {
  const filter = new DuplicateFilter();
  const passed = arrivals.split(' ').filter(([lane, text]) => filter.isNew(lane, Buffer.from(text), 0));
  expect(passed.map((arrival) => arrival[1]).join('')).toBe(expected);
});

test('warnings are throttled by kind, and a flood of kinds is bounded', () => {
  const throttle = new Throttle();
  const texts = ['cam1: 30 bytes', 'cam1: 31.5 bytes', 'cam2: 30 bytes'];
  expect(texts.map((text) => throttle.allows(text, 0))).toEqual([true, false, true]);
  expect(throttle.allows(texts[0], 10)).toBe(true);
  expect([...Array(500).keys()].filter((n) => throttle.allows(`frame_${n}`, 30))).toHaveLength(20);
});

test('a plan is the same after the trip through its message', () => {
  const field = { points: [[0.2, 0.2, 0.6], null, [0.9, 0.5, 0.7]], obstacles: [[0.5, 0.5, 0.8, 0.01]] } as const;
  const plan = planField(field, resolveParameters());
  const header = { stamp: { sec: 1, nanosec: 0 }, frame_id: plan.frame_id };
  expect(planOfMessage(messageOfPlan(plan, { header, id: 'a' }))).toEqual(plan);
});

test('a flower that the briefing withheld stays withheld in a message, so a replay or a recovery leaves it too', () => {
  const points = [0.2, 0.5, 0.8].map((x) => [x, 0.3, 0.7] as const);
  const withheld = ['unsure', 'obstructed'].map((reason, index) => ({ index, reason }));
  const plan = planField({ points, withheld }, resolveParameters());
  const header = { stamp: { sec: 1, nanosec: 0 }, frame_id: plan.frame_id };
  expect(planOfMessage(messageOfPlan(plan, { header, id: 'a' }))).toEqual(plan);
});
