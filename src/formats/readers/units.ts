import { InputError } from '../../model/errors.js';
import { quoted } from '../../model/text.js';

export const PER_METRE = { m: 1, cm: 100, mm: 1000 } as const;
export type Unit = keyof typeof PER_METRE;
export const UNITS = Object.keys(PER_METRE) as Unit[];
export const UNIT_NAMES: Record<Unit, string> = { m: 'metres', cm: 'centimetres', mm: 'millimetres' };

const OTHER_UNIT =
  /^(in|inch(es)?|ft|f(oo|ee)t|yd|yards?|px|pix(els?)?|[uµμndk]m|microns?|\w+met(er|re)s?|deg(rees)?)$/i;

const bare = (word: string): string => word.normalize('NFKC').replace(/[()[\].\s]/g, '');

export function unitNamed(word: string): Unit | undefined {
  if (Object.hasOwn(PER_METRE, word)) return word as Unit;
  const [, short, prefix] = /^(?:(m|cm|mm)|(|centi|milli)met(?:er|re)s?)$/.exec(bare(word).toLowerCase()) ?? [];
  return (short ?? (prefix === undefined ? undefined : `${prefix.slice(0, 1)}m`)) as Unit | undefined;
}

/** Whether the word is a unit, including unsupported ones such as inches. */
export const isUnitWord = (word: string): boolean => unitNamed(word) !== undefined || OTHER_UNIT.test(bare(word));

export function requiredUnit(word: string): Unit {
  const unit = unitNamed(word);
  if (!unit) throw new InputError(`the unit ${quoted(word)} is not m, cm or mm; convert the points to one of them`);
  return unit;
}

/** The unit in which a position of this size is at most a few metres from its zero. */
export const unitBySize = (size: number): Unit => (size > 300 ? 'mm' : size > 10 ? 'cm' : 'm');

/** Decides a file's units: from column names first, then the user's option or the file's statement, then hints. */
export class Scale {
  /** Of x, y and z, for the points that come next. */
  perMetre: readonly number[] = [];
  /** The units that points have come in. */
  private readonly used = new Set<Unit>();
  private current: readonly Unit[] = [];
  private isNamed = false;
  private ofFile?: Unit;
  private readonly ofRows = new Set<Unit | undefined>();
  private hints: readonly string[] = [];
  private isSettled = false;

  constructor(
    readonly given: Unit | undefined,
    /** The option that gives the unit, for error messages. */
    readonly option: string,
    private readonly note: (message: string) => void,
  ) {
    this.set(given ?? 'm');
  }

  /** Whether the file itself says what its unit is. */
  get isStated(): boolean {
    return this.isNamed || this.ofFile !== undefined || [...this.ofRows].some(Boolean);
  }

  get units(): Unit[] {
    return [...(this.used.size > 0 ? this.used : new Set(this.current))];
  }

  /** The units that go with the names of x, y and z. */
  name(units: readonly (Unit | undefined)[]): void {
    const [named, others] = [units.find(Boolean), this.given ?? this.ofFile];
    if (!named) return;
    if (this.given && !units.includes(this.given)) this.agreed(named);
    if (!others && units.includes(undefined) && units.some((unit) => unit && unit !== 'm'))
      throw new InputError(`only some of x, y and z have a unit; give all three one, or use ${this.option}`);
    this.isNamed = true;
    this.set(...units.map((unit) => unit ?? others ?? 'm'));
  }

  /** The unit that the file states for all its points. */
  state(word: string): void {
    if (this.isNamed) return;
    const unit = (this.ofFile = this.agreed(requiredUnit(word)));
    if (this.units.some((used) => used !== unit) && this.used.size > 0)
      throw new InputError(`it says ${unit} only after its first points; move that to the top, or use ${this.option}`);
    this.set(unit);
  }

  /** The unit that the next point states for itself, if any. */
  stateForRow(word: string | undefined): void {
    if (this.isNamed) return;
    const unit = word ? this.agreed(requiredUnit(word)) : undefined;
    this.ofRows.add(unit);
    if (this.given || this.ofFile) return;
    if (this.ofRows.has(undefined) && (this.ofRows.has('cm') || this.ofRows.has('mm')))
      throw new InputError(`only some points have a unit; give all of them one, or use ${this.option}`);
    if (unit && unit !== this.current[0]) this.set(unit);
  }

  /** A unit that may be that of something else. It counts only where the numbers are too large for metres. */
  hint(word: string, isForRow = false): void {
    if (isForRow && this.hints[0] !== word) [this.hints, this.isSettled] = [[word], false];
    else if (!isForRow && this.used.size === 0) this.hints = [...this.hints, word];
  }

  /** Call it for each point, before `perMetre` is used. */
  see(x: number, y: number, z: number): void {
    if (this.isSettled) return;
    const size = Math.max(Math.abs(x), Math.abs(y), Math.abs(z));
    if (size === 0 || !Number.isFinite(size)) return;
    if (!this.given && !this.isStated && this.hints.length > 0) {
      const [likely, known] = [unitBySize(size), this.hints.flatMap((word) => unitNamed(word) ?? [])];
      const unit = likely === 'm' || known.includes(likely) ? likely : (known.find((each) => each !== 'm') ?? known[0]);
      this.set(unit ?? requiredUnit(this.hints[0]));
      if (unit !== 'm')
        this.note(`its numbers are too large for metres, and it mentions ${unit}, so they are read as that`);
    }
    for (const unit of this.current) this.used.add(unit);
    this.isSettled = true;
  }

  private set(x: Unit = 'm', y = x, z = x): void {
    this.current = [x, y, z];
    this.perMetre = this.current.map((unit) => PER_METRE[unit]);
    this.isSettled = false;
  }

  private agreed(unit: Unit): Unit {
    const { given = unit, ofFile = unit, option } = this;
    if (given !== unit) throw new InputError(`the file says ${unit}, but ${option} says ${given}; correct one of them`);
    if (ofFile !== unit) throw new InputError(`the file says both ${ofFile} and ${unit}; correct one of them`);
    return unit;
  }
}
