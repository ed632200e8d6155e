import { plus, scaled, type Box, type Point } from '../model/geometry.js';
import type { Random } from '../model/random.js';
import { compose, invert, matrixOf, normalised, type Transform } from '../model/rigid-transform.js';
import type { CropHead } from './crop.js';
import { normal, uniform } from './dice.js';
import { mapping, RayCaster, type PosedPinhole } from './raster.js';
import type { Shape } from './shapes.js';
import { quantise, type StereoFaults } from './stereo.js';

// A made-up depth camera with a detector on board. Its figures are assumptions, not measurements.

/** How far a camera is out of true: the share by which its depths are long, and its turn about its own x and y in radians. */
export interface CameraError {
  readonly scale: number;
  readonly lean: readonly [number, number];
}

export interface Camera extends PosedPinhole {
  /** Multiplies the detector's noise and mistakes, and the faults of single pixels. */
  readonly noise: number;
  /** Without stereo faults, each pixel's noise is independent. */
  readonly stereo?: StereoFaults;
  /** With an error, `pose` is only where the robot believes the camera to be. See `truePose`. */
  readonly error?: CameraError;
}

/** Above the default robot and a little in front, tilted by 10 degrees to look at the middle of its area. */
export const CAMERA: Camera = {
  pose: {
    translation: [0.6, 0.38, 1.95],
    rotation: [-Math.sin((85 * Math.PI) / 180), 0, 0, Math.cos((85 * Math.PI) / 180)],
  },
  width: 640,
  height: 480,
  focal: 390,
  noise: 1,
};

export const STEREO_CAMERA: Camera = {
  ...CAMERA,
  stereo: {
    lastingNoise: 0.002,
    freshNoise: 0.0017,
    grain: 28,
    step: 0.0018,
    fattening: 2,
    baseline: 0.05,
    holeLevel: 1.7,
  },
};

/** Lengths are in metres, and the error of depth is that at 1 m. The rest are shares. */
const NOISE = {
  depth: 0.0035,
  across: 0.002,
  sway: 0.005,
  missed: 0.15,
  doubled: 0.04,
  background: 0.03,
  speckle: 0.0002,
  hole: 0.02,
  flying: 0.3,
};
const GHOSTS_PER_FRAME = 1.5;
/** The plants swing to and fro once in this many frames. */
const SWAY_FRAMES = 17;
/** A jump in depth that makes an edge, where pixels may mix the two sides. */
const EDGE = 0.1;

/** Where the camera really is. */
export function truePose({ pose, error }: Camera): Transform {
  if (!error) return pose;
  return compose(pose, { translation: [0, 0, 0], rotation: normalised([error.lean[0] / 2, error.lean[1] / 2, 0, 1]) });
}

export const depthScale = ({ error }: Camera): number => 1 + (error?.scale ?? 0);

/** Where the robot believes a point to be, once this camera has measured it. */
export const misplace = (point: Point, camera: Camera): Point =>
  mapping(camera.pose)(scaled(mapping(invert(truePose(camera)))(point), depthScale(camera)));

/** The ripe ones of these heads as the detector reports them in one frame, in the camera's frame, and a few ghosts. */
export function detect(heads: readonly CropHead[], camera: Camera, frame: number, random: Random): Point[] {
  const { noise } = camera;
  const toCamera = mapping(invert(truePose(camera)));
  const happens = (share: number): boolean => random() < share * noise;
  const sighting = (at: Point): Point => {
    // Gusts cross the field, so neighbours swing nearly in step.
    const swing = NOISE.sway * noise * Math.sin(2 * Math.PI * (frame / SWAY_FRAMES + at[0] + at[1] / 2));
    const [x, y, z] = toCamera(plus(at, [0.5, 0.85, 0], swing));
    const depth =
      z + NOISE.depth * noise * z * z * normal(random) + (happens(NOISE.background) ? uniform(random, 0.06, 0.5) : 0);
    const across = (): number => NOISE.across * noise * z * normal(random);
    return scaled([x + across(), y + across(), z], (depthScale(camera) * depth) / z);
  };
  const flowers = heads.filter(({ isRipe }) => isRipe);
  const seen = flowers.flatMap(({ at }) => (happens(NOISE.missed) ? [] : happens(NOISE.doubled) ? [at, at] : [at]));
  const ghosts = Array.from({ length: Math.floor(2 * GHOSTS_PER_FRAME * noise * random() + 0.5) }, () =>
    toCamera([uniform(random, 0, 1.2), uniform(random, 0, 1.2), uniform(random, 0.35, 0.95)]),
  );
  return [...seen.map(sighting), ...ghosts];
}

/** The exact depth of each pixel, for shapes and boxes that stand on flat ground. */
export function render(shapes: readonly Shape[], boxes: readonly Box[], camera: Camera): Float32Array {
  const raster = new RayCaster({ ...camera, pose: truePose(camera) });
  const depths = raster.ground();
  const keepNearest = (pixel: number, depth: number): void => {
    if (depth < depths[pixel]) depths[pixel] = depth;
  };
  for (const shape of shapes) raster.shape(shape, keepNearest);
  for (const box of boxes) raster.box(box, keepNearest);
  return depths;
}

/** One depth image of a scene: noisy, with holes (NaN), speckle, and flying pixels behind each edge. */
export function expose(scene: Float32Array, camera: Camera, random: Random): Float32Array {
  const { width, noise, stereo } = camera;
  const scale = depthScale(camera);
  const measure = (pixel: number): number => {
    const [depth, luck] = [scene[pixel], random() / noise];
    if (luck < NOISE.speckle) return uniform(random, 0.3, 2.2);
    if ((luck < NOISE.hole && !stereo) || !(depth < Infinity)) return NaN;
    let nearer = depth;
    if (luck < NOISE.flying)
      for (const step of [-1, 1, -width, width]) if (scene[pixel + step] < nearer) nearer = scene[pixel + step];
    const mixed = depth - nearer > EDGE ? uniform(random, nearer, depth) : depth;
    return stereo ? mixed : mixed + NOISE.depth * noise * mixed * mixed * normal(random);
  };
  const depths = new Float32Array(scene.length);
  for (let pixel = 0; pixel < depths.length; pixel++) depths[pixel] = scale * measure(pixel);
  if (stereo) quantise(depths, camera, stereo, random);
  return depths;
}

/** A depth image as an organised cloud in the robot frame. */
export function cloudOf(
  depths: Float32Array,
  { pose, width, height, focal }: Camera,
): { xyz: Float32Array; width: number } {
  const m = matrixOf(pose);
  const xyz = new Float32Array(3 * depths.length);
  for (let row = 0, pixel = 0; row < height; row++)
    for (let column = 0; column < width; column++, pixel++) {
      const z = depths[pixel];
      const x = (z * (column - width / 2)) / focal;
      const y = (z * (row - height / 2)) / focal;
      xyz[3 * pixel] = m[0] * x + m[1] * y + m[2] * z + m[3];
      xyz[3 * pixel + 1] = m[4] * x + m[5] * y + m[6] * z + m[7];
      xyz[3 * pixel + 2] = m[8] * x + m[9] * y + m[10] * z + m[11];
    }
  return { xyz, width };
}
