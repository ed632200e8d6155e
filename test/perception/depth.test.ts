import { describe, expect, it } from 'vitest';
import { CAMERA, cloudOf, render } from '../../src/simulation/camera.js';
import { ball, type Rod } from '../../src/simulation/crop.js';
import { pathOf, perceive, planField, resolveParameters, robotOf, timelineOf, type Field } from '../../src/index.js';
import { between, distance, flatDistance, plus, toMetres, type Point } from '../../src/model/geometry.js';
import { pointsIn } from '../../src/model/sensing.js';
import { lensOf } from '../../src/perception/depth/lens.js';
import { SelfFilter } from '../../src/perception/depth/self-filter.js';
import { viewpointOf } from '../../src/perception/depth/viewpoint.js';
import { cloudsOf, crop, flowersOf, framesOf, harvestOf, ripe } from './stop.js';

const parameters = resolveParameters({ 'fusion.frames': 30, effort: 0.1 });
const FLOWERS: Point[] = [[0.3, 0.3, 0.7], [0.55, 0.9, 0.5], [0.8, 0.4, 0.85], [1, 1, 0.6]]; // prettier-ignore
const HEADS = FLOWERS.map(ripe);

const seen = (clouds, overrides = {}) =>
  perceive({ frames: [{ points: FLOWERS }], clouds }, resolveParameters(parameters, overrides));
const reasonsIn = (field: Field) =>
  Object.fromEntries(planField(field, parameters).skipped.map(({ index, reason }) => [index, reason]));
const heightAt = ({ obstacles }: Field, at: Point, radius = 0.012) =>
  Math.max(...obstacles.filter(([x, y, , size]) => flatDistance([x, y, 0], at) <= radius + size).map(([, , z]) => z));
const along = ({ from, to }: Rod, step = 0.005) =>
  Array.from({ length: distance(from, to) / step }, (_, k) => between(from, to, (k * step) / distance(from, to)));
const expectCovered = (field: Field, rod: Rod) =>
  expect(along(rod).filter((at) => heightAt(field, at) < at[2] - 0.015)).toEqual([]);
/** The obstacles that belong to no flower. */
const strays = ({ obstacles }: Field) =>
  obstacles.filter(([x, y, z]) => FLOWERS.every((at) => flatDistance(at, [x, y, z]) > 0.04 || z > at[2] + 0.03));
const unorganised = ({ xyz }) => ({ xyz });

describe('a whole stop', () => {
  it.each([1, 2, 3])('is harvested from noisy frames and a depth image with the arms in it, crop %i', (seed) => {
    const heads = crop(seed);
    const clouds = cloudsOf(heads, { boxes: new SelfFilter(parameters).boxes, seed, count: seed });
    const { field } = perceive({ frames: framesOf(heads, 30, CAMERA, seed), clouds }, parameters);
    expect(harvestOf(planField(field, parameters), heads)).toEqual({ left: 0, wasted: 0 });
    for (const { at } of heads.filter(({ isRipe }) => !isRipe))
      expect(heightAt(field, at)).toBeGreaterThan(at[2] - 0.01);
  });

  it('loses flowers to the same image where it is not cleaned', () => {
    const heads = crop(1);
    const { field } = perceive(
      { frames: [{ points: flowersOf(heads) }], clouds: cloudsOf(heads) },
      { ...parameters, 'depth.clean': 'never' },
    );
    expect(harvestOf(planField(field, parameters), heads).left).toBeGreaterThan(0);
  });
});

