import { createHash } from 'node:crypto';
import type { Point } from '../../model/geometry.js';
import { pointAt, type Cloud } from '../../model/sensing.js';
import type { Parameters } from '../../parameters/index.js';
import { wholeReachOf } from '../../parameters/robot.js';
import { gantryIn, type GantryImage } from '../../perception/calibration/drift-gauge.js';
import { lensOf } from '../../perception/depth/lens.js';
import { needsCleaning } from '../../perception/depth/view.js';

const [COLUMNS, ROWS] = [48, 36];

/** Enough of a depth image to tell whether its camera works, and what it has in view. It is plain data. */
export interface ImageSummary {
  /** The same for an image that is sent again. */
  readonly digest: string;
  /** x, y and z of pixels sampled evenly over the whole image, less those with no depth. */
  readonly sample: Float64Array;
  /** For an organised cloud only: the share of its pixels that have a depth, and the camera's position. */
  readonly share?: number;
  readonly viewpoint?: Point;
  /** Only if `camera.max_blind_drift` is set. */
  readonly gantry?: GantryImage;
}

const spread = (count: number, length: number): number[] =>
  Array.from({ length: count }, (_, k) => Math.round((k * (length - 1)) / (count - 1)));

/** Hashes a message without its start and end, which hold the stamp and the padding. */
const digestOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): string =>
  createHash('sha1')
    .update(new Uint8Array(buffer, byteOffset, byteLength).subarray(Math.min(512, byteLength >> 1), -8))
    .digest('base64');

/** Gives nothing for a cloud that is no depth image. `message` is the bytes that it came in, if it did. */
export function summaryOf(cloud: Cloud, parameters: Parameters, message?: Uint8Array): ImageSummary | undefined {
  const { xyz, width } = cloud;
  const count = xyz.length / 3;
  const isImage =
    parameters['depth.clean'] === 'always' || needsCleaning(cloud, { ...parameters, 'depth.clean': 'auto' });
  if (count === 0 || !isImage) return undefined;
  const pixels = width
    ? spread(ROWS, count / width).flatMap((row) => spread(COLUMNS, width).map((column) => row * width + column))
    : spread(COLUMNS * ROWS, count);
  // A cloud's frame need not be its camera's: it may be the base's, down on the ground.
  const isAbove = cloud.viewpoint !== undefined && cloud.viewpoint[2] > wholeReachOf(parameters).max[2];
  const viewpoint = !width ? undefined : isAbove ? cloud.viewpoint : lensOf(xyz, width)?.viewpoint;
  // Some drivers put a pixel with no depth at the origin.
  const isHole = (at: Point): boolean =>
    !at.every(Number.isFinite) || at.every((value, axis) => Math.abs(value - (cloud.viewpoint?.[axis] ?? 0)) < 1e-6);
  const sample = pixels.map((pixel) => pointAt(xyz, pixel)).filter((at) => !isHole(at));
  return {
    digest: digestOf(message ?? xyz),
    sample: Float64Array.from(sample.flat()),
    share: width && sample.length / pixels.length,
    viewpoint,
    gantry: parameters['camera.max_blind_drift'] > 0 ? gantryIn(cloud, wholeReachOf(parameters)) : undefined,
  };
}
