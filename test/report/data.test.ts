import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { between, clamp, distance, type Point } from '../../src/model/geometry.js';
import { reportData } from '../../src/report/collect.js';
import { html, jsonElement } from '../../src/report/html.js';
import { reportHtml } from '../../src/report/index.js';
import { momentOf } from '../../src/report/moment.js';
import { thinnedIndices } from '../../src/report/scene/outlines.js';
import { SMALL_PLAN, TWO_ARMS } from './plans.js';

describe("the report's data", () => {
  const { arms, cycleTime } = reportData(SMALL_PLAN, TWO_ARMS);

  it('times each move, pick and wait', () => {
    expect(cycleTime).toBe(29.4);
    expect(arms[1].activities).toEqual([
      { kind: 'wait', arm: 'left', start: 0, finish: 13.6 },
      { kind: 'move', start: 13.6, finish: 20 },
      { kind: 'pick', flower: 1, start: 20, finish: 23 },
      { kind: 'move', start: 23, finish: 29.4 },
    ]);
    expect(arms[0].flowers).toMatchObject([
      { index: 2, order: 1, crowded: true, pickedAt: 9.4 },
      { index: 0, order: 2, crowded: false, pickedAt: 21 },
    ]);
  });

  it.each([
    [0, 1.2, 1, 0, 'wait'],
    [13, 1.2, 1, 0, 'wait'],
    [15.2, 1.05, 1, 0, 'move'],
    [22.9, 0.9, 0.7, 0, 'pick'],
    [23, 0.9, 0.7, 1, 'move'],
    [29.4, 1.2, 1, 1, undefined],
    [Infinity, 1.2, 1, 1, undefined],
  ])('finds the right arm at %d s', (time, x, z, picked, kind) => {
    const moment = momentOf(arms[1], time);
    expect(distance(moment.position, [x, 0.6, z])).toBeLessThan(1e-9);
    expect([moment.picked, moment.activity?.kind]).toEqual([picked, kind]);
  });

  it('counts picks that take no time', () => {
    const undwelt = SMALL_PLAN.arms.map(({ name, steps }) => ({
      name,
      steps: steps.map((step) => ({ ...step, gcode: step.gcode.filter((line) => !line.startsWith('G4')) })),
    }));
    const [left] = reportData({ ...SMALL_PLAN, arms: undwelt }, TWO_ARMS).arms;
    expect(left.flowers.map(({ pickedAt }) => pickedAt)).toEqual([6.4, 15]);
  });
});

describe('the page', () => {
  it('escapes values, and nests templates', () => {
    expect(html`<p>${['<i>"&\'', false, html`<b>${0}</b>`]}</p>`.source).toBe(
      '<p>&#60;i&#62;&#34;&#38;&#39;<b>0</b></p>',
    );
    expect(jsonElement('a', '</script><!--').source).toContain('"\\u003c/script>\\u003c!--"');
  });

  it('carries the licence of three.js', () => {
    expect(reportHtml(SMALL_PLAN, TWO_ARMS, 'a')).toMatch(/three\.js authors\s+Permission is hereby granted/);
  });
});

it('a thinned path keeps its ends and stays within the tolerance', () => {
  const awayFrom = (p: Point, a: Point, b: Point) => {
    const along = p.reduce((sum, value, k) => sum + (value - a[k]) * (b[k] - a[k]), 0) / (distance(a, b) ** 2 || 1);
    return distance(p, between(a, b, clamp(along, 0, 1)));
  };
  const coordinate = fc.integer({ min: 0, max: 6 });
  const paths = fc.array(fc.tuple(coordinate, coordinate, coordinate), { minLength: 2, maxLength: 40 });
  fc.assert(
    fc.property(paths, (path) => {
      const kept = thinnedIndices(path, 2);
      expect([kept[0], kept.at(-1)]).toEqual([0, path.length - 1]);
      for (let k = 1; k < kept.length; k++)
        for (const point of path.slice(kept[k - 1], kept[k]))
          expect(awayFrom(point, path[kept[k - 1]], path[kept[k]])).toBeLessThanOrEqual(2 + 1e-9);
    }),
    { seed: 1, numRuns: 200 },
  );
  expect(
    thinnedIndices(
      [0, 1, 2, 3].map((x): Point => [x, 0, 0]),
      0.01,
    ),
  ).toEqual([0, 3]);
});
