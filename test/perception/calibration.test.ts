import { describe, expect, it } from 'vitest';
import { readPairsFile } from '../../src/formats/pairs-file.js';
import { calibrate, resolveParameters, robotOf, timelineOf, verifyPlan } from '../../src/index.js';
import { flatDistance, plus, scaled, type Point } from '../../src/model/geometry.js';
import { seededRandom } from '../../src/model/random.js';
import { median } from '../../src/model/statistics.js';
import { fitRigid } from '../../src/perception/calibration/rigid-fit.js';
import { fromCamera } from '../../src/tf/camera.js';
import { tipPairs } from '../../src/perception/calibration/tip-pairs.js';
import { planGridTour } from '../../src/planning/grid-tour.js';
import { DEPTH_ERRORS, pairsOf, OUTLIER_ROWS, worstCorrectedError, worstError } from './pairs.js';

const changed = (change: (at: Point) => Point, pairs = pairsOf(1)) =>
  pairs.map(({ camera, robot }) => ({ camera: change(camera), robot }));

describe('calibrate', () => {
  it('is exact for exact pairs, however few', () => {
    const pairs = pairsOf(1, 0, []);
    for (const some of [pairs, [0, 5, 15, 26].map((row) => pairs[row])]) {
      const { pose, residual, outliers } = calibrate(some);
      expect([worstError(pose), residual, outliers.length]).toEqual([expect.closeTo(0, 7), expect.closeTo(0, 7), 0]);
    }
  });

  it('rejects just the outliers, and is within 2 mm over the reach for nine seeds in ten', () => {
    const results = Array.from({ length: 30 }, (_, seed) => calibrate(pairsOf(seed)));
    for (const { outliers, residual, crossValidated, warnings } of results) {
      expect([outliers.map(({ index }) => index), warnings]).toEqual([OUTLIER_ROWS, []]);
      expect(residual).toBeCloseTo(0.0019, 2.8);
      expect(crossValidated).toBeGreaterThan(residual);
    }
    expect(results.filter(({ pose }) => worstError(pose) < 0.002).length).toBeGreaterThanOrEqual(27);
  });

  it.each([0, 1, 2])('notices that axis %i is mirrored', (axis) => {
    const mirror = (at: Point) => at.map((value, k) => (k === axis ? -value : value)) as unknown as Point;
    for (let seed = 0; seed < 4; seed++)
      expect(() => calibrate(changed(mirror, pairsOf(seed)))).toThrow(/one axis is mirrored/);
  });

  it.each([
    ['one line', pairsOf(1).map(({ camera }, k) => ({ camera, robot: [k / 30, k / 40, 0.5] })), /lie on one line/],
    ['one place', pairsOf(1).map(() => pairsOf(1)[0]), /lie on one line/],
    ['three pairs', pairsOf(1).slice(0, 3), /at least 4 pairs/],
    ['two units', changed((at) => scaled(at, 100)), /times the robot's; give both in one unit/],
    [
      'rows out of step',
      pairsOf(1).map(({ robot }, k, all) => ({ camera: all[(k * k * 7 + 3 * k) % 27].camera, robot })),
      /each row is one pair/,
    ],
    ['a hole', changed(() => [NaN, 0, 0]), /pair 0 needs/],
  ])('refuses %s', (_, pairs, cause) => expect(() => calibrate(pairs)).toThrow(cause));

  it('warns of a plane, of few pairs and of a wrong scale', () => {
    const level = pairsOf(1, 0.002, []).filter(({ robot }) => robot[2] === 0.65);
    expect(calibrate(level).warnings).toEqual([
      expect.stringMatching(/only 9 pairs/),
      expect.stringMatching(/one plane/),
    ]);
    expect(calibrate(changed((at) => scaled(at, 1.04))).warnings).toEqual([expect.stringMatching(/1\.0[34]\d times/)]);
  });
});

describe("the camera's depth error", () => {
  const alongRay = DEPTH_ERRORS['along the ray'];
  const errorAfter = (pairs, measured?) =>
    worstCorrectedError(resolveParameters(calibrate(pairs).corrected.parameters), measured);

  it.each(Object.entries(DEPTH_ERRORS))(
    'is corrected to 3 mm if it is %s, while `pose` stays the rigid fit',
    (_, measured) => {
      for (let seed = 0; seed < 3; seed++) {
        const pairs = pairsOf(seed, 0.002, OUTLIER_ROWS, measured);
        const { pose, outliers, corrected, crossValidated } = calibrate(pairs);
        expect(worstCorrectedError(resolveParameters(corrected.parameters), measured)).toBeLessThan(0.003);
        expect(corrected.outliers.map(({ index }) => index)).toEqual(OUTLIER_ROWS);
        expect(corrected.crossValidated).toBeLessThan(crossValidated / 2);
        expect(pose).toEqual(fitRigid(pairs.filter((_, row) => outliers.every(({ index }) => index !== row))));
      }
    },
  );

  it('is found exactly from exact pairs, and shows up an outlier that it hid', () => {
    const pairs = pairsOf(1, 0, [], alongRay);
    pairs[4] = { ...pairs[4], camera: plus(pairs[4].camera, [0.02, 0, 0]) };
    expect(calibrate(pairs)).toMatchObject({ outliers: [], corrected: { outliers: [{ index: 4 }] } });
    expect(errorAfter(pairs, alongRay)).toBeLessThan(1e-5);
  });

  it('is found to 3 mm as a rule, where the noise lies along the rays', () => {
    const errors = Array.from({ length: 7 }, (_, seed) => {
      const random = seededRandom(seed);
      const noisy = (at: Point) => scaled(alongRay(at), 1 + 0.012 * (random() - 0.5));
      return errorAfter(pairsOf(seed, 0.001, [], noisy), alongRay);
    });
    expect(median(errors)).toBeLessThan(0.003);
  });

  it('is left alone where there is none, or too few pairs to tell', () => {
    const few = pairsOf(1, 0.002, [], alongRay).filter((_, row) => row % 4 === 0);
    for (const pairs of [pairsOf(1), pairsOf(2, 0.01), pairsOf(1, 0, []), few, readPairsFile('samples/pairs.csv')]) {
      const { pose, residual, corrected } = calibrate(pairs);
      expect(corrected).toMatchObject({
        residual,
        parameters: { 'camera.position': pose.translation, 'camera.depth_scale': 1 },
      });
    }
  });

  it('is only a scale where the pairs lie at one height, or z is not their depth', () => {
    const pairs = pairsOf(1, 0.002, [], alongRay);
    for (const some of [pairs.filter(({ robot }) => robot[2] === 0.65), changed(([x, y, z]) => [z, -x, -y], pairs)])
      expect(calibrate(some).corrected.parameters).toMatchObject({
        'camera.depth_scale': expect.closeTo(0.973, 2),
        'camera.depth_offset': 0,
      });
  });

  it('is taken out of a cloud as out of its points, and leaves holes where they are', () => {
    const parameters = resolveParameters(calibrate(pairsOf(1, 0, [], alongRay)).corrected.parameters);
    const { xyz, viewpoint } = fromCamera({ xyz: Float32Array.of(0.25, 0.5, 1.5, 0, 0, 0, NaN, NaN, NaN) }, parameters);
    const expected = [...fromCamera([0.25, 0.5, 1.5], parameters), ...viewpoint];
    expect([...xyz]).toEqual([...expected.map((value) => expect.closeTo(value, 9)), NaN, NaN, NaN]);
  });
});

describe('collecting pairs', () => {
  const three = {
    arms: ['left', 'middle', 'right'],
    'arm.middle': { home: [0.6, 0, 1], reach_min: [0.15, 0, 0.3], reach_max: [1.05, 1.2, 1] },
  };

  it.each([{}, { dialect: 'marlin' }, three])(
    'tours a grid with one arm at a time and the tool off, for %j',
    (overrides) => {
      const parameters = resolveParameters(overrides);
      const { plan, stations } = planGridTour(parameters, 3, 2);
      const { arms } = timelineOf(plan, robotOf(parameters));
      expect(verifyPlan(plan, parameters)).toEqual([]);
      expect(new Set(stations.map(({ arm, at }) => arm + at)).size).toBe(27 * arms.length);
      for (const { arm, step, at } of stations) {
        const { seconds, to } = arms.find(({ name }) => name === arm).steps[step];
        expect([seconds, flatDistance(scaled(at, 1000), to)]).toEqual([2, expect.closeTo(0, 2)]);
      }
      arms.slice(1).forEach(({ steps }, k) => expect(steps[0].start).toBe(arms[k].steps.at(-1).finish));
    },
  );

  it('takes the one thing that moves for the tip, and gives no pair where there are none or two', () => {
    const parked: Point = [0.6, 0, 1];
    const place = (x: number, ...seen: Point[]) => ({
      arm: 'left',
      at: [x, 0, 0] as Point,
      frames: Array(9).fill({ points: [parked, ...seen] }),
    });
    const tip = (x: number): Point => [x, 0.2, 1.3];
    const places = [
      place(0, tip(0)),
      place(0.1),
      place(0.2, tip(0.2), plus(tip(0.2), [0, 0.3, 0])),
      place(0.3, tip(0.3)),
    ];
    expect(tipPairs(places, resolveParameters())).toEqual([0, 0.3].map((x) => ({ camera: tip(x), robot: [x, 0, 0] })));
  });
});
