import type { PickEnd } from '../control/api.js';
import type { Point } from '../model/geometry.js';

const MAX_MARKS = 20_000;
/** In metres: the initial cell width, and the shortest drive that counts towards the row's direction. */
const [FIRST_CELL, SHORTEST_DRIVE] = [0.125, 0.1];

/** Attempts at one place, in metres along the rows and across them, to the right. */
export interface Mark {
  readonly along: number;
  readonly across: number;
  readonly ends: Partial<Record<PickEnd, number>>;
}

/** Where the attempts were made: each by itself while they are few, and then summed over ever larger cells. */
export class YieldMap {
  /** The width of a cell in metres, or 0 while each attempt is a mark of its own. */
  cell = 0;
  private points: { at: Point; end: PickEnd }[] = [];
  private cells = new Map<string, Mark>();
  private base?: Point;
  /** The drives, summed by their direction in whole degrees. Opposite directions share an entry. */
  private readonly drives = Array.from({ length: 180 }, () => ({ count: 0, x: 0, y: 0 }));
  private direction = [0, 1];

  get hasOdometry(): boolean {
    return this.base !== undefined;
  }

  /** The base stands here now, in the odometry frame. */
  visit(base: Point): void {
    const [x, y] = [0, 1].map((axis) => base[axis] - (this.base ?? base)[axis]);
    this.base = base;
    const length = Math.hypot(x, y);
    if (!(length >= SHORTEST_DRIVE && length < Infinity)) return;
    const sum = this.drives[(Math.round((180 * Math.atan2(y, x)) / Math.PI) + 180) % 180];
    const sign = sum.x * x + sum.y * y < 0 ? -1 : 1;
    Object.assign(sum, { count: sum.count + 1, x: sum.x + sign * x, y: sum.y + sign * y });
  }

  add(at: Point, end: PickEnd): void {
    if (this.cell > 0) this.count(this.markOf(at, end));
    else if (this.points.push({ at, end }) > MAX_MARKS) this.coarsen();
    while (this.cells.size > MAX_MARKS) this.coarsen();
  }

  /** The mark of a cell is at its middle. */
  marks(): Mark[] {
    if (this.cell > 0) return [...this.cells.values()];
    this.direction = this.rowDirection();
    return this.points.map(({ at, end }) => this.markOf(at, end));
  }

  /** The way that the base mostly drove, which leaves out the turns between rows. With no drive, along y. */
  private rowDirection(): number[] {
    const near = this.drives.map((_, degree) =>
      [-3, -2, -1, 0, 1, 2, 3].map((k) => this.drives[(degree + k + 180) % 180]),
    );
    const countOf = (sums: typeof this.drives): number => sums.reduce((total, { count }) => total + count, 0);
    let [x, y] = [0, 0];
    for (const sum of near.reduce((most, sums) => (countOf(sums) > countOf(most) ? sums : most))) {
      const sign = sum.x * x + sum.y * y < 0 ? -1 : 1;
      [x, y] = [x + sign * sum.x, y + sign * sum.y];
    }
    const length = Math.hypot(x, y);
    return length > 0 ? [x / length, y / length] : [0, 1];
  }

  private markOf([x, y]: Point, end: PickEnd): Mark {
    const [cos, sin] = this.direction;
    return { along: x * cos + y * sin, across: x * sin - y * cos, ends: { [end]: 1 } };
  }

  private count(mark: Mark): void {
    const [column, row] = [mark.along, mark.across].map((metres) => Math.floor(metres / this.cell) + 0.5);
    const key = `${column} ${row}`;
    const cell = this.cells.get(key) ?? { along: column * this.cell, across: row * this.cell, ends: {} };
    this.cells.set(key, cell);
    for (const [end, count] of Object.entries(mark.ends) as [PickEnd, number][])
      cell.ends[end] = (cell.ends[end] ?? 0) + count;
  }

  private coarsen(): void {
    const marks = this.marks();
    [this.cell, this.points, this.cells] = [2 * this.cell || FIRST_CELL, [], new Map()];
    for (const mark of marks) this.count(mark);
  }
}
