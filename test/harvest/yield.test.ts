import { expect, it } from 'vitest';
import { yieldOf } from '../../src/harvest/yield.js';
import { flowersPerHour, harvestHtml } from '../../src/report/harvest.js';
import { seasonRecords } from './season.js';

const wordsOf = (page: string) => page.replace(/<style>[^]*<\/style>|<[^>]*>/g, ' ').replace(/\s+/g, ' ');

it('counts a flower that is retried on the spot once, and the time of each attempt', () => {
  const records = [
    ['cycle_started', 0],
    ['started', 2],
    ['failed', 5],
    ['started', 5],
    ['picked', 8],
    ['cycle_ended', 10],
  ].map(([event, elapsed]) => ({
    ...{ format: 2, event, elapsed, plan: 'p', cycle: 'c', simulated: true },
    ...(!event.startsWith('cycle') && { arm: 'left', index: 3 }),
  }));
  const result = yieldOf(records);
  expect(result).toMatchObject({ harvested: 1, retries: 1, ends: { picked: 1, failed: 1, interrupted: 0 } });
  expect([result.time.picking, result.time.moving, flowersPerHour(result)]).toEqual([6, 4, 360]);
});

it.each([0, 0.6, Math.PI / 2, 3])('draws rows level that lie %f rad off the axis of the odometry', (heading) => {
  const marks = yieldOf(seasonRecords(4000, heading)).map.marks();
  const span = (values) => Math.max(...values) - Math.min(...values);
  const firstRow = marks.slice(0, 1000);
  expect(span(firstRow.map(({ across }) => across))).toBeCloseTo(1.2, 1);
  expect(span(firstRow.map(({ along }) => along))).toBeGreaterThan(29.5);
});

it('sums a long log into cells and days, with a scale, hours and the drift', () => {
  const result = yieldOf(seasonRecords(45_000, 0.6));
  const marks = result.map.marks();
  expect(marks.length).toBeLessThanOrEqual(20_000);
  expect(marks.reduce((sum, { ends }) => sum + (ends.picked ?? 0), 0)).toBe(result.harvested);
  expect([...result.days.values()].reduce((sum, day) => sum + day.attempts, 0)).toBe(45_000);
  expect(result.drift.length).toBeLessThanOrEqual(1000);
  const words = wordsOf(harvestHtml(result, 'season'));
  // 1,125 cycles of 108 s, and 12 s between those of one day.
  expect(words).toContain('over 37.48 h');
  expect(words).toMatch(/Yield map 0 m 10 m 20 m .* Camera drift .* 8 mm at most/);
});
