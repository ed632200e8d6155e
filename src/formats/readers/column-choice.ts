import { InputError } from '../../model/errors.js';
import { quoted } from '../../model/text.js';
import { findAxes, unitInName, type Axes, type Side } from './axis-names.js';

/** The columns of x, y and z: each a name, or a number counted from 1. A minus in front turns that axis round. */
export type Columns = readonly (string | number)[];

const folded = (name: string): string => name.normalize('NFKC').trim().toLowerCase();
export const listed = (names: readonly string[]): string =>
  names.slice(0, 12).map((name) => quoted(name.trim())).join(', '); // prettier-ignore

/** Says which of a file's columns, members or fields are x, y and z: those that the user chose, or else by their names. */
export class ColumnChoice {
  readonly chosen?: Columns;
  readonly signs: readonly number[];

  constructor(
    given: Columns | undefined,
    /** The option that chooses the columns, for error messages. */
    readonly option: string,
    private readonly side: Side,
  ) {
    this.signs = [0, 1, 2].map((axis) => (String(given?.[axis]).startsWith('-') ? -1 : 1));
    this.chosen = given?.map((column, axis) =>
      this.signs[axis] > 0 ? column : -Number(column) || String(column).slice(1),
    );
  }

  /** Counted from 0, where the user gave only numbers. */
  get positions(): number[] | undefined {
    return this.chosen?.every((column) => typeof column === 'number') ? this.chosen.map((k) => k - 1) : undefined;
  }

  get wayOut(): string {
    return `choose x, y and z with ${this.option}`;
  }

  find(names: readonly string[]): Axes | undefined {
    if (!this.chosen) return findAxes(names, this.side, this.wayOut);
    const matches = this.chosen.map((column) => {
      if (typeof column === 'number') return column <= names.length ? [column - 1] : [];
      const exact = [...names.keys()].filter((k) => names[k] === column);
      return exact.length ? exact : [...names.keys()].filter((k) => folded(names[k]) === folded(column));
    });
    if (matches.some(({ length }) => length === 0)) return undefined;
    const twice = matches.find(({ length }) => length > 1);
    if (twice) throw new InputError(`two columns are named ${quoted(names[twice[0]])}; give ${this.option} numbers`);
    const indices = matches.flat();
    if (new Set(indices).size < 3) throw new InputError(`${this.option} names one column twice`);
    return { indices, units: indices.map((index) => unitInName(names[index])) };
  }

  /** The error message for when `find` fails. `kind` is what the names are, such as "columns". */
  missing(names: readonly string[], kind: string): string {
    const has = `but has ${listed(names) || 'none'}`;
    if (this.chosen) return `needs the ${kind} ${this.chosen.join(', ')} that ${this.option} asks for, ${has}`;
    return `needs ${kind} named x, y and z (in m, cm or mm, as in x_mm), ${has}${names.length >= 3 ? `; ${this.wayOut}` : ''}`;
  }

  require(names: readonly string[], kind: string): Axes {
    const axes = this.find(names);
    if (!axes) throw new InputError(this.missing(names, kind));
    return axes;
  }

  /** For a format that has no columns to choose from. */
  requireNone(format: string): void {
    if (this.chosen) throw new InputError(`${format} says itself where x, y and z are; leave out ${this.option}`);
  }
}
