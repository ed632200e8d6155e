import { InputError } from '../model/errors.js';
import { flatDistance, inBox, type Point } from '../model/geometry.js';
import type { Certainty, Column, Field, Skipped, SkipReason } from '../model/plan.js';
import { PointList, type Cloud, type Frame } from '../model/sensing.js';
import { groupBy, quantile } from '../model/statistics.js';
import type { Parameters } from '../parameters/index.js';
import { shadowsOf } from './depth/shadows.js';
import { surveyOf } from './depth/survey.js';
import { cleanCloud, needsCleaning, type DepthView } from './depth/view.js';
import { seriesOf } from './depth/votes.js';
import { fuseFrames, type FusedFlower, type Fusion } from './fusion/index.js';
import { HeightMap, obstacleArea } from './height-map.js';

/** What the cameras saw at one station. */
export interface Observation {
  /** Oldest first. */
  readonly frames: readonly Frame[];
  readonly clouds?: readonly Cloud[];
}

/** How a field came about, for a user who asks why a flower was not picked. */
export interface Evidence {
  /** Where frames were fused. Its flowers are the field's points. */
  readonly fusion?: Fusion;
  /** Pixels taken out of the depth images, as x, y, z. `wild` is speckle, and `veil` is flying pixels at edges. */
  readonly removed: Readonly<Record<'wild' | 'veil' | 'tuft' | 'robot', Float64Array>>;
  /** The field's obstacles that stand for what the robot hides. */
  readonly hidden: readonly Column[];
}

export interface Perceived {
  readonly field: Field;
  readonly evidence: Evidence;
}

function joined(lists: readonly Float64Array[]): Float64Array {
  const all = new PointList();
  for (const list of lists) all.addList(list);
  return all.xyz;
}

/** The last `fusion.frames` frames of each camera. */
const recentFrames = (frames: readonly Frame[], parameters: Parameters): Frame[][] =>
  [...groupBy(frames, ({ camera }) => camera).values()].map((own) => own.slice(-parameters['fusion.frames']));

/** An entry for each flower that a camera keeps reporting without a position, so that it is listed as skipped. */
const placelessIn = (cameras: readonly Frame[][]): Certainty[] =>
  cameras.flatMap((frames) => {
    const counts = frames.map(({ points }) => points.filter((point) => !point?.every(Number.isFinite)).length);
    return Array.from({ length: Math.floor(quantile(counts, 0.25)) }, () => ({ spread: 0, share: 0 }));
  });

/** Folds the exact clouds into `map`, and gives the depth images cleaned. */
export function takeClouds(clouds: readonly Cloud[], map: HeightMap, parameters: Parameters): DepthView[] {
  const views: DepthView[] = [];
  for (const cloud of clouds)
    if (needsCleaning(cloud, parameters)) views.push(cleanCloud(cloud, parameters));
    else map.addPoints(cloud.xyz);
  return views;
}

/** As `perceive`, for clouds that are cleaned already, and exact obstacles that `map` holds already. */
export function perceiveViews(
  frames: readonly Frame[],
  views: readonly DepthView[],
  parameters: Parameters,
  map = new HeightMap(parameters),
): Perceived {
  const cameras = recentFrames(frames, parameters);
  const fusion = cameras.some((own) => own.length > 1) ? fuseFrames(cameras.flat(), parameters) : undefined;
  const latest = cameras.map((own) => own[own.length - 1]);
  const fused: readonly FusedFlower[] = fusion?.flowers ?? [];
  const points = fusion ? fused.map(({ at }) => at) : latest.flatMap((frame) => frame.points);
  const unripe = fusion?.unripe ?? latest.flatMap((frame) => frame.unripe ?? []);
  const mayBrush = parameters.brush_width > 0;
  if (!mayBrush) for (const point of unripe) map.add(...point);
  const area = obstacleArea(parameters);
  const unripeHeads = unripe.flatMap((at): Column[] =>
    mayBrush && inBox(area, at) ? [[...at, parameters.head_radius]] : [],
  );

  const series = seriesOf(views);
  const sure = points.filter(
    (point, index): point is Point => Boolean(point?.every(Number.isFinite)) && !fused[index]?.doubt,
  );
  const { columns, foliage, crossed, unseen, speckle, tuft } = surveyOf(series, sure, unripe, parameters);
  const seen = [...map.columns(), ...unripeHeads, ...columns];
  const newest = series.map((own) => own[own.length - 1]);
  const hidden = shadowsOf(newest, seen, parameters);

  const reasonToLeave = (point: Point, index: number): SkipReason | undefined => {
    if (fused[index]?.doubt) return 'unsure';
    if (crossed.has(point)) return 'crossed';
    const isOver = ([x, y, z, size]: Column): boolean =>
      z > point[2] && flatDistance(point, [x, y, z]) <= parameters.stroke_radius + size;
    return unseen.has(point) || hidden.some(isOver) ? 'hidden' : undefined;
  };
  const placeless = fusion ? placelessIn(cameras) : [];
  const withheld = points.flatMap((point, index): Skipped[] => {
    const reason = point && reasonToLeave(point, index);
    return reason ? [{ index, reason }] : [];
  });
  return {
    field: {
      points: [...points, ...placeless.map(() => null)],
      obstacles: seen.concat(hidden),
      ...(foliage.length > 0 && { foliage }),
      ...(mayBrush && { head_radius: parameters.head_radius }),
      ...(withheld.length > 0 && { withheld }),
      ...(fusion && { certainty: [...fused, ...placeless].map(({ spread, share }) => ({ spread, share })) }),
    },
    evidence: {
      fusion,
      removed: {
        wild: speckle,
        tuft,
        veil: joined(newest.map(({ flying }) => flying)),
        robot: joined(newest.map(({ robot }) => robot)),
      },
      hidden,
    },
  };
}

function checkObservation({ frames, clouds = [] }: Observation): void {
  const isPoint = (point: unknown): boolean =>
    Array.isArray(point) && point.length === 3 && point.every((value) => typeof value === 'number');
  if (!Array.isArray(frames)) throw new InputError('an observation needs `frames`, a list of { points }');
  frames.forEach((frame: Frame, index) => {
    const isGood =
      Array.isArray(frame?.points) &&
      [...frame.points.filter((point) => point !== null), ...(frame.unripe ?? [])].every(isPoint);
    if (!isGood) throw new InputError(`frame ${index} needs \`points\`, a list of [x, y, z] in metres`);
  });
  clouds.forEach(({ xyz, width = 1 }, index) => {
    if (!Number.isInteger(width) || width < 1 || xyz?.length % (3 * width) !== 0)
      throw new InputError(
        `cloud ${index} has ${xyz?.length} numbers in \`xyz\`, which is not three for each point of rows ${width} wide`,
      );
  });
}

/**
 * From detector frames and obstacle clouds, in metres in the robot frame, to a field that can be planned.
 *
 * @throws {InputError} If a frame or a cloud is malformed.
 * @example
 * const frames = [0.699, 0.7, 0.701].map((z) => ({ points: [[0.2, 0.3, z]] }));
 * const clouds = [{ xyz: Float64Array.of(0.5, 0.5, 0.8) }];
 * const { field } = perceive({ frames, clouds }, resolveParameters({ 'fusion.frames': 3 }));
 * [field.points.length, field.obstacles]; // => [1, [[0.5, 0.5, 0.8, 0]]]
 */
export function perceive(observation: Observation, parameters: Parameters): Perceived {
  checkObservation(observation);
  const { frames, clouds = [] } = observation;
  const map = new HeightMap(parameters);
  return perceiveViews(frames, takeClouds(clouds, map, parameters), parameters, map);
}
