import type { Point } from '../../model/geometry.js';
import type { Parameters } from '../../parameters/index.js';
import type { PointGrid } from '../point-grid.js';

const DIRECTIONS = 32;
/** In metres: the width of a lane, and the length of each of the stretches that it has on either side of the tuft. */
const [LANE, STRETCH] = [0.004, 0.015];
const STRETCHES = 3;
const ALL_STRETCHES = 2 ** (2 * STRETCHES) - 1;
/** Lanes this many to the side of a wire are clear of it. */
const ASIDE = 4;

/**
 * Whether a wire runs straight over a flower, so low that it would pass for part of the tuft. It shows beyond the tuft:
 * a thin line of points that goes on to both sides.
 */
export function isCrossed([x, y, z]: Point, xyz: Float64Array, grid: PointGrid, parameters: Parameters): boolean {
  const {
    'tuft.radius': radius,
    'tuft.height': height,
    stroke_radius: stroke,
    clearance_height: clearance,
  } = parameters;
  const top = z + Math.max(height, clearance) + height;
  const level = grid
    .within(x, y, radius + STRETCHES * STRETCH)
    .filter(
      (index) =>
        xyz[3 * index + 2] > z &&
        xyz[3 * index + 2] < top &&
        Math.hypot(xyz[3 * index] - x, xyz[3 * index + 1] - y) > radius,
    );
  if (level.length < 2 * STRETCHES) return false;

  const side = Math.round(stroke / LANE);
  const middle = side + ASIDE + 1;
  /** For each lane, a bit for each stretch that holds a point. */
  const lanes = new Uint8Array(2 * middle + 1);
  const isFull = (lane: number): boolean => (lanes[lane - 1] | lanes[lane] | lanes[lane + 1]) === ALL_STRETCHES;
  for (let turn = 0; turn < DIRECTIONS; turn++) {
    const [cos, sin] = [Math.cos((Math.PI * turn) / DIRECTIONS), Math.sin((Math.PI * turn) / DIRECTIONS)];
    lanes.fill(0);
    for (const index of level) {
      const dx = xyz[3 * index] - x;
      const dy = xyz[3 * index + 1] - y;
      const along = dx * cos + dy * sin;
      const lane = middle + Math.round((dy * cos - dx * sin) / LANE);
      const stretch = Math.floor((Math.abs(along) - radius) / STRETCH);
      if (stretch >= 0 && lane >= 0 && lane < lanes.length)
        lanes[lane] |= 1 << (along < 0 ? stretch : STRETCHES + stretch);
    }
    for (let lane = middle - side; lane <= middle + side; lane++)
      if (isFull(lane) && !isFull(lane - ASIDE) && !isFull(lane + ASIDE) && isThin(lanes, lane)) return true;
  }
  return false;
}

/** Heads that happen to stand in a row are wider than a wire: they fill most stretches of the lanes beside it too. */
function isThin(lanes: Uint8Array, lane: number): boolean {
  const beside = lanes[lane - 2] | lanes[lane + 2] | lanes[lane - 3] | lanes[lane + 3];
  return beside.toString(2).replaceAll('0', '').length <= STRETCHES;
}
