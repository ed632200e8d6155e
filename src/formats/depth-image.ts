import { InputError } from '../model/errors.js';
import type { Point } from '../model/geometry.js';
import { IDENTITY, matrixOf, type Transform } from '../model/rigid-transform.js';
import type { Cloud } from '../model/sensing.js';
import { median } from '../model/statistics.js';
import { quoted } from '../model/text.js';
import type { Parameters } from '../parameters/index.js';
import { frameName } from '../tf/buffer.js';
import { distorts, Optics, type Pinhole } from './capture/optics.js';
import { viewOf } from './scalars.js';

export const IMAGE = 'sensor_msgs/Image';
export const CAMERA_INFO = 'sensor_msgs/CameraInfo';

interface Picture {
  readonly header: { readonly frame_id: string };
  readonly height: number;
  readonly width: number;
}

export interface ImageMessage extends Picture {
  readonly encoding: string;
  readonly is_bigendian: number;
  readonly step: number;
  readonly data: Uint8Array;
}

export interface CameraInfo extends Picture {
  readonly distortion_model?: string;
  readonly d?: ArrayLike<number>;
  readonly k: ArrayLike<number>;
  readonly r?: ArrayLike<number>;
  readonly p: ArrayLike<number>;
  readonly binning_x: number;
  readonly binning_y: number;
  readonly roi: {
    readonly x_offset: number;
    readonly y_offset: number;
    readonly height: number;
    readonly width: number;
  };
}

/** REP 118. mono16 is what some drivers call 16UC1. */
const PIXEL_BYTES = new Map([
  ['16UC1', 2],
  ['mono16', 2],
  ['32FC1', 4],
]);
/** A camera that gives this value has run out of range. */
export const SATURATED = 65535;
/** In metres. No crop is this far from its camera. */
const IMPLAUSIBLE = 100;

/** The CameraInfo topic of an image topic: its sibling, by image_transport's convention. */
export const infoTopicOf = (imageTopic: string): string => imageTopic.replace(/[^/]*$/, 'camera_info');

export const isDepthEncoding = (encoding: string): boolean => PIXEL_BYTES.has(encoding);

