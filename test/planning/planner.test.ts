import { describe, expect, it } from 'vitest';
import { InputError, MAX_POINTS, pathOf, planField, resolveParameters, robotOf, timelineOf } from '../../src/index.js';
import { picksOf } from '../../src/model/plan.js';
import { railOf, scatter } from './worlds.js';

const parameters = resolveParameters();
const reasonsOf = (plan) => Object.fromEntries(plan.skipped.map(({ index, reason }) => [index, reason]));
const pickedIn = (plan) => plan.arms.flatMap(picksOf).sort((a, b) => a - b);
const pathsOf = (plan, robot) => timelineOf(plan, robotOf(robot)).arms.map(pathOf);
const fence = (count, post) => Array.from({ length: count }, (_, i) => [...post(i), 1.5, 0]);

describe('what is picked', () => {
  it.each(['fastest', 'ltsaco'])('is nothing for an empty field (%s)', (solver) => {
    const plan = planField({ points: [] }, resolveParameters({ solver }));
    expect(plan).toMatchObject({ cycle_time: 0, lower_bound: 0, skipped: [], arms: [{ steps: [] }, { steps: [] }] });
  });

  it('leaves out bad points, each with its reason', () => {
    const points = [
      [0.2, 0.2, 0.5],
      [NaN, 0, 0],
      [0.205, 0.2, 0.505],
      [2, 0.2, 0.5],
      [0.8, 0.2, 0.985],
      [0.9, 0.9, 0.5],
      [0, Infinity, 0],
      [1e308, 0, 0],
    ];
    const plan = planField({ points }, parameters);
    expect(reasonsOf(plan)).toEqual({
      1: 'non_finite',
      2: 'duplicate',
      3: 'unreachable',
      4: 'obstructed',
      6: 'non_finite',
      7: 'non_finite',
    });
    expect(pickedIn(plan)).toEqual([0, 5]);
    expect(plan.crowded).toEqual([]);
    expect(JSON.parse(JSON.stringify(plan))).toEqual(plan);
  });

  it('takes in the very edges of the reach, also as float32', () => {
    const points = [[0, 0, 0.3], [1.2, 1.2, 0.97], [1.2, 0, 0.4].map(Math.fround)];
    expect(pickedIn(planField({ points }, parameters))).toEqual([0, 1, 2]);
  });

  it('flags a crowded flower, or skips it on request', () => {
    const points = [
      [0.3, 0.3, 0.5],
      [0.32, 0.3, 0.7],
    ];
    expect(planField({ points }, parameters)).toMatchObject({ crowded: [0], skipped: [] });
    expect(reasonsOf(planField({ points }, resolveParameters({ crowded: 'skip' })))).toEqual({ 0: 'crowded' });
  });

  it('never goes down through an obstacle, but passes close beside one', () => {
    const points = [
      [0.3, 0.3, 0.5],
      [0.8, 0.3, 0.5],
    ];
    const plan = planField(
      {
        points,
        obstacles: [
          [0.305, 0.3, 0.7, 0],
          [0.825, 0.3, 0.7, 0],
        ],
      },
      parameters,
    );
    expect(reasonsOf(plan)).toEqual({ 0: 'obstructed' });
    expect(plan.crowded).toEqual([1]);
  });

  it('goes round a wall, and skips a flower that is walled in', () => {
    const ring = fence(24, (i) => [0.8 + 0.1 * Math.cos(i / 3.8), 0.2 + 0.1 * Math.sin(i / 3.8)]);
    const wall = fence(40, (i) => [0.3, 0.025 * i]);
    const plan = planField(
      {
        points: [
          [0.5, 0.1, 0.5],
          [0.8, 0.2, 0.5],
        ],
        obstacles: [...ring, ...wall],
      },
      railOf(1),
    );
    expect(reasonsOf(plan)).toEqual({ 1: 'obstructed' });
    expect(Math.max(...pathsOf(plan, railOf(1))[0].map((p) => p[1]))).toBeGreaterThan(1005);
  });

  it('leaves out what a neighbour cannot give way for', () => {
    const robot = resolveParameters({ 'arm.left.reach_max': [1.2, 1.2, 1], 'arm.right.reach_max': [1.2, 0.7, 1] });
    expect(
      reasonsOf(
        planField(
          {
            points: [
              [1.1, 1, 0.5],
              [1, 1, 0.5],
            ],
          },
          robot,
        ),
      ),
    ).toEqual({ 0: 'unreachable' });
  });

  it('leaves picked heads standing in a plan for the rest', () => {
    const plan = planField(
      {
        points: [
          [0.1, 0.6, 0.95],
          [0.2, 0.6, 0.4],
        ],
      },
      parameters,
      { alreadyPicked: [0] },
    );
    expect(reasonsOf(plan)).toEqual({ 0: 'already_picked' });
    expect(plan.field.points).toHaveLength(2);
  });

  it('is refused for a raw camera cloud, or a malformed field', () => {
    expect(() => planField({ points: scatter(MAX_POINTS + 1) }, parameters)).toThrow(/5001 .* raw camera cloud/);
    expect(() => planField({ points: [[1, 2]] }, parameters)).toThrow(
      new InputError('point 0 is [1,2], not [x, y, z]'),
    );
    expect(() => planField({ points: [], obstacles: [[0, NaN, 0, 0]] }, parameters)).toThrow(/obstacle 0/);
  });
});

