import { describe, expect, it } from 'vitest';
import { planField, resolveParameters } from '../../src/index.js';
import { distance, flatDistance, plus, type Point } from '../../src/model/geometry.js';
import { seededRandom } from '../../src/model/random.js';
import { IDENTITY } from '../../src/model/rigid-transform.js';
import { pointAt } from '../../src/model/sensing.js';
import { median, robustDeviation } from '../../src/model/statistics.js';
import { CAMERA, cloudOf, misplace, render, STEREO_CAMERA } from '../../src/simulation/camera.js';
import { BARE_CROP, growCrop, growStrip, LEAFY_CROP } from '../../src/simulation/canopy.js';
import { ToolContact } from '../../src/simulation/contact.js';
import { makeStation, scorePlan } from '../../src/simulation/station.js';
import { CameraView } from '../../src/simulation/view.js';

const ROD = [0, 0.006];
const [UPRIGHT] = growCrop(1, BARE_CROP).filter(({ isRipe }) => isRipe);
const above = (at: Point, height: number) => plus(at, [0, 0, height]);

describe('the crop', () => {
  const row = { ...LEAFY_CROP, bed: { ...LEAFY_CROP.bed, max: [1.18, 6, 0.92] as Point } };
  const heads = growCrop(1, row);

  it('is as dense as published ones, with heads over one another but never in one another', () => {
    expect(heads.length / (6 * 1.16)).toBeGreaterThan(260);
    expect(heads.length / (6 * 1.16)).toBeLessThan(380);
    const pairs = (isNear) => heads.filter((a, k) => heads.slice(0, k).some((b) => isNear(a, b))).length;
    expect(pairs((a, b) => flatDistance(a.at, b.at) < 0.02)).toBeGreaterThan(heads.length / 10);
    expect(pairs((a, b) => distance(a.at, b.at) < 0.03)).toBe(0);
  });

  it('grows the same strip whatever was grown before', () => {
    const strip = growStrip(1, 9, row);
    expect(strip).toEqual(heads.slice(-strip.length));
  });

  it('leaves every flower free when it is bare', () => {
    const bare = growCrop(2, BARE_CROP);
    expect(bare.length).toBeGreaterThan(50);
    expect(bare.filter((head) => !new ToolContact(ROD).canTake(head, bare))).toEqual([]);
  });
});

describe('the renderer', () => {
  const camera = { ...CAMERA, pose: IDENTITY };
  const seen = (shape) => [...render([shape], [], camera)].filter(Number.isFinite);

  it('gives a slanting leaf and a rod their outlines and depths', () => {
    const leaf = seen({
      centre: [0, 0, 1],
      axes: [
        [0.06, 0, 0.03],
        [0, 0.03, 0],
        [0, 0, 0.001],
      ],
    });
    expect(leaf.length / (Math.PI * 0.06 * 0.03 * 390 ** 2)).toBeCloseTo(1, 1);
    expect(Math.max(...leaf) - Math.min(...leaf)).toBeCloseTo(0.06, 2);
    const rod = seen({ from: [-0.2, -0.15, 1], to: [0.2, 0.15, 1], radius: 0.01 });
    expect(rod.length / (0.515 * 0.02 * 390 ** 2)).toBeCloseTo(1, 1);
    expect(Math.min(...rod)).toBeCloseTo(0.99, 4);
  });
});

