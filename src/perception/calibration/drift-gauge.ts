import { between, distance, inBox, MM_PER_METRE, plus, type Box, type Point } from '../../model/geometry.js';
import { pointAt, type Cloud } from '../../model/sensing.js';
import { median, robustDeviation } from '../../model/statistics.js';
import { lensOf } from '../depth/lens.js';

/** The robot's own parts in one depth image: the range of each pixel that shows them. */
export interface GantryImage {
  readonly viewpoint: Point;
  readonly length: number;
  readonly tools: readonly Point[];
  readonly ranges: ReadonlyMap<number, number>;
}

/** In metres: a point at least `OVER` above the reach, and at most `BESIDE` outside it, is part of the robot. */
const [OVER, BESIDE] = [0.05, 0.3];
/** About this many pixels of an image are looked at. */
const SAMPLES = 40_000;
const LEAST_PIXELS = 200;
/** In metres. */
const [SAME_CAMERA, SAME_PLACE] = [0.05, 0.002];
/** Two images match if they share this much of their pixels, and the ratio of ranges varies by less than this. */
const [LEAST_OVERLAP, MOST_SPREAD] = [0.6, 0.02];
const MAX_REFERENCES = 8;

/** Gives nothing for a plain list, or for an image that shows too little of the robot. */
export function gantryIn({ xyz, width, tools = [] }: Cloud, { min, max }: Box): GantryImage | undefined {
  const viewpoint = width && lensOf(xyz, width)?.viewpoint;
  if (!viewpoint) return undefined;
  const overhead: Box = {
    min: [min[0] - BESIDE, min[1] - BESIDE, max[2] + OVER],
    max: plus(max, [BESIDE, BESIDE, Infinity]),
  };
  const [ranges, length] = [new Map<number, number>(), xyz.length / 3];
  const step = Math.ceil(Math.sqrt(length / SAMPLES));
  for (let first = 0; first < length; first += step * width)
    for (let pixel = first; pixel < first + width; pixel += step) {
      const point = pointAt(xyz, pixel);
      // Some cameras put a pixel with no depth at the lens.
      if (inBox(overhead, point) && distance(point, viewpoint) > SAME_CAMERA)
        ranges.set(pixel, distance(point, viewpoint));
    }
  const places = tools.flatMap((reported) => reported.slice(-1));
  return ranges.size >= LEAST_PIXELS ? { viewpoint, length, tools: places, ranges } : undefined;
}

/** The share by which ranges have grown, if both show the same parts from the same camera. */
function growth(then: GantryImage, now: GantryImage): number | undefined {
  const isAlike =
    then.length === now.length &&
    distance(then.viewpoint, now.viewpoint) < SAME_CAMERA &&
    then.tools.length === now.tools.length &&
    then.tools.every((tool, index) => distance(tool, now.tools[index]) < SAME_PLACE);
  if (!isAlike) return undefined;
  const ratios = [...then.ranges]
    .map(([pixel, range]) => (now.ranges.get(pixel) ?? NaN) / range)
    .filter(Number.isFinite);
  const fits = ratios.length >= LEAST_OVERLAP * then.ranges.size && robustDeviation(ratios) < MOST_SPREAD;
  return fits ? median(ratios) - 1 : undefined;
}

/**
 * Notices that a camera's depths drift, with no sight of the tips and before any pick fails. The gantry does not change,
 * so it should stay as far away as it was in the first image. The ground would not do: wheels sink, and beds vary.
 */
export class DriftGauge {
  private references: GantryImage[] = [];

  /** `limit` is the error in metres, at the middle of the reach, from which nothing should be picked. */
  constructor(
    private readonly reach: Box,
    private readonly limit: number,
  ) {}

  /** Takes what `gantryIn` found in a look's uncorrected images. Gives a message if the drift is past the limit. */
  judge(images: readonly GantryImage[]): string | undefined {
    const middle = between(this.reach.min, this.reach.max, 0.5);
    const measures = images.flatMap((image) => {
      const scale = this.growthOf(image);
      return scale === undefined ? [] : [{ scale, error: Math.abs(scale) * distance(image.viewpoint, middle) }];
    });
    // One bad image is no drift.
    const past = measures.filter(({ error }) => error > this.limit);
    if (2 * past.length < measures.length || past.length === 0) return undefined;
    const [{ scale, error }, limit] = [past[0], Math.round(this.limit * MM_PER_METRE)];
    return `the camera has drifted: it sees the gantry ${Math.abs(100 * scale).toFixed(1)}% ${scale > 0 ? 'further off' : 'nearer'} than it did, which is ${(error * MM_PER_METRE).toFixed(1)} mm at the flowers and past the limit of ${limit} mm; calibrate it again, or let it see the tools' tips`;
  }

  /** An image that is like no earlier one becomes a reference itself. */
  private growthOf(image: GantryImage): number | undefined {
    for (const reference of this.references) {
      const scale = growth(reference, image);
      if (scale !== undefined) return scale;
    }
    this.references = [...this.references.slice(0, MAX_REFERENCES - 1), image];
    return undefined;
  }
}
