import { InputError } from '../../model/errors.js';
import { clamp } from '../../model/geometry.js';
import { quoted } from '../../model/text.js';

/** A place in an image; or a ray, as its x and y at a depth of 1. */
type Xy = readonly [x: number, y: number];

/** In the image's own pixels. */
export interface Pinhole {
  readonly width: number;
  readonly height: number;
  readonly fx: number;
  readonly fy: number;
  readonly cx: number;
  readonly cy: number;
}

/** Where a lens shows a ray that a pinhole would show at x, y. */
type Distortion = (x: number, y: number) => Xy;

/** OpenCV's model, with 4 to 14 coefficients. */
function brownConrady(coefficients: readonly number[]): Distortion {
  const [k1, k2, p1, p2, k3, k4, k5, k6, s1, s2, s3, s4, tiltX, tiltY] = coefficients;
  const [sinX, cosX, sinY, cosY] = [tiltX, tiltY].flatMap((angle) => [Math.sin(angle), Math.cos(angle)]);
  return (x, y) => {
    const q = x * x + y * y;
    const radial = (1 + q * (k1 + q * (k2 + q * k3))) / (1 + q * (k4 + q * (k5 + q * k6)));
    const u = x * radial + 2 * p1 * x * y + p2 * (q + 2 * x * x) + q * (s1 + q * s2);
    const v = y * radial + 2 * p2 * x * y + p1 * (q + 2 * y * y) + q * (s3 + q * s4);
    const w = sinY * u - cosY * sinX * v + cosY * cosX;
    return [(cosX * u) / w, (cosY * v - sinX * sinY * u) / w];
  };
}

/** RealSense's variant takes the tangential terms after the radial ones. */
const modifiedBrownConrady =
  ([k1, k2, p1, p2, k3]: readonly number[]): Distortion =>
  (x, y) => {
    const q = x * x + y * y;
    const radial = 1 + q * (k1 + q * (k2 + q * k3));
    const [u, v] = [x * radial, y * radial];
    return [u + 2 * p1 * u * v + p2 * (q + 2 * u * u), v + 2 * p2 * u * v + p1 * (q + 2 * v * v)];
  };

const fisheye =
  (bend: (slope: number) => number): Distortion =>
  (x, y) => {
    const slope = Math.sqrt(x * x + y * y) || 1e-12;
    const ratio = bend(slope) / slope;
    return [x * ratio, y * ratio];
  };

const equidistant = ([k1, k2, k3, k4]: readonly number[]): Distortion =>
  fisheye((slope) => {
    const angle = Math.atan(slope);
    const q = angle * angle;
    return angle * (1 + q * (k1 + q * (k2 + q * (k3 + q * k4))));
  });

const fTheta = ([view]: readonly number[]): Distortion =>
  fisheye((slope) => Math.atan(2 * slope * Math.tan(view / 2)) / view);

/** ROS's names, then RealSense's. The RealSense SDK projects the inverse and the modified model in the same way. */
const MODELS = new Map([
  ['plumb_bob', brownConrady],
  ['rational_polynomial', brownConrady],
  ['equidistant', equidistant],
  ['brown_conrady', brownConrady],
  ['modified_brown_conrady', modifiedBrownConrady],
  ['inverse_brown_conrady', modifiedBrownConrady],
  ['kannala_brandt4', equidistant],
  ['ftheta', fTheta],
]);
const MOST_COEFFICIENTS = 14;
/** About 70 degrees off the axis. No flat image holds much more. */
const MAX_SLOPE = 2.75;
/** A rectified image may grow by this factor, up to this many pixels. */
const [MAX_GROWTH, MAX_PIXELS] = [3, 10_000_000];

/** A fisheye differs from a pinhole even if all its coefficients are zero. */
export const distorts = (model: string, coefficients: readonly number[]): boolean =>
  coefficients.some((value) => value !== 0) || MODELS.get(model) === equidistant;

/** An image as a pinhole would have taken it. */
interface Rectification {
  readonly pinhole: Pinhole;
  /** For each rectified pixel, the index of the raw pixel that it comes from, or -1. */
  readonly sources: Int32Array;
}

/** A camera whose lens distorts. */
export class Optics {
  private readonly distort: Distortion;
  /** Beyond this slope the model's polynomial turns back, and means nothing. */
  private readonly limit: number;
  private rectified?: Rectification;

