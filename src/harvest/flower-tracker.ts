import type { PickEvent } from '../control/api.js';
import type { HarvestRecord } from '../control/log/writer.js';
import { distance, ORIGIN } from '../model/geometry.js';
import { picksOf, type Field, type Plan, type SkipReason } from '../model/plan.js';
import { IDENTITY, type Transform } from '../model/rigid-transform.js';
import { wholeReachOf } from '../parameters/robot.js';
import type { BaseInterlock } from './base-interlock.js';
import { chooseFlowers, type KnownFlower } from './briefing.js';
import type { JobDependencies } from './job-api.js';
import { FlowerMemory, type Flower } from './memory.js';

/** Matches a plan's points to remembered flowers, using the base's pose, and decides which may be tried. */
export class FlowerTracker {
  readonly memory: FlowerMemory;
  /** The flower for each point of the last plan given to `see`. */
  private flowers: (Flower | undefined)[] = [];
  /** The base's pose when that plan was given to `see`. */
  private seenFrom?: Transform;
  /**
   * Flowers that were skipped as `obstructed` or `crossed` at this station. They stay skipped here: noisy depth can
   * make a hard head look like a leaf, so repeated looks would sooner or later miss the obstacle.
   */
  private readonly blocked = new Map<Flower, SkipReason>();

  constructor(
    private readonly dependencies: Pick<JobDependencies, 'parameters' | 'wallTime'>,
    private readonly base: BaseInterlock,
  ) {
    this.memory = new FlowerMemory(dependencies.parameters);
    base.on('stands', () => this.memory.resumeAt(this.pose));
    base.on('restarted', () => this.memory.clear());
  }

  /** The remembered flowers near the reach. Empty if none is to be left alone, or if the base is not still. */
  get known(): KnownFlower[] {
    const { parameters, wallTime } = this.dependencies;
    const { min, max } = wholeReachOf(parameters());
    const radius = distance(min, ORIGIN) + distance(min, max) + 1;
    const near = (this.base.objection() ? [] : this.memory.around(this.pose, radius, wallTime())).map(
      ({ flower, at, room, reason }) => ({ at, room, reason: reason ?? this.blocked.get(flower) }),
    );
    return near.some(({ reason }) => reason) ? near : [];
  }

  choose(field: Field): Field {
    return chooseFlowers(field, this.known, this.dependencies.parameters());
  }

  /** The field to plan instead, if this plan picks a flower that is to be left alone. */
  fieldInstead({ field, arms }: Plan): Field | undefined {
    const chosen = field && this.choose(field);
    const withheld = new Set(chosen === field ? [] : chosen?.withheld?.map(({ index }) => index));
    return arms.flatMap(picksOf).some((index) => withheld.has(index)) ? chosen : undefined;
  }

  /** Records a plan's points in the memory. From here on, an `index` refers to that plan's points. */
  see({ field, skipped }: Plan): readonly (Flower | undefined)[] {
    this.seenFrom = this.base.pose;
    this.flowers = this.memory.see(field?.points ?? [], this.pose, this.dependencies.wallTime());
    for (const { index, reason } of field?.head_radius === undefined ? [] : skipped) {
      const flower = this.flowers[index];
      if (flower && (reason === 'obstructed' || reason === 'crossed')) this.blocked.set(flower, reason);
    }
    return this.flowers;
  }

  endStation(): void {
    this.blocked.clear();
    // With no odometry, the next station's flowers would be taken for this one's.
    if (!this.dependencies.parameters().odom_topic) this.memory.clear();
  }

  note(event: PickEvent, index: number): Flower | undefined {
    const flower = this.flowers[index];
    if (flower && event === 'started') this.memory.noteAttempt(flower, this.dependencies.wallTime());
    if (flower && event === 'picked') flower.isPicked = true;
    return flower;
  }

  mayRetry(index: number): boolean {
    const flower = this.dependencies.parameters()['harvest.retry'] && this.flowers[index];
    return Boolean(flower && !this.memory.reasonToLeave(flower, this.pose));
  }

  /** The harvest log's extra fields for the pick at `index`, or for the whole cycle if there is no index. */
  recordOf(index?: number): Partial<HarvestRecord> {
    const flower = index !== undefined && this.dependencies.parameters()['harvest.retry'] && this.flowers[index];
    return { base: this.seenFrom, ...(flower && { flower: flower.id, attempt: flower.attempts }) };
  }

  private get pose(): Transform {
    return this.base.pose ?? IDENTITY;
  }
}
