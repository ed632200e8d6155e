import type { Point } from '../model/geometry.js';
import type { Field } from '../model/plan.js';
import { PointList, type Cloud, type Frame } from '../model/sensing.js';
import { groupBy } from '../model/statistics.js';
import { resolveParameters, type Parameters } from '../parameters/index.js';
import type { PointSink } from './point-cloud.js';
import { readPointFile } from './point-file.js';
import type { BagOptions } from './readers/bag/index.js';
import { Intake, type IntakeOptions, type Reading, type PointSection } from './readers/intake.js';
import { checkFlowerCount, checkObstacleCount } from './readers/point-limits.js';
import { FIELD, OBSTACLES, type ReadingRole } from './readers/role.js';

export { MAX_OBSTACLE_POINTS } from './readers/point-limits.js';

export interface PointFileOptions extends Omit<IntakeOptions, 'role' | 'parameters' | 'takesFrames'>, BagOptions {
  /** Gives the robot's frame, and the reach by which a wrong unit is noticed. The default is the default robot. */
  readonly parameters?: Parameters;
  /** Called with how the file was understood, once all of it is read. */
  readonly report?: (reading: Reading) => void;
}

async function read(path: string, sink: PointSink, options: PointFileOptions, role: ReadingRole): Promise<void> {
  const { parameters = resolveParameters() } = options;
  const said = new Set<string>();
  const note = (message: string): void => {
    if (!said.has(message)) options.note?.(`${path}: ${message}`);
    said.add(message);
  };
  const intake = new Intake(sink, { ...options, note, parameters, role, takesFrames: role === FIELD });
  const reading = await readPointFile(path, intake, options);
  options.report?.(reading);
}

type OpenFrame = PointSection & { points: (Point | null)[]; unripe: Point[] };

/** Warns where a file's frames and `fusion.frames` do not agree. */
function noteFrameCount(cameras: readonly OpenFrame[][], wanted: number, note: (message: string) => void): void {
  const count = Math.max(...cameras.map(({ length }) => length));
  if (wanted === 1 && count > 1)
    note(`it has ${count} frames, but fusion is off, so every row counts as a flower; set fusion.frames to ${count}`);
  else if (count === 1 && wanted > 1)
    note(`fusion.frames is ${wanted}, but it has one frame, or no frame or stamp column; nothing is fused`);
  else if (count < wanted) note(`fusion.frames is ${wanted}, but it has only ${count} frames`);
  else if (count > wanted) note(`it has ${count} frames, and the last ${wanted} are fused`);
}

/**
 * Reads a detector's frames from a file of any format. With fusion off the whole file is one frame, and
 * its unripe points go to `options.rest`.
 */
export async function readFrameFile(path: string, options: PointFileOptions = {}): Promise<Frame[]> {
  const wanted = options.parameters?.['fusion.frames'] ?? 1;
  const whole: OpenFrame = { order: 0, points: [], unripe: [] };
  const frames = new Map<string, OpenFrame>();
  let frame = whole;
  const begin = ({ order, camera }: PointSection): void => {
    const key = `${order} ${camera}`;
    if (!frames.has(key)) frames.set(key, { order, camera, points: [], unripe: [] });
    if (wanted > 1) frame = frames.get(key) as OpenFrame;
  };
  const checkCount = (): void =>
    checkFlowerCount(
      frame.points.length + frame.unripe.length,
      frame === whole && frames.size > 1 ? ' This file has several frames: set fusion.frames.' : '',
    );
  const flowers: PointSink = {
    add: (x, y, z) => (frame.points.push(Number.isFinite(x + y + z) ? [x, y, z] : null), checkCount()),
  };
  const unripe: PointSink = { add: (x, y, z) => (frame.unripe.push([x, y, z]), checkCount()) };
  await read(path, flowers, { ...options, begin, rest: wanted > 1 ? unripe : options.rest }, FIELD);

  const ordered = frames.size > 0 ? [...frames.values()].sort((a, b) => a.order - b.order) : [whole];
  const cameras = [...groupBy(ordered, ({ camera }) => camera).values()];
  noteFrameCount(cameras, wanted, (message) => options.note?.(`${path}: ${message}`));
  return wanted > 1 ? ordered : [whole];
}

/** Reads every picking point of a file, as exact. */
export async function readFieldFile(path: string, options: PointFileOptions = {}): Promise<Pick<Field, 'points'>> {
  return { points: (await readFrameFile(path, options)).flatMap(({ points }) => points) };
}

/** Reads the obstacle cloud of a file, or the last few of a bag. */
export async function readCloudFile(path: string, options: PointFileOptions = {}): Promise<Cloud[]> {
  const open = (section: PointSection): PointSection & { list: PointList } => ({ ...section, list: new PointList() });
  const clouds = [open({ order: 0 })];
  let [cloud, count] = [clouds[0], 0];
  const begin = (section: PointSection): void => {
    clouds.push((cloud = open(section)));
    count = 0;
  };
  const add: PointSink['add'] = (x, y, z) => {
    const isFinite = Number.isFinite(x + y + z);
    if (isFinite) checkObstacleCount(++count);
    if (isFinite || cloud.width) cloud.list.add(x, y, z);
  };
  await read(path, { add }, { ...options, begin }, OBSTACLES);
  return clouds
    .slice(clouds.length > 1 ? 1 : 0)
    .map(({ list, width, viewpoint = options.camera?.translation, tools }) => ({
      xyz: list.xyz,
      width,
      viewpoint,
      tools,
    }));
}
