import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readCloud } from '../../src/formats/point-cloud.js';
import { resolveParameters } from '../../src/parameters/index.js';
import { HeightMap } from '../../src/perception/height-map.js';
import { cloudOf, xyz } from '../formats/clouds.js';

function mapOf(points, overrides = {}) {
  const map = new HeightMap(resolveParameters(overrides));
  for (const [x, y, z] of points) map.add(x, y, z);
  return map;
}

const between = (min: number, max: number) =>
  fc.integer({ min: 0, max: 1e9 }).map((k) => min + ((max - min) * k) / 1e9);
const cluster = fc.array(fc.tuple(between(-0.03, 0.02), between(0.5, 0.53), between(0.27, 3)), {
  maxLength: 80,
  size: 'max',
});
const holds = ([x, y, z, radius], point) => Math.hypot(point[0] - x, point[1] - y) <= radius && point[2] <= z;

describe('HeightMap', () => {
  it('holds every point in a column no wider than its cell', () => {
    fc.assert(
      fc.property(cluster, (points) => {
        const columns = mapOf(points).columns();
        expect(points.filter((point) => !columns.some((column) => holds(column, point)))).toEqual([]);
        expect(columns.filter((column) => column[3] > 0.00708)).toEqual([]);
      }),
      { seed: 1, numRuns: 100 },
    );
  });

  it('merges to what one map of all the points gives, in any order', () => {
    fc.assert(
      fc.property(cluster, cluster, (a, b) => {
        const merged = mapOf(a);
        merged.merge(mapOf(b));
        expect(merged.columns()).toEqual(mapOf([...a, ...b].reverse()).columns());
      }),
      { seed: 2, numRuns: 30 },
    );
  });

  it('keeps a lone point exact, and boxes several', () => {
    expect(mapOf([[0.123456789, 0.5, 0.700000001]]).columns()).toEqual([[0.123456789, 0.5, 0.700000001, 0]]);
    expect(
      mapOf([
        [0.501, 0.501, 0.4],
        [0.507, 0.509, 0.75],
      ]).columns(),
    ).toEqual([[0.504, 0.505, 0.75, 0.005001]]);
  });

  it('drops only what no tool can meet', () => {
    const kept = [
      [-0.029, -0.029, 0.271],
      [0.5, 0.5, 40],
      [1.229, 1.229, 0.5],
    ];
    const dropped = [
      [-0.031, 0.5, 0.5],
      [0.5, 1.231, 0.5],
      [0.6, 0.6, 0.269],
      [NaN, 0.5, 0.5],
      [0.7, 0.7, NaN],
      [0.8, 0.8, Infinity],
    ];
    expect(mapOf([...kept, ...dropped]).columns()).toEqual(kept.map((point) => [...point, 0]));
  });

  it('grows its cells on a huge robot, and still holds the points', () => {
    const points = [
      [90.01, 90.01, 0.5],
      [90.03, 90.03, 0.6],
      [100, 100, 0.7],
    ];
    const columns = mapOf(points, { 'arm.right.reach_max': [100, 100, 1], obstacle_cell: 0.005 }).columns();
    expect(columns).toHaveLength(2);
    expect(points.every((point) => columns.some((column) => holds(column, point)))).toBe(true);
  });

  it('takes a cloud as it takes its points', () => {
    const points = Array.from({ length: 6000 }, (_, k) => [(k % 97) / 80, (k % 89) / 70, k % 7 ? k / 6000 : NaN]);
    const map = mapOf([]);
    readCloud(cloudOf(points, { fields: xyz('Float64'), height: 2 }), map);
    expect(map.columns()).toEqual(mapOf(points).columns());
  });

  it('can be emptied', () => {
    const map = mapOf([[0.501, 0.501, 0.9]]);
    map.clear();
    map.add(0.502, 0.502, 0.5);
    expect(map.columns()).toEqual([[0.502, 0.502, 0.5, 0]]);
  });
});
