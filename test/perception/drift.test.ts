import { describe, expect, it } from 'vitest';
import { distance, perAxis, plus, type Box, type Point } from '../../src/model/geometry.js';
import { seededRandom } from '../../src/model/random.js';
import { pointAt } from '../../src/model/sensing.js';
import { correctObservation, correctPoint, DriftTracker, NO_DRIFT } from '../../src/perception/calibration/drift.js';
import { lensOf } from '../../src/perception/depth/lens.js';
import { CAMERA, misplace } from '../../src/simulation/camera.js';
import { normal, uniform } from '../../src/simulation/dice.js';
import { makeStation } from '../../src/simulation/station.js';

const REACH: Box = { min: [0, 0, 0.3], max: [1.2, 1.2, 1] };
const CANOPY = [0.1, 1.1].flatMap((x) => [0.1, 1.1].flatMap((y) => [0.6, 0.9].map((z): Point => [x, y, z])));

const cameraAt = (grown: number) => ({
  ...CAMERA,
  error: { scale: 0.014 * grown, lean: [-0.004 * grown, 0.006 * grown] as const },
});
const drifting = (tool: Point, time: number) => misplace(tool, cameraAt(Math.min(1, time / 800)));

/** Two arms sweep their halves of a station in 24 sightings. Gives the worst error in the canopy after each sighting. */
function follow(
  sees,
  { count = 200, every = 8, noise = 0.002, outliers = 0.05, slab = 0.2, limit = 0.05, seed = 1 } = {},
) {
  const [tracker, random] = [new DriftTracker(REACH, limit), seededRandom(seed)];
  const errors = [];
  for (let k = 0; k < count && !tracker.problem; k++) {
    const [time, arm] = [k * every, ['left', 'right'][k % 2]];
    const tool: Point = [0.6 * (random() + (k % 2)), 0.05 * (k % 24), 0.85 - slab * random()];
    const off = random() < outliers ? () => uniform(random, -0.08, 0.08) : () => noise * normal(random);
    tracker.add({ time, arm, tool, seen: plus(sees(tool, time, arm), perAxis(off)) });
    errors.push(Math.max(...CANOPY.map((p) => distance(p, correctPoint(tracker.drift.correction, sees(p, time))))));
  }
  return { tracker, errors };
}

const mean = (values: number[]) => values.reduce((a, b) => a + b) / values.length;

describe("a camera's drift", () => {
  it.each([1, 2, 3])('is followed as it grows, through outliers, seed %i', (seed) => {
    const { tracker, errors } = follow(drifting, { seed });
    expect(distance(CANOPY[6], drifting(CANOPY[6], 800))).toBeGreaterThan(0.015);
    expect(mean(errors)).toBeLessThan(0.0045);
    expect(tracker.problem).toBeUndefined();
    expect(Math.abs(tracker.drift.scale - 0.014)).toBeLessThan(0.004);
    expect(Math.abs(tracker.drift.lean - 0.0072)).toBeLessThan(0.003);
  });

  it('is proven within three stations of a slow start, and never for a true camera', () => {
    expect(follow(drifting, { count: 72 }).tracker.isProven).toBe(true);
    expect([1, 2, 3].filter((seed) => follow((tool) => tool, { seed }).tracker.isProven)).toEqual([]);
  });

  it('holds above and below tips that all lie in one plane', () => {
    expect(mean(follow(drifting, { slab: 0 }).errors.slice(120))).toBeLessThan(0.004);
  });

  it('is not made up over a day with a true camera, noisy tips and one outlier in five', () => {
    const { tracker, errors } = follow((tool) => tool, {
      count: 2000,
      every: 18,
      noise: 0.004,
      outliers: 0.2,
      slab: 0.05,
    });
    expect([tracker.problem, errors.length]).toEqual([undefined, 2000]);
    expect(mean(errors)).toBeLessThan(0.006);
  });

  it('is nil until a few sightings agree, and ignores one that is not a number', () => {
    const tracker = new DriftTracker(REACH, 0.04);
    for (const z of [0.72, NaN, NaN, NaN, NaN])
      tracker.add({ time: 0, arm: 'left', tool: [0.5, 0.5, 0.7], seen: [0.5, 0.5, z] });
    expect(tracker.drift).toBe(NO_DRIFT);
  });

  it('is followed after a knock', () => {
    const { tracker, errors } = follow((tool, time) => plus(tool, [0.015, -0.02, 0], Number(time >= 800)));
    expect(tracker.problem).toBeUndefined();
    expect(mean(errors.slice(125))).toBeLessThan(0.004);
  });

  it.each([
    ['slowly', drifting],
    ['at a blow', (tool, time) => plus(tool, [0.1, 0, 0], Number(time >= 400))],
  ])('is never corrected past the limit, which it crosses %s', (_, sees) => {
    const { tracker, errors } = follow(sees, { limit: 0.02 });
    expect(tracker.problem).toMatch(/camera has drifted by up to \d+ mm .* past the limit of 20 mm/);
    expect(tracker.drift.shift).toBeLessThanOrEqual(0.02);
    expect(errors.length).toBeGreaterThan(40);
    expect(errors.length).toBeLessThan(100);
  });

  it('is told from an arm that has lost steps', () => {
    const { tracker } = follow((tool, time, arm) => plus(tool, [0, 0.025, 0], Number(time >= 400 && arm === 'right')));
    expect(tracker.problem).toMatch(/tip of right 2\d mm from/);
  });

  it('is taken out of frames and images, which stay those of a pinhole', () => {
    const { correction } = follow(drifting, { noise: 0, outliers: 0 }).tracker.drift;
    const { observation } = makeStation(1, {
      camera: { ...cameraAt(1), stereo: undefined, noise: 0 },
      frames: 1,
      images: 1,
    });
    const point = drifting(CANOPY[0], 800);
    const { frames, clouds } = correctObservation(correction, {
      frames: [{ points: [point, null], unripe: [point] }],
      clouds: observation.clouds,
    });
    expect(distance(frames[0].points[0], CANOPY[0])).toBeLessThan(0.001);
    expect(frames[0]).toEqual({ points: [frames[0].points[0], null], unripe: [frames[0].points[0]] });
    const ground = (cloud) => Math.abs(pointAt(cloud.xyz, 240 * 640 + 20)[2]);
    expect(ground(observation.clouds[0])).toBeGreaterThan(0.015);
    expect(ground(clouds[0])).toBeLessThan(0.003);
    expect(distance(lensOf(clouds[0].xyz, 640).viewpoint, CAMERA.pose.translation)).toBeLessThan(0.003);
  });
});
