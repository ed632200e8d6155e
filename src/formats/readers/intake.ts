import { InputError } from '../../model/errors.js';
import { snapped } from '../../model/geometry.js';
import { matrixOf, type Transform } from '../../model/rigid-transform.js';
import type { Cloud } from '../../model/sensing.js';
import { quoted } from '../../model/text.js';
import type { Parameters } from '../../parameters/index.js';
import { frameName } from '../../tf/buffer.js';
import type { PointSink, Selection } from '../point-cloud.js';

export const PER_METRE = { m: 1, cm: 100, mm: 1000 } as const;
export type Unit = keyof typeof PER_METRE;

export const unitNamed = (word: string): Unit | undefined =>
  (['m', 'cm', 'mm'] as const).find((unit, k) =>
    new RegExp(`^(${unit}|${['', 'centi', 'milli'][k]}met(er|re)s?)$`, 'i').test(word.trim()),
  );

/** A run of points in a file: one frame of a detector, or one cloud. */
export interface Section extends Omit<Cloud, 'xyz'> {
  /** Later ones have a greater number. */
  readonly order: number;
  readonly camera?: string;
}

export interface IntakeOptions {
  /** For a file that does not state its own. The default is metres. */
  readonly units?: Unit;
  /** How messages name the way to set `units`. */
  readonly unitsOption: string;
  /** A file in another frame than their frame_id must also hold the transform. */
  readonly parameters: Parameters;
  /** The pose of the camera, where points are as it saw them. */
  readonly camera?: Transform;
  /** Whether the points are a detector's, so that a table's frame column counts. */
  readonly takesFrames?: boolean;
  /** Hears of each section before its points. One with a width is followed by its holes too, as NaN. */
  readonly begin?: (section: Section) => void;
  /** Applies to a file that has this field. */
  readonly select?: Selection;
  /** Takes the points that `select` leaves out. */
  readonly rest?: PointSink;
  /** Hears what the user should know about how the file was read. */
  readonly note?: (message: string) => void;
}

/** Where every reader puts its points. They come out in metres in the robot frame. */
export class Intake implements PointSink {
  /** Whether the file itself says what its unit is. */
  statesUnits = false;
  readonly rest: PointSink = { add: (x, y, z) => this.pass(this.options.rest, x, y, z) };
  private perMetre: number[];
  private matrix?: Float64Array;
  private selected?: { min: number; max: number };

  constructor(
    private readonly sink: PointSink,
    readonly options: IntakeOptions,
  ) {
    this.perMetre = Array(3).fill(PER_METRE[options.units ?? 'm']);
    this.useTransform(options.camera);
  }

  /** Whether the holes of an organised cloud are wanted. */
  get keepsHoles(): boolean {
    return this.options.begin !== undefined && !this.options.takesFrames;
  }

  begin(section: Section): void {
    this.options.begin?.(section);
  }

  note(message: string): void {
    this.options.note?.(message);
  }

  get isInMetres(): boolean {
    return this.perMetre.every((scale) => scale === 1);
  }

  /** The units that the file states for x, y and z. */
  useUnits(stated: readonly (Unit | undefined)[]): void {
    const { units, unitsOption } = this.options;
    const named = stated.find(Boolean);
    if (!named) return;
    if (units && !stated.includes(units))
      throw new InputError(`the file says ${named}, but ${unitsOption} says ${units}; correct one of them`);
    if (!units && stated.includes(undefined) && stated.some((unit) => unit && unit !== 'm'))
      throw new InputError(`only some of x, y and z have a unit; give all three one, or use ${unitsOption}`);
    this.perMetre = stated.map((unit) => PER_METRE[unit ?? units ?? 'm']);
    this.statesUnits = true;
  }

  /** Refuses points that are in another frame than they are taken to be. */
  requireFrame(name: string): void {
    const { camera, parameters } = this.options;
    const [what, ours] = camera
      ? ['camera.frame', parameters['camera.frame']]
      : ["the robot's frame_id", parameters.frame_id];
    if (frameName(name) !== frameName(ours))
      throw new InputError(`its points are in the frame ${quoted(name)}, but ${what} is "${ours}"`);
  }

  useTransform(transform: Transform | undefined): void {
    this.matrix = transform && matrixOf(transform);
  }

  /** Which of the file's fields holds the score that `addScored` wants, or -1. */
  scoreIndex(names: readonly string[], isFloat32: (index: number) => boolean = () => false): number {
    const { select } = this.options;
    if (!select) return -1;
    const index = names.findIndex((name) => name.toLowerCase() === select.field.toLowerCase());
    if (index < 0) this.note(`it has no ${quoted(select.field)} field, so every point counts as a flower to pick`);
    else {
      const asStored = isFloat32(index) ? Math.fround : Number;
      this.selected = { min: asStored(select.min), max: asStored(select.max ?? Infinity) };
    }
    return index;
  }

  add(x: number, y: number, z: number): void {
    this.pass(this.sink, x, y, z);
  }

  addScored(x: number, y: number, z: number, score: number): void {
    const { selected } = this;
    const isChosen = !selected || (score >= selected.min && score <= selected.max);
    this.pass(isChosen ? this.sink : this.options.rest, x, y, z);
  }

  private pass(sink: PointSink | undefined, rawX: number, rawY: number, rawZ: number): void {
    const { perMetre, matrix: m } = this;
    const x = rawX / perMetre[0];
    const y = rawY / perMetre[1];
    const z = rawZ / perMetre[2];
    if (!m) sink?.add(snapped(x), snapped(y), snapped(z));
    else
      sink?.add(
        snapped(m[0] * x + m[1] * y + m[2] * z + m[3]),
        snapped(m[4] * x + m[5] * y + m[6] * z + m[7]),
        snapped(m[8] * x + m[9] * y + m[10] * z + m[11]),
      );
  }
}
