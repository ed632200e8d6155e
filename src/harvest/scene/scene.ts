import type { Clocks } from '../../model/time.js';
import type { Parameters } from '../../parameters/index.js';
import type { Stamp } from '../../tf/buffer.js';
import { Detectors, positionsIn } from './detectors.js';
import { FROZEN, FrozenWatch } from './frozen.js';
import { GantryWatch } from './gantry-watch.js';
import { Obstacles } from './obstacles.js';
import { imageProblem, reliesOnDepth } from './plausibility.js';
import type { Lack, SensorReading, StationTimes } from './sighting.js';
import { secondsOf, stampOf } from './stamp.js';

/** In seconds. With no goal, a depth image this long before the last frame still counts as of this station. */
const SAME_STATION = 1;

export interface Snapshot {
  /** In the order of their topics, and oldest first within one. */
  readonly sightings: readonly SensorReading[];
  /** When the oldest of the picking points was seen. */
  readonly seen: Stamp;
  /** When the newest of the picking points was seen. */
  readonly lastSeen: Stamp;
}

export interface SceneDependencies {
  readonly clock: Clocks;
  /** Whether a message on an obstacle topic has arrived and is not yet read. */
  isComing(topic: string): boolean;
  hasPublisher(topic: string): boolean;
  /** Whether to check for drift by the gantry's image: only while no tip has been seen and the arms are at rest. */
  isGantryWatched(): boolean;
}

/** Each topic's latest data, and whether that is enough to plan with. Unseen space never counts as free. */
export class Scene {
  private readonly clock: Clocks;
  private readonly detectors: Detectors;
  private readonly obstacles: Obstacles;
  private readonly gantry = new GantryWatch();
  private readonly isGantryWatched: () => boolean;
  private frozen = new FrozenWatch();
  private goalSince?: number;

  constructor({ clock, isComing, hasPublisher, isGantryWatched }: SceneDependencies) {
    this.isGantryWatched = isGantryWatched;
    this.clock = clock;
    this.detectors = new Detectors(clock, hasPublisher);
    this.obstacles = new Obstacles(clock, isComing);
  }

  /** No snapshot has more topics than this. */
  get topicCount(): number {
    return this.detectors.streams.length + this.obstacles.topicCount;
  }

  putPoints(sighting: SensorReading, parameters: Parameters): void {
    this.detectors.put(sighting, parameters);
    this.frozen.noteFrames(positionsIn(this.detectors.streams), secondsOf(sighting.seen));
  }

  /** Returns whether the obstacles differ from the last on that topic. */
  putObstacles(sighting: SensorReading, parameters: Parameters): boolean {
    if (sighting.image) this.frozen.noteImage(sighting.image.digest, secondsOf(sighting.seen));
    return this.obstacles.put(sighting, parameters);
  }

  /** No points count until good ones come. */
  refusePoints(): void {
    this.detectors.doubt();
  }

  /** Holds planning until a good cloud comes on that topic, or until the steady clock shows `until`. */
  refuseObstacles(topic: string, cause: string, until: number): void {
    this.obstacles.refuse(topic, cause, until);
  }

  /** Makes planning wait for the obstacle clouds that are being read. */
  outdateObstacles(): void {
    this.obstacles.outdate();
  }

  /** Says that a goal waits for points seen after `since`, in the time that stamps use, or that none waits. */
  expect(since: number | undefined): void {
    this.goalSince = since;
    // Compare arrival times, not stamps. Points from a clock that is behind then give a plan, whose refusal says why.
    if (since !== undefined) this.detectors.forget(({ seen, lag = 0 }) => secondsOf(seen) + lag < since);
  }

  /** Forgets the points that arrived up to `until`, by the steady clock: a cycle has begun on them. */
  useUpPoints(until: number): void {
    this.detectors.forget(({ arrived }) => arrived <= until);
    this.detectors.excuse();
  }

  /** For when the clock has jumped back. */
  restartTime(): void {
    this.detectors.forget(() => true);
    [this.frozen, this.goalSince] = [new FrozenWatch(), undefined];
  }

  /** Whether a detector is silent when it should be sending. `snapshot` then gives bare ground, or a lack. */
  isSilent(parameters: Parameters): boolean {
    return this.detectors.silence(parameters, { stillSince: -Infinity, goalSince: this.goalSince }) !== undefined;
  }

  /** What to plan, or what is lacking, or nothing if there are no points. The base has stood since `stillSince`. */
  snapshot(parameters: Parameters, stillSince = -Infinity): Snapshot | Lack | undefined {
    const { detectors, obstacles, goalSince } = this;
    const times: StationTimes = { stillSince, goalSince };
    const isBare = detectors.seeBareGround(parameters, times);
    const streams = isBare ? [] : (detectors.silence(parameters, times) ?? detectors.field(parameters, times));
    if (!streams) return undefined;
    if ('lack' in streams) {
      // If the depth camera is blind, report that instead: the detector takes its depths from it.
      const cause = !streams.isGathering && reliesOnDepth(parameters) && this.blindness([], parameters);
      return cause ? { lack: cause } : streams;
    }

    const stamps = streams
      .flat()
      .map(({ seen }) => seen)
      .sort((a, b) => secondsOf(a) - secondsOf(b));
    const [seen, lastSeen] = isBare
      ? [stampOf(this.clock.now() - parameters['detections.bare_after']), stampOf(0)]
      : [stamps[0], stamps[stamps.length - 1]];
    const began = goalSince ?? Math.min(secondsOf(seen), secondsOf(lastSeen) - SAME_STATION);
    const imageSince = isBare || parameters['depth.required'] ? Math.max(began, stillSince) : undefined;
    const lack = obstacles.lack(parameters, stillSince, imageSince);
    if (lack) return lack;
    const blindness = (isBare || reliesOnDepth(parameters)) && this.blindness(streams, parameters);
    if (blindness) return { lack: blindness };
    const clouds = obstacles.since(secondsOf(seen), parameters);
    const images = clouds.flatMap(({ image }) => image ?? []);
    const drift = this.isGantryWatched() && this.gantry.problemWith(images, parameters);
    return drift ? { lack: drift } : { sightings: [...streams.flat(), ...clouds], seen, lastSeen };
  }

  private blindness(streams: readonly SensorReading[][], parameters: Parameters): string | undefined {
    for (const { topic, image, seen } of this.obstacles.images) {
      const problem =
        image &&
        (imageProblem(image, parameters) ??
          (this.frozen.isFrozen(image.digest, secondsOf(seen), positionsIn(streams)) ? FROZEN : undefined));
      if (problem) return `${topic}: ${problem}`;
    }
    return undefined;
  }
}
