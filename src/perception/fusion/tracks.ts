import { between, centroidOf, distance, flatDistance, type Point } from '../../model/geometry.js';
import { flatPoints } from '../../model/sensing.js';
import { PointGrid } from '../point-grid.js';
import { blend, GATE, momentsAbout, scaledMoments, Scatter } from './scatter.js';

export interface Sighting {
  readonly at: Point;
  /** Counts the frames of all cameras. */
  readonly frame: number;
  readonly isRipe: boolean;
}

/** The sightings that are taken for one head. */
export interface Track {
  at: Point;
  scatter: Scatter;
  sightings: Sighting[];
}

/** A track's own scatter counts for as much as the common noise once it has this many sightings. */
const NOISE_WEIGHT = 6;
const ROUNDS = 2;
/** A track with one sighting is dropped after this many frames, or strays would slow every later frame. */
const STRAY_FRAMES = 30;
/** Two tracks whose squared deviation is under this cannot be told apart. */
const UNRESOLVED = 6;
/** Tracks seen in alternate frames may merge up to this squared deviation, as a tight gate can split one flower. */
const SPLIT = 2.5 * GATE;

const gridOf = (tracks: readonly Track[], reach: number): PointGrid =>
  new PointGrid(flatPoints(tracks.map(({ at }) => at)), 2 * reach);

const widestReach = (tracks: readonly Track[], noise: Scatter): number =>
  tracks.reduce((widest, { scatter }) => Math.max(widest, scatter.reach), noise.reach);

function refit(track: Track, noise: Scatter): void {
  const points = track.sightings.map(({ at }) => at);
  const weight = points.length - 1 + NOISE_WEIGHT;
  track.at = centroidOf(points);
  track.scatter = new Scatter(
    blend(momentsAbout(track.at, points), 1 / weight, noise.covariance, NOISE_WEIGHT / weight),
  );
}

export function framesInCommon(a: Track, b: Track): number {
  const frames = new Set(a.sightings.map(({ frame }) => frame));
  return b.sightings.filter(({ frame }) => frames.has(frame)).length;
}

/** Pairs one frame's sightings with tracks, the likeliest pair first. No track gets two. */
function matcher(tracks: readonly Track[], noise: Scatter): (frame: readonly Sighting[]) => (Track | undefined)[] {
  const reach = widestReach(tracks, noise);
  const grid = gridOf(tracks, reach);
  // A track of many sightings is the likelier source, and a wide one the less likely.
  const handicaps = tracks.map(({ scatter, sightings }) => scatter.logVolume - 2 * Math.log(sightings.length));
  const takenIn = new Int32Array(tracks.length);
  let turn = 0;
  return (frame) => {
    const offers: { cost: number; sighting: number; track: number }[] = [];
    frame.forEach(({ at }, sighting) => {
      grid.some(at[0], at[1], reach, (track) => {
        const deviation = tracks[track].scatter.deviation(tracks[track].at, at);
        if (deviation < GATE) offers.push({ cost: deviation + handicaps[track], sighting, track });
      });
    });
    const matches: (Track | undefined)[] = frame.map(() => undefined);
    turn++;
    for (const { sighting, track } of offers.sort((a, b) => a.cost - b.cost)) {
      if (matches[sighting] || takenIn[track] === turn) continue;
      matches[sighting] = tracks[track];
      takenIn[track] = turn;
    }
    return matches;
  };
}

/** Follows each head from frame to frame. A sighting that fits no track starts one. */
function followed(frames: readonly (readonly Sighting[])[], noise: Scatter): Track[] {
  // A young track's own place is as uncertain as a sighting's.
  const scatter = new Scatter(scaledMoments(noise.covariance, 1.5));
  let tracks: Track[] = [];
  frames.forEach((frame, number) => {
    tracks = tracks.filter(({ sightings }) => sightings.length > 1 || number - sightings[0].frame <= STRAY_FRAMES);
    const matches = matcher(tracks, scatter)(frame);
    frame.forEach((sighting, index) => {
      const track = matches[index];
      if (track) track.at = between(track.at, sighting.at, 1 / track.sightings.push(sighting));
      else tracks.push({ at: sighting.at, scatter, sightings: [sighting] });
    });
  });
  return tracks;
}

function isSameHead(strong: Track, weak: Track, noise: Scatter, mergeDistance: number): boolean {
  const [gap, flatGap] = [distance(strong.at, weak.at), flatDistance(strong.at, weak.at)];
  // Each half of a split track underestimates its scatter, so try the common noise too.
  const deviation = Math.min(strong.scatter.deviation(strong.at, weak.at), noise.deviation(strong.at, weak.at));
  if (gap <= mergeDistance || deviation < UNRESOLVED) return true;
  const count = weak.sightings.length;
  if (deviation > (count > 1 ? SPLIT : GATE) && gap > 2 * mergeDistance) return false;
  // A weak track right beside a strong one consists of the strong one's duplicates and outliers.
  if (flatGap <= 2 * mergeDistance && count <= strong.sightings.length / 2) return true;
  // Two real heads appear in the same frames. One head that was split, or that two cameras place apart, seldom does.
  return framesInCommon(strong, weak) <= count / 3;
}

function merged(given: readonly Track[], noise: Scatter, mergeDistance: number): Track[] {
  const tracks = given.toSorted((a, b) => b.sightings.length - a.sightings.length);
  const reach = Math.max(widestReach(tracks, noise) * Math.sqrt(SPLIT / GATE), 2 * mergeDistance);
  const grid = gridOf(tracks, reach);
  const absorbed = new Set<Track>();
  tracks.forEach((strong, rank) => {
    if (absorbed.has(strong)) return;
    for (const index of grid.within(strong.at[0], strong.at[1], reach).sort((a, b) => a - b)) {
      const weak = tracks[index];
      if (index <= rank || absorbed.has(weak) || !isSameHead(strong, weak, noise, mergeDistance)) continue;
      absorbed.add(weak);
      strong.sightings = strong.sightings.concat(weak.sightings);
      refit(strong, noise);
    }
  });
  return tracks.filter((track) => !absorbed.has(track));
}

/** Groups the sightings by head. Duplicates within a frame, and sightings that fit no head, are left out. */
export function tracksOf(frames: readonly (readonly Sighting[])[], noise: Scatter, mergeDistance: number): Track[] {
  let tracks = followed(frames, noise);
  for (const track of tracks) refit(track, noise);
  // Match all frames again now that the heads are roughly known, so that early frames do not bias the tracks.
  for (let round = 0; round < ROUNDS; round++) {
    tracks = merged(tracks, noise, mergeDistance);
    const match = matcher(tracks, noise);
    for (const track of tracks) track.sightings = [];
    for (const frame of frames) match(frame).forEach((track, index) => track?.sightings.push(frame[index]));
    tracks = tracks.filter(({ sightings }) => sightings.length > 0);
    for (const track of tracks) refit(track, noise);
  }
  return tracks;
}
