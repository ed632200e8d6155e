import { InputError } from '../../model/errors.js';
import { PER_METRE, type Unit } from './units.js';

/** Settles a file's units from the user's option, what the file says of itself, and what its rows say. */
export class Scale {
  /** Of x, y and z, for the points that come next. */
  perMetre: readonly number[] = [];
  /** The units that points have come in. */
  readonly used = new Set<Unit>();
  private current: readonly Unit[] = [];
  private ofFile?: readonly Unit[];
  private readonly ofRows = new Set<Unit | undefined>();
  private isCurrentUsed = false;

  constructor(
    private readonly given: Unit | undefined,
    /** How messages name the way to give it. */
    private readonly option: string,
  ) {
    this.set(Array(3).fill(given ?? 'm'));
  }

  /** Whether the file itself says what its unit is. */
  get isStated(): boolean {
    return this.ofFile !== undefined || [...this.ofRows].some(Boolean);
  }

  get units(): Unit[] {
    return [...(this.used.size > 0 ? this.used : new Set(this.current))];
  }

  /** Call it for each point. */
  markUsed(): void {
    if (this.isCurrentUsed) return;
    for (const unit of this.current) this.used.add(unit);
    this.isCurrentUsed = true;
  }

  /** The units that the file states for all its x, y and z. */
  stateForFile(stated: readonly (Unit | undefined)[]): void {
    const named = stated.find(Boolean);
    if (!named) return;
    const { given, option, ofFile } = this;
    if (given && !stated.includes(given)) throw this.againstOption(named);
    if (!given && !ofFile && stated.includes(undefined) && stated.some((unit) => unit && unit !== 'm'))
      throw new InputError(`only some of x, y and z have a unit; give all three one, or use ${option}`);
    const units = stated.map((unit, axis) => unit ?? ofFile?.[axis] ?? given ?? 'm');
    const changed = units.findIndex((unit, axis) => unit !== this.current[axis]);
    if (changed >= 0 && this.isStated) throw this.againstItself(this.current[changed], units[changed]);
    if (changed >= 0 && this.used.size > 0)
      throw new InputError(`it says ${named} only after its first points; move that to the top, or use ${option}`);
    this.set((this.ofFile = units));
  }

  /** The unit that the next point states for itself, if any. */
  stateForRow(unit: Unit | undefined): void {
    if (unit && this.given && unit !== this.given) throw this.againstOption(unit);
    const other = unit && this.ofFile?.find((own) => own !== unit);
    if (other) throw this.againstItself(other, unit);
    this.ofRows.add(unit);
    if (this.given || this.ofFile) return;
    if (this.ofRows.has(undefined) && (this.ofRows.has('cm') || this.ofRows.has('mm')))
      throw new InputError(`only some points have a unit; give all of them one, or use ${this.option}`);
    if (unit && unit !== this.current[0]) this.set([unit, unit, unit]);
  }

  private set(units: readonly Unit[]): void {
    this.current = units;
    this.perMetre = units.map((unit) => PER_METRE[unit]);
    this.isCurrentUsed = false;
  }

  private againstOption(unit: Unit): InputError {
    return new InputError(`the file says ${unit}, but ${this.option} says ${this.given}; correct one of them`);
  }

  private againstItself(first: Unit, second: Unit): InputError {
    return new InputError(`the file says both ${first} and ${second}; correct one of them`);
  }
}
