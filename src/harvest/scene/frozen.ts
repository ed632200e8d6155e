import { distance, type Point } from '../../model/geometry.js';
import { pointsIn } from '../../model/sensing.js';
import { sampleOf } from '../../model/statistics.js';

/** Each detector's frames, oldest first, with three numbers for each flower. */
export type DetectorFrames = readonly (readonly Float64Array[])[];

export const FROZEN = 'the depth image is frozen: it is the very image that came with other flowers';

const REMEMBERED_IMAGES = 512;
const [COMPARED_FRAMES, COMPARED_FLOWERS] = [5, 30];
/** In seconds: frames and an image that are this far apart show the same moment. */
const SAME_MOMENT = 0.5;
/** In metres: how far two frames may put one flower apart. */
const SAME_FLOWER = 0.03;

const has = (frame: readonly Point[], flower: Point): boolean => frame.some((at) => distance(at, flower) < SAME_FLOWER);

/** A sample of the last frame's flowers, less the false positives: those missing from most earlier frames. */
function steadyFlowers(frames: readonly Float64Array[]): Point[] {
  const [latest = [], ...earlier] = frames.slice(-COMPARED_FRAMES).map(pointsIn).reverse();
  return sampleOf(latest, COMPARED_FLOWERS).filter(
    (at) => at.every(Number.isFinite) && earlier.filter((frame) => has(frame, at)).length >= earlier.length / 2,
  );
}

/**
 * Notices a depth camera that repeats an old image with fresh stamps. A simulated camera repeats itself while nothing
 * moves, so an image counts as frozen only if most detected flowers have changed since it first came.
 */
export class FrozenWatch {
  private readonly images = new Map<string, { first: number; frames?: Float64Array[] }>();
  private recent = { time: -Infinity, frames: [] as Float64Array[] };

  noteImage(digest: string, time: number): void {
    if (this.images.has(digest)) return;
    const { recent, images } = this;
    images.set(digest, { first: time, frames: time - recent.time <= SAME_MOMENT ? recent.frames : undefined });
    if (images.size > REMEMBERED_IMAGES) images.delete(images.keys().next().value as string);
  }

  noteFrames(detectors: DetectorFrames, time: number): void {
    this.recent = { time, frames: detectors.flatMap((frames) => frames.slice(-COMPARED_FRAMES)) };
    for (const image of this.images.values())
      if (image.frames ? time <= image.first + SAME_MOMENT : time >= image.first - SAME_MOMENT)
        image.frames = this.recent.frames;
  }

  /** `time` is the stamp of this copy of the image. */
  isFrozen(digest: string, time: number, detectors: DetectorFrames): boolean {
    const image = this.images.get(digest);
    if (!image?.frames || time <= image.first) return false;
    const [before, flowers] = [image.frames.flatMap(pointsIn), detectors.flatMap(steadyFlowers)];
    return flowers.filter((flower) => has(before, flower)).length < flowers.length / 2;
  }
}
