import { clamp, enclosingBox, MM_PER_METRE, toMillimetres, type Point } from '../model/geometry.js';
import type { Column, Field } from '../model/plan.js';
import { BARE_TIP, type BodySection, type Robot } from '../model/robot.js';
import { groupBy } from '../model/statistics.js';

/** A flower or obstacle, and an upright cylinder round it that the tool's tip must stay out of. In millimetres. */
export interface Head {
  readonly at: Point;
  readonly x: number;
  readonly y: number;
  readonly radius: number;
  readonly top: number;
  readonly kind: 'flower' | 'obstacle' | 'foliage';
  /** Its own radius, where that is known. */
  readonly size: number;
  /** The section of the tool that this cylinder is for. Each head gets one cylinder for each section. */
  readonly section: BodySection;
  /** The last query that met this head. It keeps a head that lies in several cells from being visited twice. */
  seenBy: number;
}

/** `enter` and `leave` are shares of the segment, from 0 to 1. */
type CrossingVisitor = (head: Head, enter: number, leave: number) => void;

const MAX_CELLS_PER_SIDE = 200;
const MIN_CELL = 20;
const NO_HEADS: readonly Head[] = [];

/**
 * Tells whether an obstacle is foliage. Each entry of `foliage` matches only once, so a second obstacle in the same
 * place stays hard.
 */
function foliageTest({ foliage = [] }: Field): (...column: Column) => boolean {
  const left = groupBy(foliage, ([x]) => x);
  return (...column) => {
    const alike = left.get(column[0]) ?? [];
    const found = alike.findIndex((other) => other.every((value, k) => value === column[k]));
    return found >= 0 && alike.splice(found, 1).length > 0;
  };
}

/** Everything that stands in the field, indexed by a grid whose cells list the tallest head first. */
export class Canopy {
  readonly heads: readonly Head[];
  /** Whether the field gives the heads' size, and so lets strokes brush foliage. */
  readonly mayBrush: boolean;
  private readonly cells: (Head[] | undefined)[];
  private readonly left: number;
  private readonly front: number;
  private readonly cell: number;
  private readonly columns: number;
  private readonly rows: number;
  private query = 0;

  /** `margin` widens every cylinder; below zero it is a tolerance. */
  constructor(
    field: Field,
    robot: Robot,
    readonly margin: number,
  ) {
    this.mayBrush = field.head_radius !== undefined;
    const headRadius = (field.head_radius ?? 0) * MM_PER_METRE;
    const isFoliage = foliageTest(field);
    const clearanceOf = (kind: Head['kind'], size: number): number =>
      kind === 'flower' ? Math.max(robot.clearanceRadius, size) : robot.clearanceRadius + size;
    const cylinders = (at: Point, size: number, kind: Head['kind']): Head[] =>
      (robot.body ?? BARE_TIP).map((section) => ({
        at,
        x: at[0],
        y: at[1],
        radius: Math.max(0, clearanceOf(kind, size) + margin + section.radius),
        top: at[2] + robot.clearanceHeight - section.height,
        kind,
        size,
        section,
        seenBy: 0,
      }));
    const { min, max } = enclosingBox(robot.arms);
    this.heads = [
      ...field.points.flatMap((p) =>
        p?.every(Number.isFinite) ? cylinders(toMillimetres(p), headRadius, 'flower') : [],
      ),
      ...(field.obstacles ?? []).flatMap(([x, y, z, size]) =>
        cylinders(toMillimetres([x, y, z]), size * MM_PER_METRE, isFoliage(x, y, z, size) ? 'foliage' : 'obstacle'),
      ),
    ]
      .filter(
        ({ x, y, radius }) =>
          x + radius >= min[0] && x - radius <= max[0] && y + radius >= min[1] && y - radius <= max[1],
      )
      .sort((a, b) => b.top - a.top);

    [this.left, this.front] = min;
    const [width, depth] = [max[0] - min[0], max[1] - min[1]];
    this.cell = Math.max(MIN_CELL, 2 * robot.clearanceRadius, Math.max(width, depth) / MAX_CELLS_PER_SIDE);
    this.columns = Math.floor(width / this.cell) + 1;
    this.rows = Math.floor(depth / this.cell) + 1;
    this.cells = Array.from({ length: this.columns * this.rows }, () => undefined);
    for (const each of this.heads)
      for (let column = this.columnOf(each.x - each.radius); column <= this.columnOf(each.x + each.radius); column++)
        for (let row = this.rowOf(each.y - each.radius); row <= this.rowOf(each.y + each.radius); row++)
          (this.cells[column * this.rows + row] ??= []).push(each);
  }

  private columnOf(x: number): number {
    return clamp(Math.floor((x - this.left) / this.cell), 0, this.columns - 1);
  }

  private rowOf(y: number): number {
    return clamp(Math.floor((y - this.front) / this.cell), 0, this.rows - 1);
  }

  /** The heads whose cylinders cover a spot, tallest first. */
  headsAt(x: number, y: number): Head[] {
    const candidates = this.cells[this.columnOf(x) * this.rows + this.rowOf(y)] ?? NO_HEADS;
    return candidates.filter((head) => (head.x - x) ** 2 + (head.y - y) ** 2 < head.radius ** 2);
  }

  /** The lowest safe height over a spot. */
  heightAt(x: number, y: number): number {
    return this.headsAt(x, y)[0]?.top ?? -Infinity;
  }

  /** Visits each cylinder taller than `floor` that the segment crosses, as seen from above. */
  forEachCrossing(from: Point, to: Point, floor: number, visit: CrossingVisitor): void {
    const query = ++this.query;
    const x = from[0];
    const y = from[1];
    const dx = to[0] - x;
    const dy = to[1] - y;
    const squared = dx * dx + dy * dy;
    const firstColumn = this.columnOf(Math.min(x, to[0]));
    const lastColumn = this.columnOf(Math.max(x, to[0]));
    const lastY = dx >= 0 ? to[1] : y;
    let enterY = dx >= 0 ? y : to[1];
    for (let column = firstColumn; column <= lastColumn; column++) {
      const leaveY = column === lastColumn ? lastY : y + (dy * (this.left + (column + 1) * this.cell - x)) / dx;
      const lastRow = this.rowOf(Math.max(enterY, leaveY));
      for (let row = this.rowOf(Math.min(enterY, leaveY)); row <= lastRow; row++) {
        const heads = this.cells[column * this.rows + row] ?? NO_HEADS;
        for (let i = 0; i < heads.length; i++) {
          const head = heads[i];
          if (head.top <= floor) break;
          if (head.seenBy === query) continue;
          head.seenBy = query;
          const nearest = squared > 0 ? ((head.x - x) * dx + (head.y - y) * dy) / squared : 0;
          const inside = head.radius ** 2 - (x + nearest * dx - head.x) ** 2 - (y + nearest * dy - head.y) ** 2;
          if (inside <= 0) continue;
          const half = Math.sqrt(inside / squared);
          if (nearest - half < 1 && nearest + half > 0)
            visit(head, Math.max(0, nearest - half), Math.min(1, nearest + half));
        }
      }
      enterY = leaveY;
    }
  }

  /** A head that the straight move passes over more than `slack` too low. */
  struckBy(from: Point, to: Point, slack: number): Head | undefined {
    let struck: Head | undefined;
    const rise = to[2] - from[2];
    this.forEachCrossing(from, to, Math.min(from[2], to[2]) + slack, (head, enter, leave) => {
      if (from[2] + rise * (rise > 0 ? enter : leave) < head.top - slack) struck ??= head;
    });
    return struck;
  }
}
