import { describe, expect, it } from 'vitest';
import { distance, pathLength } from '../../src/model/geometry.js';
import { segmentTimes, travelTime, turnCosine } from '../../src/model/motion.js';
import { resolveParameters } from '../../src/parameters/index.js';
import { legFor, roundedCorner } from '../../src/planning/hops/bezier.js';
import { siteOf } from '../../src/planning/site.js';

const limits = { speed: 100, acceleration: 500, junctionDeviation: 0.01, chordTolerance: 0.05, cornerLoad: 4 };
const [from, to] = [
  [200, 600, 500],
  [600, 600, 600],
];

function hopPast(heads, trajectory) {
  const points = [from, to, ...heads].map((p) => p.map((v) => v / 1000));
  return siteOf({ points }, resolveParameters({ trajectory })).pathPlanners[0].hop(from, to);
}
const peakOf = (path) => Math.max(...path.map((p) => p[2]));
const curvatures = (path) =>
  path.slice(2).map((c, i) => Math.acos(turnCosine(path[i], path[i + 1], c)) / (distance(path[i], c) / 2));

describe('hop shapes', () => {
  it('gate: up to the common safe height, across and down', () => {
    expect(hopPast([[1000, 100, 900]], 'gate')).toEqual([from, [200, 600, 930], [600, 600, 930], to]);
  });

  it('parallelogram: short lifts, and a slanted traverse to the rim of the higher head', () => {
    const path = hopPast([], 'parallelogram').map((p) => p.map(Math.round));
    expect(path).toEqual([from, [200, 600, 530], [570, 600, 630], [600, 600, 630], to]);
  });

  it('goes over a low hedge at the lowest safe height', () => {
    const hedge = Array.from({ length: 15 }, (_, i) => [400, 320 + 40 * i, 640]);
    expect(peakOf(hopPast(hedge, 'parallelogram'))).toBeCloseTo(670, 6);
    expect(peakOf(hopPast(hedge, 'bezier'))).toBeLessThan(671);
  });

  it.each(['parallelogram', 'bezier'])('goes round a tall head (%s)', (trajectory) => {
    const path = hopPast([[400, 605, 900]], trajectory);
    expect(peakOf(path)).toBeLessThan(645);
    expect(Math.min(...path.map((p) => p[1]))).toBeCloseTo(574.5, 0);
  });

  it('bezier: holds its speed from stroke to stroke, and beats sharp corners', () => {
    const path = hopPast([[400, 605, 900]], 'bezier');
    expect(travelTime(path, limits)).toBeLessThan(pathLength(path) / 100 + 0.2 + 0.03);
    expect(travelTime(path, limits)).toBeLessThan(
      travelTime(hopPast([[400, 605, 900]], 'parallelogram'), limits) - 0.3,
    );
  });
});

describe('a Bézier corner', () => {
  const cornerOf = (turn, leg, changes) =>
    roundedCorner([-500, 0, 0], [0, 0, 0], [500 * Math.cos(turn), 0, 500 * Math.sin(turn)], leg, {
      ...limits,
      ...changes,
    });

  it.each([0.3, 1, Math.PI / 2, 2.2])('has continuous curvature, from zero up to its stated peak (turn %f)', (turn) => {
    const sampled = (junctionDeviation) => [
      0,
      ...curvatures(cornerOf(turn, legFor(turn, 20), { junctionDeviation })),
      0,
    ];
    const greatestJump = (values) => Math.max(...values.slice(1).map((value, i) => Math.abs(value - values[i])));
    const [coarse, fine] = [sampled(1e-6), sampled(1e-8)];
    expect(Math.max(...fine) * 20).toBeCloseTo(1, 1);
    // A true jump, as where a circular arc meets a line, would not shrink with the chords.
    expect(greatestJump(fine)).toBeLessThan(greatestJump(coarse) / 2.5);
  });

  it.each([0.05, 0.005])('keeps its chords within %f mm', (chordTolerance) => {
    const chords = cornerOf(1.4, 200, { chordTolerance });
    const gapTo = (p, a, b) => Math.abs((b[0] - a[0]) * (p[2] - a[2]) - (b[2] - a[2]) * (p[0] - a[0])) / distance(a, b);
    const gaps = cornerOf(1.4, 200, { chordTolerance: 1e-4 }).map((p) => {
      const i = Math.max(
        1,
        chords.findIndex((end) => end[0] >= p[0]),
      );
      return gapTo(p, chords[i - 1], chords[i]);
    });
    expect(Math.max(...gaps)).toBeLessThanOrEqual(chordTolerance);
    expect(Math.max(...gaps)).toBeGreaterThan(chordTolerance / 10);
  });

  it.each([0.5, 2, 5])('slows the controller enough for corner_load at a radius of %f mm', (radius) => {
    const path = [[-500, 0, 0], ...cornerOf(Math.PI / 2, legFor(Math.PI / 2, radius)), [0, 0, 500]];
    const apex = (path.length - 1) / 2;
    const speed = distance(path[apex], path[apex + 1]) / segmentTimes(path, limits)[apex];
    expect(speed ** 2 / radius / 500).toBeLessThan(4 * 1.3);
    expect(speed ** 2 / radius / 500).toBeGreaterThan(2.5);
  });
});
