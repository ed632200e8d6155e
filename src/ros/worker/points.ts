import { DepthImage, IMAGE, isRectified, type CameraInfo } from '../../formats/depth-image.js';
import {
  DETECTIONS_2D,
  DETECTIONS_3D,
  detectedIn2D,
  detectedIn3D,
  yAxisOf,
  type Detection2DArray,
  type Detection3DArray,
  type YAxis,
} from '../../formats/detections.js';
import { isCameraFrame } from '../../formats/no-depth.js';
import {
  placedPoint,
  readCloud,
  readLegacyCloud,
  rowWidthOf,
  type CloudOptions,
  type LegacyCloud,
  type PointCloud2,
  type PointSink,
} from '../../formats/point-cloud.js';
import { selectionOf } from '../../formats/ripeness.js';
import { summaryOf } from '../../harvest/scene/image-summary.js';
import type { MessageContent, ClassLabel } from '../../harvest/scene/sighting.js';
import { correctorOf, type PlacedCorrection } from '../../model/depth-correction.js';
import type { Point } from '../../model/geometry.js';
import { checkPointCount, MAX_POINTS } from '../../model/limits.js';
import type { Transform } from '../../model/rigid-transform.js';
import { PointList, type Cloud, type ToolPositions } from '../../model/sensing.js';
import type { Parameters } from '../../parameters/index.js';
import { correctCloud, type Correction } from '../../perception/calibration/drift.js';
import { HeightMap } from '../../perception/height-map.js';
import { takeClouds } from '../../perception/perceive.js';
import { flatColumns, type PointMessage } from '../plan-message.js';
import { decode } from '../rcl/codec.js';

export const INPUT_TYPES = {
  cloud: 'sensor_msgs/PointCloud2',
  poses: 'geometry_msgs/PoseArray',
  legacy: 'sensor_msgs/PointCloud',
  detections: DETECTIONS_3D,
  boxes: DETECTIONS_2D,
  obstacles: 'sensor_msgs/PointCloud2',
  depth: IMAGE,
} as const;

export type InputKind = keyof typeof INPUT_TYPES;

export const isObstacleKind = (kind: InputKind): boolean => kind === 'obstacles' || kind === 'depth';

/** An empty message is at most this long, so longer ones need not be decoded to check. */
const EMPTY_BYTES = 2048;

/** Whether a message has no points. Many nodes send one with no header to say that they see nothing. */
export function isEmptyMessage(kind: InputKind, bytes: Uint8Array): boolean {
  if (bytes.length > EMPTY_BYTES || kind === 'depth' || kind === 'boxes') return false;
  try {
    const { data, poses, points, detections } = decode<Record<string, ArrayLike<unknown> | undefined>>(
      INPUT_TYPES[kind],
      bytes,
    );
    return (data ?? poses ?? points ?? detections)?.length === 0;
  } catch {
    return false;
  }
}

export interface Points extends MessageContent {
  /** For obstacles in a world frame: how to read them again, once the base stands elsewhere. */
  readonly again?: PointsJob;
}

let reused: { key: string; map: HeightMap } | undefined;

/** One buffer, reused for every cloud, so that a stream allocates no new memory. */
const pixels = new PointList();

export function emptyMap(parameters: Parameters): HeightMap {
  const key = JSON.stringify(parameters);
  if (reused?.key === key) reused.map.clear();
  else reused = { key, map: new HeightMap(parameters) };
  return reused.map;
}

export interface PointsJob {
  readonly kind: InputKind;
  readonly bytes: Uint8Array;
  /** Left out for a message in the robot frame. */
  readonly transform?: Transform;
  /** The depth correction, for a message from the calibrated camera. */
  readonly correction?: PlacedCorrection;
  readonly parameters: Parameters;
  readonly info?: CameraInfo;
  readonly image?: Uint8Array;
  /** The depth image's topic, whose name may say whether it is rectified. */
  readonly imageTopic?: string;
  readonly tools?: ToolPositions;
  /** Undoes the camera's drift since it was calibrated. */
  readonly drift?: Correction;
  /** The direction of the y axis, as inferred from this topic's earlier messages. */
  readonly yAxis?: YAxis;
}

function depthImageOf({ kind, bytes, image, info, imageTopic = '', parameters }: PointsJob): DepthImage {
  const [message, camera] = [(kind === 'depth' ? bytes : image) as Uint8Array, info as CameraInfo];
  return new DepthImage(decode(IMAGE, message), camera, isRectified(camera, parameters, imageTopic));
}

