import { InputError } from '../model/errors.js';
import type { Point } from '../model/geometry.js';
import { IDENTITY, matrixOf, type Transform } from '../model/rigid-transform.js';
import { median } from '../model/statistics.js';
import { quoted } from '../model/text.js';
import { frameName } from '../tf/buffer.js';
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
  readonly k: ArrayLike<number>;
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
const SATURATED = 65535;
/** In metres. No crop is this far from its camera. */
const IMPLAUSIBLE = 100;

/** By image_transport's rule, it lies beside the image's topic. */
export const infoTopicOf = (imageTopic: string): string => imageTopic.replace(/[^/]*$/, 'camera_info');

/** One axis of a pinhole: the focal length and the centre, in the image's own pixels. */
type Axis = readonly [focal: number, centre: number];

function axesOf(image: ImageMessage, info: CameraInfo): [Axis, Axis] {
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
  // P is for the rectified image, which is what a depth image is.
  const [fx, cx, fy, cy] = p[0] ? [p[0], p[2], p[5], p[6]] : [k[0], k[2], k[4], k[5]];
  if (!(fx > 0 && fy > 0 && Number.isFinite(fx + fy + cx + cy)))
    throw new InputError("the depth image's CameraInfo has no focal length: the camera is not calibrated");
  return [
    [fx / binsX, (cx - roi.x_offset) / binsX],
    [fy / binsY, (cy - roi.y_offset) / binsY],
  ];
}

/** A sensor_msgs/Image of depths with its CameraInfo. Points are in metres in its optical frame. */
export class DepthImage {
  readonly width: number;
  readonly height: number;
  private readonly view: DataView;
  private readonly size: number;
  private readonly step: number;
  private readonly isLittleEndian: boolean;
  private readonly axes: [Axis, Axis];

  /** Throws an InputError if the two do not make a depth image together. */
  constructor(image: ImageMessage, info: CameraInfo) {
    const { width, height, encoding, data } = image;
    const size = PIXEL_BYTES.get(encoding);
    if (!size)
      throw new InputError(
        `the depth image has the encoding ${quoted(encoding)}, not 16UC1 (millimetres) or 32FC1 (metres)`,
      );
    // Data of just this length can be laid out in one way only, whatever the step says.
    const step = data.length === width * size * height ? width * size : image.step || width * size;
    if (step < width * size || data.length !== step * height)
      throw new InputError(
        `the depth image contradicts itself: ${width} x ${height} pixels of ${encoding} with a step of ${step} are not ${data.length} bytes`,
      );
    [this.width, this.height, this.size, this.step] = [width, height, size, step];
    this.view = viewOf(data);
    this.isLittleEndian = !image.is_bigendian;
    this.axes = axesOf(image, info);
    this.checkDepths();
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

  pointAt(column: number, row: number, depth: number): Point {
    const [[fx, cx], [fy, cy]] = this.axes;
    return [((column - cx) / fx) * depth, ((row - cy) / fy) * depth, depth];
  }

  /** Three numbers for each pixel, row by row. */
  points(transform: Transform = IDENTITY): Float32Array {
    const [[fx, cx], [fy, cy]] = this.axes;
    const m = matrixOf(transform);
    const xyz = new Float32Array(3 * this.width * this.height);
    for (let row = 0, at = 0; row < this.height; row++)
      for (let column = 0; column < this.width; column++, at += 3) {
        const z = this.depthAt(column, row);
        const x = ((column - cx) / fx) * z;
        const y = ((row - cy) / fy) * z;
        xyz[at] = m[0] * x + m[1] * y + m[2] * z + m[3];
        xyz[at + 1] = m[4] * x + m[5] * y + m[6] * z + m[7];
        xyz[at + 2] = m[8] * x + m[9] * y + m[10] * z + m[11];
      }
    return xyz;
  }

  /** A blind camera, or one in another unit, would show a field with nothing in the way. */
  private checkDepths(): void {
    const depths: number[] = [];
    const count = this.width * this.height;
    const gather = (every: number): void => {
      for (let pixel = 0; pixel < count; pixel += every) {
        const depth = this.depthAt(pixel % this.width, Math.floor(pixel / this.width));
        if (depth > 0) depths.push(depth);
      }
    };
    gather(Math.ceil(count / 1000) | 1);
    if (depths.length === 0) gather(1);
    if (depths.length === 0) throw new InputError('no pixel of the depth image has a depth; is the camera covered?');
    if (median(depths) > IMPLAUSIBLE)
      throw new InputError(
        `the depth image's depths are about ${median(depths).toFixed(0)}, but 32FC1 must be in metres`,
      );
  }
}
