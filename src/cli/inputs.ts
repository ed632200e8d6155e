import { readCapture } from '../formats/capture/index.js';
import { readCloudFile, readFrameFile, type PointFileOptions } from '../formats/field-file.js';
import type { Columns } from '../formats/readers/column-choice.js';
import type { Reading } from '../formats/readers/intake.js';
import { UNIT_NAMES, type Unit } from '../formats/readers/units.js';
import { selectionOf } from '../formats/ripeness.js';
import { InputError } from '../model/errors.js';
import type { Transform } from '../model/rigid-transform.js';
import type { Cloud, Frame } from '../model/sensing.js';
import { counted } from '../model/text.js';
import type { Parameters } from '../parameters/index.js';
import type { DepthView } from '../perception/depth/view.js';
import type { Fusion } from '../perception/fusion/index.js';
import { HeightMap } from '../perception/height-map.js';
import { perceiveViews, takeClouds, type Perceived } from '../perception/perceive.js';
import { requiredCameraPose } from '../tf/camera.js';
import { say, warn } from './terminal.js';

export interface InputOptions {
  readonly units?: Unit;
  readonly columns?: Columns;
  readonly cameraFrame?: boolean;
  readonly depth?: string;
  readonly cameraInfo?: string;
  readonly depthUnit?: number;
  readonly image?: string;
  readonly depthTopic?: string;
  readonly topic?: string;
  readonly message?: number;
  readonly obstacles?: readonly string[];
  readonly obstacleUnits?: Unit;
  readonly obstacleColumns?: Columns;
  readonly obstacleFrame?: 'robot' | 'camera';
  readonly obstacleTopic?: string;
  readonly obstacleMessage?: number;
}

const poseIf = (isWanted: boolean | undefined, parameters: Parameters): Transform | undefined =>
  isWanted ? requiredCameraPose(parameters) : undefined;

function finiteCount({ xyz }: Cloud): number {
  let count = 0;
  for (let at = 0; at < xyz.length; at += 3) if (!Number.isNaN(xyz[at])) count++;
  return count;
}

function sayReading(file: string, { count, columns, units, frames, bounds }: Reading): void {
  const ranges = bounds?.min.map(
    (least, axis) => `${'xyz'[axis]} ${least.toFixed(3)} to ${bounds.max[axis].toFixed(3)}`,
  );
  const how = `columns ${columns.join(', ')}; ${units.map((unit) => UNIT_NAMES[unit]).join(', ')}; frame ${frames.join(', ')}`;
  say(`Read ${counted(count, 'point')} from ${file}: ${how}${ranges ? `; ${ranges.join(', ')} m` : ''}`);
}

/** Takes a file's clouds, and says what became of them. */
function takeObstacles(file: string, clouds: readonly Cloud[], map: HeightMap, parameters: Parameters): DepthView[] {
  const own = new HeightMap(parameters);
  const views = takeClouds(clouds, own, parameters);
  map.merge(own);

  const points = counted(
    clouds.reduce((sum, cloud) => sum + finiteCount(cloud), 0),
    'point',
  );
  const columns = own.columns().length;
  if (views.some(({ kept }) => kept.length > 0))
    say(`Obstacles: ${points} of ${file}, cleaned as ${counted(views.length, 'depth image')}`);
  else if (columns > 0) say(`Obstacles: ${points} of ${file}, folded into ${counted(columns, 'column')}`);
  else warn(`${file}: it has ${points}, and none where a tool could meet it; check its frame and unit`);
  return views;
}

function reportFusion({ flowers, unripe, used, dropped }: Fusion): void {
  const others = unripe.length > 0 ? ` and ${counted(unripe.length, 'other head')}` : '';
  say(
    `Fused ${counted(used.length, 'detection')} into ${counted(flowers.length, 'flower')}${others}, and dropped ${dropped.length}`,
  );
  if (dropped.length > used.length)
    warn(
      'most detections do not come back from frame to frame; check the frame column, and that the camera stood still',
    );
}

/** A detector's frames, and the depth images that placed them. */
interface Detections {
  readonly frames: Frame[];
  readonly images: Cloud[];
}

