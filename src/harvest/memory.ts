import type { LoggedRecord } from '../control/log/reader.js';
import { distance, ORIGIN, type Point } from '../model/geometry.js';
import type { Field, SkipReason } from '../model/plan.js';
import { invert, transformPoint, type Transform } from '../model/rigid-transform.js';
import { groupBy } from '../model/statistics.js';
import type { Parameters } from '../parameters/index.js';
import { isBackAtZero, isSameStation } from './base-watch.js';
import { matchFlowers, MOST_DRIFT, SAME_FLOWER, type KnownFlower } from './briefing.js';

/** One flower from its first sighting to the log. Places are in the odometry frame, and times in seconds since 1970. */
export interface Flower {
  id: string;
  /** Where it was last seen, where the base stood then, and when. */
  at: Point;
  base: Point;
  seen: number;
  attempts: number;
  /** When it was last tried, and from where. */
  tried?: { readonly time: number; readonly base: Point };
  isPicked: boolean;
}

/** A flower that was never tried is kept this long. It serves only to match its neighbours at the next station. */
const UNTRIED_SECONDS = 3600;

/** Which flowers have been tried, and how often. A `pose` takes the robot frame to the odometry frame. */
export class FlowerMemory {
  private flowers: Flower[] = [];
  private count = 0;
  /** The base's last position in the harvest log. It is cleared once live odometry has been compared with it. */
  private loggedBase?: Point;

  constructor(private readonly parameters: () => Parameters) {}

  /** The flowers within `radius` metres of the robot frame's origin, with `at` in the robot frame. */
  around(pose: Transform, radius: number, time: number): (KnownFlower & { readonly flower: Flower })[] {
    const { 'harvest.regrow_after': regrowAfter, 'base.drift': drift } = this.parameters();
    this.flowers = this.flowers.filter(({ tried, seen }) =>
      tried ? time - tried.time < regrowAfter : time - seen < UNTRIED_SECONDS,
    );
    const toRobot = invert(pose);
    return this.flowers
      .filter(({ at }) => distance(at, pose.translation) < radius)
      .map((flower) => ({
        flower,
        at: transformPoint(toRobot, flower.at),
        room: SAME_FLOWER + Math.min(MOST_DRIFT, drift * distance(flower.base, pose.translation)),
        reason: this.reasonToLeave(flower, pose),
      }));
  }

  /** Matches robot-frame points to flowers, or adds new ones. A match moves to its point, which cancels drift. */
  see(points: Field['points'], pose: Transform, time: number): (Flower | undefined)[] {
    const radius = Math.max(0, ...points.map((point) => (point ? distance(point, ORIGIN) : 0))) + 1;
    const known = this.around(pose, radius, time);
    return matchFlowers(points, known).map((match, index) => {
      const point = points[index];
      if (!point) return undefined;
      const sighting = { at: transformPoint(pose, point), base: pose.translation, seen: time };
      if (match !== undefined) return Object.assign(known[match].flower, sighting);
      const id = `${Math.floor(time).toString(36)}-${++this.count}`;
      return this.flowers[this.flowers.push({ id, ...sighting, attempts: 0, isPicked: false }) - 1];
    });
  }

  noteAttempt(flower: Flower, time: number): void {
    flower.attempts++;
    flower.tried = { time, base: flower.base };
  }

  /** Why a flower is not to be tried from here, if it is not. */
  reasonToLeave({ isPicked, attempts, tried }: Flower, pose: Transform): SkipReason | undefined {
    const { 'harvest.max_attempts': most, 'harvest.passes': passes, 'harvest.retry': retries } = this.parameters();
    if (isPicked) return 'already_picked';
    // A flower that two stations can reach gets no more tries in total than one that a single station can reach.
    const isOtherStation = tried && !isSameStation(tried.base, pose.translation);
    return attempts >= (isOtherStation && !retries ? Math.min(most, passes) : most) ? 'attempts_used' : undefined;
  }

  /** Restores the flowers of one cycle from the harvest log, so that the memory survives a restart. */
  recall(records: readonly LoggedRecord[]): void {
    const secondsOf = ({ time = '' }: LoggedRecord): number => Date.parse(time) / 1000;
    const { base } = records[0];
    if (!base) return;
    this.resumeAt(base);
    this.loggedBase = base.translation;
    const picks = [...groupBy(records, ({ index }) => index).values()].filter(([{ position }]) => position);
    const positions = picks.map(([{ position }]) => position as Point);
    this.see(positions, base, secondsOf(records[0])).forEach((flower, k) => {
      for (const record of picks[k]) {
        if (record.event === 'started') this.noteAttempt(flower as Flower, secondsOf(record));
        if (record.event === 'picked') (flower as Flower).isPicked = true;
      }
    });
  }

  /** Forgets the flowers restored from the log if the odometry has restarted since they were logged. */
  resumeAt({ translation }: Transform): void {
    if (this.loggedBase && isBackAtZero(this.loggedBase, translation)) this.clear();
    this.loggedBase = undefined;
  }

  clear(): void {
    this.flowers = [];
  }
}
