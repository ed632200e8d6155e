import { PART_MOTION, PARTS } from '../../model/gantry-parts.js';
import { enclosingBox, plus, type Box, type Point } from '../../model/geometry.js';
import type { ToolPositions } from '../../model/sensing.js';
import { shapeOf, type PartShape } from '../../parameters/gantry-shape.js';
import type { Parameters } from '../../parameters/index.js';

const boxOf = ({ centre, size }: PartShape): Box => ({ min: plus(centre, size, -0.5), max: plus(centre, size, 0.5) });

/** The space that the robot itself fills while a picture is taken. */
export class SelfFilter {
  /** A box round each solid, over all the places that it was reported at. */
  readonly boxes: readonly Box[];
  /** Those boxes with their margin: six numbers each, the lowest box first. */
  private readonly bounds: Float64Array;

  constructor(parameters: Parameters, tools: ToolPositions = []) {
    const { frame, arms } = shapeOf(parameters);
    const moving = arms.flatMap(({ home, parts }, arm) =>
      PARTS.flatMap((part) => {
        const [x, y, z] = PART_MOTION[part];
        const shifts = (tools[arm]?.length ? tools[arm] : [home]).map((at): Point => [at[0] * x, at[1] * y, at[2] * z]);
        return parts[part].map((solid) =>
          enclosingBox(shifts.map((shift) => boxOf({ ...solid, centre: plus(solid.centre, shift) }))),
        );
      }),
    );
    const margin = parameters['depth.robot_margin'];
    this.boxes = parameters['depth.remove_robot']
      ? [...frame.map(boxOf), ...moving].sort((a, b) => a.min[2] - b.min[2])
      : [];
    this.bounds = Float64Array.from(
      this.boxes.flatMap(({ min, max }) => [...min.map((low) => low - margin), ...max.map((high) => high + margin)]),
    );
  }

  /** No part of the robot comes lower than this within that box in x-y. */
  clearHeightOver({ min, max }: Box): number {
    const { bounds } = this;
    for (let at = 0; at < bounds.length; at += 6)
      if (bounds[at] <= max[0] && bounds[at + 3] >= min[0] && bounds[at + 1] <= max[1] && bounds[at + 4] >= min[1])
        return bounds[at + 2];
    return Infinity;
  }

  holds(x: number, y: number, z: number): boolean {
    const { bounds } = this;
    for (let at = 0; at < bounds.length && z >= bounds[at + 2]; at += 6)
      if (x >= bounds[at] && x <= bounds[at + 3] && y >= bounds[at + 1] && y <= bounds[at + 4] && z <= bounds[at + 5])
        return true;
    return false;
  }
}
