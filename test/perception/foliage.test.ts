import { describe, expect, it } from 'vitest';
import { perceive, planField, readParameterFile, resolveParameters } from '../../src/index.js';
import { plus, type Point } from '../../src/model/geometry.js';
import { pointsIn } from '../../src/model/sensing.js';
import { cleanCloud } from '../../src/perception/depth/view.js';
import { measureTufts } from '../../src/perception/depth/tufts.js';
import { PointGrid } from '../../src/perception/point-grid.js';
import { CAMERA } from '../../src/simulation/camera.js';
import { ball } from '../../src/simulation/crop.js';
import { makeStation, scorePlan } from '../../src/simulation/station.js';
import { cloudsOf, ripe } from './stop.js';

const parameters = resolveParameters(readParameterFile('config/depth-camera.yaml'), {
  tool_body: [0, 0.006],
  effort: 0,
});
const FLOWERS: Point[] = [[0.3, 0.3, 0.7], [0.9, 0.9, 0.7], [0.85, 0.3, 0.75], [0.3, 0.9, 0.65], [0.5, 0.1, 0.7]]; // prettier-ignore
const over = (offset: Point) => plus(FLOWERS[0], offset);
const imageOf = (things = {}) => cloudsOf(FLOWERS.map(ripe), things);

function skipped(clouds, overrides = {}, unripe = []) {
  const own = resolveParameters(parameters, overrides);
  const { field } = perceive({ frames: [{ points: FLOWERS, unripe }], clouds }, own);
  return Object.fromEntries(planField(field, own).skipped.map(({ index, reason }) => [index, reason]));
}

/** The image with no depth at the pixels that `isLost` names. */
function blinded([cloud], isLost: (column: number, row: number) => boolean) {
  const xyz = cloud.xyz.map((value, at) =>
    isLost(Math.floor(at / 3) % cloud.width, Math.floor(at / 3 / cloud.width)) ? NaN : value,
  );
  return [{ ...cloud, xyz }];
}

/** Where a point shows in an image of `CAMERA`. */
function pixelAt(point: Point) {
  const from = CAMERA.pose.translation;
  const way = (to) => plus(to, from, -1).map((value) => value / Math.hypot(...plus(to, from, -1)));
  const wanted = way(point);
  const misses = pointsIn(imageOf()[0].xyz).map((seen) => Math.hypot(...plus(way(seen), wanted, -1)) || 9);
  const best = misses.reduce((least, miss, at) => (miss < misses[least] ? at : least), 0);
  return [best % CAMERA.width, Math.floor(best / CAMERA.width)];
}

describe('a stroke', () => {
  const bud = ball(over([0.05, 0, 0.1]), 0.012);
  const bract = { from: bud.from, to: over([0, 0, 0.1]), radius: 0.003 };

  it("may brush a neighbour's bract, but only where brush_width allows it", () => {
    const clouds = imageOf({ rods: [bud, bract] });
    expect([skipped(clouds), skipped(clouds, { brush_width: 0 })]).toEqual([{}, { 0: 'obstructed' }]);
  });

  it.each([
    ['a head', { rods: [ball(over([0.012, 0, 0.08]), 0.012)] }],
    ['a small bud that stands alone', { rods: [ball(over([0.008, 0, 0.1]), 0.007)] }],
    ['a slanting wire', { rods: [{ from: over([-0.3, -0.2, 0.05]), to: over([0.6, 0.4, 0.2]), radius: 0.002 }] }],
    ['a pipe', { rods: [{ from: over([0.02, -0.4, 0.15]), to: over([0.02, 0.4, 0.15]), radius: 0.02 }] }],
    ['a stake', { rods: [{ from: over([-0.009, 0, 0.03]), to: over([-0.009, 0, 0.2]), radius: 0.004 }] }],
    ['the edge of a board', { boxes: [{ min: over([-0.25, -0.15, 0.15]), max: over([0.002, 0.15, 0.16]) }] }],
  ])('never meets %s', (_, things) => {
    expect(skipped(imageOf(things))).toEqual({ 0: 'obstructed' });
  });

  it('never meets a listed obstacle or a head of another class, which no image shows', () => {
    const point = over([0.012, 0, 0.1]);
    expect(skipped([...imageOf(), { xyz: Float64Array.from(point) }])).toEqual({ 0: 'obstructed' });
    expect(skipped(imageOf(), {}, [point])).toEqual({ 0: 'obstructed' });
  });

  it('never meets a wire that has no depth just over the flower', () => {
    const wire = { from: over([0, -0.4, 0.1]), to: over([0, 0.8, 0.1]), radius: 0.002 };
    const [u, v] = pixelAt(over([0, 0, 0.1]));
    const clouds = blinded(imageOf({ rods: [wire] }), (column, row) => Math.hypot(column - u, row - v) < 10);
    expect(skipped(clouds, { 'depth.max_blind': 0 })[0]).toBe('obstructed');
  });
});

