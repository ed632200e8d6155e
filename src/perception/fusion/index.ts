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

/** A track that is seen in less than this share of the frames is dropped. */
const STRAY_SHARE = 0.1;
/** With at least this many frames, a track that is seen only once is dropped too. */
const FRAMES_TO_DISMISS = 5;
/** In metres, to each side: how far from a flower its background is looked for. */
const BACKGROUND_REACH = 0.4;
/** A flower has gone if the chance of its latest run of missed frames is under this. */
const GONE_CHANCE = 1e-4;
/** The highest detection rate that is assumed in working out that chance. */
const BEST_RATE = 0.7;

/** The range of frame numbers that belongs to one camera. */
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

/** The share of frames that show a track, for the camera that sees it most: another may have it out of view. */
const shareOf = (track: Track, spans: readonly Span[]): number =>
  Math.max(...spans.map((span) => seenIn(track, span).length / span.count));

/** Whether a track has vanished, as after a drive. Unnamed frames may mix cameras, so they never prove that. */
function hasGone(track: Track, spans: readonly Span[]): boolean {
  return spans.every((span) => {
    const seen = seenIn(track, span);
    const until = (seen.at(-1)?.frame ?? NaN) + 1 - span.first;
    const chance = (1 - Math.min(BEST_RATE, seen.length / until)) ** (span.count - until);
    return seen.length === 0 || (span.isNamed && chance < GONE_CHANCE);
  });
}

/** Whether `track` is `flower` with the background's depth: lower down, and seen in frames that lack the flower. */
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
  // A flower and its background track alternate, so check only tracks that are missing from many frames.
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

  // The frames vote on ripeness, or a score near the threshold would make a flower its own unripe obstacle.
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
