import { describe, expect, it } from 'vitest';
import { resolveParameters } from '../../src/index.js';
import type { Point } from '../../src/model/geometry.js';
import { seededRandom } from '../../src/model/random.js';
import { wholeReachOf } from '../../src/parameters/robot.js';
import { DriftGauge, gantryIn } from '../../src/perception/calibration/drift-gauge.js';
import { SelfFilter } from '../../src/perception/depth/self-filter.js';
import { cloudOf, STEREO_CAMERA } from '../../src/simulation/camera.js';
import { growCrop } from '../../src/simulation/canopy.js';
import { CameraView } from '../../src/simulation/view.js';

const parameters = resolveParameters();
const HOME: Point[][] = [[[0, 0.6, 1]], [[1.2, 0.6, 1]]];

function image(seed: number, scale: number, { tools = HOME, extra = [], hasGantry = true } = {}) {
  const camera = { ...STEREO_CAMERA, width: 320, height: 240, focal: 195, error: { scale, lean: [0, 0] as const } };
  const boxes = [...(hasGantry ? new SelfFilter(parameters, tools).boxes : []), ...extra];
  const view = new CameraView({ heads: growCrop(seed), boxes }, camera, seededRandom(seed));
  return { ...cloudOf(view.image(), camera), tools };
}

function gauge() {
  const reach = wholeReachOf(parameters);
  const own = new DriftGauge(reach, 0.007);
  const made = { problemWith: (clouds) => own.judge(clouds.flatMap((cloud) => gantryIn(cloud, reach) ?? [])) };
  expect(made.problemWith([image(1, 0)])).toBeUndefined();
  return made;
}

describe('the gantry as a gauge', () => {
  it('tells a drift past the limit from one within it, over other plants', () => {
    const made = gauge();
    expect(made.problemWith([image(2, 0.002)])).toBeUndefined();
    expect(made.problemWith([image(3, 0.01)])).toMatch(/gantry (0\.9|1\.[01])% further off .* limit of 7 mm/);
    expect(made.problemWith([image(4, -0.01)])).toMatch(/% nearer/);
    expect(made.problemWith([image(5, 0), image(5, 0.01), image(6, 0)])).toBeUndefined();
  });

  it('takes neither an arm that stands elsewhere nor somebody who leans in for drift', () => {
    const made = gauge();
    expect(made.problemWith([image(2, 0, { tools: [[[0.01, 0.6, 1]], [[1.19, 0.6, 1]]] })])).toBeUndefined();
    expect(made.problemWith([image(3, 0, { extra: [{ min: [0, 0.2, 1.5], max: [0.5, 0.5, 1.6] }] })])).toBeUndefined();
    expect(made.problemWith([image(4, 0.01)])).toMatch(/drifted/);
  });

  it('says nothing of a plain list, or of images that show no gantry', () => {
    const made = gauge();
    expect(made.problemWith([{ xyz: image(2, 0.02).xyz }])).toBeUndefined();
    expect(made.problemWith([image(2, 0.02, { hasGantry: false })])).toBeUndefined();
  });
});
