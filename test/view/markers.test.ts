import { describe, expect, it } from 'vitest';
import { resolveParameters } from '../../src/parameters/index.js';
import { armColour, channelsOf, COLOURS, type Colour } from '../../src/report/scene/palette.js';
import type { Marker, MarkerArray } from '../../src/ros/view/marker.js';
import { markersFor, MAX_LABELS, MAX_PATH_POINTS, toolMarkers } from '../../src/ros/view/markers.js';
import { bigPlan, EIGHT_NAMES, EMPTY_PLAN, robotWith, SMALL_PLAN, TWO_ARMS } from '../report/plans.js';

const STAMP = { sec: 5, nanosec: 6 };
// From visualization_msgs/Marker.
const [STRIP, LINES, CUBES, SPHERES, TEXT, DELETEALL] = [4, 5, 6, 7, 9, 3];

const drawn = (picked: number[] = []) => markersFor(SMALL_PLAN, TWO_ARMS, new Set(picked), STAMP);
const named = ({ markers }: MarkerArray, ns: string) => markers.filter((marker) => marker.ns === ns);
const pointsOf = (array: MarkerArray, ns: string) =>
  named(array, ns).flatMap(({ points }) => points.map(({ x, y, z }) => [x, y, z].map((v) => +v.toFixed(6))));
const hasColour = ({ color: { r, g, b } }: Marker, colour: Colour) => expect([r, g, b]).toEqual(channelsOf(colour));

function expectRvizToAccept({ markers }: MarkerArray, frame = 'base_link') {
  // With a namespace, DELETEALL would leave the other namespaces standing.
  expect(markers[0]).toMatchObject({ action: DELETEALL, ns: '' });
  expect(new Set(markers.map(({ ns, id }) => `${ns} ${id}`)).size).toBe(markers.length);
  for (const { header, type, pose, scale, color, points, text } of markers) {
    expect(header).toEqual({ stamp: STAMP, frame_id: frame });
    expect(Math.hypot(...Object.values(pose.orientation))).toBe(1);
    expect(Math.min(scale.x, scale.y, scale.z, color.a)).toBeGreaterThan(0);
    const numbers = [pose.position, scale, color, ...points].flatMap((each) => Object.values(each));
    expect(numbers.every((value) => Number.isFinite(Math.fround(value)))).toBe(true);
    expect(points.length > 0).toBe([STRIP, LINES, CUBES, SPHERES].includes(type));
    if (type === LINES) expect(points.length % 2).toBe(0);
    if (type === STRIP) expect(points.length).toBeGreaterThan(1);
    expect(text !== '').toBe(type === TEXT);
  }
}

