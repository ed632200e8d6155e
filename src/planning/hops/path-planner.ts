import { withHeight, type Box, type Point } from '../../model/geometry.js';
import type { Parameters } from '../../parameters/index.js';
import type { Canopy } from '../../safety/canopy.js';
import { cornersOf, lowestArc } from './arc.js';
import type { CurveLimits } from './bezier.js';
import { arcCostsOf, type ArcCosts } from './costs.js';
import { bestArc } from './detour.js';
import { Maze } from './maze.js';
import { spanOf, withoutRepeats } from './polyline.js';
import { smoothHop } from './smooth.js';

const FULL_DEPTH = 5;

/** Makes the hops of one arm, or of any tool that moves in a given box. */
export class PathPlanner {
  readonly ceiling: number;
  /** Whether any head is too tall to pass over. */
  readonly hasWalls: boolean;
  private readonly gateHeight: number;
  private readonly costs: ArcCosts;
  private builtMaze: Maze | undefined;
  private readonly made = new Map<Point, Map<Point, Point[]>>();

  constructor(
    private readonly canopy: Canopy,
    readonly box: Box,
    private readonly shape: Parameters['trajectory'],
    private readonly limits: CurveLimits,
  ) {
    this.costs = arcCostsOf(limits, shape);
    this.ceiling = box.max[2];
    const tallestPassable = canopy.heads.find((head) => head.top <= this.ceiling + 1e-6);
    this.hasWalls = tallestPassable !== canopy.heads[0];
    this.gateHeight = Math.min(this.ceiling, Math.max(box.min[2], tallestPassable?.top ?? this.ceiling));
  }

  get maze(): Maze {
    return (this.builtMaze ??= new Maze(this.canopy, this.box));
  }

  canLeave(point: Point): boolean {
    return this.canopy.heightAt(point[0], point[1]) <= this.ceiling + 1e-6;
  }

  /** The point straight above or below `point` at which a hop may start to move sideways. */
  exitOf(point: Point): Point {
    if (this.shape === 'gate') return withHeight(point, this.gateHeight);
    return withHeight(point, Math.min(this.ceiling, Math.max(point[2], this.canopy.heightAt(point[0], point[1]))));
  }

  private search(
    from: Point,
    fromExit: Point,
    to: Point,
    toExit: Point,
    box: Box,
    depth: number,
  ): ReturnType<typeof bestArc> {
    return bestArc(fromExit, toExit, { canopy: this.canopy, box, depth, costs: this.costs, feet: [from, to] });
  }

  /** Seconds for a hop, without drawing its curves. It may go round up to `depth` heads. */
  estimate(from: Point, fromExit: Point, to: Point, toExit: Point, depth: number): number {
    const { arc, cost } = this.search(from, fromExit, to, toExit, this.box, depth);
    return cost < Infinity
      ? this.costs.seconds(from, arc, to, cost)
      : this.costs.mazeSeconds(from, arc, to, this.ceiling);
  }

  private draw(from: Point, to: Point, lowX: number, highX: number): Point[] | undefined {
    if (!this.canLeave(from) || !this.canLeave(to)) return undefined;
    const { min, max } = this.box;
    const box: Box = { min: [Math.max(lowX, min[0]), min[1], min[2]], max: [Math.min(highX, max[0]), max[1], max[2]] };
    const [fromExit, toExit] = [this.exitOf(from), this.exitOf(to)];
    const found = this.search(from, fromExit, to, toExit, box, FULL_DEPTH);
    const track = found.cost < Infinity ? undefined : this.maze.track(fromExit, toExit, lowX, highX);
    if (found.cost === Infinity && !track) return undefined;
    const arc = track ? lowestArc(track, this.canopy) : found.arc;
    if (this.shape !== 'bezier') return withoutRepeats([from, ...cornersOf(arc.track, arc.knots), to]);
    return smoothHop(arc, from, to, { canopy: this.canopy, ceiling: this.ceiling, limits: this.limits });
  }

  /** The path from one point to another within an x range that holds both, or undefined where walls leave no way. */
  hop(from: Point, to: Point, lowX = -Infinity, highX = Infinity): Point[] | undefined {
    const known = this.made.get(from) ?? new Map<Point, Point[]>();
    this.made.set(from, known);
    const free = known.get(to) ?? this.draw(from, to, -Infinity, Infinity);
    if (!free) return undefined;
    known.set(to, free);
    const [low, high] = spanOf(free);
    return low >= lowX - 1e-6 && high <= highX + 1e-6 ? free : this.draw(from, to, lowX, highX);
  }
}
