import { correctorOf, type PlacedCorrection } from '../../model/depth-correction.js';
import { InputError } from '../../model/errors.js';
import { snapped, type Box } from '../../model/geometry.js';
import { matrixOf, type Transform } from '../../model/rigid-transform.js';
import type { Cloud } from '../../model/sensing.js';
import { quoted } from '../../model/text.js';
import type { Parameters } from '../../parameters/index.js';
import { wholeReachOf } from '../../parameters/robot.js';
import { frameName } from '../../tf/buffer.js';
import { correctionAt } from '../../tf/camera.js';
import { isCameraFrame, lacksDepth } from '../no-depth.js';
import type { PointSink } from '../point-cloud.js';
import { inRange, rangeOf, type ScoreRange, type Selection } from '../ripeness.js';
import { sideOf, type Axes, type Side } from './axis-names.js';
import { ColumnChoice, type Columns } from './column-choice.js';
import { checkEntryCount, checkFlowerCount, checkObstacleCount } from './point-limits.js';
import { NEAR_ABOVE, Reach } from './reach.js';
import type { ReadingRole } from './role.js';
import { Scale, UNIT_NAMES, type Unit } from './units.js';

/** A run of points in a file: one frame of a detector, or one cloud. */
export interface PointSection extends Omit<Cloud, 'xyz'> {
  /** Later ones have a greater number. */
  readonly order: number;
  readonly camera?: string;
}

export interface IntakeOptions {
  readonly role: ReadingRole;
  /** The unit of a file that does not state its own. The default is metres. */
  readonly units?: Unit;
  /** The default is what the file's names say, or else the one reading that makes sense. */
  readonly columns?: Columns;
  /** A file in a frame other than these parameters' frame_id must also hold the transform. */
  readonly parameters: Parameters;
  /** The camera's pose, given if the file's points are in the camera's frame. */
  readonly camera?: Transform;
  /** Whether the points are a detector's, so that a table's frame column counts. */
  readonly takesFrames?: boolean;
  /** Called before each section's points. If the section has a width, its holes are passed on too, as NaN. */
  readonly begin?: (section: PointSection) => void;
  /** Applies to a file that has this field. */
  readonly select?: Selection;
  /** Takes the points that `select` leaves out. */
  readonly rest?: PointSink;
  /** Called with warnings for the user about how the file was read. */
  readonly note?: (message: string) => void;
}

/** How a file was understood. */
export interface Reading {
  /** The number of points, including unripe and non-finite ones, but not the holes of a depth image. */
  readonly count: number;
  /** The names or numbers of what was taken for x, y and z. */
  readonly columns: readonly string[];
  readonly units: readonly Unit[];
  /** The frames that the file's numbers were taken to be in. */
  readonly frames: readonly string[];
  /** The bounding box of the finite points, in metres in the robot frame. */
  readonly bounds?: Box;
}

/** Where every reader puts its points, and what the file says of them. They come out in metres in the robot frame. */
export class Intake implements PointSink {
  readonly rest: PointSink = { add: (x, y, z) => this.pass(this.options.rest, x, y, z) };
  readonly columns: ColumnChoice;
  readonly scale: Scale;
  private readonly side: Side;
  private readonly reach: Reach;
  private readonly frames = new Set<string>();
  private readonly least = new Float64Array(3).fill(Infinity);
  private readonly greatest = new Float64Array(3).fill(-Infinity);
  private columnNames: readonly string[] = ['x', 'y', 'z'];
  private isFromCamera: boolean;
  private unlessNear?: string;
  private correct: ReturnType<typeof correctorOf>;
  private readonly point = new Float64Array(3);
  private selected?: ScoreRange;
  private count = 0;
  private isImage = false;
  private hasContent = false;

  constructor(
    private readonly sink: PointSink,
    readonly options: IntakeOptions,
  ) {
    const { role, camera, columns, units, parameters } = options;
    this.side = camera ? 'camera' : 'robot';
    this.columns = new ColumnChoice(columns, role.flags.columns, this.side);
    this.scale = new Scale(units, role.flags.units, (message) => this.note(message));
    this.reach = new Reach(wholeReachOf(parameters));
    this.reach.matrix = camera && matrixOf(camera);
    this.isFromCamera = camera !== undefined;
    this.correct = correctorOf(correctionAt(camera, parameters));
  }

