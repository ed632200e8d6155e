import { distance, withHeight, type Box, type Point } from '../../geometry.js';
import type { Parameters } from '../../parameters/index.js';
import type { Canopy } from '../canopy.js';
import { junctionSpeedSquared, straightTime, turnCosine } from '../motion.js';
import { cornersOf, lowestArc, type Arc } from './arc.js';
import type { CurveLimits } from './bezier.js';
import { bestArc } from './detour.js';
import { Maze } from './maze.js';
import { spanOf, withoutRepeats } from './polyline.js';
import { curveRadius, smoothHop } from './smooth.js';

const FULL_DEPTH = 5;
/** How much longer than the direct line a way through the maze is taken to be, before it has been found. */
const MAZE_GUESS = 1.5;

/** Makes the hops of one arm, or of any tool that moves in a given box. */
export class Hopper {
  readonly ceiling: number;
  /** Whether any head is too tall to pass over. */
  readonly hasWalls: boolean;
  private readonly gateHeight: number;
  private builtMaze: Maze | undefined;
  private readonly made = new Map<Point, Map<Point, Point[]>>();

  constructor(
    private readonly canopy: Canopy,
    readonly box: Box,
    private readonly shape: Parameters['trajectory'],
    private readonly limits: CurveLimits,
  ) {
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

  /** Millimetres of travel that take as long as the arc's corners add, given whether each end has a stroke. */
  private cornerCost(arc: Arc, startsWithStroke: boolean, endsWithStroke: boolean): number {
    const { knots } = arc;
    const { speed, acceleration } = this.limits;
    const rounded = this.shape === 'bezier';
    const cost = (cosine: number): number =>
      rounded
        ? (1 - cosine) * curveRadius(2 * arc.length, this.limits)
        : Math.max(0, speed - Math.sqrt(junctionSpeedSquared(cosine, this.limits))) ** 2 / acceleration;
    const strokeCost = (end: number, inner: number): number => {
      const rise = knots[inner].z - knots[end].z;
      return cost(rise / (Math.sqrt(rise ** 2 + (knots[inner].along - knots[end].along) ** 2) || 1));
    };
    let total =
      (startsWithStroke ? strokeCost(0, 1) : 0) + (endsWithStroke ? strokeCost(knots.length - 1, knots.length - 2) : 0);
    if (rounded) return total + 0.3 * (knots.length + arc.track.length - 4);
    const corners = withoutRepeats(cornersOf(arc.track, knots));
    for (let i = 1; i + 1 < corners.length; i++) total += cost(turnCosine(corners[i - 1], corners[i], corners[i + 1]));
    return total;
  }

  private search(
    from: Point,
    fromExit: Point,
    to: Point,
    toExit: Point,
    box: Box,
    depth: number,
  ): ReturnType<typeof bestArc> {
    const cornerCost = (arc: Arc): number => this.cornerCost(arc, from[2] !== fromExit[2], to[2] !== toExit[2]);
    return bestArc(fromExit, toExit, { canopy: this.canopy, box, depth, cornerCost });
  }

  /** Seconds for a hop, without drawing its curves. It may go round up to `depth` heads. */
  estimate(from: Point, fromExit: Point, to: Point, toExit: Point, depth: number): number {
    const { cost } = this.search(from, fromExit, to, toExit, this.box, depth);
    const across =
      cost < Infinity ? cost : MAZE_GUESS * distance(fromExit, toExit) + 2 * this.ceiling - fromExit[2] - toExit[2];
    return straightTime(Math.abs(fromExit[2] - from[2]) + across + Math.abs(toExit[2] - to[2]), this.limits);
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
