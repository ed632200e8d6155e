import { isDeepStrictEqual } from 'node:util';
import { median } from '../../model/statistics.js';
import { showSeconds } from '../../model/time.js';
import { depthFramesOf } from '../../parameters/declarations/perception.js';
import { PLANNER_NODE } from '../../parameters/declarations/ros.js';
import type { Parameters } from '../../parameters/index.js';
import type { DepthView } from '../../perception/depth/view.js';
import type { Stamp } from '../../tf/buffer.js';
import { secondsOf } from './stamp.js';

export const POSES_TOPIC = 'picking_poses';
export const LEGACY_TOPIC = 'picking_points_legacy';

/** An obstacle cloud read this many seconds ago is good enough while the next one is on its way. */
const RECENT = 1;
/** A stream that pauses for this many seconds, and for this many of its own periods, starts its frames anew. */
const [PAUSE, PAUSE_PERIODS] = [2, 10];

/** What one message shows, in metres in the robot frame. */
export interface Content {
  /** Three numbers for each picking point. A message of obstacles has no list. */
  readonly points?: Float64Array;
  /** The same for other heads, where they are to be fused. */
  readonly unripe?: Float64Array;
  /** Four numbers for each column of exact obstacles. */
  readonly columns: Float64Array;
  /** Obstacles that were cleaned as a depth image. */
  readonly view?: DepthView;
}

export interface Sighting extends Content {
  readonly topic: string;
  /** The frame that it came in. */
  readonly frame?: string;
  readonly seen: Stamp;
  /** By the steady clock. */
  readonly arrived: number;
  /** How old it was by then, in seconds. */
  readonly lag?: number;
  /** For obstacles that are still true after the base has moved. */
  readonly isLasting?: boolean;
}

export interface Snapshot {
  /** In the order of their topics, and oldest first within one. */
  readonly sightings: readonly Sighting[];
  /** When the oldest of the picking points was seen. */
  readonly seen: Stamp;
  /** And the newest. */
  readonly lastSeen: Stamp;
}

export interface Lack {
  readonly lack: string;
  /** It is only a matter of time. */
  readonly isGathering?: boolean;
}

const lastOf = (sightings: readonly Sighting[]): Sighting => sightings[sightings.length - 1];

const isSame = (a: Sighting, b: Sighting): boolean =>
  isDeepStrictEqual(
    [a.points, a.columns, a.view?.kept, a.view?.robot],
    [b.points, b.columns, b.view?.kept, b.view?.robot],
  );

/** The base may have moved meanwhile. */
function hasPaused(frames: readonly Sighting[], next: Sighting, patience: number): boolean {
  const gap = next.arrived - lastOf(frames).arrived;
  const period = median(frames.slice(1).map(({ arrived }, k) => arrived - frames[k].arrived));
  return patience > 0 ? gap > patience : gap > Math.max(PAUSE, PAUSE_PERIODS * period);
}

/** The latest that each topic has said, and whether that is enough to plan with. */
export class Scene {
  private readonly points = new Map<string, Sighting[]>();
  private readonly obstacles = new Map<string, Sighting[]>();
  private readonly unreadable = new Map<string, number>();
  private readonly readAt = new Map<string, number>();
  private isDoubted = false;

  /** `isComing` says whether a message on an obstacle topic has arrived and is not yet read. */
  constructor(private readonly isComing: (topic: string) => boolean) {}

  /** No snapshot has more topics than this. */
  get topicCount(): number {
    return this.points.size + this.obstacles.size;
  }

  putPoints(sighting: Sighting, parameters: Parameters): void {
    this.isDoubted = false;
    const known = this.points.get(sighting.topic);
    const earlier = known && !hasPaused(known, sighting, parameters['fusion.patience']) ? known : [];
    // A frame that comes twice is still one look.
    const others = earlier.filter((each) => !(isDeepStrictEqual(each.seen, sighting.seen) && isSame(each, sighting)));
    this.points.set(sighting.topic, [...others, sighting].slice(-parameters['fusion.frames']));
  }

  /** Returns whether the obstacles differ from the last on that topic. */
  putObstacles(sighting: Sighting, time: number, parameters: Parameters): boolean {
    const before = this.obstacles.get(sighting.topic) ?? [];
    const earlier = sighting.view ? before.filter(({ view, arrived }) => view && arrived !== sighting.arrived) : [];
    this.obstacles.set(sighting.topic, [...earlier, sighting].slice(-depthFramesOf(parameters)));
    this.unreadable.delete(sighting.topic);
    this.readAt.set(sighting.topic, time);
    return before.length === 0 || !isSame(lastOf(before), sighting);
  }

  /** The points that are known may no longer be true, if newer ones were refused. They count again with the next good ones. */
  refusePoints(): void {
    this.isDoubted = true;
  }

  /** Holds planning until a good cloud comes on that topic, or until the steady clock shows `until`. */
  refuseObstacles(topic: string, until: number): void {
    this.unreadable.set(topic, until);
  }

  /** Makes planning wait for the obstacle clouds that are being read. */
  outdateObstacles(): void {
    this.readAt.clear();
    for (const clouds of this.obstacles.values()) clouds.splice(0, clouds.length - 1);
  }