  /** Whether the holes of an organised cloud are wanted. */
  get keepsHoles(): boolean {
    return this.options.begin !== undefined && !this.options.takesFrames;
  }

  get expectedFrame(): string {
    return frameName(this.options.parameters[this.options.camera ? 'camera.frame' : 'frame_id']);
  }

  begin(section: PointSection): void {
    this.isImage = section.width !== undefined;
    this.hasContent ||= this.isImage;
    this.options.begin?.(section);
  }

  note(message: string): void {
    this.options.note?.(message);
  }

  /** Says that the file holds more than an empty list, so that it must yield points. */
  expectPoints(): void {
    this.hasContent = true;
  }

  /**
   * Refuses a list that is over the limit, before its points are read. `whole` is how many entries are known to be
   * finite.
   */
  checkSize(entries: number, whole = 0): void {
    const { takesFrames, select, parameters } = this.options;
    if (!takesFrames) checkObstacleCount(whole);
    else if (!select && parameters['fusion.frames'] === 1) checkFlowerCount(whole);
    checkEntryCount(entries);
  }

  /** Takes x, y and z from these of a file's columns, with the unit and the frame that their names state. */
  useAxes({ indices, units }: Axes, names?: readonly string[]): void {
    this.scale.name(units);
    this.columnNames = indices.map((index) => names?.[index]?.trim() || String(index + 1));
    const side = sideOf(this.columnNames[0]);
    const { flags } = this.options.role;
    if (side && side !== this.side) {
      const doubt = `its column ${quoted(this.columnNames[0])} is in the ${side}'s frame`;
      if (this.columns.chosen) return this.note(`${doubt}, by its name, but is read as in "${this.expectedFrame}"`);
      const cure = side === 'camera' ? flags.cameraFrame : flags.robotFrame;
      throw new InputError(`${doubt}; ${cure}, or overrule the name with ${flags.columns}`);
    }
    const rivals = side || this.columns.chosen ? [] : (names ?? []).filter((name) => sideOf(name) === this.side);
    if (rivals.length >= 3)
      this.note(`${this.columnNames.join(', ')} are read, not ${rivals.join(', ')}; ${flags.columns} can choose`);
  }

  /** Refuses points that are in another frame than they are taken to be. */
  requireFrame(name: string): void {
    if (name === this.expectedFrame || frameName(name) === this.expectedFrame) return;
    const { camera, parameters, role } = this.options;
    const rename = `set ${camera ? 'camera.frame' : 'frame_id'} if the two are one frame`;
    const cure = !camera
      ? `if a calibrated camera saw them, ${role.flags.cameraFrame}; or ${rename}`
      : frameName(name) === frameName(parameters.frame_id)
        ? role.flags.robotFrame
        : rename;
    const what = camera ? 'camera.frame' : "the robot's frame_id";
    throw new InputError(
      `its points are in the frame ${quoted(name)}, but ${what} is "${this.expectedFrame}"; ${cure}`,
    );
  }

  /** Warns when a comment mentions the camera's frame. It may be out of date, so the file is not refused. */
  doubtFrame(prose: string): void {
    if (this.side === 'robot' && !prose.includes(this.expectedFrame))
      this.note(
        `it says ${quoted(prose)}; if its points are still in that frame, ${this.options.role.flags.cameraFrame}`,
      );
  }

  /** For a file that brings its own transforms. The next points are in `frame`. */
  useTransform(frame: string, transform: Transform | undefined, correction?: PlacedCorrection): void {
    this.frames.add(frameName(frame));
    this.reach.matrix = transform && matrixOf(transform);
    this.isFromCamera = isCameraFrame(frame, this.options.parameters);
    this.correct = correctorOf(correction);
  }

  /** For a point in the file's own unit and frame. */
  isInReach([x, y, z]: readonly number[], above = 0): boolean {
    const { perMetre } = this.scale;
    return this.reach.holds(x / perMetre[0], y / perMetre[1], z / perMetre[2], above);
  }

  wouldMatter = (point: readonly number[]): boolean => this.isInReach(point, NEAR_ABOVE);

  /** Makes `finish` refuse the file with this reason, unless some point lies near the reach. */
  requireAnyNear(reason: string): void {
    this.unlessNear = reason;
  }

