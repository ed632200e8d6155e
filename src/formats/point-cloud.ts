import { InputError } from '../model/errors.js';
import type { Point } from '../model/geometry.js';
import { IDENTITY, matrixOf, transformPoint, type Transform } from '../model/rigid-transform.js';
import { quoted } from '../model/text.js';
import { lacksDepth } from './no-depth.js';
import { inRange, rangeOf, type ScoreRange, type Selection } from './ripeness.js';
import { SCALARS, viewOf, type ScalarType } from './scalars.js';

/** The members of sensor_msgs/PointCloud2 that say where its points are. */
export interface PointCloud2 {
  readonly height: number;
  readonly width: number;
  readonly fields: readonly { name: string; offset: number; datatype: number; count: number }[];
  readonly is_bigendian: boolean;
  readonly point_step: number;
  readonly row_step: number;
  readonly data: Uint8Array;
}

/** sensor_msgs/PointCloud. */
export interface LegacyCloud {
  readonly points: readonly { x: number; y: number; z: number }[];
  readonly channels: readonly { name: string; values: ArrayLike<number> }[];
}

/** Takes points one by one, as a HeightMap does. */
export interface PointSink {
  add(x: number, y: number, z: number): void;
  /** The same for many. V8 allocates three numbers for each call of `add` once it has seen several kinds of sink. */
  addAll?(xs: Float64Array, ys: Float64Array, zs: Float64Array, count: number): void;
}

export interface CloudOptions {
  readonly transform?: Transform;
  readonly select?: Selection;
  /** Takes the points that `select` leaves out. */
  readonly rest?: PointSink;
  /** Hands over the holes of an organised cloud too, so that each pixel keeps its place. */
  readonly keepsHoles?: boolean;
  /** Turns points at 0, 0, 0 into NaN, as cameras use that for no depth. */
  readonly isFromCamera?: boolean;
}

interface Channel {
  readonly name: string;
  readonly offset: number;
  readonly type: ScalarType;
}

const { int8, uint8, int16, uint16, int32, uint32, float32, float64, int64, uint64 } = SCALARS;
/** By sensor_msgs/PointField's datatype, which counts from 1. The last is BOOL. */
const DATATYPES: readonly ScalarType[] = [int8, uint8, int16, uint16, int32, uint32, float32, float64, int64, uint64, uint8]; // prettier-ignore

function channelOf({ fields, point_step }: PointCloud2, name: string): Channel {
  const exact = fields.filter((field) => field.name === name);
  const found = exact.length ? exact : fields.filter((field) => field.name.toLowerCase() === name.toLowerCase());
  if (found.length > 1) throw new InputError(`the cloud has ${found.length} fields named ${quoted(name)}`);
  if (found.length === 0) {
    const names = fields.slice(0, 20).map((field) => quoted(field.name));
    throw new InputError(`the cloud has no field ${quoted(name)}; it has ${names.join(', ') || 'none'}`);
  }
  const [{ offset, datatype }] = found;
  const type = DATATYPES[datatype - 1];
  if (!type) throw new InputError(`the cloud's field ${quoted(name)} has the unknown datatype ${datatype}`);
  if (offset + type.size > point_step)
    throw new InputError(
      `the cloud's field ${quoted(name)} ends at byte ${offset + type.size}, beyond its point_step of ${point_step}`,
    );
  return { name, offset, type };
}

/** Checks that the cloud agrees with itself, and gives the bytes from one row to the next. */
function checkedRowStep({ width, height, point_step, row_step, data }: PointCloud2, channels: Channel[]): number {
  for (const a of channels)
    for (const b of channels)
      if (a.name !== b.name && a.offset <= b.offset && b.offset < a.offset + a.type.size)
        throw new InputError(`the cloud's fields ${quoted(a.name)} and ${quoted(b.name)} overlap`);
  const packed = width * point_step;
  // Publishers leave row_step at zero, at the size of all rows, or as it was before clouds were joined. So ignore it if
  // the data fit exactly without padding.
  if (data.length === packed * height) return packed;
  const step = row_step || packed;
  if (step < packed)
    throw new InputError(`the cloud's row_step of ${row_step} is less than width ${width} x point_step ${point_step}`);
  const stated = `${width} x ${height} points with row_step ${step} take ${step * height}`;
  if (data.length < step * (height - 1) + packed)
    throw new InputError(`the cloud is truncated: its data has ${data.length} bytes, but ${stated}`);
  if (data.length > step * height)
    throw new InputError(`the cloud contradicts itself: its data has ${data.length} bytes, but ${stated}`);
  return step;
}

/** The pixels in a row of an organised cloud. A plain list has none. */
export const rowWidthOf = ({ width, height }: PointCloud2): number | undefined =>
  width > 1 && height > 1 ? width : undefined;

/** Points are decoded this many at a time, which keeps every loop simple enough to run without allocating. */
const BATCH = 2048;
const [xs, ys, zs, scores, keptXs, keptYs, keptZs] = Array.from({ length: 7 }, () => new Float64Array(BATCH));

