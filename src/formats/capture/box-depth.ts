import { distance } from '../../model/geometry.js';
import { quantile } from '../../model/statistics.js';
import type { DepthImage } from '../depth-image.js';

/** The share of a box's width and height, in its middle, that gives the depth. The rest is mostly background. */
const CORE = 0.5;
/** The quantile of the core's depths that is taken. The flower is in front, but the very nearest pixel may be speckle. */
const NEARER = 0.35;
const SAMPLES_ACROSS = 15;
/** In the box's radii: a ring round it, which the flower does not reach. */
const RING = [1.25, 1.5];
const RING_SAMPLES = 48;
/** In metres: the least half-thickness of a depth layer. */
const LEAST_LAYER = 0.015;
/** A flower shows in at least this share of its box. */
const LEAST_SHARE = 0.15;
/** Another layer is taken only if it fills this much more of the box than of the ring. */
const LEAST_CONTRAST = 0.2;

/** Depths at the middle of a box, all over it, and round it. NaN is a hole. */
interface Samples {
  readonly core: number[];
  readonly inside: number[];
  readonly ring: number[];
}

function samplesOf(image: DepthImage, column: number, row: number, width: number, height: number): Samples {
  const offsets = (size: number): number[] => {
    const count = Math.min(SAMPLES_ACROSS, 2 * Math.floor(size / 2) + 1);
    return Array.from({ length: count }, (_, k) => (k - (count - 1) / 2) * Math.max(1, size / count));
  };
  const depthAt = (right: number, down: number): number =>
    image.depthAt(Math.round(column + right), Math.round(row + down));
  const [core, inside, ring]: number[][] = [[], [], []];
  const [a, b] = [Math.max(3, width) / 2, Math.max(3, height) / 2];
  const [middle, all] = [offsets(Math.max(3, width * CORE)), offsets(2 * a)];
  for (const down of offsets(Math.max(3, height * CORE))) for (const right of middle) core.push(depthAt(right, down));
  for (const down of offsets(2 * b))
    for (const right of all) if ((right / a) ** 2 + (down / b) ** 2 <= 1) inside.push(depthAt(right, down));
  for (let k = 0; k < RING_SAMPLES; k++) {
    const angle = (2 * Math.PI * k) / RING_SAMPLES;
    for (const radius of RING) ring.push(depthAt(radius * a * Math.cos(angle), radius * b * Math.sin(angle)));
  }
  return { core, inside, ring };
}

/** The pixels round one depth, and their shares of the box and of the ring. */
interface DepthLayer {
  holds(depth: number): boolean;
  readonly inside: number;
  readonly outside: number;
}

/** How much more of the box than of the ring a layer fills. */
const contrastOf = ({ inside, outside }: DepthLayer): number => inside - outside;

/**
 * The depth of the thing in a box, or NaN if it has none. That is usually the nearer part of the box's middle. But a
 * leaf in front or the ground behind carries on beyond the box, so a layer that ends at the box is preferred to one
 * that does not.
 */
export function depthInBox(image: DepthImage, column: number, row: number, width: number, height: number): number {
  const { core, inside, ring } = samplesOf(image, column, row, width, height);
  // Take the flower to be as deep as it is wide.
  const radiusAtUnitDepth = distance(image.pointAt(column, row, 1), image.pointAt(column + width / 2, row, 1)) || 0;
  const layerAt = (middle: number): DepthLayer => {
    const reach = Math.max(LEAST_LAYER, radiusAtUnitDepth * middle);
    const holds = (depth: number): boolean => Math.abs(depth - middle) <= reach;
    const shareOf = (depths: number[]): number => depths.filter(holds).length / depths.length;
    return { holds, inside: shareOf(inside), outside: shareOf(ring) };
  };
  const known = (depths: number[]): number[] => depths.filter((depth) => depth > 0);

  const usual = quantile(known(core), NEARER);
  const first = layerAt(usual);
  if (first.inside >= LEAST_SHARE && first.outside <= 0.2 * first.inside) return usual;
  const sorted = known(inside).sort((a, b) => a - b);
  const others = [0.1, 0.3, 0.5, 0.7, 0.9]
    .map((share) => sorted[Math.floor(share * sorted.length)])
    .filter((depth) => !first.holds(depth))
    .map(layerAt)
    .filter((layer) => contrastOf(layer) >= Math.max(LEAST_CONTRAST, layer.outside));
  const [best] = [first, ...others].sort((a, b) => contrastOf(b) - contrastOf(a));
  if (best !== first) {
    const own = core.filter(best.holds);
    return quantile(own.length >= LEAST_SHARE * core.length ? own : inside.filter(best.holds), NEARER);
  }
  // If the core is mostly holes and its depth is commoner in the ring, the few pixels left are background.
  const isBackground = known(core).length < 0.5 * core.length && first.outside > 2 * first.inside;
  return isBackground ? NaN : usual;
}
