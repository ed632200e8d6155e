import { between, clamp, inBox, type Box, type Point } from '../../model/geometry.js';
import type { Field } from '../../model/plan.js';
import { pointsIn } from '../../model/sensing.js';
import { groupBy, quantile } from '../../model/statistics.js';
import type { Parameters } from '../../parameters/index.js';
import { wholeReachOf } from '../../parameters/robot.js';
import type { ImageSummary } from './image-summary.js';

/** The view is measured in this many strips, so that a corner of a skewed view does not count as coverage. */
const STRIPS = 8;

/** Where the cameras' rays pass that height on their way down. */
const footprintAt = (images: readonly ImageSummary[], height: number): Point[] =>
  images.flatMap(({ sample, viewpoint }) =>
    viewpoint && viewpoint[2] > height
      ? pointsIn(sample).flatMap((at) =>
          at[2] < viewpoint[2] ? [between(viewpoint, at, (viewpoint[2] - height) / (viewpoint[2] - at[2]))] : [],
        )
      : [],
  );

function spanOf(footprint: readonly Point[], axis: number, { min, max }: Box): [from: number, to: number] {
  const across = 1 - axis;
  const strips = [
    ...groupBy(footprint, (at) => Math.floor((STRIPS * (at[across] - min[across])) / (max[across] - min[across]))),
  ]
    .filter(([strip]) => strip >= 0 && strip < STRIPS)
    .map(([, points]) => points.map((at) => at[axis]));
  const edge = (side: 'min' | 'max', share: number): number =>
    clamp(
      quantile(
        strips.map((places) => Math[side](...places)),
        share,
      ),
      min[axis],
      max[axis],
    );
  return [edge('min', 0.75), edge('max', 0.25)];
}

/**
 * The part of the reach, in metres, that the depth cameras have in view at the height of the tallest flower.
 * Gives nothing if that is not known: with no image, or with no camera that looks down on the flowers.
 */
export function seenPart(
  images: readonly ImageSummary[],
  flowers: Field['points'],
  parameters: Parameters,
): Box | undefined {
  const reach = wholeReachOf(parameters);
  const heights = flowers.flatMap((at) => (at && inBox(reach, at) ? [at[2]] : []));
  const footprint = footprintAt(images, heights.length > 0 ? Math.max(...heights) : reach.max[2]);
  const [x, y] = [0, 1].map((axis) => spanOf(footprint, axis, reach));
  if (!(x[0] <= x[1] && y[0] <= y[1])) return undefined;
  return { min: [x[0], y[0], reach.min[2]], max: [x[1], y[1], reach.max[2]] };
}