describe('cleaning', () => {
  it('drops speckle, flying pixels and the tufts', () => {
    const { field, evidence } = seen(cloudsOf(HEADS));
    for (const kind of ['wild', 'veil', 'tuft']) expect(evidence.removed[kind].length / 3, kind).toBeGreaterThan(10);
    expect(strays(field).filter(([, , z]) => z > 0.86)).toEqual([]);
    for (const at of FLOWERS) expect(heightAt(field, at, 0.005)).toBeLessThan(at[2]);
  });

  it('drops the flying pixels that would roof a flower behind a leaf', () => {
    const leaf = { min: [0.6, 0.6, 0.89], max: [0.8, 0.8, 0.9] };
    const behind: Point = [0.7, 0.9, 0.65];
    const clouds = cloudsOf([], { boxes: [leaf] });
    expect(heightAt(seen(clouds, { 'depth.clean': 'never' }).field, behind, 0.02)).toBeGreaterThan(0.6);
    expect(heightAt(seen(clouds).field, behind, 0.02)).toBeLessThan(0.3);
  });

  it.each([
    ['a 4 mm wire', { from: [0.1, 0.15, 0.95], to: [1.1, 0.75, 0.9], radius: 0.002 }],
    ['a wire thinner than a pixel', { from: [0.1, 0.6, 0.6], to: [1.1, 0.75, 0.6], radius: 0.001 }],
    ['an upright stake', { from: [0.9, 0.7, 0.3], to: [0.9, 0.7, 1.05], radius: 0.005 }],
    ['a stake that points at the camera', { from: [0.93, 0.71, 0.3], to: [0.82, 0.57, 0.95], radius: 0.006 }],
  ] as [string, Rod][])('keeps %s, in an image and in a plain list', (name, rod) => {
    const [cloud] = cloudsOf(HEADS, { rods: [rod] });
    for (const each of [cloud, unorganised(cloud)]) {
      const { field } = seen([each]);
      const gaps = along(rod).filter((at) => heightAt(field, at, 0.025) + parameters.clearance_height < at[2]);
      expect(gaps, name).toEqual([]);
    }
  });

  it.each([0.035, 0.06, 0.25])('lets a bud %f m over a flower obstruct it, also off centre', (above) => {
    const rods = [0, 0.012].map((aside, k) => ball(plus(FLOWERS[k], [aside, 0, above]), 0.011));
    const [cloud] = cloudsOf(HEADS, { rods });
    for (const each of [cloud, unorganised(cloud)])
      expect(reasonsIn(seen([each]).field)).toEqual({ 0: 'obstructed', 1: 'obstructed' });
  });

  it.each([0.018, 0.026, 0.034, 0.05, 0.1])('never touches a wire %f m over a flower', (above) => {
    const middle = plus(FLOWERS[2], [0.003, 0, above]);
    const wire = { from: plus(middle, [-0.6, -0.3, 0]), to: plus(middle, [0.3, 0.15, 0]), radius: 0.002 };
    const plan = planField(seen(cloudsOf(HEADS, { rods: [wire] })).field, parameters);
    expect(plan.skipped.map(({ index }) => index)).toEqual([2]);
    const path = timelineOf(plan, robotOf(parameters)).arms.flatMap((arm) => {
      const corners = pathOf(arm).map(toMetres);
      return corners.slice(1).flatMap((to, k) => along({ from: corners[k], to, radius: 0 }));
    });
    const onWire = along(wire);
    expect(
      path.filter((at) => onWire.some((each) => flatDistance(at, each) < 0.015 && at[2] < each[2] + 0.01)),
    ).toEqual([]);
  });

  it('clears a tuft that is taller than clearance_height, and still picks it', () => {
    const rods = FLOWERS.map((at) => ({ from: at, to: plus(at, [0, 0, 0.035]), radius: 0.009 }));
    const { field } = seen(cloudsOf(HEADS, { rods }), { 'tuft.height': 0.05 });
    expect(reasonsIn(field)).toEqual({});
    for (const at of FLOWERS) expect(heightAt(field, at) + parameters.clearance_height).toBeGreaterThan(at[2] + 0.05);
  });

  it("takes depth.clean at its word, and by itself cleans only an image or a camera's list", () => {
    const list = (count: number) => {
      const mat = Array.from({ length: count - 1 }, (_, k) => [
        0.1 + (k % 100) * 0.003,
        0.6 + Math.floor(k / 100) * 0.003,
        0.4,
      ]);
      return [{ xyz: Float64Array.from([...mat, [0.7, 0.7, 0.9]].flat()) }];
    };
    const keepsLonePoint = (count: number, clean: string) =>
      heightAt(seen(list(count), { 'depth.clean': clean }).field, [0.7, 0.7, 0]) === 0.9;
    expect([keepsLonePoint(10_000, 'auto'), keepsLonePoint(10_001, 'auto')]).toEqual([true, true]);
    expect([keepsLonePoint(300, 'always'), keepsLonePoint(10_001, 'never'), keepsLonePoint(1, 'always')]).toEqual([
      false,
      true,
      true,
    ]);
  });

  it("knows a camera's list by its jumps in depth, and where that camera stood", () => {
    const pixels = pointsIn(cloudsOf(HEADS)[0].xyz).filter(([x]) => !Number.isNaN(x));
    expect(distance(viewpointOf(pixels.flat()), CAMERA.pose.translation)).toBeLessThan(0.2);
    const posts = Array.from({ length: 20_000 }, (_, k) => [
      0.1 * Math.floor(k / 2000),
      0.05 * (Math.floor(k / 100) % 20),
      0.005 * (k % 100),
    ]);
    const sorted = pixels.toSorted((a, b) => a[0] - b[0]);
    expect([posts, sorted].map((points) => viewpointOf(points.flat()))).toEqual([undefined, undefined]);
  });

  it('finds the camera from the image alone, and does without it for a flat scene', () => {
    const [{ xyz, width }] = cloudsOf(HEADS);
    expect(distance(lensOf(xyz, width).viewpoint, CAMERA.pose.translation)).toBeLessThan(0.001);
    const flat = cloudOf(render([], [{ min: [-9, -9, 0], max: [9, 9, 0.4] }], CAMERA), CAMERA);
    expect(lensOf(flat.xyz, width)).toBeUndefined();
    expect(heightAt(seen([flat]).field, [0.1, 0.1, 0])).toBeCloseTo(0.4, 3);
  });

  it('takes pixels at the camera itself for holes', () => {
    const [{ xyz, width }] = cloudsOf(HEADS);
    const zeroed = xyz.map((value, at) =>
      Number.isNaN(value) || at < 30_000 ? CAMERA.pose.translation[at % 3] : value,
    );
    expect(strays(seen([{ xyz: zeroed, width }]).field).filter(([, , z]) => z > 0.86)).toEqual([]);
  });
});

