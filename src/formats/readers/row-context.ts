import { InputError } from '../../model/errors.js';
import { quoted } from '../../model/text.js';
import type { Intake } from './intake.js';
import { numberIn } from './numbers.js';
import { isFrameKey, isUnitKey, namesAFrame } from './statements.js';
import { isUnitWord, requiredUnit, type Unit } from './units.js';

/** The first of these that has numbers numbers a detector's frames. */
const FRAME_NUMBER_NAMES = [
  /^frame([ _.-]?(no|nr|num|number|index|idx))?\.?$/i,
  /^(header\.)?(time[ _]?)?stamp([ _]?[([]?[nmu]?s(ec)?[)\]]?)?$/i,
];
const CAMERA_NAME = /^camera([ _]?(id|name))?$/i;

const indicesOf = (names: readonly string[], isWanted: (name: string) => boolean): number[] =>
  [...names.keys()].filter((index) => isWanted(names[index]));

/** What the other columns of a row say of its point: its unit, its frame, and when and by which camera it was seen. */
export class RowContext {
  private readonly unitColumns: number[];
  private frameColumns: number[];
  private readonly cameraColumn: number;
  private numberColumns: number[];
  private last?: { number: string; camera?: string };
  private lastUnit?: { cell: string; unit?: Unit };

  constructor(
    private readonly names: readonly string[],
    private readonly intake: Intake,
    numbersFrames = true,
  ) {
    this.unitColumns = indicesOf(names, isUnitKey);
    this.frameColumns = indicesOf(names, isFrameKey);
    this.cameraColumn = names.findIndex((name) => CAMERA_NAME.test(name));
    this.numberColumns =
      numbersFrames && intake.options.takesFrames
        ? FRAME_NUMBER_NAMES.flatMap((pattern) => indicesOf(names, (name) => pattern.test(name)))
        : [];
  }

  /** Whether rows have anything to say. */
  get isNeeded(): boolean {
    return this.unitColumns.length + this.frameColumns.length + this.numberColumns.length > 0;
  }

  /** Refuses a row in another frame, and tells the intake where a detector's frame begins. Gives the row's unit. */
  take(cells: readonly string[]): Unit | undefined {
    // A column named frame may hold either kind of frame. Its first row says which.
    const isNamed = (column: number): boolean => namesAFrame(cells[column] ?? '');
    if (!this.last && this.numberColumns.length > 0) {
      this.numberColumns = this.numberColumns.filter(
        (column) => !(this.frameColumns.includes(column) && isNamed(column)),
      );
      this.frameColumns = this.frameColumns.filter((column) => !(this.numberColumns.includes(column) && cells[column]));
    }
    if (this.numberColumns.length > 0)
      this.takeFrameNumber(cells[this.numberColumns[0]] ?? '', cells[this.cameraColumn]);
    for (const column of this.frameColumns) if (isNamed(column)) this.intake.requireFrame(cells[column]);
    return this.unitColumns.length > 0 ? this.unitOf(cells) : undefined;
  }

  private unitOf(cells: readonly string[]): Unit | undefined {
    const stated = this.unitColumns.map((column) => cells[column] ?? '');
    const cell = stated.join();
    if (cell !== this.lastUnit?.cell) {
      const [unit, other] = new Set(stated.flatMap((value) => this.unitIn(value) ?? []));
      if (other)
        throw new InputError(`it says both ${unit} and ${other}; give x, y and z one unit, or names like x_mm`);
      this.lastUnit = { cell, unit };
    }
    return this.lastUnit.unit;
  }

  /** A unit may also be a machine or a plot. */
  private unitIn(value: string): Unit | undefined {
    const word = value
      .normalize('NFKC')
      .replace(/[()[\].]/g, '')
      .trim();
    if (isUnitWord(word)) return requiredUnit(word);
    if (word && !/\d/.test(word)) this.intake.note(`the unit ${quoted(value)} is no unit of length, and is ignored`);
    return undefined;
  }

  private takeFrameNumber(number: string, camera: string | undefined): void {
    if (number === this.last?.number && camera === this.last.camera) return;
    this.last = { number, camera };
    const order = numberIn(number) ?? NaN;
    if (Number.isFinite(order)) return this.intake.begin({ order, camera });
    const problem = `${this.names[this.numberColumns[0]]} is ${quoted(number)}, which is not a number`;
    if (this.intake.options.parameters['fusion.frames'] > 1)
      throw new InputError(`${problem}; fusion.frames needs numbered frames`);
    this.intake.note(`${problem}, so that column is ignored`);
    this.numberColumns = [];
  }
}