describe('the stereo camera', () => {
  const table = { min: [-9, -9, 0] as Point, max: [9, 9, 0.5] as Point };
  const view = new CameraView({ heads: [], boxes: [table] }, STEREO_CAMERA, seededRandom(1));
  const [exact, first, second] = [render([], [table], CAMERA), view.image(), view.image()];
  const spread = (error) => robustDeviation(Array.from(exact, (_, pixel) => error(pixel)).filter(Number.isFinite));

  it('has noise that neither neighbouring pixels nor a second image give away', () => {
    const noise = spread((k) => first[k] - exact[k]);
    expect(noise).toBeGreaterThan(0.004);
    expect(first.filter((depth, k) => depth === first[k + 1]).length / first.length).toBeGreaterThan(0.6);
    expect(spread((k) => first[k] - second[k]) / Math.SQRT2).toBeLessThan(0.8 * noise);
  });

  it('has holes in patches', () => {
    const holes = [...first.keys()].filter((k) => Number.isNaN(first[k]));
    expect(holes.length / first.length).toBeGreaterThan(0.02);
    expect(holes.filter((k) => Number.isNaN(first[k + 1])).length / holes.length).toBeGreaterThan(0.8);
  });

  it('fattens a wire', () => {
    const trellis = [{ from: [0.6, 0, 0.9] as Point, to: [0.61, 1.2, 0.9] as Point, radius: 0.0015 }];
    const near = (depths: Float32Array) => depths.filter((depth) => depth < 1.2).length;
    const image = new CameraView({ heads: [], trellis }, STEREO_CAMERA, seededRandom(1)).image();
    expect(near(image)).toBeGreaterThan(2 * near(render(trellis, [], CAMERA)));
  });

  it('misplaces depths, detections and tips alike when it is out of true', () => {
    const camera = { ...CAMERA, noise: 0, error: { scale: 0.02, lean: [0.01, -0.01] as const } };
    const exactly = new CameraView({ heads: [UPRIGHT] }, camera, seededRandom(1));
    const wrong = misplace(UPRIGHT.at, camera);
    expect(distance(wrong, UPRIGHT.at)).toBeGreaterThan(0.02);
    expect(distance(exactly.frame(0).points[0], wrong)).toBeLessThan(0.001);
    const ground = pointAt(cloudOf(exactly.image(), camera).xyz, 240 * 640 + 320);
    expect(ground[2]).toBeCloseTo(misplace([ground[0], ground[1], 0], camera)[2], 2);
  });
});

describe('the detector', () => {
  it('misses a flower under a roof', () => {
    const roof = { min: plus(UPRIGHT.at, [-0.1, -0.1, 0.03]), max: plus(UPRIGHT.at, [0.1, 0.1, 0.04]) };
    const found = (boxes) =>
      new CameraView({ heads: [UPRIGHT], boxes }, { ...CAMERA, noise: 0 }, seededRandom(1)).frame(0);
    expect([found([]).points.length, found([roof]).points.length]).toEqual([1, 0]);
  });

  it('reports other heads on request', () => {
    const { heads, observation } = makeStation(1, { budsKnown: 0.9, frames: 1, images: 0 });
    const { unripe } = observation.frames[0];
    const buds = heads.filter(({ isRipe }) => !isRipe);
    expect(unripe.length).toBeGreaterThan(buds.length / 3);
    expect(median(unripe.map((seen) => Math.min(...buds.map(({ at }) => distance(at, seen)))))).toBeLessThan(0.01);
  });
});

describe('the truth', () => {
  const { at } = UPRIGHT;

  it('has a tool strike a head that it presses too deep, scrapes, or meets with its housing', () => {
    const strikes = (body, ...path: Point[]) => new ToolContact(body).struck(path, [UPRIGHT]).length;
    expect(strikes(ROD, above(at, 0.1), above(at, -0.008))).toBe(0);
    expect(strikes(ROD, above(at, 0.1), above(at, -0.016))).toBe(1);
    expect(strikes(ROD, plus(at, [-0.1, 0, 0.002]), plus(at, [0.1, 0, 0.002]))).toBe(0);
    expect(strikes(ROD, plus(at, [-0.1, 0, -0.005]), plus(at, [0.1, 0, -0.005]))).toBe(1);
    const beside = [plus(at, [0.03, 0, 0.1]), plus(at, [0.03, 0, -0.1])];
    expect([strikes(ROD, ...beside), strikes([...ROD, 0.08, 0.025], ...beside)]).toEqual([0, 1]);
  });

  it('scores a plan that knows every head as clean, and one that knows only the flowers as not', () => {
    const station = makeStation(3, { wires: 3, stakes: 2, frames: 0, images: 0 });
    const [parameters, tool] = [resolveParameters({ tool_body: ROD }), new ToolContact(ROD)];
    const flowers = station.heads.filter(({ isRipe }) => isRipe);
    const blind = scorePlan(station, planField({ points: flowers.map(({ at }) => at) }, parameters), parameters);
    expect(blind.struckHeads).toBeGreaterThan(0);
    expect(blind.touched).toBeGreaterThanOrEqual(3);

    const points = flowers.filter((head) => tool.canTake(head, station.heads)).map(({ at }) => at);
    const obstacles = station.heads
      .filter(({ at }) => !points.includes(at))
      .map(({ ball: { from, radius } }) => [...above(from, radius), radius] as const);
    const careful = scorePlan({ ...station, trellis: [] }, planField({ points, obstacles }, parameters), parameters);
    expect(careful).toMatchObject({ struckHeads: 0, wasted: 0, touched: 0 });
    expect(careful.takenInSight).toBeGreaterThan(careful.inSight / 2);
  });
});
