import { clamp, flatDistance, withHeight, type Box, type Point } from '../../model/geometry.js';
import type { Canopy } from '../../safety/canopy.js';

const FINEST_PITCH = 4;
const MAX_NODES_PER_SIDE = 300;
/** How many nodes away a point may join the grid. */
const JOIN_REACH = 2;

/** Finds a way between the heads that are too tall to pass over, on a grid at the box's ceiling. */
export class Maze {
  private readonly counts: [number, number];
  private readonly pitches: [number, number];
  private readonly walled: Uint8Array;
  private readonly ceiling: number;

  constructor(
    private readonly canopy: Canopy,
    private readonly box: Box,
  ) {
    const sides = [box.max[0] - box.min[0], box.max[1] - box.min[1]];
    const count = (side: number): number => Math.min(MAX_NODES_PER_SIDE, Math.ceil(side / FINEST_PITCH)) + 1;
    this.counts = [count(sides[0]), count(sides[1])];
    this.pitches = [sides[0] / Math.max(1, this.counts[0] - 1), sides[1] / Math.max(1, this.counts[1] - 1)];
    this.ceiling = box.max[2];
    this.walled = new Uint8Array(this.counts[0] * this.counts[1]);
    const halfPitch = Math.max(...this.pitches) / 2;
    for (const head of canopy.heads) {
      if (head.top <= this.ceiling + 1e-6) break;
      // Two neighbouring nodes outside this circle have a line between them that is outside the head's.
      const radius = Math.hypot(head.radius + 0.05, halfPitch);
      const [lastColumn, lastRow] = [this.indexOf(head.x + radius, 0), this.indexOf(head.y + radius, 1)];
      for (let column = this.indexOf(head.x - radius, 0); column <= lastColumn; column++)
        for (let row = this.indexOf(head.y - radius, 1); row <= lastRow; row++) {
          const node = column * this.counts[1] + row;
          if (!this.walled[node] && flatDistance(this.pointOf(node), head.at) < radius) this.walled[node] = 1;
        }
    }
  }

  private indexOf(value: number, axis: number): number {
    return clamp(Math.round((value - this.box.min[axis]) / (this.pitches[axis] || 1)), 0, this.counts[axis] - 1);
  }

  private pointOf(node: number): Point {
    const [column, row] = [Math.floor(node / this.counts[1]), node % this.counts[1]];
    return [this.box.min[0] + column * this.pitches[0], this.box.min[1] + row * this.pitches[1], this.ceiling];
  }

  private sees(a: Point, b: Point): boolean {
    return !this.canopy.struckBy(withHeight(a, this.ceiling), withHeight(b, this.ceiling), 1e-6);
  }

  /** The open nodes at which a point can join the grid, nearest first. */
  private doorsOf(point: Point): number[] {
    const doors: number[] = [];
    const [column, row] = [this.indexOf(point[0], 0), this.indexOf(point[1], 1)];
    for (let c = Math.max(0, column - JOIN_REACH); c <= Math.min(this.counts[0] - 1, column + JOIN_REACH); c++)
      for (let r = Math.max(0, row - JOIN_REACH); r <= Math.min(this.counts[1] - 1, row + JOIN_REACH); r++) {
        const node = c * this.counts[1] + r;
        if (!this.walled[node] && this.sees(point, this.pointOf(node))) doors.push(node);
      }
    return doors.sort((a, b) => flatDistance(point, this.pointOf(a)) - flatDistance(point, this.pointOf(b)));
  }

  /** Breadth first from the sources, until a goal is met. Each node reached holds its parent plus one. */
  private flood(
    sources: number[],
    goals: Set<number>,
    lowX: number,
    highX: number,
  ): { parents: Int32Array; goal?: number } {
    const rows = this.counts[1];
    const parents = new Int32Array(this.walled.length);
    const pitch = this.pitches[0] || 1;
    const firstNode = Math.max(0, Math.ceil((lowX - this.box.min[0]) / pitch - 1e-9)) * rows;
    const endNode = Math.min(this.counts[0], Math.floor((highX - this.box.min[0]) / pitch + 1e-9) + 1) * rows;
    const queue: number[] = [];
    const reach = (node: number, parent: number): void => {
      if (node < firstNode || node >= endNode || parents[node] || this.walled[node]) return;
      parents[node] = parent + 1;
      queue.push(node);
    };
    for (const source of sources) reach(source, source);
    for (const node of queue) {
      if (goals.has(node)) return { parents, goal: node };
      reach(node - rows, node);
      reach(node + rows, node);
      if (node % rows > 0) reach(node - 1, node);
      if (node % rows < rows - 1) reach(node + 1, node);
    }
    return { parents };
  }

  /** Tells which points are joined to `start`. Any two of them are joined to each other too. */
  reachableFrom(start: Point): (point: Point) => boolean {
    const { parents } = this.flood(this.doorsOf(start).slice(0, 1), new Set(), -Infinity, Infinity);
    return (point) => this.doorsOf(point).some((door) => parents[door] > 0);
  }

  /** A ground track between two points that stays within an x range, if there is one. */
  track(from: Point, to: Point, lowX: number, highX: number): Point[] | undefined {
    const { parents, goal } = this.flood(this.doorsOf(to), new Set(this.doorsOf(from)), lowX, highX);
    if (goal === undefined) return undefined;
    const points = [from, this.pointOf(goal)];
    for (let node = goal; parents[node] - 1 !== node;) points.push(this.pointOf((node = parents[node] - 1)));
    points.push(to);
    const track = [from];
    for (let at = 0; at < points.length - 1; track.push(points[at])) {
      let next = points.length - 1;
      while (next > at + 1 && !this.sees(points[at], points[next])) next -= Math.ceil((next - at) / 16);
      at = next;
    }
    return track;
  }
}
