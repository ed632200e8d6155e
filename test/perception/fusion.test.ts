import { describe, expect, it } from 'vitest';
import { CAMERA } from '../../src/simulation/camera.js';
import { InputError, perceive, planField, resolveParameters } from '../../src/index.js';
import { distance, plus, type Point } from '../../src/model/geometry.js';
import { seededRandom } from '../../src/model/random.js';
import { fuseFrames } from '../../src/perception/fusion/index.js';
import { jitterBetween } from '../../src/perception/fusion/noise.js';
import { messageOfPlan, planOfMessage } from '../../src/ros/plan-message.js';
import { crop, flowersOf, framesOf, gets, nearestGap } from './stop.js';

const parameters = resolveParameters({ 'fusion.frames': 30 });
const [A, B, C]: Point[] = [[0.2, 0.3, 0.7], [0.6, 0.5, 0.8], [0.9, 0.8, 0.6]]; // prettier-ignore

/** Thirty frames of what `pointsIn` gives for each, with a millimetre or two of noise. */
function framesWith(pointsIn: (frame: number) => (Point | false)[], more = {}) {
  const random = seededRandom(7);
  const shaken = (at: Point) => at.map((value) => value + 0.004 * (random() - 0.5)) as unknown as Point;
  return Array.from({ length: 30 }, (_, frame) => ({ points: pointsIn(frame).filter(Boolean).map(shaken), ...more }));
}
const sure = (frames) =>
  fuseFrames(frames, parameters)
    .flowers.filter(({ doubt }) => !doubt)
    .map(({ at }) => at);
const expectAt = (found: Point[], truth: Point[], tolerance = 0.002) => {
  expect(found).toHaveLength(truth.length);
  for (const point of truth) expect(nearestGap(point, found)).toBeLessThan(tolerance);
};

describe('fusion', () => {
  it.each([0.2, 1, 1.5])('finds each flower once and nothing else, at %f times the noise, untold', (noise) => {
    for (let seed = 1; seed <= 8; seed++) {
      const truth = flowersOf(crop(seed));
      const found = sure(framesOf(crop(seed), 30, { ...CAMERA, noise }, seed));
      expect(found).toHaveLength(truth.length);
      expect(truth.filter((flower) => !found.some((at) => gets(at, flower)))).toEqual([]);
    }
  });

  it('gives each flower its spread and its share of the frames', () => {
    const frames = Array.from({ length: 30 }, (_, k) => ({
      points: k % 5 ? [plus(A, [0, 0, k % 2 ? 0.004 : -0.004]), B] : [B],
    }));
    const [a, b] = fuseFrames(frames, parameters).flowers;
    expect([a, b]).toEqual([{ at: A, share: 0.8, spread: 0.0041 }, { at: B, share: 1, spread: 0 }]); // prettier-ignore
  });

  it('keeps two flowers apart that lie on one ray, and makes one of a flower that is always doubled', () => {
    const behind = plus(A, [0.02, 0, -0.03]);
    expectAt(sure(framesWith(() => [A, behind, B, B])), [A, behind, B]);
  });

  it('drops the background, even where the detector takes it more often than the flower', () => {
    const ground = plus(A, [-0.1, -0.05, -0.35]);
    const { flowers, dropped } = fuseFrames(
      framesWith((k) => [k % 5 < 3 ? ground : A, B]),
      parameters,
    );
    expectAt(
      flowers.map(({ at }) => at),
      [A, B],
    );
    expect(dropped).toHaveLength(18);
  });

  it('makes one flower of a plant that sways far more than the rest', () => {
    const swaying = (k: number) => plus(C, [0.015 * Math.sin((2 * Math.PI * k) / 15), 0, 0]);
    expectAt(sure(framesWith((k) => [A, B, swaying(k)])), [A, B, C], 0.004);
  });

  it('joins cameras that disagree by a centimetre, and judges a flower by the camera that sees it', () => {
    const near = framesWith(() => [A, B], { camera: 'near' });
    const far = framesWith(() => [plus(B, [0.012, 0, 0]), C], { camera: 'far' });
    const { flowers } = fuseFrames([...near, ...far], parameters);
    expect(flowers.map(({ share }) => share)).toEqual([1, 1, 1]);
    expect(distance(flowers[1].at, plus(B, [0.006, 0, 0]))).toBeLessThan(0.002);
  });

  it('doubts what a camera has stopped seeing, as when the base has moved', () => {
    const frames = framesWith((k) => [k < 16 ? A : C], { camera: 'top' });
    expect(fuseFrames(frames, parameters).flowers.map(({ doubt }) => doubt)).toEqual(['no longer seen', undefined]);
  });

  it('lets the frames vote on ripeness, so that a wavering score is no obstacle', () => {
    const frames = Array.from({ length: 30 }, (_, k) =>
      k % 3 ? { points: [A], unripe: [B] } : { points: [B], unripe: [A] },
    );
    expect(perceive({ frames }, parameters).field).toMatchObject({ points: [A], obstacles: [[...B, 0]] });
  });
});

