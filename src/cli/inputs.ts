import { readCloudFile, readFrameFile } from '../formats/field-file.js';
import { InputError } from '../model/errors.js';
import type { Transform } from '../model/rigid-transform.js';
import type { Cloud } from '../model/sensing.js';
import { counted } from '../model/text.js';
import type { Parameters } from '../parameters/index.js';
import { cleanCloud, needsCleaning, type DepthView } from '../perception/depth/view.js';
import type { Fusion } from '../perception/fusion/index.js';
import { HeightMap } from '../perception/height-map.js';
import { perceiveViews, type Perceived } from '../perception/perceive.js';
import { cameraPose } from '../tf/robot-frames.js';
import { say, warn } from './terminal.js';

export interface InputOptions {
  readonly units?: 'm' | 'mm';
  readonly cameraFrame?: boolean;
  readonly topic?: string;
  readonly message?: number;
  readonly obstacles?: readonly string[];
  readonly obstacleUnits?: 'm' | 'mm';
  readonly obstacleFrame?: 'robot' | 'camera';
  readonly obstacleTopic?: string;
  readonly obstacleMessage?: number;
}

function poseIf(isWanted: boolean | undefined, parameters: Parameters): Transform | undefined {
  const pose = cameraPose(parameters);
  if (!isWanted || pose) return isWanted ? pose : undefined;
  throw new InputError(
    "points in the camera's frame need camera.position and camera.orientation; add --config with the file that `safflower calibrate` wrote",
  );
}

const finiteCount = ({ xyz }: Cloud): number => xyz.filter((value, at) => at % 3 === 0 && !Number.isNaN(value)).length;

/** Folds a file's exact clouds into `map`, and gives its depth images. */
function takeClouds(file: string, clouds: readonly Cloud[], map: HeightMap, parameters: Parameters): DepthView[] {
  const views = clouds
    .filter((cloud) => needsCleaning(cloud, parameters))
    .map((cloud) => cleanCloud(cloud, parameters));
  const own = new HeightMap(parameters);
  for (const cloud of clouds) if (!needsCleaning(cloud, parameters)) own.addPoints(cloud.xyz);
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

/** From the files that `plan` is given to a field. */
export async function perceiveFiles(path: string, options: InputOptions, parameters: Parameters): Promise<Perceived> {
  const {
    units,
    topic,
    message,
    cameraFrame,
    obstacleUnits = units,
    obstacleTopic,
    obstacleMessage,
    obstacleFrame,
  } = options;
  const map = new HeightMap(parameters);
  const { ripe_field: field, ripe_min: min, ripe_max: max } = parameters;
  const select = field ? { field, min, max } : undefined;
  const camera = poseIf(cameraFrame, parameters);
  const frames = await readFrameFile(path, {
    parameters,
    units,
    camera,
    topic,
    message,
    select,
    rest: map,
    note: warn,
  });

  const views: DepthView[] = [];
  const isFromFieldBag = (obstacleTopic ?? obstacleMessage) !== undefined;
  for (const file of options.obstacles ?? (isFromFieldBag ? [path] : [])) {
    const pose = obstacleFrame ? poseIf(obstacleFrame === 'camera', parameters) : camera;
    const from = { units: obstacleUnits, camera: pose, topic: obstacleTopic, message: obstacleMessage };
    views.push(...takeClouds(file, await readCloudFile(file, { parameters, ...from, note: warn }), map, parameters));
  }
  const perceived = perceiveViews(frames, views, parameters, map);
  if (perceived.evidence.fusion) reportFusion(perceived.evidence.fusion);
  return perceived;
}
