import type { Random } from '../model/random.js';
import { normal } from './dice.js';

/** What goes wrong when two pictures are matched in windows of several pixels. */
export interface StereoFaults {
  /** In metres at 1 m: the depth error that is fixed for a scene, and the error that is new in each image. */
  readonly lastingNoise: number;
  readonly freshNoise: number;
  /** The correlation length of the lasting noise, in pixels. The fresh noise has half of it. */
  readonly grain: number;
  /** The step between two depths that the camera can give, at 1 m. */
  readonly step: number;
  /** The pixels by which a near thing grows over what is behind it, at most. */
  readonly fattening: number;
  /** The distance between the two lenses. Beside each edge is a strip that only one of them sees. */
  readonly baseline: number;
  /** A pixel is a hole where smooth noise of deviation 1 is above this. 1.7 loses about one pixel in twenty. */
  readonly holeLevel: number;
}

interface StereoSize {
  readonly width: number;
  readonly height: number;
}

/** In metres: a jump in depth that the matcher takes for an edge. */
const JUMP = 0.03;
const HOLE_GRAIN = 11;

/** Noise of deviation 1 at each pixel, alike over about `grain` pixels. */
export function smoothNoise({ width, height }: StereoSize, grain: number, random: Random): Float32Array {
  const [columns, rows] = [Math.ceil(width / grain) + 2, Math.ceil(height / grain) + 2];
  const knots = Float32Array.from({ length: columns * rows }, () => normal(random));
  // The squares of the two weights add up to 1, so the noise is as strong between the knots as on them.
  const weights = (length: number): { knot: Int32Array; before: Float32Array; after: Float32Array } => {
    const start = random();
    const places = Float64Array.from({ length }, (_, index) => start + index / grain);
    return {
      knot: Int32Array.from(places),
      before: Float32Array.from(places, (place) => Math.cos(((place % 1) * Math.PI) / 2)),
      after: Float32Array.from(places, (place) => Math.sin(((place % 1) * Math.PI) / 2)),
    };
  };
  const [{ knot, before, after }, down] = [weights(width), weights(height)];
  const [noise, line] = [new Float32Array(width * height), new Float32Array(columns)];
  for (let row = 0; row < height; row++) {
    const first = down.knot[row] * columns;
    for (let k = 0; k < columns; k++)
      line[k] = knots[first + k] * down.before[row] + knots[first + columns + k] * down.after[row];
    for (let column = 0; column < width; column++)
      noise[row * width + column] = line[knot[column]] * before[column] + line[knot[column] + 1] * after[column];
  }
  return noise;
}

/** Near things spread by one pixel, wherever `where` is over `level`. */
function fattened(depths: Float32Array, width: number, where: Float32Array, level: number): Float32Array {
  const spread = depths.slice();
  for (let pixel = width; pixel < depths.length - width; pixel++) {
    if (where[pixel] < level) continue;
    const nearest = Math.min(depths[pixel - 1], depths[pixel + 1], depths[pixel - width], depths[pixel + width]);
    if (nearest < depths[pixel] - JUMP) spread[pixel] = nearest;
  }
  return spread;
}

/** Blanks the pixels that a nearer thing hides from the second lens. */
function blankShadows(depths: Float32Array, { width, height }: StereoSize, disparityAtOneMetre: number): void {
  const secondRow = new Float32Array(width);
  for (let row = 0; row < height; row++) {
    secondRow.fill(Infinity);
    for (let column = width - 1; column >= 0; column--) {
      const depth = depths[row * width + column];
      const place = Math.round(column - disparityAtOneMetre / depth);
      if (place < 0) continue;
      if (secondRow[place] < depth - JUMP) depths[row * width + column] = NaN;
      else secondRow[place] = depth;
    }
  }
}

/** The faults that every image of one scene shares, so that no vote between images removes them. */
export function match(
  exact: Float32Array,
  camera: StereoSize & { readonly focal: number },
  faults: StereoFaults,
  error: Float32Array,
  random: Random,
): Float32Array {
  const [bulges, holes] = [smoothNoise(camera, 5, random), smoothNoise(camera, HOLE_GRAIN, random)];
  let depths: Float32Array = exact.slice();
  for (let round = 0; round < faults.fattening; round++)
    depths = fattened(depths, camera.width, bulges, 1.5 * round - 0.7);
  blankShadows(depths, camera, faults.baseline * camera.focal);
  for (let pixel = 0; pixel < depths.length; pixel++)
    depths[pixel] += holes[pixel] > faults.holeLevel ? NaN : faults.lastingNoise * error[pixel] * depths[pixel] ** 2;
  return depths;
}

/** Adds one image's own noise, and rounds to the camera's steps, which are even in 1 / depth. */
export function quantise(depths: Float32Array, size: StereoSize, faults: StereoFaults, random: Random): void {
  const { freshNoise, step, grain } = faults;
  const error = smoothNoise(size, grain / 2, random);
  for (let pixel = 0; pixel < depths.length; pixel++)
    depths[pixel] = 1 / (step * Math.round((1 / depths[pixel] + freshNoise * error[pixel]) / step));
}