  /** Forgets the points that arrived up to that time. */
  forgetPoints(until = Infinity): void {
    for (const [topic, frames] of this.points) {
      const later = frames.filter(({ arrived }) => arrived > until);
      if (later.length > 0) this.points.set(topic, later);
      else this.points.delete(topic);
    }
  }

  /** What to plan, or what is lacking, or nothing if there are no points. The base has stood since `stillSince`. */
  snapshot(parameters: Parameters, time: number, stillSince = -Infinity): Snapshot | Lack | undefined {
    const {
      point_topics,
      detection_topics,
      detection_2d_topics,
      merge_window: window,
      'fusion.frames': wanted,
    } = parameters;
    const newest = Math.max(...[...this.points.values()].map((frames) => lastOf(frames).arrived));
    if (this.isDoubted || time - newest > parameters.max_plan_age) return undefined;
    const streams = [
      ...new Set([...point_topics, POSES_TOPIC, LEGACY_TOPIC, ...detection_topics, ...detection_2d_topics]),
    ]
      .map((topic) => this.points.get(topic)?.slice(-wanted) ?? [])
      .filter((frames) => frames.length > 0 && newest - lastOf(frames).arrived <= window)
      .map((frames) => frames.filter(({ seen }) => secondsOf(seen) >= stillSince));
    if (streams.some(({ length }) => length === 0))
      return { lack: 'the points were seen before the base came to stand', isGathering: true };

    // Heads that only the silent camera can see would not be cleared.
    const silent = [point_topics, detection_topics, detection_2d_topics]
      .flatMap((cameras) => (cameras.length > 1 ? cameras : []))
      .find((camera) => !streams.some(([{ topic }]) => topic === camera));
    if (silent) return { lack: `${silent} sent no points within merge_window = ${showSeconds(window)} of the others` };
    const patience = parameters['fusion.patience'] || Infinity;
    const short = streams.find((frames) => frames.length < wanted && time - lastOf(frames).arrived < patience);
    if (short) {
      const lack = `${short[0].topic} has sent ${short.length} of fusion.frames = ${wanted} frames`;
      return { lack, isGathering: time - newest < PAUSE };
    }
    const obstacleTopics = [...parameters.obstacle_topics, ...parameters.depth_topics];
    const lack = obstacleTopics.map((topic) => this.obstacleLack(topic, parameters, time, stillSince)).find(Boolean);
    if (lack) return { lack };

    const flowers = streams.flat();
    const stamps = flowers.map((each) => each.seen).sort((a, b) => secondsOf(a) - secondsOf(b));
    const [seen, lastSeen] = [stamps[0], stamps[stamps.length - 1]];
    const isOfThisStation = (cloud: Sighting, index: number, all: Sighting[]): boolean =>
      index === all.length - 1 || secondsOf(cloud.seen) >= secondsOf(seen);
    const obstacles = [...new Set(obstacleTopics)].flatMap(
      (topic) => this.obstacles.get(topic)?.filter(isOfThisStation) ?? [],
    );
    return { sightings: [...flowers, ...obstacles], seen, lastSeen };
  }

  /** Clouds and depth images are alternatives, so a default topic that was never heard is waited for only if all are so. */
  private isExpected(topic: string, parameters: Parameters): boolean {
    const isInUse = (name: 'obstacle_topics' | 'depth_topics'): boolean =>
      !isDeepStrictEqual(parameters[name], PLANNER_NODE[name].default) || this.obstacles.has(parameters[name][0]);
    return parameters.depth_topics.includes(topic)
      ? isInUse('depth_topics')
      : isInUse('obstacle_topics') || !isInUse('depth_topics');
  }

  private obstacleLack(topic: string, parameters: Parameters, time: number, stillSince: number): string | undefined {
    const { max_obstacle_age: maxAge } = parameters;
    const latest = this.obstacles.get(topic)?.at(-1);
    const { arrived = -Infinity, lag = 0 } = latest ?? {};
    const age = time - arrived + lag;
    if (time < (this.unreadable.get(topic) ?? -Infinity)) return `the latest cloud on ${topic} was refused`;
    const isRecent = time - (this.readAt.get(topic) ?? -Infinity) < RECENT;
    if (!isRecent && this.isComing(topic)) return `a cloud on ${topic} still waits for its transform`;
    if (latest && !latest.isLasting && secondsOf(latest.seen) < stillSince)
      return `the latest cloud on ${topic} was seen before the base came to stand`;
    if (maxAge === 0 || age <= maxAge || !this.isExpected(topic, parameters)) return undefined;
    if (lag > maxAge)
      return `the latest cloud on ${topic} was stamped ${showSeconds(lag)} before it came, and max_obstacle_age is ${showSeconds(maxAge)}`;
    const other =
      this.obstacles.size === 0 && !parameters.depth_topics.includes(topic)
        ? `, nor ${parameters.depth_topics[0]} an image`
        : '';
    return `${topic} sent no cloud within max_obstacle_age = ${showSeconds(maxAge)}${other}`;
  }
}
