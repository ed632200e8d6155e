import type { Box } from '../../model/geometry.js';
import { PointList } from '../../model/sensing.js';
import type { SelfFilter } from './self-filter.js';

/** Where a cleaner puts each point of a cloud that a tool could meet. */
export class Sorter {
  readonly kept = new PointList(4096);
  /** Points with nothing near them. Another frame may yet vouch for one. */
  readonly lone = new PointList();
  readonly flying = new PointList();
  readonly robot = new PointList();
  /** Nothing lower matters, or hides anything that does. */
  readonly floor: number;
  private readonly clearHeight: number;

  constructor(
    private readonly area: Box,
    readonly self: SelfFilter,
  ) {
    this.floor = area.min[2];
    this.clearHeight = self.clearHeightOver(area);
  }

  /** Most points are under the whole robot, or too low to hide anything, and are told so without a search. */
  isRobot(x: number, y: number, z: number): boolean {
    if (z < this.floor || (z < this.clearHeight && this.matters(x, y, z))) return false;
    return this.self.holds(x, y, z);
  }

  /** There is no ceiling: a tool hangs from above. */
  matters(x: number, y: number, z: number): boolean {
    const { min, max } = this.area;
    return z >= this.floor && z < Infinity && x >= min[0] && x <= max[0] && y >= min[1] && y <= max[1];
  }
}
