import { InputError } from '../../../model/errors.js';
import { areDefaultNames, namesAnAxis, type Axes } from '../axis-names.js';
import type { Intake } from '../intake.js';
import { numberIn } from '../numbers.js';
import { RowContext } from '../row-context.js';
import { isUnitKey } from '../statements.js';
import { DESCRIPTION, heedMembers, isObject, keyAmong, type Members } from './members.js';

export const POSITION_NAMES = ['position', 'point', 'pose', 'xyz'];
const MAX_DEPTH = 8;
const IN_ORDER: Axes = { indices: [0, 1, 2], units: [] };

/** How to read an entry with these names. In most lists, all entries have the same shape. */
interface EntryShape {
  readonly names: readonly string[];
  readonly context: RowContext;
  readonly descriptions: readonly number[];
  /** The indices of x, y and z. Without them, `inner` is the index of the nested value that holds the position. */
  readonly axes?: Axes;
  readonly inner: number;
}

const shown = (value: unknown): string => {
  try {
    return JSON.stringify(value)?.slice(0, 40) ?? 'missing';
  } catch {
    return 'nested without end';
  }
};

function numberOf(value: unknown, name: string): number {
  if (typeof value === 'number') return value;
  // A comma could be a decimal mark or set thousands apart.
  const number = value === null ? NaN : typeof value === 'string' && !value.includes(',') && numberIn(value.trim());
  if (typeof number === 'number') return number;
  throw new InputError(`${name} is ${shown(value)}, which is not a number`);
}

const cellOf = (value: unknown): string =>
  typeof value === 'string' || typeof value === 'number' ? String(value) : '';

/** The values at any depth, under names such as world.x. */
const leavesOf = (object: object, path = '', depth = 0): [string, unknown][] =>
  Object.entries(object).flatMap(([key, value]): [string, unknown][] =>
    typeof value === 'object' && value && depth < MAX_DEPTH && !(Array.isArray(value) && value.length !== 3)
      ? leavesOf(value, `${path}${key.trim()}.`, depth + 1)
      : [[path + key, value]],
  );

/** Reads the entries of a list of points: [x, y, z], {"x": ...}, or an object that holds either as its position. */
export class EntryReader {
  private readonly shapes = new Map<string, EntryShape>();
  private axes?: Axes;
  private unit?: string;

  constructor(
    private readonly intake: Intake,
    /** The column names, for entries that are lists. */
    private readonly columnNames?: readonly string[],
  ) {}

  /** `entryAt` is asked for one entry after another, so that a list of millions need not be built. */
  read(count: number, entryAt: (index: number) => unknown): void {
    const { intake, columnNames } = this;
    let first = 0;
    while (first < count && entryAt(first) === null) first++;
    const sample = first < count ? entryAt(first) : undefined;
    const names = isObject(sample) ? Object.keys(sample) : (columnNames ?? []);
    const scoreIndex = intake.scoreIndex(names);
    const scoreOf = (entry: unknown): number =>
      numberOf(isObject(entry) ? entry[names[scoreIndex]] : (entry as unknown[])[scoreIndex], names[scoreIndex]);

    for (let index = 0; index < count; index++) {
      const entry = entryAt(index);
      if (entry === null) {
        intake.addScored(NaN, NaN, NaN, NaN);
        continue;
      }
      let values: [number, number, number, number];
      try {
        this.unit = undefined;
        const [x, y, z] = this.coordinatesOf(entry, 0);
        if (x !== null) intake.scale.stateForRow(this.unit);
        values = [numberOf(x, 'x'), numberOf(y, 'y'), numberOf(z, 'z'), scoreIndex < 0 ? NaN : scoreOf(entry)];
      } catch (error) {
        throw error instanceof InputError ? new InputError(`point ${index}: ${error.message}`) : error;
      }
      intake.addScored(...values);
    }
  }

  private coordinatesOf(entry: unknown, depth: number): readonly unknown[] {
    if (entry === null) return [null, null, null];
    if (Array.isArray(entry)) return this.fromList(entry, depth);
    if (!isObject(entry) || depth > MAX_DEPTH) throw new InputError(`${shown(entry)} is not [x, y, z] or {"x": ...}`);
    const values = Object.values(entry);
    const shape = this.heed(Object.keys(entry), values);
    if (shape.axes) return this.pick(values, shape.axes, shape.names);
    const isPath = this.intake.columns.chosen?.some((column) => String(column).includes('.'));
    if (shape.inner >= 0 && !isPath) return this.coordinatesOf(values[shape.inner], depth + 1);
    return this.fromRow(entry);
  }

  private fromRow(entry: Members): readonly unknown[] {
    const leaves = leavesOf(entry);
    const [names, values] = [leaves.map(([name]) => name), leaves.map(([, value]) => value)];
    return this.pick(values, this.heed(names, values).axes ?? this.intake.columns.require(names, 'members'), names);
  }

  private fromList(values: readonly unknown[], depth: number): readonly unknown[] {
    const { columns } = this.intake;
    const names = this.columnNames;
    if (names && (depth === 0 || names.length === values.length)) {
      if (values.length !== names.length)
        throw new InputError(`${shown(values)} does not fit the columns ${shown(names)}`);
      return this.pick(values, this.heed(names, values).axes ?? columns.require(names, 'columns'), names);
    }
    if (columns.chosen) {
      const indices = columns.positions;
      if (!indices) throw new InputError(`${shown(values)} has no names; give ${columns.option} numbers`);
      return this.pick(values, this.axes ?? { indices, units: [] });
    }
    if (values.length === 3) return this.pick(values, IN_ORDER);
    const cure = values.length > 3 ? `; give each point a list of its own, or ${columns.wayOut}` : '';
    throw new InputError(`${shown(values)} is not [x, y, z] or {"x": ...}${cure}`);
  }

  private pick(values: readonly unknown[], axes: Axes, names?: readonly string[]): readonly unknown[] {
    if (axes !== this.axes) {
      if (this.axes && this.axes.units.join('') !== axes.units.join(''))
        throw new InputError('its units differ from those of the points before it');
      this.intake.useAxes((this.axes = axes), names);
    }
    return axes === IN_ORDER ? values : axes.indices.map((index) => values[index]);
  }

  /** Heeds what the values say of the point's unit and frame. */
  private heed(names: readonly string[], values: readonly unknown[]): EntryShape {
    const key = names.join('\n');
    const shape = this.shapes.get(key) ?? this.shapeOf(names);
    if (this.shapes.size < 1000) this.shapes.set(key, shape);
    if (shape.context.isNeeded) this.unit = shape.context.take(values.map(cellOf)) ?? this.unit;
    for (const at of shape.descriptions)
      if (typeof values[at] === 'object') heedMembers({ [names[at]]: values[at] }, this.intake);
    return shape;
  }

  private shapeOf(names: readonly string[]): EntryShape {
    const { columns } = this.intake;
    const context = new RowContext(names, this.intake, false);
    const descriptions = [...names.keys()].filter((index) => DESCRIPTION.test(names[index]) || isUnitKey(names[index]));
    const inner = names.indexOf(keyAmong(names, POSITION_NAMES) as string);
    const isWithin = inner >= 0 && (columns.chosen ? columns.positions : names.filter(namesAnAxis).length < 3);
    const isBare = !columns.chosen && names.length === 3 && areDefaultNames(names.map((name) => name.trim()));
    const axes = isBare ? IN_ORDER : isWithin ? undefined : columns.find(names);
    return { names, context, descriptions, inner, axes };
  }
}
