import { between, type Point } from '../../model/geometry.js';
import type { Site } from '../site.js';
import { cutBeforePassing, stretchOf, type Stretch } from './cuts.js';

export type Split = readonly [approach: Stretch, rest: Stretch];

/** Where an arm may wait: on its path (0), or further towards the spot that is level with its target (1). */
const SIDEWAYS = [0, 0.5, 1];
/** Millimetres. A waiting spot nearer than this to the one on the path is no better. */
const LEAST_SIDESTEP = 15;

/** Ways for an arm to use a wait: it advances to the x that it may not pass yet, and does the rest of the move later. */
export class Approaches {
  private readonly known = new Map<Stretch, Map<string, Split | undefined>>();

  constructor(private readonly site: Site) {}

  private onPath(stretch: Stretch, limit: number, way: number): Split | undefined {
    const halves = cutBeforePassing(stretch.path, limit, way);
    return halves && [stretchOf(halves[0], this.site.robot), stretchOf(halves[1], this.site.robot)];
  }

  private offPath(
    { path, low, high }: Stretch,
    arm: number,
    limit: number,
    way: number,
    share: number,
  ): Split | undefined {
    const pathPlanner = this.site.pathPlanners[arm];
    const [from, to] = [path[0], path[path.length - 1]];
    if ((from[0] - limit) * way > 1e-6 || (to[0] - limit) * way <= 0) return undefined;
    const [start, end] = [pathPlanner.exitOf(from), pathPlanner.exitOf(to)];
    const onLine = between(start, end, (limit - from[0]) / (to[0] - from[0]));
    if (Math.abs(end[1] - onLine[1]) * share < LEAST_SIDESTEP) return undefined;
    const [, y, z] = between(onLine, end, share);
    const spot: Point = pathPlanner.exitOf([limit, y, z]);
    const approach = way > 0 ? pathPlanner.hop(from, spot, low, limit) : pathPlanner.hop(from, spot, limit, high);
    const rest = approach && pathPlanner.hop(spot, to, low, high);
    return rest && [stretchOf(approach, this.site.robot), stretchOf(rest, this.site.robot)];
  }

  /** Shortest first. None of them takes more of the rail than the stretch itself. */
  *of(stretch: Stretch, arm: number, limit: number, way: number): Generator<Split> {
    const known = this.known.get(stretch) ?? new Map<string, Split | undefined>();
    this.known.set(stretch, known);
    for (const share of SIDEWAYS) {
      const key = `${way} ${limit} ${share}`;
      if (!known.has(key))
        known.set(key, share === 0 ? this.onPath(stretch, limit, way) : this.offPath(stretch, arm, limit, way, share));
      const split = known.get(key);
      if (split) yield split;
    }
  }
}
