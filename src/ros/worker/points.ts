import { InputError } from '../../errors.js';
import { readCloud, type PointCloud2, type PointSink, type Selection } from '../../formats/point-cloud.js';
import { transformPoint, type Transform } from '../../formats/rigid-transform.js';
import { quoted } from '../../formats/text.js';
import type { Parameters } from '../../parameters/index.js';
import { HeightMap } from '../../planning/height-map.js';
import { checkPointCount, MAX_POINTS } from '../../planning/limits.js';
import { flatColumns, type PointMessage } from '../plan-message.js';
import { decode } from '../rcl/codec.js';

export const INPUT_TYPES = {
  cloud: 'sensor_msgs/PointCloud2',
  poses: 'geometry_msgs/PoseArray',
  legacy: 'sensor_msgs/PointCloud',
  obstacles: 'sensor_msgs/PointCloud2',
} as const;

export type InputKind = keyof typeof INPUT_TYPES;

/** In metres in the robot frame. */
export interface Points {
  /** Three numbers for each picking point. */
  readonly points: Float64Array;
  /** Four numbers for each obstacle column. */
  readonly columns: Float64Array;
}

interface LegacyCloud {
  readonly points: readonly PointMessage[];
  readonly channels: readonly { name: string; values: ArrayLike<number> }[];
}

let reused: { key: string; map: HeightMap } | undefined;

function emptyMap(parameters: Parameters): HeightMap {
  const key = JSON.stringify(parameters);
  if (reused?.key === key) reused.map.clear();
  else reused = { key, map: new HeightMap(parameters) };
  return reused.map;
}

function ripenessIn({ points, channels }: LegacyCloud, select?: Required<Selection>): (index: number) => boolean {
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
  return (index) => values[index] >= Math.fround(select.min) && values[index] <= Math.fround(select.max);
}

export interface PointsJob {
  readonly kind: InputKind;
  readonly bytes: Uint8Array;
  /** Left out for a message in the robot frame. */
  readonly transform?: Transform;
  readonly parameters: Parameters;
}

/** Hands the bytes back, so that obstacles can be folded again when the parameters change. */
export function readPoints({ kind, bytes, transform, parameters }: PointsJob): Points & { bytes: Uint8Array } {
  const { ripe_field: field, ripe_min: min, ripe_max: max } = parameters;
  const select = field ? { field, min, max } : undefined;
  const map = emptyMap(parameters);
  const coordinates: number[] = [];
  let count = 0;
  const flowers: PointSink = { add: (x, y, z) => void (++count <= MAX_POINTS && coordinates.push(x, y, z)) };
  const addTo = (sink: PointSink, { x, y, z }: PointMessage): void =>
    transform ? sink.add(...transformPoint(transform, [x, y, z])) : sink.add(x, y, z);

  const message = decode<unknown>(INPUT_TYPES[kind], bytes);
  if (kind === 'obstacles') readCloud(message as PointCloud2, map, { transform });
  else if (kind === 'cloud') readCloud(message as PointCloud2, flowers, { transform, select, rest: map });
  else if (kind === 'poses')
    for (const { position } of (message as { poses: { position: PointMessage }[] }).poses) addTo(flowers, position);
  else {
    const isRipe = ripenessIn(message as LegacyCloud, select);
    (message as LegacyCloud).points.forEach((point, index) => addTo(isRipe(index) ? flowers : map, point));
  }
  checkPointCount(count);
  return { points: Float64Array.from(coordinates), columns: flatColumns(map.columns()), bytes };
}