describe('a patch with no depth', () => {
  const [u, v] = pixelAt(over([0, 0, 0.2]));
  const patch = (radius) => (column, row) => Math.hypot(column - u, row - v) < radius;

  it('hides a stroke that leads through it, if it is large', () => {
    expect(skipped(blinded(imageOf(), patch(4)))).toEqual({});
    expect(skipped(blinded(imageOf(), patch(18)))).toEqual({ 0: 'hidden' });
    expect(skipped(blinded(imageOf(), patch(18)), { 'depth.max_blind': 0 })).toEqual({});
  });

  it('hides nothing that another image shows', () => {
    expect(skipped([...blinded(imageOf(), patch(18)), ...imageOf({ seed: 2 })])).toEqual({});
  });

  it.each([0.99, 1])('hides every flower where glare takes %f of the pixels', (share) => {
    const clouds = blinded(imageOf(), (column, row) => (column * 0.7548777 + row * 0.5698403) % 1 < share);
    expect(Object.values(skipped(clouds))).toEqual(FLOWERS.map(() => 'hidden'));
  });

  it('hides nothing where it is the sky behind the plants', () => {
    const [cloud] = imageOf();
    const xyz = cloud.xyz.map((value, at) => (cloud.xyz[at - (at % 3) + 2] < 0.3 ? NaN : value));
    expect(skipped([{ ...cloud, xyz }])).toEqual({});
  });
});

it.each([
  [0.015, 0.012],
  [0.03, 0.035],
])('measures tufts of radius %f and height %f', (radius, height) => {
  const rods = FLOWERS.map((at) => ball(plus(at, [0, 0, height - radius]), radius));
  const { kept: xyz } = cleanCloud(cloudsOf([], { rods })[0], parameters);
  const measured = measureTufts(FLOWERS, { xyz, grid: new PointGrid(xyz, 0.02) }, { radius: 0.022, height: 0.02 });
  expect(Math.abs(measured.radius - radius)).toBeLessThan(0.006);
  expect(Math.abs(measured.height - height)).toBeLessThan(0.004);
});

it('picks with a nozzle where tuft.height is over clearance_height', () => {
  expect(skipped(imageOf(), { brush_width: 0, 'tuft.height': 0.05 })).toEqual({});
});

it('leaves an arm free to go when foliage stands just under its home', () => {
  const leaf = { min: [0.02, 0.57, 0.97], max: [0.05, 0.63, 0.976] };
  const { field } = perceive(
    { frames: [{ points: [[0.1, 0.3, 0.7]] }], clouds: cloudsOf([ripe([0.1, 0.3, 0.7])], { boxes: [leaf] }) },
    { ...parameters, 'depth.remove_robot': false },
  );
  expect(planField(field, parameters).skipped).toEqual([]);
});

it('lists a flower that the detector keeps giving no position', () => {
  const frames = Array.from({ length: 30 }, () => ({ points: [FLOWERS[0], null] }));
  expect(planField(perceive({ frames }, parameters).field, parameters).skipped).toEqual([
    { index: 1, reason: 'non_finite' },
  ]);
});

it.each([
  ['in its middle', 0.6],
  ['at its end', 1.19],
])('lets no hop slip through a hole that the depth image leaves in a wire, %s', (_, y) => {
  const wire = { from: [0.6, -0.3, 0.93], to: [0.6, 1.5, 0.93], radius: 0.002 };
  const [cloud] = imageOf({ rods: [wire] });
  const onWire = pointsIn(cloud.xyz).findIndex(([, along, z]) => z > 0.9 && Math.abs(along - y) < 0.003);
  const [column, row] = [onWire % cloud.width, Math.floor(onWire / cloud.width)];
  const clouds = blinded([cloud], (a, b) => Math.hypot(a - column, b - row) < 20);
  const { obstacles } = perceive({ frames: [{ points: FLOWERS }], clouds }, parameters).field;
  const onLine = obstacles.filter(([x, , z]) => Math.abs(x - 0.6) < 0.015 && z > 0.92);
  for (let along = 0; along <= 1.2; along += 0.01)
    expect(Math.min(...onLine.map((column) => Math.abs(column[1] - along))), `y ${along}`).toBeLessThan(0.02);
});

it('takes more of a leafy station than the clearances allow, and touches no wire or stake', () => {
  const station = makeStation(8, { wires: 3, stakes: 4 });
  const [brushing, cautious] = [parameters, { ...parameters, brush_width: 0 }].map((own) =>
    scorePlan(station, planField(perceive(station.observation, own).field, own), own),
  );
  expect(brushing.takenInSight).toBeGreaterThan(cautious.takenInSight);
  expect([brushing.touched, cautious.touched]).toEqual([0, 0]);
});

it.each([1, 2])(
  'takes no part of the robot for a wire, and none of its flying pixels for a wall, station %i',
  (seed) => {
    const { field } = perceive(makeStation(seed, { robot: parameters }).observation, parameters);
    expect(field.obstacles.filter(([, , z]) => z > 1)).toEqual([]);
  },
);
