import { flatPoints } from '../../model/sensing.js';
import { groupBy } from '../../model/statistics.js';
import type { Parameters } from '../../parameters/index.js';
import type { Observation } from '../../perception/perceive.js';
import { FROZEN, FrozenWatch, type DetectorFrames } from './frozen.js';
import { GantryWatch } from './gantry-watch.js';
import { summaryOf, type ImageSummary } from './image-summary.js';
import { imageProblem, positionsProblem, reliesOnDepth } from './plausibility.js';

/** The Scene's camera checks, for looks that come complete and without stamps. Use one instance for a whole row. */
export class LookCheck {
  private readonly frozen = new FrozenWatch();
  /** The depth images of the last look. */
  images: readonly ImageSummary[] = [];
  private readonly gantry = new GantryWatch();
  private looks = 0;

  /** Why nothing may be planned from this look, if that is so. Pass the look without any drift correction. */
  problemWith(
    { frames, clouds = [] }: Observation,
    parameters: Parameters,
    isDriftFollowed = false,
  ): string | undefined {
    const time = ++this.looks;
    const detectors = [...groupBy(frames, ({ camera }) => camera).values()].map((own) =>
      own.map(({ points }) => flatPoints(points.map((at) => at ?? [NaN, NaN, NaN]))),
    );
    const images = (this.images = clouds.flatMap((cloud) => summaryOf(cloud, parameters) ?? []));
    const origins = images.flatMap(({ viewpoint }) => (viewpoint ? [viewpoint] : []));
    for (const { digest } of images) this.frozen.noteImage(digest, time);
    this.frozen.noteFrames(detectors, time);

    return (
      (reliesOnDepth(parameters) ? this.blindness(detectors, parameters) : undefined) ??
      detectors.map((own) => positionsProblem(own, origins, parameters)).find(Boolean) ??
      (isDriftFollowed ? undefined : this.gantry.problemWith(images, parameters))
    );
  }

  private blindness(detectors: DetectorFrames, parameters: Parameters): string | undefined {
    const { images, looks: time } = this;
    if (images.length === 0)
      return parameters['depth.required'] ? 'the look has no depth image, and depth.required is set' : undefined;
    if (images.some(({ digest }) => this.frozen.isFrozen(digest, time, detectors))) return FROZEN;
    const problems = images.map((image) => imageProblem(image, parameters));
    return problems.every(Boolean) ? problems[0] : undefined;
  }
}