describe('several depth images', () => {
  const plain = cloudsOf(HEADS, { count: 4 });
  const withRods = (rods: Rod[]) => cloudsOf(HEADS, { rods, seed: 2 })[0];
  const spot: Point = [0.6, 0.6, 0.9];

  it('outvote a speck that one of them shows, but not a bud or a wire', () => {
    const speck = withRods([ball(spot, 0.004)]);
    expect(heightAt(seen([speck]).field, spot)).toBeGreaterThan(0.89);
    expect(heightAt(seen([...plain, speck]).field, spot)).toBeLessThan(0.3);
    expect(heightAt(seen([withRods([ball(spot, 0.01)]), ...plain]).field, spot)).toBeGreaterThan(0.89);
    const wire: Rod = { from: [0.1, 0.55, 0.9], to: [1.1, 0.6, 0.9], radius: 0.002 };
    expectCovered(seen([withRods([wire]), ...plain]).field, wire);
  });

  it('keep a lone pixel that comes back', () => {
    const pixel = 3 * (240 * 640 + 322);
    const tip = between(CAMERA.pose.translation, pointsIn(plain[0].xyz.slice(pixel, pixel + 3))[0], 0.55);
    const tipped = plain.map(({ xyz, width }) => ({ xyz: xyz.map((value, at) => tip[at - pixel] ?? value), width }));
    expect(heightAt(seen(tipped.slice(0, 1)).field, tip)).toBeLessThan(0.3);
    expect(heightAt(seen(tipped.slice(0, 2)).field, tip)).toBeCloseTo(tip[2], 3);
  });
});

describe('the robot in the picture', () => {
  // The left beam stands between the camera and the way down to the first flower.
  const tools: Point[][] = [[[0.43, 0.6, 1]], [[1.2, 0.6, 1]]];
  const { boxes } = new SelfFilter(parameters, tools);
  const [cloud] = cloudsOf(HEADS, { boxes });

  it('is taken out where it was reported, and is a wall anywhere else', () => {
    expect(Math.max(...seen([{ ...cloud, tools }]).field.obstacles.map(([, , z]) => z))).toBeLessThanOrEqual(0.97);
    expect(heightAt(seen([cloud]).field, [0.43, 0.3, 0])).toBeGreaterThan(1.2);
    expect(
      heightAt(seen([{ ...cloud, tools }], { 'depth.remove_robot': false }).field, [0.43, 0.3, 0]),
    ).toBeGreaterThan(1.2);
  });

  it('hides space, which is not free: not even where its pixels have no depth', () => {
    const blind = cloud.xyz.map((value, at) => (cloud.xyz[at - (at % 3) + 2] > 0.97 ? NaN : value));
    for (const each of [cloud, { ...cloud, xyz: blind }, { xyz: cloud.xyz, viewpoint: CAMERA.pose.translation }]) {
      const { field } = seen([{ ...each, tools }]);
      expect(reasonsIn(field)).toEqual({ 0: 'hidden' });
      expect(heightAt(field, [0.36, 0.9, 0])).toBeGreaterThan(0.9);
    }
  });

  it('hides nothing that a second camera, or an image with the arm elsewhere, shows', () => {
    const camera = { ...CAMERA, pose: { ...CAMERA.pose, translation: [0.25, 0.38, 1.95] as Point } };
    const [second] = cloudsOf(HEADS, { boxes, camera });
    const [atHome] = cloudsOf(HEADS, { boxes: new SelfFilter(parameters).boxes });
    for (const other of [{ ...second, tools }, atHome])
      expect(reasonsIn(seen([{ ...cloud, tools }, other]).field)).toEqual({});
  });

  it('leaves no gap in a wire that runs under it', () => {
    const wire: Rod = { from: [0.1, 0.2, 1.02], to: [0.9, 0.2, 1.02], radius: 0.002 };
    const overrides = { 'gantry.parts': ['beam -0.04 -0.1 1.2 0.04 1.3 1.25'] };
    const wide = new SelfFilter(resolveParameters(overrides), tools).boxes;
    const [image] = cloudsOf(HEADS, { boxes: wide, rods: [wire] });
    const { field } = seen([{ ...image, tools }], overrides);
    expect(along(wire).filter((at) => heightAt(field, at, 0.025) < 1)).toEqual([]);
    expect(heightAt(field, [0.43, 0.8, 0], 0.05)).toBeLessThan(0.98);
  });

  it('is refused where gantry.parts describes no box', () => {
    expect(() => resolveParameters({ 'gantry.parts': ['beam 0 0 0 1 1'] })).toThrow(
      /gantry.parts .* has "beam 0 0 0 1 1"/,
    );
  });
});