const placingOf = ({ bytes, transform, parameters }: PointsJob): CloudOptions => ({
  transform,
  isFromCamera: isCameraFrame(decode<{ frame_id: string }>('std_msgs/Header', bytes).frame_id, parameters),
});

function cloudIn(job: PointsJob): Cloud {
  const { kind, bytes, transform } = job;
  if (kind === 'depth') return depthImageOf(job).cloud(transform);
  const message = decode<PointCloud2>(INPUT_TYPES.obstacles, bytes);
  pixels.count = 0;
  readCloud(message, pixels, { ...placingOf(job), keepsHoles: true });
  return { xyz: pixels.xyz, width: rowWidthOf(message) };
}

function readObstacles(job: PointsJob): Points {
  const { transform, tools, parameters } = job;
  const cloud = { ...cloudIn(job), viewpoint: transform?.translation, tools };
  correctorOf(job.correction)(cloud.xyz);
  const map = emptyMap(parameters);
  const image = summaryOf(cloud, parameters, job.bytes);
  // Correct only depth images for drift: a plain list of obstacles did not come from the camera.
  const [view] = takeClouds([job.drift && image ? correctCloud(job.drift, cloud) : cloud], map, parameters);
  return view ? { columns: new Float64Array(), view, image } : { columns: flatColumns(map.columns()), image };
}

const labelsIn = ({ detections }: Detection2DArray): ClassLabel[] =>
  detections.map(({ results }) => {
    const [best] = results.map(({ hypothesis }) => hypothesis).sort((a, b) => b.score - a.score);
    return { name: best?.class_id ?? '', score: best?.score ?? 1 };
  });

function readFlowers(job: PointsJob): Points & { yAxis?: YAxis } {
  const { kind, bytes, parameters, yAxis: shown } = job;
  const [ripe, unripe, map] = [new PointList(), new PointList(), emptyMap(parameters)];
  const isFused = parameters['fusion.frames'] > 1;
  let count = 0;
  const limited = (list: PointList): PointSink => ({
    add: (x, y, z) => void (++count <= MAX_POINTS && list.add(x, y, z)),
  });
  const [flowers, rest] = [limited(ripe), isFused ? limited(unripe) : unripe];
  const options = { ...placingOf(job), select: selectionOf(parameters), rest };
  const add = (at: Point, isRipe = true): void => (isRipe ? flowers : rest).add(...placedPoint(at, options));

  const message = decode<unknown>(INPUT_TYPES[kind], bytes);
  const yAxis = kind === 'detections' ? (yAxisOf(message as Detection3DArray) ?? shown) : undefined;
  if (kind === 'cloud') readCloud(message as PointCloud2, flowers, options);
  else if (kind === 'poses')
    for (const {
      position: { x, y, z },
    } of (message as { poses: { position: PointMessage }[] }).poses)
      add([x, y, z]);
  else if (kind === 'legacy') readLegacyCloud(message as LegacyCloud, flowers, options);
  else {
    const detected =
      kind === 'boxes'
        ? detectedIn2D(message as Detection2DArray, depthImageOf(job), parameters)
        : detectedIn3D(message as Detection3DArray, parameters, yAxis);
    for (const { at, isRipe } of detected) add(at, isRipe);
  }
  checkPointCount(count);
  for (const { xyz } of [ripe, unripe]) correctorOf(job.correction)(xyz);
  if (job.drift) for (const { xyz } of [ripe, unripe]) xyz.set(correctCloud(job.drift, { xyz }).xyz);
  if (!isFused) map.addPoints(unripe.xyz);
  return {
    points: ripe.xyz.slice(),
    unripe: isFused ? unripe.xyz.slice() : new Float64Array(),
    columns: flatColumns(map.columns()),
    labels: kind === 'boxes' || kind === 'detections' ? labelsIn(message as Detection2DArray) : undefined,
    yAxis,
  };
}

/** Hands the bytes back, so that they can be read again when the parameters change. */
export const readPoints = (job: PointsJob): Points & { bytes: Uint8Array; yAxis?: YAxis } => ({
  ...(isObstacleKind(job.kind) ? readObstacles(job) : readFlowers(job)),
  bytes: job.bytes,
});