describe('the interlock', () => {
  it('moves an idle arm out of the way and back', () => {
    const robot = railOf(2, { 'arm.arm1.home': [0.4, 0.6, 1], 'arm.arm1.reach_min': [0.15, 0.5, 0.3] });
    const plan = planField({ points: [[0.7, 0.1, 0.5]] }, robot);
    expect(plan.arms.map(picksOf)).toEqual([[0], []]);
    expect(Math.max(...pathsOf(plan, robot)[1].map((p) => p[0]))).toBeCloseTo(850, 2);
  });

  it('lets a waiting arm come as near as it may', () => {
    const robot = resolveParameters({ 'arm.left.reach_max': [1.05, 0.6, 1], 'arm.right.reach_min': [0.15, 0.6, 0.3] });
    const plan = planField(
      {
        points: [
          [0.6, 0.5, 0.9],
          [0.6, 0.7, 0.9],
        ],
      },
      robot,
    );
    const { steps } = timelineOf(plan, robotOf(robot)).arms.find((arm) => arm.steps.some((step) => step.after.length));
    expect(Math.abs(steps.find((step) => step.after.length).from[0] - 600)).toBeCloseTo(150, 1);
    // One after the other would take twice 16.4 s.
    expect(plan.cycle_time).toBeLessThan(24);
  });
});

describe('the fastest solver', () => {
  it('repeats for a seed, and differs between seeds', () => {
    const planWith = (seed) => planField({ points: scatter(60) }, railOf(3, { seed, effort: 0.1 }));
    expect(planWith(5)).toEqual(planWith(5));
    expect(planWith(5).arms).not.toEqual(planWith(6).arms);
  });

  it.each([1, 2, 3, 5, 8])('is no slower than ltsaco with %i arms, even with no effort', (count) => {
    const cycleWith = (more) => planField({ points: scatter(24, count) }, railOf(count, more)).cycle_time;
    const paper = cycleWith({ solver: 'ltsaco' });
    expect(cycleWith({ effort: 0 })).toBeLessThanOrEqual(paper + 0.01);
    expect(cycleWith({})).toBeLessThan(paper);
  });

  it('gives a whole plan when time runs out', () => {
    let polls = 0;
    const plan = planField({ points: scatter(80) }, resolveParameters({ effort: 1000 }), {
      outOfTime: () => ++polls > 20,
    });
    expect(pickedIn(plan)).toHaveLength(80);
    expect(
      pickedIn(planField({ points: scatter(80) }, resolveParameters({ effort: 1000, time_limit: 0.01 }))),
    ).toHaveLength(80);
  });

  it('has a lower bound that is tight for one flower under its home', () => {
    const plan = planField({ points: [[0, 0.6, 0.5]] }, parameters);
    expect(plan.cycle_time).toBeCloseTo(2 * 5.2 + 3, 2);
    expect(plan.lower_bound).toBeGreaterThan(13.35);
    expect(plan.lower_bound).toBeLessThanOrEqual(plan.cycle_time);
  });
});