  constructor(
    private readonly raw: Pinhole,
    model: string,
    coefficients: readonly number[],
  ) {
    const make = MODELS.get(model || 'plumb_bob');
    if (!make)
      throw new InputError(`the distortion model ${quoted(model)} is none of ${[...MODELS.keys()].join(', ')}`);
    this.distort = make([...coefficients, ...Array<number>(MOST_COEFFICIENTS).fill(0)]);
    const outward = (slope: number): number => this.distort(slope, 0)[0] - this.distort(-slope, 0)[0];
    let slope = 0;
    while (slope < MAX_SLOPE && outward(slope + 0.01) > outward(slope)) slope += 0.01;
    this.limit = slope;
    if (!coefficients.every(Number.isFinite) || Number.isNaN(this.rayAt(0.6 * raw.width, 0.6 * raw.height)[0]))
      throw new InputError(`the distortion coefficients are those of no ${model} lens; calibrate the camera again`);
  }

  /** By Newton's method. NaN where the model gives the pixel no ray. */
  rayAt(column: number, row: number): Xy {
    const { raw, distort, limit } = this;
    const [u, v, step] = [(column - raw.cx) / raw.fx, (row - raw.cy) / raw.fy, 1e-6];
    let [x, y] = [0, 0];
    for (let round = 0; round < 30; round++) {
      const [[a, b], [ax, bx], [ay, by]] = [distort(x, y), distort(x + step, y), distort(x, y + step)];
      if (Math.hypot(u - a, v - b) < 1e-9) return [x, y];
      const determinant = ((ax - a) * (by - b) - (ay - a) * (bx - b)) / step;
      let dx = ((u - a) * (by - b) - (v - b) * (ay - a)) / determinant;
      let dy = ((v - b) * (ax - a) - (u - a) * (bx - b)) / determinant;
      if (!Number.isFinite(dx + dy)) break;
      while (Math.hypot(x + dx, y + dy) > limit) [dx, dy] = [dx / 2, dy / 2];
      [x, y] = [x + dx, y + dy];
    }
    return [NaN, NaN];
  }

  /** Takes the nearest pixel, as a blend of two depths would be a point in mid-air. */
  rectification(): Rectification {
    if (this.rectified) return this.rectified;
    const { raw, distort, limit } = this;
    const pinhole = this.coveringPinhole();
    const sources = new Int32Array(pinhole.width * pinhole.height).fill(-1);
    for (let row = 0, at = 0; row < pinhole.height; row++)
      for (let column = 0; column < pinhole.width; column++, at++) {
        const x = (column - pinhole.cx) / pinhole.fx;
        const y = (row - pinhole.cy) / pinhole.fy;
        if (x * x + y * y > limit * limit) continue;
        const shown = distort(x, y);
        const u = Math.round(shown[0] * raw.fx + raw.cx);
        const v = Math.round(shown[1] * raw.fy + raw.cy);
        if (u >= 0 && u < raw.width && v >= 0 && v < raw.height) sources[at] = v * raw.width + u;
      }
    return (this.rectified = { pinhole, sources });
  }

  /** A pinhole camera that sees all that the lens does, so that rectifying cuts off no obstacle at the image's edge. */
  private coveringPinhole(): Pinhole {
    const { raw, limit } = this;
    const shares = Array.from({ length: 33 }, (_, k) => k / 32);
    const rays = shares
      .flatMap((share): Xy[] => [
        [share, 0],
        [share, 1],
        [0, share],
        [1, share],
      ]) // prettier-ignore
      .map(([across, down]): Xy => {
        const [column, row] = [across * (raw.width - 1), down * (raw.height - 1)];
        const ray = this.rayAt(column, row);
        const toLimit = limit / Math.hypot(column - raw.cx, row - raw.cy);
        return Number.isNaN(ray[0]) ? [(column - raw.cx) * toLimit, (row - raw.cy) * toLimit] : ray;
      });
    const [[left, right], [top, bottom]] = [0, 1].map((axis) =>
      [Math.min, Math.max].map((extreme) => extreme(...rays.map((ray) => ray[axis]))),
    );
    const allowed = Math.min(MAX_GROWTH * raw.width * raw.height, MAX_PIXELS);
    const zoom = Math.min(1, Math.sqrt(allowed / ((right - left) * raw.fx * (bottom - top) * raw.fy)));
    const [fx, fy] = [zoom * raw.fx, zoom * raw.fy];
    const pixels = (span: number, own: number): number => clamp(Math.ceil(span) + 1, 1, MAX_GROWTH * own);
    const [width, height] = [pixels((right - left) * fx, raw.width), pixels((bottom - top) * fy, raw.height)];
    return { width, height, fx, fy, cx: -left * fx, cy: -top * fy };
  }
}
