import type { Box } from '../../model/geometry.js';
import { PointList } from '../../model/sensing.js';
import type { SelfFilter } from './self-filter.js';

/** The lists into which `cleanImage` and `cleanList` sort a cloud's points. */
export class Sorter {
  readonly kept = new PointList(4096);
  /** Isolated points. One is kept later only if another image shows it too. */
  readonly lone = new PointList();
  readonly flying = new PointList();
  readonly robot = new PointList();
  /** A lower point is no obstacle, and cannot hide one. */
  readonly floor: number;
  private readonly clearHeight: number;

  constructor(
    private readonly area: Box,
    readonly self: SelfFilter,
  ) {
    this.floor = area.min[2];
    this.clearHeight = self.clearHeightOver(area);
  }

  /** Skips the search of the robot's boxes for most points: those under the whole robot, or under `floor`. */
  isRobot(x: number, y: number, z: number): boolean {
    if (z < this.floor || (z < this.clearHeight && this.matters(x, y, z))) return false;
    return this.self.holds(x, y, z);
  }

  /** Whether a point is in the obstacle area. The area has no ceiling, as a tool hangs from above. */
  matters(x: number, y: number, z: number): boolean {
    const { min, max } = this.area;
    return z >= this.floor && z < Infinity && x >= min[0] && x <= max[0] && y >= min[1] && y <= max[1];
  }
}
