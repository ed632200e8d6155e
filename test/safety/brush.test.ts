import { describe, expect, it } from 'vitest';
import { planField, resolveParameters, verifyPlan } from '../../src/index.js';
import { skippedFlowers } from '../../src/report/scene/blockers.js';

const parameters = resolveParameters({ tool_body: [0, 0.006, 0.08, 0.025], effort: 0 });
const FLOWER = [0.3, 0.6, 0.6];
const beside = (aside, above, size = 0) => [FLOWER[0] + aside, FLOWER[1], FLOWER[2] + above, size];
const planOf = (field) => planField({ points: [FLOWER], head_radius: 0.0125, ...field }, parameters);
const isPicked = (field) => planOf(field).skipped.every(({ index }) => index !== 0);
const LEAF = beside(0.004, 0.1, 0.005);

describe('a field that gives the size of its heads', () => {
  it.each([
    ['a flower by the nozzle', 0.0185, 0.04, 'points'],
    ['a flower by the housing', 0.0375, 0.1, 'points'],
    ['an obstacle by the nozzle, with stroke_radius to spare', 0.016, 0.04, 'obstacles'],
    ['an obstacle by the housing', 0.035, 0.1, 'obstacles'],
  ])('needs just the room of the body: %s', (_, room, above, kind) => {
    const fieldWith = (other) => (kind === 'points' ? { points: [FLOWER, other.slice(0, 3)] } : { obstacles: [other] });
    expect([-0.0005, 0.0005].map((more) => isPicked(fieldWith(beside(room + more, above))))).toEqual([false, true]);
  });

  it('gives a wide obstacle its own size, and passes what is no taller than the flower', () => {
    const others = [beside(0.025, 0.04, 0.02), beside(0.027, 0.04, 0.02), beside(0.012, 0, 0.02)];
    expect(others.map((other) => isPicked({ obstacles: [other] }))).toEqual([false, true, true]);
  });

  it('lets a stroke brush foliage, and nothing else', () => {
    expect(isPicked({ obstacles: [LEAF], foliage: [LEAF] })).toBe(true);
    expect(isPicked({ obstacles: [LEAF] })).toBe(false);
    expect(isPicked({ obstacles: [LEAF], foliage: [LEAF], head_radius: undefined })).toBe(false);
  });

  it.each([
    ['the foliage is no longer listed', { foliage: [] }],
    ['it has moved', { obstacles: [beside(0.004, 0.099, 0.005)] }],
    ['an obstacle is added in its very place', { obstacles: [LEAF, LEAF] }],
    ['the heads have no size', { head_radius: undefined }],
  ])('is refused by the verifier once %s', (_, edit) => {
    const plan = planOf({ obstacles: [LEAF], foliage: [LEAF] });
    expect(verifyPlan(plan, parameters)).toEqual([]);
    expect(verifyPlan({ ...plan, field: { ...plan.field, ...edit } }, parameters).join()).toContain(
      'the stroke onto flower 0',
    );
  });

  it('keeps hops clear of foliage, and of a head that is wider than clearance_radius', () => {
    const plan = planOf({});
    const wall = [0.15, 0.6, 1.5, 0.01];
    const faultsWith = (edit) => verifyPlan({ ...plan, field: { ...plan.field, ...edit } }, parameters).join();
    expect(faultsWith({ obstacles: [wall], foliage: [wall] })).toContain('passes too low');
    expect(faultsWith({ head_radius: 0.08 })).toBe('');
    const skipped = [{ index: 1, reason: 'unreachable' }];
    const field = (head_radius) => ({ points: [FLOWER, [0.15, 0.68, 1.5]], head_radius });
    expect(
      [0.0125, 0.07].map((size) => verifyPlan({ ...plan, skipped, field: field(size) }, parameters).length > 0),
    ).toEqual([false, true]);
  });

  it('is refused where that size is no length', () => {
    expect(() => planOf({ head_radius: -1 })).toThrow('head_radius is -1');
  });
});

it('calls a flower crowded under a taller head, and not under foliage', () => {
  const other = beside(0.03, 0.02);
  for (const head_radius of [0.0125, undefined]) {
    const crowded = (foliage) => planOf({ obstacles: [other], foliage, head_radius }).crowded;
    expect([crowded([]), crowded([other])]).toEqual([[0], []]);
  }
});

it.each([
  [{ obstacles: [beside(0.01, 0.05, 0.0125)] }, 'a head in the way of the nozzle'],
  [{ obstacles: [beside(0.03, 0.1)] }, 'an obstacle in the way of the housing'],
  [{ points: [FLOWER, beside(0.01, 0.05).slice(0, 3)] }, 'point 1 in the way of the nozzle'],
  [{ obstacles: [beside(0, 0.39)], foliage: [beside(0, 0.39)] }, 'foliage is too tall to clear'],
  [{ points: [[0.1, 0.2, 0.6]], obstacles: [[0, 0.6, 0.99, 0]] }, 'an obstacle covers the home of left'],
])('says what blocked a flower: %j', (field, what) => {
  const [{ blocker }] = skippedFlowers(planOf(field), parameters);
  expect(blocker.what).toBe(what);
  const top = field.obstacles?.[0] ?? field.points[1];
  blocker.at.forEach((value, axis) => expect(value).toBeCloseTo(top[axis], 9));
});
