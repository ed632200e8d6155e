import { neighboursBy } from '../../routing/network.js';
import { gap, squaredGap, type Nodes } from './tour.js';

/** Millimetres: keeps 1 / distance finite for points that coincide. */
export const LEAST_GAP = 0.001;
/** An ant whose candidates are all taken looks through this many times as many before it searches the whole field. */
const NEAREST_PER_CANDIDATE = 6;

/** The edges that carry pheromone: a row of `width` for each node. */
export interface Edges {
  readonly width: number;
  /** Whether edge `i * width + j` joins i to j, for every j. If not, a row holds the nearest nodes, nearest first. */
  readonly isComplete: boolean;
  readonly to: Int32Array;
  /** The same edge in its far node's row, or -1. */
  readonly reverse: Int32Array;
  /** The two terms of the paper's Eq. 8: 1 / d(i,j), and the mean of 1 / d(j,k) over every k but i and j. */
  readonly local: Float64Array;
  readonly global: Float64Array;
  /** Longer rows of the nearest nodes, nearest first. Empty where the edges are complete. */
  readonly nearest: Int32Array;
  readonly nearestWidth: number;
}

/** The `width` nearest nodes of each node, nearest first. */
function nearestRows(nodes: Nodes, width: number): Int32Array {
  const count = nodes.length / 3;
  const rows = new Int32Array(count * width);
  neighboursBy(count, (a, b) => squaredGap(nodes, a, b), width).forEach((row, from) => rows.set(row, from * width));
  return rows;
}

const closeness = (nodes: Nodes, a: number, b: number): number => 1 / Math.max(LEAST_GAP, gap(nodes, a, b));

function closenessSums(nodes: Nodes): Float64Array {
  const sums = new Float64Array(nodes.length / 3);
  for (let a = 0; a < sums.length; a++)
    for (let b = 0; b < a; b++) {
      const value = closeness(nodes, a, b);
      sums[a] += value;
      sums[b] += value;
    }
  return sums;
}

/** Joins each of three or more nodes to its `candidates` nearest, or to all where there are no more than that. */
export function edgesOf(nodes: Nodes, candidates: number): Edges {
  const count = nodes.length / 3;
  const isComplete = candidates >= count - 1;
  const width = isComplete ? count : candidates;
  const nearestWidth = isComplete ? 0 : Math.min(count - 1, NEAREST_PER_CANDIDATE * width);
  const nearest = isComplete ? new Int32Array() : nearestRows(nodes, nearestWidth);
  const to = new Int32Array(count * width).map((_, edge) =>
    isComplete ? edge % width : nearest[Math.floor(edge / width) * nearestWidth + (edge % width)],
  );
  const sums = closenessSums(nodes);
  const reverse = new Int32Array(to.length);
  const local = new Float64Array(to.length);
  const global = new Float64Array(to.length);
  for (let edge = 0; edge < to.length; edge++) {
    const from = Math.floor(edge / width);
    const farRow = to[edge] * width;
    const place = isComplete ? from : to.subarray(farRow, farRow + width).indexOf(from);
    reverse[edge] = place < 0 ? -1 : farRow + place;
    if (to[edge] === from) continue;
    local[edge] = closeness(nodes, from, to[edge]);
    global[edge] = (sums[to[edge]] - local[edge]) / (count - 2);
  }
  return { width, isComplete, to, reverse, local, global, nearest, nearestWidth };
}
