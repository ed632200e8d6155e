import { distance, ORIGIN, minus, type Point } from '../../model/geometry.js';
import { median, quantile, sampleOf } from '../../model/statistics.js';
import { blend, GATE, momentsAbout, roundMoments, scaledMoments, Scatter } from './scatter.js';

/** Detections further apart than this, in metres, are never taken for one flower while the noise is still unknown. */
const FARTHEST = 0.1;
const SAMPLES = 400;
/** The lower quartile of the length of three normal errors, in standard deviations. */
const QUARTILE_LENGTH = 1.1;
/** With fewer pairs than this, the shape of the noise leans towards a ball. */
const SHAPE_WEIGHT = 4;
/** A stream whose points move by less than this from frame to frame is as good as exact. */
const STEADY = 0.001;

function nearestTo(point: Point, others: readonly Point[]): Point | undefined {
  let [nearest, least]: [Point | undefined, number] = [undefined, FARTHEST];
  for (const other of others) {
    if (Math.abs(other[0] - point[0]) >= least) continue;
    const gap = distance(point, other);
    if (gap < least) [nearest, least] = [other, gap];
  }
  return nearest;
}

/** The displacements of up to `count` points between two frames, matched as mutual nearest neighbours. */
function stepsBetween(one: readonly Point[], other: readonly Point[], count: number): Point[] {
  return sampleOf(one, count).flatMap((point) => {
    const twin = nearestTo(point, other);
    return twin && nearestTo(twin, one) === point ? [minus(twin, point)] : [];
  });
}

/** The scatter of one detection, from the frames of each camera. */
export function noiseOf(cameras: readonly (readonly (readonly Point[])[])[]): Scatter {
  // Frames near in time and far apart are both compared, as neighbours alone would hide a slow sway.
  const pairs = cameras.flatMap((frames) =>
    frames.slice(1).map((frame, k) => [frame, frames[Math.floor((k + 1) * ((k * 0.618) % 1))]] as const),
  );
  const compared = sampleOf(pairs, SAMPLES / 4);
  const steps = compared.flatMap(([one, other]) => stepsBetween(one, other, Math.ceil(SAMPLES / compared.length)));
  if (steps.length === 0) return new Scatter(roundMoments(0));

  // Short steps are true matches even if most matches are false, so the gate starts from them and widens.
  const ball = roundMoments(
    (quantile(
      steps.map((step) => distance(step, ORIGIN)),
      0.25,
    ) /
      QUARTILE_LENGTH) **
      2,
  );
  let ofSteps = new Scatter(ball);
  for (let round = 0; round < 3; round++) {
    const twins = steps.filter((step) => ofSteps.deviation(ORIGIN, step) < GATE);
    const weight = twins.length + SHAPE_WEIGHT;
    ofSteps = new Scatter(blend(momentsAbout(ORIGIN, twins), 1 / weight, ball, SHAPE_WEIGHT / weight));
  }
  // A step holds the errors of two detections.
  return new Scatter(scaledMoments(ofSteps.covariance, 0.5));
}

/** The median displacement between two frames. Nothing if they show different flowers, or barely differ. */
export function jitterBetween(one: readonly Point[], other: readonly Point[]): number | undefined {
  const tried = Math.min(one.length, 30);
  const steps = stepsBetween(one, other, tried).map((step) => distance(step, ORIGIN));
  const jitter = median(steps);
  return steps.length > tried / 2 && jitter >= STEADY && jitter < FARTHEST / 3 ? jitter : undefined;
}
