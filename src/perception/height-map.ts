import { clamp, type Box } from '../model/geometry.js';
import type { Column } from '../model/plan.js';
import { widestRadius } from '../model/tool-body.js';
import type { Parameters } from '../parameters/index.js';
import { wholeReachOf } from '../parameters/robot.js';

/** On a robot so big that `obstacle_cell` gives more cells than this (40 MB), the cells grow instead. */
const MAX_CELLS = 2 ** 20;
/** A cell holds the greatest z of its points, then their least and greatest x and y. */
const STRIDE = 5;
/** Columns of several points are rounded to micrometres, which keeps them short in a plan. */
const STEPS_PER_METRE = 1e6;

const roundUp = (metres: number): number => Math.ceil(metres * STEPS_PER_METRE) / STEPS_PER_METRE;
const middle = (low: number, high: number): number =>
  Math.round(((low + high) / 2) * STEPS_PER_METRE) / STEPS_PER_METRE;

/** Where an obstacle can matter. No tool comes within clearance_height of anything lower, and each hangs from above. */
export function obstacleArea(parameters: Parameters): Box {
  const { min, max } = wholeReachOf(parameters);
  const margin = Math.max(parameters.clearance_radius, parameters.stroke_radius) + widestRadius(parameters.tool_body);
  return {
    min: [min[0] - margin, min[1] - margin, min[2] - parameters.clearance_height],
    max: [max[0] + margin, max[1] + margin, Infinity],
  };
}

/**
 * Folds any number of obstacle points, in metres in the robot frame, into columns that hold them all.
 *
 * @throws Nothing. Points that are not finite, or that no tool can meet, are dropped.
 * @example
 * const map = new HeightMap(resolveParameters());
 * map.add(0.5, 0.5, 0.8);
 * map.add(0.5, 0.5, 0.6);
 * map.columns(); // => [[0.5, 0.5, 0.8, 0]]
 */
export class HeightMap {
  private readonly minX: number;
  private readonly minY: number;
  private readonly maxX: number;
  private readonly maxY: number;
  private readonly floor: number;
  private readonly cellsPerMetre: number;
  private readonly cellsInY: number;
  private readonly cells: Float64Array;

  constructor(parameters: Parameters) {
    const { min, max } = obstacleArea(parameters);
    [this.minX, this.minY, this.floor] = min;
    [this.maxX, this.maxY] = max;

    let scale = 1 / parameters.obstacle_cell;
    const across = (length: number): number => Math.floor(length * scale) + 1;
    while (across(this.maxX - this.minX) * across(this.maxY - this.minY) > MAX_CELLS) scale *= 0.9;
    this.cellsPerMetre = scale;
    this.cellsInY = across(this.maxY - this.minY);
    this.cells = new Float64Array(across(this.maxX - this.minX) * this.cellsInY * STRIDE);
    this.clear();
  }

  /** Empties the map, so that a stream of clouds can reuse its memory. */
  clear(): void {
    this.cells.fill(-Infinity);
  }

  /** Drops a point that is not finite, or too low or too far for any tool to meet. */
  add(x: number, y: number, z: number): void {
    if (x >= this.minX && x <= this.maxX && y >= this.minY && y <= this.maxY && z >= this.floor && z < Infinity)
      this.cover(this.cellAt(x, y), z, x, x, y, y);
  }

  addAll(xs: Float64Array, ys: Float64Array, zs: Float64Array, count: number): void {
    for (let i = 0; i < count; i++) this.add(xs[i], ys[i], zs[i]);
  }

  /** Three numbers for each point. */
  addPoints(xyz: ArrayLike<number>): void {
    for (let at = 0; at < xyz.length; at += 3) this.add(xyz[at], xyz[at + 1], xyz[at + 2]);
  }

  /** Takes in all that another map holds. With the same parameters, that is as if its points were added here. */
  merge({ cells }: HeightMap): void {
    for (let at = 0; at < cells.length; at += STRIDE) {
      if (cells[at] < this.floor) continue;
      const x = clamp(cells[at + 1], this.minX, this.maxX);
      const y = clamp(cells[at + 3], this.minY, this.maxY);
      this.cover(this.cellAt(x, y), cells[at], cells[at + 1], cells[at + 2], cells[at + 3], cells[at + 4]);
    }
  }

  /** One column for each cell that has points, in an order that does not depend on theirs. */
  columns(): Column[] {
    const { cells } = this;
    const columns: Column[] = [];
    for (let at = 0; at < cells.length; at += STRIDE) {
      if (cells[at] === -Infinity) continue;
      const top = cells[at];
      const left = cells[at + 1];
      const right = cells[at + 2];
      const front = cells[at + 3];
      const back = cells[at + 4];
      if (left === right && front === back) columns.push([left, front, top, 0]);
      else {
        const x = middle(left, right);
        const y = middle(front, back);
        const radius = Math.sqrt(Math.max(x - left, right - x) ** 2 + Math.max(y - front, back - y) ** 2);
        // The extra nanometre covers any rounding error in the square root.
        columns.push([x, y, Math.max(top, roundUp(top)), roundUp(radius + 1e-9)]);
      }
    }
    return columns;
  }

  private cellAt(x: number, y: number): number {
    const scale = this.cellsPerMetre;
    return ((((x - this.minX) * scale) | 0) * this.cellsInY + (((y - this.minY) * scale) | 0)) * STRIDE;
  }

  private cover(at: number, top: number, left: number, right: number, front: number, back: number): void {
    const { cells } = this;
    const isEmpty = cells[at] === -Infinity;
    if (top > cells[at]) cells[at] = top;
    if (isEmpty || left < cells[at + 1]) cells[at + 1] = left;
    if (right > cells[at + 2]) cells[at + 2] = right;
    if (isEmpty || front < cells[at + 3]) cells[at + 3] = front;
    if (back > cells[at + 4]) cells[at + 4] = back;
  }
}
