import { InputError } from '../../model/errors.js';
import { quoted } from '../../model/text.js';
import type { Intake } from './intake.js';
import { numberIn } from './numbers.js';
import { isFrameKey, isUnitKey, namesAFrame, unitColumns } from './statements.js';

/** Names of columns that number a detector's frames, in order of preference. */
const FRAME_NUMBER_NAMES = [
  /^frame([ _.-]?(no|nr|num|number|index|idx))?\.?$/i,
  /^(header\.)?(time[ _]?)?stamp([ _]?[([]?[nmu]?s(ec)?[)\]]?)?$/i,
];
const CAMERA_NAME = /^camera([ _]?(id|name))?$/i;
const DATE_AND_TIME = /^(.*?)T?(\d\d?):(\d\d)(?::(\d\d))?([.,:]\d+)?\s*([ap](?=m))?/i;

const indicesOf = (names: readonly string[], isWanted: (name: string) => boolean): number[] =>
  [...names.keys()].filter((index) => isWanted(names[index]));

/** What the other columns of a row say of its point: its unit, its frame, and when and by which camera it was seen. */
export class RowContext {
  /** Whether any column gives a unit, a frame or a frame number. If not, `take` need not be called. */
  readonly isNeeded: boolean;
  private readonly unitOf: (cells: readonly string[]) => string | undefined;
  private frameColumns: number[];
  private readonly cameraColumn: number;
  private numberColumns: number[];
  private readonly days = new Map<string, number>();
  private last?: { number: string; camera?: string };

  constructor(
    private readonly names: readonly string[],
    private readonly intake: Intake,
    numbersFrames = intake.options.takesFrames,
  ) {
    this.unitOf = unitColumns(names, intake);
    this.frameColumns = indicesOf(names, isFrameKey);
    this.cameraColumn = names.findIndex((name) => CAMERA_NAME.test(name));
    this.numberColumns = FRAME_NUMBER_NAMES.flatMap((is) =>
      indicesOf(names, (name) => !!numbersFrames && is.test(name)),
    );
    this.isNeeded = names.some(isUnitKey) || this.frameColumns.length + this.numberColumns.length > 0;
  }

  /** Refuses a row in another frame, and tells the intake where a detector's frame begins. Gives the row's unit. */
  take(cells: readonly string[]): string | undefined {
    // A column named frame may hold a tf frame or a frame number. The first row decides which.
    if (!this.last && this.numberColumns.length > 0) {
      this.numberColumns = this.numberColumns.filter(
        (at) => !(this.frameColumns.includes(at) && namesAFrame(cells[at] ?? '')),
      );
      this.frameColumns = this.frameColumns.filter((at) => !(this.numberColumns.includes(at) && cells[at]));
    }
    if (this.numberColumns.length > 0)
      this.takeFrameNumber(cells[this.numberColumns[0]] ?? '', cells[this.cameraColumn]);
    for (const at of this.frameColumns)
      if (namesAFrame(cells[at] ?? '', this.names[at])) this.intake.requireFrame(cells[at]);
    return this.unitOf(cells);
  }

  /** Dates that do not start with the year, such as 01/02/2026, are taken to come in the order of the file. */
  private secondsIn(stamp: string): number {
    const [, date, hours, minutes, seconds = 0, fraction = '', half] = DATE_AND_TIME.exec(stamp) ?? [];
    if (date === undefined) return NaN;
    const [year, month, day] = (date.match(/^\d{4}(?=\D)|\d+/g) ?? []).map(Number);
    if (!this.days.has(date))
      this.days.set(date, year > 1000 && day ? Date.UTC(year, month - 1, day) / 864e5 : this.days.size);
    const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
    const minute = ((this.days.get(date) as number) * 24 + hour) * 60 + Number(minutes);
    return minute * 60 + Number(`${seconds}.${fraction.slice(1)}`);
  }

  private takeFrameNumber(number: string, camera: string | undefined): void {
    if (number === this.last?.number && camera === this.last.camera) return;
    this.last = { number, camera };
    const order = numberIn(number) ?? this.secondsIn(number.slice(0, 100));
    if (Number.isFinite(order)) return this.intake.begin({ order, camera });
    const problem = `${this.names[this.numberColumns[0]]} is ${quoted(number)}, which is not a number`;
    if (this.intake.options.parameters['fusion.frames'] > 1)
      throw new InputError(`${problem}; fusion.frames needs numbers or times`);
    this.intake.note(`${problem}, so that column is ignored`);
    this.numberColumns = [];
  }
}
