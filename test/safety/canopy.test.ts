import { describe, expect, it } from 'vitest';
import { seededRandom } from '../../src/model/random.js';
import { resolveParameters } from '../../src/parameters/index.js';
import { robotOf } from '../../src/parameters/robot.js';
import { Canopy } from '../../src/safety/canopy.js';
import { strokeRoom } from '../../src/safety/strokes.js';
import { parameters } from './plans.js';

/** Where a segment is inside a circle, as seen from above: the roots of a quadratic, cut to the segment. */
function crossingOf(from, to, { x, y, radius }) {
  const [dx, dy, ox, oy] = [to[0] - from[0], to[1] - from[1], from[0] - x, from[1] - y];
  const [a, b, c] = [dx * dx + dy * dy, dx * ox + dy * oy, ox * ox + oy * oy - radius * radius];
  if (a === 0) return c < 0 ? [0, 1] : undefined;
  const root = Math.sqrt(b * b - a * c);
  const [enter, leave] = [Math.max(0, (-b - root) / a), Math.min(1, (-b + root) / a)];
  return enter < leave ? [enter, leave] : undefined;
}

describe.each([
  ['wider than deep', [-0.4, 0.2], [0.5, 0.6]],
  ['deeper than wide', [0.3, -0.7], [0.6, 0.2]],
])('the grid of a canopy %s finds what a search of every head does', (_, low, high) => {
  const random = seededRandom(3);
  const spot = (margin) => low.map((v, axis) => v - margin + (high[axis] - v + 2 * margin) * random());
  const arm = { home: [...low, 1], reach_min: [...low, 0.3], reach_max: [...high, 1] };
  const robot = robotOf(resolveParameters({ arms: ['only'], arm: { only: arm }, clearance_radius: 0.015 }));
  const obstacles = Array.from({ length: 250 }, () => [...spot(0.06), 0.3 + 0.6 * random(), 0.05 * random() ** 2]);
  const heads = obstacles
    .map(([x, y, z, size]) => ({ x: 1000 * x, y: 1000 * y, top: 1000 * z + 30, radius: 15 + 1000 * size }))
    .sort((a, b) => b.top - a.top);
  const place = () => [...spot(0).map((v) => 1000 * v), 300 + 700 * random()];
  const segments = Array.from({ length: 300 }, (_, i) => {
    const [from, to] = [place(), place()];
    const near = to.map((v, axis) => from[axis] + (v - from[axis]) / (axis < 2 ? 20 : 1));
    return [from, [to, to, near, to.with(0, from[0]), to.with(1, from[1]), from.with(2, to[2])][i % 6]];
  });
  const canopyOf = () => new Canopy({ points: [null, [0.4, 0.2, NaN]], obstacles }, robot, 0);

  it('at a spot', () => {
    const canopy = canopyOf();
    for (const [at] of segments) {
      const tops = heads.filter((head) => crossingOf(at, at, head)).map(({ top }) => top);
      expect(canopy.headsAt(at[0], at[1]).map(({ top }) => top)).toEqual(tops);
      expect(canopy.heightAt(at[0], at[1])).toBe(Math.max(...tops));
    }
  });

  it('along a move', () => {
    const canopy = canopyOf();
    const shown = (top, shares) => [top, ...shares].map((v) => v.toFixed(6)).join();
    for (const [from, to] of segments) {
      const crossed = heads.map((head) => [head.top, crossingOf(from, to, head)]).filter(([, shares]) => shares);
      const found = [];
      canopy.forEachCrossing(from, to, 500, ({ top }, ...shares) => found.push(shown(top, shares)));
      expect(found.sort()).toEqual(crossed.flatMap(([top, shares]) => (top > 500 ? shown(top, shares) : [])).sort());
      const struck = crossed.filter(([top, shares]) => shares.some((t) => from[2] + t * (to[2] - from[2]) < top - 40));
      expect(struck.length > 0 ? struck.map(([top]) => top) : [undefined]).toContain(
        canopy.struckBy(from, to, 40)?.top,
      );
    }
  });
});

it('keeps the heads whose cylinders touch the reach, and no others', () => {
  const ring = (out) => [
    [-out, 0.6, 0.5],
    [1.2 + out, 0.6, 0.5],
    [0.6, -out, 0.5],
    [0.6, 1.2 + out, 0.5],
  ];
  const kept = (out) => new Canopy({ points: ring(out) }, robotOf(parameters), 0).heads.length;
  expect([0.03, 0.031].map(kept)).toEqual([4, 0]);
});

it('calls a flower crowded where a taller head covers it', () => {
  const isCrowded = (other) =>
    strokeRoom([300, 600, 500], new Canopy({ points: [other] }, robotOf(parameters), 0), parameters).crowdedBy !==
    undefined;
  const others = [
    [0.329, 0.6, 0.501],
    [0.33, 0.6, 0.501],
    [0.329, 0.6, 0.5],
  ];
  expect(others.map(isCrowded)).toEqual([true, false, false]);
});

it("lets a stroke with no brush_width into the flower's own tuft, and into no other foliage", () => {
  const contactWith = (leaf) => {
    const canopy = new Canopy({ points: [], obstacles: [leaf], foliage: [leaf] }, robotOf(parameters), 0);
    return strokeRoom([300, 600, 500], canopy, parameters).blocked?.how;
  };
  const leaves = [
    [0.3, 0.6, 0.55, 0],
    [0.3, 0.6, 0.55, 0.001],
    [0.301, 0.6, 0.55, 0],
  ];
  expect(leaves.map(contactWith)).toEqual([undefined, 'roof', 'roof']);
});

it('counts a clearance from the middle of a flower, and from the edge of an obstacle', () => {
  const field = { points: [[0.3, 0.6, 0.6]], obstacles: [[0.6, 0.6, 0.5, 0.01]], head_radius: 0.01 };
  expect(new Canopy(field, robotOf(parameters), 0).heads.map(({ radius }) => radius)).toEqual([30, 40]);
});

it("calls a flower crowded by a head beside the nozzle's wider section only if it reaches that high", () => {
  const stepped = resolveParameters({ tool_body: [0, 0.002, 0.01, 0.01] });
  const isCrowded = (z) =>
    strokeRoom([300, 600, 500], new Canopy({ points: [[0.335, 0.6, z]] }, robotOf(stepped), 0), stepped).crowdedBy !==
    undefined;
  expect([0.505, 0.515].map(isCrowded)).toEqual([false, true]);
});