describe('markersFor', () => {
  it.each([[[]], [[2]], [[0, 1, 2]]])('gives RViz nothing to complain of with %j picked', (picked) => {
    expectRvizToAccept(drawn(picked));
  });

  it('leaves only the reach zones for an empty plan', () => {
    const array = markersFor(EMPTY_PLAN, TWO_ARMS, new Set(), STAMP);
    expectRvizToAccept(array);
    expect(array.markers.map(({ ns }) => ns)).toEqual(['', 'left/reach', 'right/reach']);
    const xs = (ns: string) => new Set(pointsOf(array, ns).map(([x]) => x));
    expect([xs('left/reach'), xs('right/reach')]).toEqual([new Set([0, 1.05]), new Set([0.15, 1.2])]);
    expect(pointsOf(array, 'left/reach')).toHaveLength(24);
  });

  it('colours flowers by arm, and moves them to picked', () => {
    const [before, after] = [drawn(), drawn([2])];
    expect(pointsOf(before, 'left/waiting')).toEqual([
      [0.2, 0.6, 0.6],
      [0.4, 0.6, 0.8],
    ]);
    hasColour(named(before, 'left/waiting')[0], armColour(0));
    hasColour(named(before, 'right/waiting')[0], armColour(1));
    expect(pointsOf(before, 'crowded')).toEqual([[0.2, 0.6, 0.6]]);
    expect(pointsOf(after, 'left/waiting')).toEqual([[0.4, 0.6, 0.8]]);
    expect(pointsOf(after, 'left/picked')).toEqual([[0.2, 0.6, 0.6]]);
    hasColour(named(after, 'left/picked')[0], COLOURS.picked);
    expect(named(after, 'crowded')).toEqual([]);
  });

  it('numbers the waiting flowers in the order of their arm', () => {
    const labels = (array: MarkerArray) =>
      named(array, 'order').map(({ text, pose }) => `${text} at ${pose.position.x}`);
    expect(labels(drawn())).toEqual(['1 at 0.2', '2 at 0.4', '1 at 0.9']);
    expect(labels(drawn([2]))).toEqual(['2 at 0.4', '1 at 0.9']);
  });

  it('crosses out a skipped flower, but not a duplicate or a point that cannot be drawn', () => {
    const cross = pointsOf(drawn(), 'skipped');
    expect(cross).toHaveLength(8);
    [0.6, 0.3, 0.2].forEach((value, axis) => expect((cross[0][axis] + cross[1][axis]) / 2).toBeCloseTo(value));
    expect(pointsOf(drawn(), 'picked_elsewhere')).toEqual([[0.4, 0.6, 0.801]]);
  });

  it('splits a path at the last pick', () => {
    const [home, above, flower] = [
      [0, 0.6, 1],
      [0.2, 0.6, 1],
      [0.2, 0.6, 0.6],
    ];
    const ahead = pointsOf(drawn([2]), 'left/path');
    expect(pointsOf(drawn([2]), 'left/path_done')).toEqual([home, above, flower]);
    expect([ahead[0], ahead.at(-1)]).toEqual([flower, home]);
    expect(ahead).toContainEqual([0.4, 0.6, 0.8]);
    expect(named(drawn([0, 1, 2]), 'left/path')).toEqual([]);
  });

  it("draws paths in the robot's frame, whatever the controller's", () => {
    const shifted = resolveParameters({ 'arm.right.origin': [0, 0.1, 0] });
    const array = markersFor(SMALL_PLAN, shifted, new Set(), STAMP);
    expect(pointsOf(array, 'right/path')).toContainEqual([0.9, 0.7, 0.7]);
  });

  it('draws obstacles with their tops at their height', () => {
    const tops = named(drawn(), 'obstacles').map(({ points, scale }) => +(points[0].z + scale.z / 2).toFixed(6));
    expect(tops).toEqual([0.5, 0.6]);
  });

  it('draws the paths of a plan that has no field', () => {
    const array = markersFor({ ...SMALL_PLAN, field: undefined }, TWO_ARMS, new Set([2]), STAMP);
    expectRvizToAccept(array);
    expect(named(array, 'right/path')).toHaveLength(1);
  });

  it.each([[['solo']], [EIGHT_NAMES]])('shows all of 5,000 flowers in few markers, on the arms %j', (names) => {
    const robot = robotWith(names, { frame_id: 'robot1/rail' });
    const array = markersFor(bigPlan(robot, 5000), robot, new Set(Array(1000).keys()), STAMP);
    expectRvizToAccept(array, 'robot1/rail');
    const count = (part: string) => names.flatMap((name) => pointsOf(array, `${name}/${part}`)).length;
    expect([count('waiting'), count('picked')]).toEqual([4000, 1000]);
    expect(count('path') + count('path_done')).toBeLessThanOrEqual(MAX_PATH_POINTS);
    expect(named(array, 'order')).toHaveLength(MAX_LABELS);
    expect(array.markers.length).toBeLessThan(200);
    const colours = names.map((name) => JSON.stringify(named(array, `${name}/path`)[0].color));
    expect(new Set(colours).size).toBe(names.length);
  });
});

describe('toolMarkers', () => {
  it('marks the tools that it can, and says which it cannot', () => {
    const array = toolMarkers(TWO_ARMS, [[0.1, 0.2, 0.7], null], STAMP);
    expectRvizToAccept(array);
    expect(named(array, 'tools').map(({ pose }) => pose.position)).toEqual([{ x: 0.1, y: 0.2, z: 0.7 }]);
    expect(named(array, 'names').map(({ text }) => text)).toEqual(['left', 'right: position unknown']);
  });
});
