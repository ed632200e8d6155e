import type { Point } from '../../model/geometry.js';
import { median, robustDeviation } from '../../model/statistics.js';
import type { Parameters } from '../../parameters/index.js';
import type { PointGrid } from '../point-grid.js';

/** Noise carries a few of a tuft's points this many standard deviations above it. */
const NOISE_REACH = 3;
/** If more than this share of the points over a flower stand too high for its tuft, they are a thing, not noise. */
const STRAY_SHARE = 0.2;
const LEAST_POINTS = 5;

/** Marks the points of a cleaned cloud that are the flowers' own tufts, which the tool is meant to meet. */
export function tuftsOf(
  flowers: readonly Point[],
  xyz: Float64Array,
  grid: PointGrid,
  parameters: Parameters,
): Uint8Array {
  const { 'tuft.radius': radius, 'tuft.height': height } = parameters;
  const tops = flowers.map(([x, y, z]) => {
    const heights = grid.within(x, y, radius / 2).map((index) => xyz[3 * index + 2] - z);
    return heights.filter((above) => above > -height && above < 3 * height);
  });
  // Taken over all flowers, as a bud over one of them would pass for noise.
  const deviations = tops.map((heights) => (heights.length < LEAST_POINTS ? NaN : robustDeviation(heights)));
  const usual = median(deviations.filter((deviation) => deviation >= 0)) || 0;

  const isTuft = new Uint8Array(xyz.length / 3);
  const overhead = Math.max(height, parameters.clearance_height);
  flowers.forEach(([x, y, z], flower) => {
    const noise = Math.min(1.5 * usual, Math.max(usual, deviations[flower] || 0));
    const strays = tops[flower].filter((above) => above > overhead).length;
    const limit = height + NOISE_REACH * noise;
    const top = z + (strays > STRAY_SHARE * tops[flower].length ? Math.min(overhead, limit) : limit);
    grid.some(x, y, radius, (index) => void (xyz[3 * index + 2] <= top && (isTuft[index] = 1)));
  });
  return isTuft;
}
