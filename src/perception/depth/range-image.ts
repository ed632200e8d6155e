import { distance, minus, scaled, type Point } from '../../model/geometry.js';
import { pointAt } from '../../model/sensing.js';
import { median, quantile } from '../../model/statistics.js';

/** The noise is measured separately for each slice of range this deep, in metres. */
const SLICE = 0.1;
const SLICES = 64;
const SAMPLES = 12_000;
const LEAST_SAMPLES = 20;
/** A third of the differences between two noisy pixels are under this many standard deviations of one pixel. */
const THIRD_OF_STEPS = 0.61;
/** Some cameras report an unmeasured pixel as a point at the lens. */
const LEAST_RANGE = 0.001;
const LEAST_TOLERANCE = 0.008;

/** An organised cloud as each pixel's distance from the camera, with the noise that it shows. */
export class RangeImage {
  /** Empty pixels round the image, so that no neighbour needs a bounds check. */
  static readonly BORDER = 4;
  readonly height: number;
  readonly stride: number;
  /** NaN where there is no depth. Index it with `at`. */
  readonly ranges: Float32Array;
  private readonly nearest: number;
  private readonly tolerances = new Float64Array(SLICES);

  constructor(
    readonly xyz: Float32Array | Float64Array,
    readonly width: number,
    readonly viewpoint: Point,
  ) {
    this.height = xyz.length / 3 / width;
    this.stride = width + 2 * RangeImage.BORDER;
    this.ranges = new Float32Array(this.stride * (this.height + 2 * RangeImage.BORDER)).fill(NaN);
    this.nearest = this.measureRanges();
    this.measureNoise();
  }

  at(column: number, row: number): number {
    return (row + RangeImage.BORDER) * this.stride + column + RangeImage.BORDER;
  }

  /** How far two neighbouring pixels of one surface may differ at this range. */
  toleranceAt(range: number): number {
    return this.tolerances[this.sliceOf(range)];
  }

  private sliceOf(range: number): number {
    return Math.min(SLICES - 1, Math.floor((range - this.nearest) / SLICE));
  }

  private measureRanges(): number {
    const { xyz, ranges, width, height } = this;
    const [x, y, z] = this.viewpoint;
    let nearest = Infinity;
    for (let row = 0, from = 0; row < height; row++)
      for (let at = this.at(0, row), end = at + width; at < end; at++, from += 3) {
        const range = Math.fround(
          Math.sqrt((xyz[from] - x) ** 2 + (xyz[from + 1] - y) ** 2 + (xyz[from + 2] - z) ** 2),
        );
        if (!(range > LEAST_RANGE && range < Infinity)) continue;
        ranges[at] = range;
        if (range < nearest) nearest = range;
      }
    return nearest;
  }

  private measureNoise(): void {
    const { ranges, width, height, xyz, viewpoint } = this;
    const steps = Array.from({ length: SLICES }, (): number[] => []);
    const angles: number[] = [];
    const rayOf = (pixel: number, range: number): Point => scaled(minus(pointAt(xyz, pixel), viewpoint), 1 / range);
    for (let pixel = 0, taken = 0; pixel < width * height; pixel += Math.ceil((width * height) / SAMPLES) | 1) {
      const at = this.at(pixel % width, Math.floor(pixel / width));
      const step = Math.abs(ranges[at + 1] - ranges[at]);
      if (!(step >= 0)) continue;
      steps[this.sliceOf(ranges[at])].push(step);
      if (taken++ % 50 === 0) angles.push(distance(rayOf(pixel, ranges[at]), rayOf(pixel + 1, ranges[at + 1])));
    }
    const pitch = median(angles) || 0;
    const measured = steps.map((slice) =>
      slice.length < LEAST_SAMPLES ? NaN : quantile(slice, 1 / 3) / THIRD_OF_STEPS,
    );
    // Noise grows with range, so cap each slice by those behind it. A noisier near slice holds twigs and edges.
    let noise = measured.findLast((value) => value >= 0) ?? (median(steps.flat()) || 0);
    for (let slice = SLICES - 1; slice >= 0; slice--) {
      if (measured[slice] < noise) noise = measured[slice];
      const pixelWidth = pitch * (this.nearest + (slice + 1) * SLICE);
      this.tolerances[slice] = Math.max(LEAST_TOLERANCE, 4 * noise, 3 * pixelWidth);
    }
  }
}