  /** Which of the file's fields holds the score that `addScored` wants, or -1. */
  scoreIndex(names: readonly string[], isFloat32: (index: number) => boolean = () => false): number {
    const { select } = this.options;
    if (!select) return -1;
    const index = names.findIndex((name) => name.toLowerCase() === select.field.toLowerCase());
    if (index < 0) this.note(`it has no ${quoted(select.field)} field, so every point counts as a flower to pick`);
    this.selected = index < 0 ? undefined : rangeOf(select, isFloat32(index));
    return index;
  }

  add(x: number, y: number, z: number): void {
    this.pass(this.sink, x, y, z);
  }

  addScored(x: number, y: number, z: number, score: number): void {
    this.pass(!this.selected || inRange(this.selected, score) ? this.sink : this.options.rest, x, y, z);
  }

  /** Refuses a file that has content but gave no points, or whose unit, axes or columns look wrong. */
  finish(): Reading {
    const { least, greatest, count } = this;
    const isAnyFinite = least[0] <= greatest[0];
    // A non-finite flower is listed as skipped, but a non-finite obstacle would vanish silently. So obstacles need a
    // finite point.
    if (this.options.takesFrames ? this.hasContent && count === 0 : !isAnyFinite && (this.hasContent || count > 0))
      throw new InputError(
        'it has content, but no point with a finite x, y and z; check its export. A list with no points is a header alone',
      );
    this.checkUnit();
    const axes = this.options.camera && !this.columns.chosen && this.reach.likelierAxes();
    if (axes)
      throw new InputError(
        `its points are out of reach as they are, but in reach as ${axes}; RealSense Viewer and some drivers write other axes ` +
          `than the calibration has. Add ${this.columns.option} ${axes}, or x,y,z to keep them as they are`,
      );
    if (this.unlessNear && !this.reach.isAnyNear) throw new InputError(this.unlessNear);
    return {
      count,
      columns: this.columnNames,
      units: this.scale.units,
      frames: this.frames.size > 0 ? [...this.frames] : [this.expectedFrame],
      bounds: isAnyFinite
        ? { min: [least[0], least[1], least[2]], max: [greatest[0], greatest[1], greatest[2]] }
        : undefined,
    };
  }

  private checkUnit(): void {
    const [used] = this.scale.units;
    const likely = this.reach.likelierUnit(used);
    if (!likely) return;
    const doubt = `its points are out of reach as ${UNIT_NAMES[used]}, but in reach as ${UNIT_NAMES[likely]}`;
    if (this.options.units === 'm') return this.note(doubt);
    const cure = this.scale.isStated ? 'correct the unit in the file' : `use ${this.scale.option} ${likely}`;
    throw new InputError(`${doubt}; ${cure}`);
  }

  private pass(sink: PointSink | undefined, rawX: number, rawY: number, rawZ: number): void {
    const { scale, reach, point, least, greatest } = this;
    const m = reach.matrix;
    const { signs } = this.columns;
    if (this.isFromCamera && lacksDepth(rawX, rawY, rawZ)) {
      if (!this.isImage) this.note("it has points at the camera's own 0, 0, 0, which are taken to have no depth");
      rawX = rawY = rawZ = NaN;
    }
    scale.see(rawX, rawY, rawZ);
    const a = (signs[0] * rawX) / scale.perMetre[0];
    const b = (signs[1] * rawY) / scale.perMetre[1];
    const c = (signs[2] * rawZ) / scale.perMetre[2];
    point[0] = m ? m[0] * a + m[1] * b + m[2] * c + m[3] : a;
    point[1] = m ? m[4] * a + m[5] * b + m[6] * c + m[7] : b;
    point[2] = m ? m[8] * a + m[9] * b + m[10] * c + m[11] : c;
    this.correct(point);
    for (let axis = 0; axis < 3; axis++) point[axis] = snapped(point[axis]);
    if (Number.isFinite(point[0] + point[1] + point[2])) {
      this.count++;
      if (sink === this.sink) reach.add(a, b, c, scale.perMetre[0]);
      for (let axis = 0; axis < 3; axis++) {
        least[axis] = Math.min(least[axis], point[axis]);
        greatest[axis] = Math.max(greatest[axis], point[axis]);
      }
    } else if (!this.isImage) {
      this.count++;
      if (!this.options.takesFrames && [a, b, c].some(Number.isFinite))
        this.note('some obstacles lack a coordinate, and are left out');
    }
    sink?.add(point[0], point[1], point[2]);
  }
}
