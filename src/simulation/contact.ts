import { between, clamp, distance, enclosingBox, flatDistance, plus, type Point } from '../model/geometry.js';
import { sectionsOf, widestRadius, type ToolSection } from '../model/tool-body.js';
import type { GrownHead } from './canopy.js';
import type { CropHead } from './crop.js';
import type { Rod } from './shapes.js';

// What a tool really meets among the plants. In metres.

/** A tool gets a flower if its tip is this near to the picking point. */
const GRASP = { across: 0.008, height: 0.012 };
/** A head yields this much unharmed. Under a tip that presses on its crown, it also yields `GRASP.height`. */
const GIVE = 0.001;
const PATH_STEP = 0.002;

export const flowerAt = <T extends CropHead>(tip: Point, heads: readonly T[]): T | undefined =>
  heads.find(
    ({ at, isRipe }) => isRipe && flatDistance(tip, at) <= GRASP.across && Math.abs(tip[2] - at[2]) <= GRASP.height,
  );

/** The point of a level or upright rod that a tool at `tip` meets first. */
function nearestTo(tip: Point, { from, to }: Rod): Point {
  const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
  if (dx === 0 && dy === 0) return from[2] > to[2] ? from : to;
  return between(from, to, clamp(((tip[0] - from[0]) * dx + (tip[1] - from[1]) * dy) / (dx * dx + dy * dy), 0, 1));
}

/** A tool of some `tool_body`. Each section is taken to go on upwards. */
export class ToolContact {
  private readonly sections: readonly ToolSection[];
  private readonly widest: number;

  constructor(body: readonly number[]) {
    this.sections = sectionsOf(body);
    this.widest = widestRadius(body);
  }

  /** The heads that the tool runs into while its tip follows a path. */
  struck(path: readonly Point[], heads: readonly GrownHead[]): GrownHead[] {
    const { min, max } = enclosingBox(path.map((corner) => ({ min: corner, max: corner })));
    const near = heads.filter(({ ball }) => !this.isApart(min, max, ball));
    return near.filter(({ at, ball }) =>
      this.along(path, ball, (tip) => {
        const pressed = flatDistance(tip, at) <= GRASP.across ? GRASP.height : 0;
        return this.meets(plus(tip, [0, 0, pressed]), ball.from, ball.radius - GIVE);
      }),
    );
  }

  /** The wires and stakes that the tool touches while its tip follows a path. */
  touched(path: readonly Point[], trellis: readonly Rod[]): Rod[] {
    return trellis.filter((rod) => this.along(path, rod, (tip) => this.meets(tip, nearestTo(tip, rod), rod.radius)));
  }

  /** Whether the tool can come straight down on a flower and meet nothing hard. */
  canTake({ at }: CropHead, heads: readonly GrownHead[], trellis: readonly Rod[] = []): boolean {
    return this.struck([at, at], heads).length === 0 && this.touched([at, at], trellis).length === 0;
  }

  private meets(tip: Point, centre: Point, radius: number): boolean {
    const across = flatDistance(tip, centre);
    return this.sections.some(
      (section) =>
        Math.max(0, across - section.radius) ** 2 + Math.max(0, tip[2] + section.height - centre[2]) ** 2 < radius ** 2,
    );
  }

  /** Whether the tool stays well clear of a rod while its tip is in the box between two points. */
  private isApart(a: Point, b: Point, { from, to, radius }: Rod): boolean {
    const reach = radius + this.widest;
    for (let axis = 0; axis < 3; axis++) {
      if (Math.min(a[axis], b[axis]) > Math.max(from[axis], to[axis]) + reach) return true;
      if (axis < 2 && Math.max(a[axis], b[axis]) < Math.min(from[axis], to[axis]) - reach) return true;
    }
    return false;
  }

  /** Whether `meets` holds at any sample of the path. Segments far from the rod are skipped. */
  private along(path: readonly Point[], rod: Rod, meets: (tip: Point) => boolean): boolean {
    for (let corner = 1; corner < path.length; corner++) {
      const [a, b] = [path[corner - 1], path[corner]];
      if (this.isApart(a, b, rod)) continue;
      const steps = Math.ceil(distance(a, b) / PATH_STEP) || 1;
      for (let step = 0; step <= steps; step++) if (meets(between(a, b, step / steps))) return true;
    }
    return false;
  }
}
