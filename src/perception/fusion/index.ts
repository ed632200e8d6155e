import { flatDistance, snappedPoint, type Point } from '../../model/geometry.js';
import type { Certainty } from '../../model/plan.js';
import { flatPoints, type Frame } from '../../model/sensing.js';
import { groupBy } from '../../model/statistics.js';
import type { Parameters } from '../../parameters/index.js';
import { PointGrid } from '../point-grid.js';
import { noiseOf } from './noise.js';
import { momentsAbout, traceOf } from './scatter.js';
import { framesInCommon, tracksOf, type Sighting, type Track } from './tracks.js';

export interface FusedFlower extends Certainty {
  readonly at: Point;
  /** Why it is too unsure to pick, if it is. */
  readonly doubt?: string;
}

export interface Fusion {
  /** In order of x. */
  readonly flowers: readonly FusedFlower[];
  readonly unripe: readonly Point[];
  /** The detections that make up those heads. */
  readonly used: readonly Point[];
  /** The others: false, doubled, or with the depth of the background. */
  readonly dropped: readonly Point[];
}

/** What is seen in fewer frames than this share is no head at all. */
const STRAY_SHARE = 0.1;
/** From this many frames on, neither is what only one of them saw. */
const FRAMES_TO_DISMISS = 5;
/** In metres, to each side: how far from a flower its background is looked for. */
const BACKGROUND_REACH = 0.4;
/** A flower has gone if it would be missed for so long with less than this chance. */
const GONE_CHANCE = 1e-4;
/** No detector is trusted to be more constant than this. */
const BEST_RATE = 0.7;

/** The numbers of one camera's frames. */
interface Span {
  readonly first: number;
  readonly count: number;
  readonly isNamed: boolean;
}

const isFinitePoint = (point: Point | null): point is Point =>
  point !== null && Number.isFinite(point[0] + point[1] + point[2]);

function sightingsIn({ points, unripe = [] }: Frame, frame: number): Sighting[] {
  const sightings: Sighting[] = [];
  for (const at of points) if (isFinitePoint(at)) sightings.push({ at, frame, isRipe: true });
  for (const at of unripe) if (isFinitePoint(at)) sightings.push({ at, frame, isRipe: false });
  return sightings;
}

const seenIn = ({ sightings }: Track, { first, count }: Span): Sighting[] =>
  sightings.filter(({ frame }) => frame >= first && frame < first + count);

/** By the camera that sees it best: another may well have it out of view. */
const shareOf = (track: Track, spans: readonly Span[]): number =>
  Math.max(...spans.map((span) => seenIn(track, span).length / span.count));

/** As when the base has moved on. Frames that name no camera may come from several in turn, so they cannot tell. */
function hasGone(track: Track, spans: readonly Span[]): boolean {
  return spans.every((span) => {
    const seen = seenIn(track, span);
    const until = (seen.at(-1)?.frame ?? NaN) + 1 - span.first;
    const chance = (1 - Math.min(BEST_RATE, seen.length / until)) ** (span.count - until);
    return seen.length === 0 || (span.isNamed && chance < GONE_CHANCE);
  });
}

/** A detector that takes the depth from behind a flower shows it lower down, in just the frames that lack the flower. */
function isBackgroundOf(track: Track, flower: Track, spans: readonly Span[]): boolean {
  if (flower.at[2] - track.at[2] <= flatDistance(flower.at, track.at) / 2) return false;
  const byChance = spans.reduce(
    (sum, span) => sum + (seenIn(track, span).length * seenIn(flower, span).length) / span.count,
    0,
  );
  return byChance >= 4 && framesInCommon(track, flower) <= byChance / 6;
}

function headsAmong(tracks: readonly Track[], spans: readonly Span[]): Track[] {
  const frameCount = spans.reduce((sum, { count }) => sum + count, 0);
  const least = frameCount >= FRAMES_TO_DISMISS ? 2 : 1;
  const recurring = tracks.filter((track) => track.sightings.length >= least && shareOf(track, spans) >= STRAY_SHARE);
  // Two tracks that take turns are both missing from a good part of the frames.
  const fitful = recurring.filter((track) => shareOf(track, spans) < 0.85);
  const grid = new PointGrid(flatPoints(fitful.map(({ at }) => at)), BACKGROUND_REACH);
  const background = new Set(
    fitful.filter((track) =>
      grid.some(track.at[0], track.at[1], BACKGROUND_REACH, (index) => isBackgroundOf(track, fitful[index], spans)),
    ),
  );
  return recurring.filter((track) => !background.has(track));
}

function flowerOf(track: Track, spans: readonly Span[], parameters: Parameters): FusedFlower {
  const { at, sightings, scatter } = track;
  const count = sightings.length;
  const share = shareOf(track, spans);
  const spread = Math.sqrt(
    traceOf(
      momentsAbout(
        at,
        sightings.map((each) => each.at),
      ),
    ) / Math.max(1, count - 1),
  );
  const error = Math.sqrt(traceOf(scatter.covariance) / count);
  const doubts: [boolean, string][] = [
    [count < 2 && spans.some((span) => span.count > 1), 'seen only once'],
    [share < parameters['fusion.min_share'], 'seen less often than fusion.min_share'],
    [spread > parameters['fusion.max_spread'], 'spread wider than fusion.max_spread'],
    [error > parameters['fusion.max_error'], 'placed less well than fusion.max_error'],
    [hasGone(track, spans), 'no longer seen'],
  ];
  const doubt = doubts.find(([holds]) => holds)?.[1];
  return { at: snappedPoint(at), spread: +spread.toFixed(4), share: +share.toFixed(3), ...(doubt && { doubt }) };
}

/**
 * Makes one set of heads of many noisy frames, which are in order of time for each camera. Each head's scatter is an
 * ellipsoid that is measured from the frames, so it follows the camera's ray without knowing where the camera is.
 */
export function fuseFrames(frames: readonly Frame[], parameters: Parameters): Fusion {
  const spans: Span[] = [];
  const sightings: Sighting[][] = [];
  for (const [camera, own] of groupBy(frames, ({ camera }) => camera)) {
    spans.push({ first: sightings.length, count: own.length, isNamed: camera !== undefined });
    for (const frame of own) sightings.push(sightingsIn(frame, sightings.length));
  }
  const places = sightings.map((frame) => frame.map(({ at }) => at));
  const noise = noiseOf(spans.map(({ first, count }) => places.slice(first, first + count)));
  const heads = headsAmong(tracksOf(sightings, noise, parameters.merge_distance), spans);
  heads.sort((a, b) => a.at[0] - b.at[0]);

  // A score that wavers about its threshold must not make a flower its own obstacle, so the frames vote.
  const isRipe = (head: Track): boolean =>
    2 * head.sightings.filter((each) => each.isRipe).length >= head.sightings.length;
  const used = new Set<Sighting>();
  for (const head of heads) for (const sighting of head.sightings) used.add(sighting);
  const [kept, dropped]: Point[][] = [[], []];
  for (const frame of sightings) for (const sighting of frame) (used.has(sighting) ? kept : dropped).push(sighting.at);
  return {
    flowers: heads.filter(isRipe).map((head) => flowerOf(head, spans, parameters)),
    unripe: heads.filter((head) => !isRipe(head)).map(({ at }) => snappedPoint(at)),
    used: kept,
    dropped,
  };
}
