import { InputError, messageOf } from '../model/errors.js';
import { enclosingBox, ORIGIN, type Box, type Point } from '../model/geometry.js';
import { checkPointCount } from '../model/limits.js';
import type { Field } from '../model/plan.js';
import { PointList, type Cloud, type Frame } from '../model/sensing.js';
import { groupBy } from '../model/statistics.js';
import { counted } from '../model/text.js';
import { resolveParameters, type Parameters } from '../parameters/index.js';
import { MEGABYTE } from './input-file.js';
import type { PointSink } from './point-cloud.js';
import { readPointFile, type FileRole } from './point-file.js';
import type { BagOptions } from './readers/bag.js';
import { Intake, type IntakeOptions, type Section } from './readers/intake.js';

export const MAX_OBSTACLE_POINTS = 2_000_000;

const PICKING_TOPIC = /\/(picking_(points|poses|points_legacy)|detections)$/;
const OBSTACLE_TOPIC = /\/(obstacles|depth\/image)$/;

const FIELD: FileRole = {
  listNames: ['flowers', 'picking_points'],
  maxBytes: 32 * MEGABYTE,
  usualTopic: PICKING_TOPIC,
  otherTopic: OBSTACLE_TOPIC,
  topicOption: '--topic',
  unitsOption: '--units',
};
const OBSTACLES: FileRole = {
  listNames: ['obstacles'],
  maxBytes: 256 * MEGABYTE,
  usualTopic: OBSTACLE_TOPIC,
  otherTopic: PICKING_TOPIC,
  topicOption: '--obstacle-topic',
  unitsOption: '--obstacle-units',
};

export interface PointFileOptions
  extends Omit<IntakeOptions, 'parameters' | 'unitsOption' | 'takesFrames'>, BagOptions {
  /** Gives the robot's frame, and the reach by which a wrong unit is noticed. The default is the default robot. */
  readonly parameters?: Parameters;
}

/** Counts the points in reach as they were read, and as they would be in the other unit. */
class UnitCheck implements PointSink {
  private readonly box: Box;
  private asRead = 0;
  private otherwise = 0;

  constructor(
    { arms, arm }: Parameters,
    private readonly factor: number,
    /** The place of the file's own zero. */
    private readonly zero: Point,
  ) {
    this.box = enclosingBox(arms.map((name) => ({ min: arm[name].reach_min, max: arm[name].reach_max })));
  }

  add(x: number, y: number, z: number): void {
    // Cameras put a point that they could not measure at zero, which is the same in any unit.
    const { zero, factor } = this;
    const dx = x - zero[0];
    const dy = y - zero[1];
    const dz = z - zero[2];
    if (dx === 0 && dy === 0 && dz === 0) return;
    if (this.holds(x, y, z)) this.asRead++;
    else if (this.holds(zero[0] + dx * factor, zero[1] + dy * factor, zero[2] + dz * factor)) this.otherwise++;
  }

  get isOtherUnitLikelier(): boolean {
    return this.otherwise > 10 * this.asRead;
  }

  private holds(x: number, y: number, z: number): boolean {
    const { min, max } = this.box;
    return x >= min[0] && x <= max[0] && y >= min[1] && y <= max[1] && z >= min[2] && z <= max[2];
  }
}

async function read(path: string, sink: PointSink, options: PointFileOptions, role: FileRole): Promise<void> {
  const { parameters = resolveParameters(), units } = options;
  const check = new UnitCheck(parameters, units === 'mm' ? 1000 : 0.001, options.camera?.translation ?? ORIGIN);
  const add: PointSink['add'] = (x, y, z) => {
    check.add(x, y, z);
    sink.add(x, y, z);
  };
  const note = (message: string): void => options.note?.(`${path}: ${message}`);
  const intake = new Intake(
    { add },
    { ...options, note, parameters, takesFrames: role === FIELD, unitsOption: role.unitsOption },
  );
  await readPointFile(path, intake, options, role);

  if (!check.isOtherUnitLikelier) return;
  const [used, likely] = units === 'mm' ? ['millimetres', 'metres'] : ['metres', 'millimetres'];
  const doubt = `its points are out of reach as ${used}, but in reach as ${likely}`;
  if (units === 'm') note(doubt);
  else if (intake.statesUnits) throw new InputError(`${path}: ${doubt}; correct the unit in the file`);
  else throw new InputError(`${path}: ${doubt}; use ${role.unitsOption} ${units === 'mm' ? 'm' : 'mm'}`);
}

type OpenFrame = Section & { points: (Point | null)[]; unripe: Point[] };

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
 * Reads a detector's frames from CSV, TSV, JSON, PCD, PLY or MCAP. With fusion off the whole file is one frame, and
 * its unripe points go to `options.rest`.
 */
export async function readFrameFile(path: string, options: PointFileOptions = {}): Promise<Frame[]> {
  const wanted = options.parameters?.['fusion.frames'] ?? 1;
  const whole: OpenFrame = { order: 0, points: [], unripe: [] };
  const frames = new Map<string, OpenFrame>();
  let frame = whole;
  const begin = ({ order, camera }: Section): void => {
    const key = `${order} ${camera}`;
    if (!frames.has(key)) frames.set(key, { order, camera, points: [], unripe: [] });
    if (wanted > 1) frame = frames.get(key) as OpenFrame;
  };
  const checkCount = (): void => {
    try {
      checkPointCount(frame.points.length + frame.unripe.length);
    } catch (error) {
      const hint = frame === whole && frames.size > 1 ? ' This file has several frames: set fusion.frames.' : '';
      throw new InputError(`at least ${messageOf(error)}${hint}`);
    }
  };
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
  const open = (section: Section): Section & { list: PointList } => ({ ...section, list: new PointList() });
  const clouds = [open({ order: 0 })];
  let [cloud, count] = [clouds[0], 0];
  const begin = (section: Section): void => {
    clouds.push((cloud = open(section)));
    count = 0;
  };
  const add: PointSink['add'] = (x, y, z) => {
    const isFinite = Number.isFinite(x + y + z);
    if (isFinite && ++count > MAX_OBSTACLE_POINTS)
      throw new InputError(`more than the limit of ${counted(MAX_OBSTACLE_POINTS, 'obstacle point')}; crop the cloud`);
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
