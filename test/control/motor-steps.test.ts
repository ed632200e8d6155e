import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { flatDistance, type Point } from '../../src/model/geometry.js';
import { resolveParameters } from '../../src/parameters/index.js';
import { onMotorSteps } from '../../src/planning/hops/lattice.js';
import { spanOf } from '../../src/planning/hops/polyline.js';
import { planField } from '../../src/planning/planner.js';
import { siteOf } from '../../src/planning/site.js';
import { verifyPlan } from '../../src/safety/verify.js';
import { breaches } from '../planning/rules.js';
import { campaign, recipes, worldOf } from '../planning/worlds.js';
import { CROSSING, parametersFor, Rig } from './rig.js';

const BELTS = { speed: 0.6, axis_speed: [0.4, 0.4, 0.08], acceleration: 3, axis_acceleration: [2, 2, 0.5] };
const from: Point = [200.003, 600.007, 500.001];
const to: Point = [431.118, 702.254, 611.909];

function hopWith(overrides = {}) {
  const points = [from, to].map((point) => point.map((mm) => mm / 1000));
  return siteOf({ points }, resolveParameters(overrides)).anyArm.hop(from, to) as Point[];
}

const isWhole = (value: number) => Math.abs(value - Math.round(value)) < 1e-6;

describe('a hop on motor steps', () => {
  const [plain, steps] = [hopWith(), [80, 78.74, 400]];
  const hop = hopWith({ steps_per_mm: steps });

  it('has each point a whole number of steps from one of its ends, and under a step from the curve', () => {
    const isOnSteps = (point: Point) =>
      [from, to].some((end) => point.every((mm, axis) => isWhole((mm - end[axis]) * steps[axis])));
    expect([plain.every(isOnSteps), hop.every(isOnSteps), hop.length]).toEqual([false, true, plain.length]);
    const shifts = hop.flatMap((point, i) => point.map((mm, axis) => Math.abs(mm - plain[i][axis]) * steps[axis]));
    expect(Math.max(...shifts)).toBeLessThan(1);
  });

  it('keeps its ends, its upright strokes and its part of the rail', () => {
    expect([hop[0], hop.at(-1), spanOf(hop)]).toEqual([from, to, spanOf(plain)]);
    expect([flatDistance(hop[1], from), flatDistance(hop.at(-2)!, to)]).toEqual([0, 0]);
  });

  it('is left alone on an axis whose steps are unknown', () => {
    const flat = (path: Point[]) => path.map(([x, y]) => [x, y]);
    expect(flat(hopWith({ steps_per_mm: [0, 0, 80] }))).toEqual(flat(plain));
  });

  it('keeps a move as it was where the steps would take it into a head', () => {
    const middle = Math.floor(plain.length / 4);
    const own = plain.slice(middle, middle + 2);
    const isInTheWay = (a: Point, b: Point) =>
      [a, b].every((end, k) => end.every((mm, axis) => Math.abs(mm - own[k][axis]) < 0.02));
    const path = onMotorSteps(plain, [80, 80, 80], (a, b) => !isInTheWay(a, b));
    expect(path.slice(middle, middle + 2)).toEqual(own);
    expect(path[middle + 2]).not.toEqual(plain[middle + 2]);
  });

  it('is safe on random robots, however coarse the steps', () => {
    const perMm = fc.constantFrom(0, 5, 20, 78.74, 80, 400);
    const isSafe = fc.property(recipes, fc.tuple(perMm, perMm, perMm), fc.boolean(), (recipe, chosen, isGantry) => {
      const { parameters, field, random } = worldOf({ ...recipe, trajectory: 'bezier' }, isGantry);
      const stepped = resolveParameters(parameters, { steps_per_mm: chosen });
      expect(breaches(planField(field, stepped), field, stepped, random)).toEqual([]);
    });
    fc.assert(isSafe, campaign(25));
  });
});

describe('on a controller with 80 steps to the millimetre', () => {
  async function timesOf(overrides, board = {}) {
    const parameters = parametersFor('grblhal', { pick_time: 0, ...overrides });
    const plan = planField({ points: CROSSING }, parameters);
    const rig = new Rig(parameters, CROSSING, { workOffset: [-3.217, 0.004, -41.009], ...board });
    const { outcome, seconds } = await rig.cycle(plan);
    expect([outcome, [...rig.judge.breaches]]).toEqual(['finished', []]);
    return { seconds, overrun: seconds / plan.cycle_time };
  }

  it.each([{}, BELTS])(
    'a plan that knows them is quicker, and keeps its time as if nothing were rounded: %j',
    async (limits) => {
      const unrounded = await timesOf(limits);
      const unaware = await timesOf(limits, { stepsPerMm: [80, 80, 80] });
      const aware = await timesOf({ ...limits, steps_per_mm: [80, 80, 80] });
      expect(unaware.overrun - unrounded.overrun).toBeGreaterThan(0.01);
      expect(aware.overrun - unrounded.overrun).toBeLessThan(0.003);
      expect(aware.seconds / unaware.seconds).toBeLessThan(0.995);
    },
  );

  it('a plan made for other steps still passes the verifier', () => {
    const plan = planField({ points: CROSSING }, parametersFor('grblhal'));
    expect(verifyPlan(plan, parametersFor('grblhal', { steps_per_mm: [80, 80, 80] }))).toEqual([]);
  });
});

it('refuses the length of a step in place of their number', () => {
  expect(() => resolveParameters({ steps_per_mm: [0.0125, 80, 80] })).toThrow(/steps_per_mm.*0 for unknown.*least 5/);
});