function refuseAny(options: InputOptions, names: readonly (keyof InputOptions)[], why: string): void {
  const given = names.find((name) => options[name] !== undefined);
  if (given) throw new InputError(`--${given.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)} ${why}`);
}

function readBoxes(boxes: string, depth: string, options: InputOptions, parameters: Parameters): Detections {
  const { cameraInfo, depthUnit, image, obstacles } = options;
  refuseAny(options, ['columns', 'topic', 'message', 'depthTopic'], 'does not go with --depth');
  if (!obstacles) refuseAny(options, ['units'], "does not go with --depth; give the image's unit with --depth-unit");
  if (!cameraInfo)
    throw new InputError("--depth needs --camera-info, the camera's camera_info YAML or RealSense intrinsics JSON");
  const { frames, cloud } = readCapture(
    { boxes, depth, cameraInfo },
    { parameters, depthUnit, image, note: warn, report: say },
  );
  return { frames, images: [cloud] };
}

const fileOptions = (file: string, parameters: Parameters): PointFileOptions => ({
  parameters,
  note: warn,
  report: (reading) => sayReading(file, reading),
});

async function readPoints(
  path: string,
  options: InputOptions,
  parameters: Parameters,
  rest: HeightMap,
): Promise<Detections> {
  refuseAny(options, ['cameraInfo', 'depthUnit', 'image'], 'needs --depth, the depth image');
  const { units, columns, topic, message, depthTopic, cameraFrame } = options;
  const images: Cloud[] = [];
  const frames = await readFrameFile(path, {
    ...fileOptions(path, parameters),
    units,
    columns,
    camera: poseIf(cameraFrame, parameters),
    topic,
    message,
    depthTopic,
    takeImage: (image) => images.push(image),
    select: selectionOf(parameters),
    rest,
  });
  return { frames, images };
}

/** Finds an image that was read twice. The copy would confirm the image's speckle as real obstacles. */
const isSameImage = (a: Cloud, b: Cloud): boolean =>
  a.width === b.width &&
  a.xyz.length === b.xyz.length &&
  a.xyz.every((value, at) => !(Math.abs(value - b.xyz[at]) > 1e-5));

/** From the files that `plan` is given to a field. */
export async function perceiveFiles(path: string, options: InputOptions, parameters: Parameters): Promise<Perceived> {
  const { units, cameraFrame, depth } = options;
  const { obstacleUnits = units, obstacleColumns, obstacleTopic, obstacleMessage, obstacleFrame } = options;
  const map = new HeightMap(parameters);
  const detections =
    depth === undefined
      ? await readPoints(path, options, parameters, map)
      : readBoxes(path, depth, options, parameters);
  let { images } = detections;

  const views: DepthView[] = [];
  const isFromFieldBag = (obstacleTopic ?? obstacleMessage) !== undefined;
  for (const file of options.obstacles ?? (isFromFieldBag ? [path] : [])) {
    const large: Cloud[] = [];
    const listed = await readCloudFile(file, {
      ...fileOptions(file, parameters),
      report: (reading) => large.length > 0 || sayReading(file, reading),
      units: obstacleUnits,
      columns: obstacleColumns,
      camera: poseIf(obstacleFrame ? obstacleFrame === 'camera' : cameraFrame, parameters),
      topic: obstacleTopic,
      message: obstacleMessage,
      takeImage: (image) => large.push(image),
    });
    const clouds = large.length > 0 ? [...listed.filter(({ xyz }) => xyz.length > 0), ...large] : listed;
    if (file === path) images = images.filter((image) => !clouds.some((cloud) => isSameImage(cloud, image)));
    views.push(...takeObstacles(file, clouds, map, parameters));
  }
  if (images.length > 0) views.push(...takeObstacles(depth ?? path, images, map, parameters));
  if (parameters['depth.required'] && views.length === 0)
    warn('depth.required is set, but no depth image was given, so this plan knows nothing of buds and wires');
  const perceived = perceiveViews(detections.frames, views, parameters, map);
  if (perceived.evidence.fusion) reportFusion(perceived.evidence.fusion);
  return perceived;
}