/** By `depth.rectified`, or the name of the image's topic or file. Undefined if nothing says. */
export function isRectified({ r }: CameraInfo, parameters: Parameters, name: string): boolean | undefined {
  if (parameters['depth.rectified'] !== 'auto') return parameters['depth.rectified'] === 'always';
  const last = name.replace(/^.*\//, '');
  // Only a stereo pair has a rotation in R, and its depth is computed from rectified images.
  const isStereo = Boolean(r && (r[1] || r[2] || r[5]));
  if (isStereo || /(^|[^a-z])(rect(ified)?|undistorted)([^a-z]|$)/i.test(last)) return true;
  return /(^|[^a-z])raw/i.test(last) ? false : undefined;
}

/** A driver that does not rectify copies K into P. */
const hasOwnProjection = ({ k, p }: CameraInfo): boolean =>
  p[0] !== 0 && [p[0] - k[0], p[2] - k[2], p[5] - k[4], p[6] - k[5]].some((pixels) => Math.abs(pixels) > 0.01);

function pinholeOf(image: ImageMessage, info: CameraInfo, isDistorted: boolean): Pinhole {
  const [frame, infoFrame] = [image, info].map(({ header }) => frameName(header.frame_id));
  if (frame && infoFrame && frame !== infoFrame)
    throw new InputError(
      `the depth image is in the frame ${quoted(frame)}, but its CameraInfo in ${quoted(infoFrame)}`,
    );
  const { k, p, roi } = info;
  const [binsX, binsY] = [info.binning_x || 1, info.binning_y || 1];
  const [width, height] = [
    Math.floor((roi.width || info.width) / binsX),
    Math.floor((roi.height || info.height) / binsY),
  ];
  if (width !== image.width || height !== image.height)
    throw new InputError(
      `the depth image is ${image.width} x ${image.height}, but its CameraInfo is for ${width} x ${height}`,
    );
  // P is for the rectified image, and K for the raw one.
  const [fx, cx, fy, cy] = p[0] && !isDistorted ? [p[0], p[2], p[5], p[6]] : [k[0], k[2], k[4], k[5]];
  if (!(fx > 0 && fy > 0 && Number.isFinite(fx + fy + cx + cy)))
    throw new InputError("the depth image's CameraInfo has no focal length: the camera is not calibrated");
  return {
    width,
    height,
    fx: fx / binsX,
    fy: fy / binsY,
    cx: (cx - roi.x_offset) / binsX,
    cy: (cy - roi.y_offset) / binsY,
  };
}

/** A cache of the latest lens models, as all images of a stream share one. */
const lenses = new Map<string, Optics>();
const KEPT_LENSES = 4;

function opticsOf(...description: ConstructorParameters<typeof Optics>): Optics {
  const key = JSON.stringify(description);
  const optics = lenses.get(key) ?? new Optics(...description);
  if (lenses.set(key, optics).size > KEPT_LENSES) lenses.delete([...lenses.keys()][0]);
  return optics;
}

/** About a thousand of an image's depths. A blind camera would show a field with nothing in the way, and is refused. */
export function sampleDepths(count: number, depthOf: (pixel: number) => number): number[] {
  for (const every of [Math.ceil(count / 1000) | 1, 1]) {
    const depths: number[] = [];
    for (let pixel = 0; pixel < count; pixel += every) {
      const depth = depthOf(pixel);
      if (depth > 0 && depth < Infinity) depths.push(depth);
    }
    if (depths.length > 0) return depths;
  }
  throw new InputError('no pixel of the depth image has a depth; is the camera covered?');
}

/** A sensor_msgs/Image of depths with its CameraInfo. Points are in metres in its optical frame. */
export class DepthImage {
  readonly width: number;
  readonly height: number;
  private readonly view: DataView;
  private readonly size: number;
  private readonly step: number;
  private readonly isLittleEndian: boolean;
  private readonly pinhole: Pinhole;
  private readonly optics?: Optics;

  /** Throws an InputError if the two do not make a depth image together. */
  constructor(image: ImageMessage, info: CameraInfo, rectified = hasOwnProjection(info)) {
    const { width, height, encoding, data } = image;
    const size = PIXEL_BYTES.get(encoding);
    if (!size)
      throw new InputError(
        `the depth image has the encoding ${quoted(encoding)}, not 16UC1 (millimetres) or 32FC1 (metres)`,
      );
    // If the data fit exactly without padding, ignore a wrong step.
    const step = data.length === width * size * height ? width * size : image.step || width * size;
    if (step < width * size || data.length !== step * height)
      throw new InputError(
        `the depth image contradicts itself: ${width} x ${height} pixels of ${encoding} with a step of ${step} are not ${data.length} bytes`,
      );
    [this.width, this.height, this.size, this.step] = [width, height, size, step];
    this.view = viewOf(data);
    this.isLittleEndian = !image.is_bigendian;
    const [model, coefficients] = [info.distortion_model ?? '', Array.from(info.d ?? [])];
    const isDistorted = !rectified && distorts(model, coefficients);
    this.pinhole = pinholeOf(image, info, isDistorted);
    this.optics = isDistorted ? opticsOf(this.pinhole, model, coefficients) : undefined;
    const usual = median(sampleDepths(width * height, (pixel) => this.depthOf(pixel)));
    if (usual > IMPLAUSIBLE)
      throw new InputError(`the depth image's depths are about ${usual.toFixed(0)}, but 32FC1 must be in metres`);
  }

  get isDistorted(): boolean {
    return this.optics !== undefined;
  }

  /** NaN where there is none. */
  depthAt(column: number, row: number): number {
    if (column < 0 || column >= this.width || row < 0 || row >= this.height) return NaN;
    const at = row * this.step + column * this.size;
    const depth =
      this.size === 4
        ? this.view.getFloat32(at, this.isLittleEndian)
        : (this.view.getUint16(at, this.isLittleEndian) % SATURATED) / 1000;
    return depth > 0 && depth < Infinity ? depth : NaN;
  }

  /** NaN where the lens gives the pixel no ray. */
  pointAt(column: number, row: number, depth: number): Point {
    const { fx, fy, cx, cy } = this.pinhole;
    const [x, y] = this.optics?.rayAt(column, row) ?? [(column - cx) / fx, (row - cy) / fy];
    return [x * depth, y * depth, Number.isNaN(x) ? NaN : depth];
  }

  /** The image as an organised cloud, rectified if the lens distorts. `transform` is the camera's pose. */
  cloud(transform?: Transform): Cloud & { xyz: Float32Array } {
    const { pinhole = this.pinhole, sources } = this.optics?.rectification() ?? {};
    const { width, height, fx, fy, cx, cy } = pinhole;
    const m = matrixOf(transform ?? IDENTITY);
    const xyz = new Float32Array(3 * width * height);
    for (let row = 0, pixel = 0; row < height; row++)
      for (let column = 0; column < width; column++, pixel++) {
        const z = sources ? this.depthOf(sources[pixel]) : this.depthAt(column, row);
        const x = ((column - cx) / fx) * z;
        const y = ((row - cy) / fy) * z;
        xyz[3 * pixel] = m[0] * x + m[1] * y + m[2] * z + m[3];
        xyz[3 * pixel + 1] = m[4] * x + m[5] * y + m[6] * z + m[7];
        xyz[3 * pixel + 2] = m[8] * x + m[9] * y + m[10] * z + m[11];
      }
    return { xyz, width, viewpoint: transform?.translation };
  }

  private depthOf(pixel: number): number {
    return this.depthAt(pixel % this.width, Math.floor(pixel / this.width));
  }
}
