import { InputError, messageOf } from '../errors.js';
import { enclosingBox, type Box, type Point } from '../geometry.js';
import { resolveParameters, type Parameters } from '../parameters/index.js';
import type { Field } from '../plan.js';
import { checkPointCount } from '../planning/limits.js';
import { MEGABYTE } from './input-file.js';
import type { PointSink } from './point-cloud.js';
import { readPointFile, type FileRole } from './point-file.js';
import type { BagOptions } from './readers/bag.js';
import { Intake, type IntakeOptions } from './readers/intake.js';
import { counted } from './text.js';

export const MAX_OBSTACLE_POINTS = 2_000_000;

const PICKING_TOPIC = /\/picking_(points|poses|points_legacy)$/;
const OBSTACLE_TOPIC = /\/obstacles$/;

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

export interface PointFileOptions extends Omit<IntakeOptions, 'frameId' | 'unitsOption'>, BagOptions {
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
  ) {
    this.box = enclosingBox(arms.map((name) => ({ min: arm[name].reach_min, max: arm[name].reach_max })));
  }

  add(x: number, y: number, z: number): void {
    // Cameras put a point that they could not measure at zero, which is the same in any unit.
    if (x === 0 && y === 0 && z === 0) return;
    if (this.holds(x, y, z)) this.asRead++;
    else if (this.holds(x * this.factor, y * this.factor, z * this.factor)) this.otherwise++;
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
  const check = new UnitCheck(parameters, units === 'mm' ? 1000 : 0.001);
  const add: PointSink['add'] = (x, y, z) => {
    check.add(x, y, z);
    sink.add(x, y, z);
  };
  const note = (message: string): void => options.note?.(`${path}: ${message}`);
  const intake = new Intake({ add }, { ...options, note, frameId: parameters.frame_id, unitsOption: role.unitsOption });
  await readPointFile(path, intake, options, role);

  if (!check.isOtherUnitLikelier) return;
  const [used, likely] = units === 'mm' ? ['millimetres', 'metres'] : ['metres', 'millimetres'];
  const doubt = `its points are out of reach as ${used}, but in reach as ${likely}`;
  if (units === 'm') note(doubt);
  else if (intake.statesUnits) throw new InputError(`${path}: ${doubt}; correct the unit in the file`);
  else throw new InputError(`${path}: ${doubt}; use ${role.unitsOption} ${units === 'mm' ? 'm' : 'mm'}`);
}

/** Reads picking points from CSV, TSV, JSON, PCD, PLY or MCAP. */
export async function readFieldFile(path: string, options: PointFileOptions = {}): Promise<Pick<Field, 'points'>> {
  const points: (Point | null)[] = [];
  const add: PointSink['add'] = (x, y, z) => {
    try {
      checkPointCount(points.push(Number.isFinite(x + y + z) ? [x, y, z] : null));
    } catch (error) {
      throw new InputError(`at least ${messageOf(error)}`);
    }
  };
  await read(path, { add }, options, FIELD);
  return { points };
}

/** Pours the points of a file into `sink`, which is usually a HeightMap, and says how many were finite. */
export async function readObstacleFile(path: string, sink: PointSink, options: PointFileOptions = {}): Promise<number> {
  let count = 0;
  const add: PointSink['add'] = (x, y, z) => {
    if (!Number.isFinite(x + y + z)) return;
    if (++count > MAX_OBSTACLE_POINTS)
      throw new InputError(`more than the limit of ${counted(MAX_OBSTACLE_POINTS, 'obstacle point')}; crop the cloud`);
    sink.add(x, y, z);
  };
  await read(path, { add }, options, OBSTACLES);
  return count;
}