describe('an unsure flower', () => {
  const tall: Point = [0.4, 0.4, 0.9];
  const frames = framesWith((k) => [A, k % 6 === 0 && tall, B, k === 3 && C]);
  const plan = planField(perceive({ frames }, parameters).field, parameters);

  it('is skipped for a reason of its own and stands in the field, while a ghost is dropped', () => {
    expect(plan.skipped).toEqual([{ index: 1, reason: 'unsure' }]);
    expectAt(plan.field.points as Point[], [A, tall, B]);
    expect(plan.field.certainty[1].share).toBe(0.167);
  });

  it('stays skipped in what is planned after a recovery, also through the Plan message', () => {
    const label = { header: { stamp: { sec: 1, nanosec: 0 }, frame_id: 'base_link' }, id: 'a' };
    const { field } = planOfMessage(messageOfPlan(plan, label));
    expect(planField(field, parameters, { alreadyPicked: [0] }).skipped.map(({ reason }) => reason)).toEqual([
      'already_picked',
      'unsure',
    ]);
  });

  it('is also one whose place is too uncertain or too restless', () => {
    const doubtWith = (overrides) => fuseFrames(frames, { ...parameters, ...overrides }).flowers[0].doubt;
    expect(doubtWith({ 'fusion.max_error': 0.0001 })).toMatch(/max_error/);
    expect(doubtWith({ 'fusion.max_spread': 0.001 })).toMatch(/max_spread/);
  });
});

describe('perceive', () => {
  it('passes one frame and a short obstacle list through as they are', () => {
    const observation = {
      frames: [{ points: [C] }, { points: [B, null, A] }],
      clouds: [{ xyz: Float64Array.of(0.5, 0.5, 0.9) }],
    };
    expect(perceive(observation, resolveParameters()).field).toEqual({
      points: [B, null, A],
      obstacles: [[0.5, 0.5, 0.9, 0]],
    });
  });

  it('survives empty frames, holes and absurd points', () => {
    const odd = [[], [null], [[NaN, 0, 0]], [[1e300, -1e300, 1e9]], [[1e300, -1e300, 1e9]]].map((points) => ({
      points,
    }));
    expect(perceive({ frames: [] }, parameters).field.points).toEqual([]);
    const { field } = perceive({ frames: [...framesWith(() => [A]), ...odd] }, { ...parameters, 'fusion.frames': 99 });
    expectAt(field.points as Point[], [A]);
  });

  it.each([
    [{}, /needs `frames`/],
    [{ frames: [{ points: [[1, 2]] }] }, /frame 0 needs `points`/],
    [{ frames: [], clouds: [{ xyz: new Float32Array(9), width: 2 }] }, /cloud 0 has 9 numbers/],
  ])('refuses %j', (observation, cause) => {
    expect(() => perceive(observation, parameters)).toThrow(InputError);
    expect(() => perceive(observation, parameters)).toThrow(cause);
  });
});

it('tells a jittering stream from a steady one, and from another field', () => {
  const [one, other] = framesOf(crop(1), 2);
  expect(jitterBetween(one.points, other.points)).toBeGreaterThan(0.004);
  expect(jitterBetween(one.points, one.points)).toBeUndefined();
  expect(jitterBetween(one.points, flowersOf(crop(2)))).toBeUndefined();
});