function decode(
  cloud: PointCloud2,
  view: DataView,
  { type, offset }: Channel,
  start: number,
  count: number,
  out: Float64Array,
): void {
  const step = cloud.point_step;
  const little = !cloud.is_bigendian;
  let at = start + offset;
  if (type === float32) for (let i = 0; i < count; i++, at += step) out[i] = view.getFloat32(at, little);
  else if (type === float64) for (let i = 0; i < count; i++, at += step) out[i] = view.getFloat64(at, little);
  else for (let i = 0; i < count; i++, at += step) out[i] = type.read(view, at, little);
}

function blankDepthless(count: number): void {
  for (let i = 0; i < count; i++) if (lacksDepth(xs[i], ys[i], zs[i])) xs[i] = ys[i] = zs[i] = NaN;
}

function transformBatch(m: Float64Array, count: number): void {
  for (let i = 0; i < count; i++) {
    const x = xs[i];
    const y = ys[i];
    const z = zs[i];
    xs[i] = m[0] * x + m[1] * y + m[2] * z + m[3];
    ys[i] = m[4] * x + m[5] * y + m[6] * z + m[7];
    zs[i] = m[8] * x + m[9] * y + m[10] * z + m[11];
  }
}

/** Copies out the batch's points whose score is, or is not, in range. Gives their number. */
function sift(count: number, hasHoles: boolean, range: ScoreRange | undefined, isWithin: boolean): number {
  let kept = 0;
  for (let i = 0; i < count; i++) {
    if (hasHoles && !Number.isFinite(xs[i] + ys[i] + zs[i])) continue;
    if (range && inRange(range, scores[i]) !== isWithin) continue;
    keptXs[kept] = xs[i];
    keptYs[kept] = ys[i];
    keptZs[kept++] = zs[i];
  }
  return kept;
}

function handOver(sink: PointSink, count: number): void {
  if (sink.addAll) sink.addAll(keptXs, keptYs, keptZs, count);
  else for (let i = 0; i < count; i++) sink.add(keptXs[i], keptYs[i], keptZs[i]);
}

/**
 * Hands the cloud's points to `sink` in order, without copying its data. The NaN points of an organised cloud are
 * holes, and are left out; in a plain list they are passed on, so that every point keeps its index.
 * A cloud that is truncated or contradicts itself throws an InputError before any point is handed over.
 */
export function readCloud(
  cloud: PointCloud2,
  sink: PointSink,
  { transform, select, rest, keepsHoles, isFromCamera }: CloudOptions = {},
): void {
  const { width, height, point_step, data } = cloud;
  if (width * height === 0) {
    if (data.length === 0) return;
    throw new InputError(
      `the cloud contradicts itself: it is ${width} x ${height}, but has ${data.length} bytes of data`,
    );
  }
  const channels = ['x', 'y', 'z', ...(select ? [select.field] : [])].map((name) => channelOf(cloud, name));
  const rowStep = checkedRowStep(cloud, channels);
  const view = viewOf(data);
  const matrix = matrixOf(transform ?? IDENTITY);
  const range = select && rangeOf(select, channels[3].type === float32);
  const hasHoles = !keepsHoles && rowWidthOf(cloud) !== undefined;
  const outputs = [xs, ys, zs, scores];

  for (let row = 0; row < height; row++)
    for (let first = 0; first < width; first += BATCH) {
      const count = Math.min(BATCH, width - first);
      const start = row * rowStep + first * point_step;
      for (let k = 0; k < channels.length; k++) decode(cloud, view, channels[k], start, count, outputs[k]);
      if (isFromCamera) blankDepthless(count);
      if (transform) transformBatch(matrix, count);
      handOver(sink, sift(count, hasHoles, range, true));
      if (range && rest) handOver(rest, sift(count, hasHoles, range, false));
    }
}

function ripenessIn({ points, channels }: LegacyCloud, select?: Selection): (index: number) => boolean {
  if (!select || points.length === 0) return () => true;
  const channel = channels.find(({ name }) => name.toLowerCase() === select.field.toLowerCase());
  if (!channel) {
    const names = channels.slice(0, 20).map(({ name }) => quoted(name));
    throw new InputError(`the cloud has no channel ${quoted(select.field)}; it has ${names.join(', ') || 'none'}`);
  }
  const { values } = channel;
  if (values.length !== points.length)
    throw new InputError(
      `the cloud contradicts itself: it has ${points.length} points, but ${values.length} values of ${quoted(channel.name)}`,
    );
  const range = rangeOf(select, true);
  return (index) => inRange(range, values[index]);
}

/** What `readCloud` does to each point, for one that comes alone. */
export function placedPoint(point: Point, { transform, isFromCamera }: CloudOptions): Point {
  if (isFromCamera && lacksDepth(...point)) return [NaN, NaN, NaN];
  return transform ? transformPoint(transform, point) : point;
}

/** As `readCloud`, for the older message. */
export function readLegacyCloud(cloud: LegacyCloud, sink: PointSink, options: CloudOptions): void {
  const { select, rest } = options;
  const isRipe = ripenessIn(cloud, select);
  cloud.points.forEach(({ x, y, z }, index) => (isRipe(index) ? sink : rest)?.add(...placedPoint([x, y, z], options)));
}
