import type { Point } from '../../model/geometry.js';
import { median, quantile, robustDeviation } from '../../model/statistics.js';
import type { PointGrid } from '../point-grid.js';

/** Noise carries a few of a tuft's points this many standard deviations above it. */
const NOISE_REACH = 3;
/** If more than this share of the points over a flower are too high for its tuft, they are an object, not noise. */
const STRAY_SHARE = 0.2;
const LEAST_POINTS = 5;
/** With fewer flowers the tufts are not measured, as a bud over one flower would pass for a tall tuft. */
const LEAST_FLOWERS = 5;
const SECTORS = 8;

/** In metres. */
export interface TuftSize {
  readonly radius: number;
  /** Above the picking point. */
  readonly height: number;
}

/** The points of a cleaned cloud, and a way to find those near a place. */
export interface IndexedCloud {
  readonly xyz: Float64Array;
  readonly grid: PointGrid;
}

const heightsOver = ([x, y, z]: Point, { xyz, grid }: IndexedCloud, { radius, height }: TuftSize): number[] =>
  grid
    .within(x, y, radius / 2)
    .map((index) => xyz[3 * index + 2] - z)
    .filter((above) => above > -height && above < 3 * height);

/** The radius of the surface at about a flower's height: the lower tercile of its extent in each sector. */
function reachOf([x, y, z]: Point, { xyz, grid }: IndexedCloud, top: number, limit: number): number {
  const reaches = new Float64Array(SECTORS);
  grid.some(x, y, limit, (index) => {
    const [dx, dy, above] = [xyz[3 * index] - x, xyz[3 * index + 1] - y, xyz[3 * index + 2] - z];
    if (Math.abs(above) > top) return;
    const sector = Math.floor(SECTORS * (Math.atan2(dy, dx) / (2 * Math.PI) + 1)) % SECTORS;
    reaches[sector] = Math.max(reaches[sector], Math.hypot(dx, dy));
  });
  return quantile(reaches, 1 / 3);
}

/**
 * The usual size of the flowers' tufts, and the noise of a depth. A stereo camera's error is alike over many pixels and
 * from image to image, so the noise is taken from how the tufts' heights differ between flowers.
 */
export function measureTufts(
  flowers: readonly Point[],
  cloud: IndexedCloud,
  guess: TuftSize,
): TuftSize & { noise: number } {
  const seen = flowers
    .map((flower) => ({ flower, heights: heightsOver(flower, cloud, guess) }))
    .filter(({ heights }) => heights.length >= LEAST_POINTS);
  if (seen.length < LEAST_FLOWERS) return { ...guess, noise: 0 };
  const tops = seen.map(({ heights }) => quantile(heights, 0.75));
  const height = Math.max(0, median(tops));
  const top = Math.max(height, guess.height);
  const radius = median(seen.map(({ flower }) => reachOf(flower, cloud, top, 2 * guess.radius)));
  return { radius, height, noise: robustDeviation(tops) };
}

/** Marks the points of a cleaned cloud that are the flowers' own tufts, which the tool is meant to meet. */
export function tuftsOf(flowers: readonly Point[], cloud: IndexedCloud, size: TuftSize, clearance: number): Uint8Array {
  const { xyz, grid } = cloud;
  const { radius, height } = size;
  const tops = flowers.map((flower) => heightsOver(flower, cloud, size));
  // The usual noise is the median over all flowers, as a bud over a single flower would pass for noise.
  const deviations = tops.map((heights) => (heights.length < LEAST_POINTS ? NaN : robustDeviation(heights)));
  const usual = median(deviations.filter((deviation) => deviation >= 0)) || 0;

  const isTuft = new Uint8Array(xyz.length / 3);
  const overhead = Math.max(height, clearance);
  flowers.forEach(([x, y, z], flower) => {
    const noise = Math.min(1.5 * usual, Math.max(usual, deviations[flower] || 0));
    const strays = tops[flower].filter((above) => above > overhead).length;
    const limit = height + NOISE_REACH * noise;
    const top = z + (strays > STRAY_SHARE * tops[flower].length ? Math.min(overhead, limit) : limit);
    grid.some(x, y, radius, (index) => void (xyz[3 * index + 2] <= top && (isTuft[index] = 1)));
  });
  return isTuft;
}
