import {
  between,
  distance,
  dot,
  minus,
  ORIGIN,
  plus,
  raySpan,
  scaled,
  type Box,
  type Point,
} from '../model/geometry.js';
import type { Random } from '../model/random.js';
import { invert, matrixOf, type Transform } from '../model/rigid-transform.js';
import { uniform, type Head, type Rod } from './crop.js';

// A made-up stereo camera with a detector on board. Its figures are assumptions, not measurements.

export interface Camera {
  /** Of its optical frame, in the robot's. */
  readonly pose: Transform;
  readonly width: number;
  readonly height: number;
  readonly focal: number;
  /** Multiplies every figure of its noise. */
  readonly noise: number;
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

/** Lengths are in metres, and the error of depth is that at 1 m. The rest are shares. */
const NOISE = {
  depth: 0.0035,
  across: 0.002,
  sway: 0.005,
  missed: 0.15,
  doubled: 0.04,
  background: 0.03,
  wild: 0.0002,
  hole: 0.02,
  veil: 0.3,
};
const GHOSTS_PER_FRAME = 1.5;
/** The plants swing to and fro once in this many frames. */
const SWAY_FRAMES = 17;
/** A jump in depth that makes an edge, where pixels may mix the two sides. */
const EDGE = 0.1;

const normal = (random: Random): number => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());

function mapping(pose: Transform): (point: Point) => Point {
  const m = matrixOf(pose);
  return ([x, y, z]) => [
    m[0] * x + m[1] * y + m[2] * z + m[3],
    m[4] * x + m[5] * y + m[6] * z + m[7],
    m[8] * x + m[9] * y + m[10] * z + m[11],
  ];
}

/** The ripe flowers that the detector reports in one frame, in the camera's frame. It sees through leaves. */
export function detect(heads: readonly Head[], { pose, noise }: Camera, frame: number, random: Random): Point[] {
  const toCamera = mapping(invert(pose));
  const happens = (share: number): boolean => random() < share * noise;
  const sighting = (at: Point): Point => {
    // Gusts cross the field, so neighbours swing nearly in step.
    const swing = NOISE.sway * noise * Math.sin(2 * Math.PI * (frame / SWAY_FRAMES + at[0] + at[1] / 2));
    const [x, y, z] = toCamera(plus(at, [0.5, 0.85, 0], swing));
    const depth =
      z + NOISE.depth * noise * z * z * normal(random) + (happens(NOISE.background) ? uniform(random, 0.06, 0.5) : 0);
    const across = (): number => NOISE.across * noise * z * normal(random);
    return scaled([x + across(), y + across(), z], depth / z);
  };
  const flowers = heads.filter(({ isRipe }) => isRipe);
  const seen = flowers.flatMap(({ at }) => (happens(NOISE.missed) ? [] : happens(NOISE.doubled) ? [at, at] : [at]));
  const ghosts = Array.from({ length: Math.floor(2 * GHOSTS_PER_FRAME * noise * random() + 0.5) }, () =>
    toCamera([uniform(random, 0, 1.2), uniform(random, 0, 1.2), uniform(random, 0.35, 0.95)]),
  );
  return [...seen.map(sighting), ...ghosts];
}

/** The exact depth of each pixel, for rods and boxes that stand on flat ground. */
export function render(
  rods: readonly Rod[],
  boxes: readonly Box[],
  { pose, width, height, focal }: Camera,
): Float32Array {
  const [toCamera, turn] = [mapping(invert(pose)), mapping({ ...pose, translation: ORIGIN })];
  const rayOf = (column: number, row: number): Point => [(column - width / 2) / focal, (row - height / 2) / focal, 1];
  const depths = new Float32Array(width * height).map((_, pixel) => {
    const down = -turn(rayOf(pixel % width, Math.floor(pixel / width)))[2];
    return down > 0 ? pose.translation[2] / down : Infinity;
  });
  /** Casts the rays of the pixels that these points, widened by `radius`, can cover. */
  const cast = (points: readonly Point[], radius: number, hit: (ray: Point) => number): void => {
    const span = (axis: number, size: number): number[] => {
      const places = points.flatMap((p) =>
        [-2, 2].map((side) => size / 2 + (focal * (p[axis] + side * radius)) / Math.max(p[2], 0.01)),
      );
      return [Math.max(0, Math.ceil(Math.min(...places))), Math.min(size - 1, Math.max(...places))];
    };
    const [[left, right], [top, bottom]] = [span(0, width), span(1, height)];
    for (let row = top; row <= bottom; row++)
      for (let column = left; column <= right; column++) {
        const depth = hit(rayOf(column, row));
        if (depth > 0 && depth < depths[row * width + column]) depths[row * width + column] = depth;
      }
  };
  for (const { from, to, radius } of rods) {
    const steps = Math.ceil((2 * distance(from, to)) / radius);
    for (let step = 0; step <= steps; step++) {
      const centre = toCamera(between(from, to, step / (steps || 1)));
      cast([centre], radius, (ray) => {
        const nearest = dot(ray, centre) / dot(ray, ray);
        return nearest - Math.sqrt((radius ** 2 - distance(scaled(ray, nearest), centre) ** 2) / dot(ray, ray));
      });
    }
  }
  for (const box of boxes) {
    const size = minus(box.max, box.min);
    const corners = [0, 1, 2, 3, 4, 5, 6, 7].map((bits) =>
      toCamera(plus(box.min, [size[0] * (bits & 1), size[1] * ((bits >> 1) & 1), size[2] * (bits >> 2)])),
    );
    cast(corners, 0, (ray) => {
      const [enter, leave] = raySpan(box, pose.translation, turn(ray));
      return enter <= leave ? enter : NaN;
    });
  }
  return depths;
}

/** One depth image of a rendered scene: noisy, with holes (NaN), wild pixels and a veil behind each edge. */
export function expose(exact: Float32Array, { width, noise }: Camera, random: Random): Float32Array {
  return exact.map((depth, pixel) => {
    const luck = random() / noise;
    if (luck < NOISE.wild) return uniform(random, 0.3, 2.2);
    if (luck < NOISE.hole || depth === Infinity) return NaN;
    const nearer = Math.min(
      exact[pixel - 1] ?? depth,
      exact[pixel + 1] ?? depth,
      exact[pixel - width] ?? depth,
      exact[pixel + width] ?? depth,
    );
    const mixed = depth - nearer > EDGE && luck < NOISE.veil ? uniform(random, nearer, depth) : depth;
    return mixed + NOISE.depth * noise * mixed * mixed * normal(random);
  });
}

/** A depth image as an organised cloud in the robot frame. */
export function cloudOf(
  depths: Float32Array,
  { pose, width, height, focal }: Camera,
): { xyz: Float32Array; width: number } {
  const toRobot = mapping(pose);
  const xyz = new Float32Array(3 * depths.length);
  depths.forEach((depth, pixel) => {
    const ray: Point = [((pixel % width) - width / 2) / focal, (Math.floor(pixel / width) - height / 2) / focal, 1];
    xyz.set(toRobot(scaled(ray, depth)), 3 * pixel);
  });
  return { xyz, width };
}
