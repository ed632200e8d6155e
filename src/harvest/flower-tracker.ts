import type { PickEvent } from '../control/api.js';
import type { HarvestRecord } from '../control/log/writer.js';
import { distance, ORIGIN } from '../model/geometry.js';
import { picksOf, type Field, type Plan } from '../model/plan.js';
import { IDENTITY, type Transform } from '../model/rigid-transform.js';
import { wholeReachOf } from '../parameters/robot.js';
import type { BaseInterlock } from './base-interlock.js';
import { chooseFlowers, type KnownFlower } from './briefing.js';
import type { JobDependencies } from './job-api.js';
import { FlowerMemory, type Flower } from './memory.js';

/** Says which remembered flower each point of a plan is, from where the base stands, and whether to try it. */
export class FlowerTracker {
  readonly memory: FlowerMemory;
  /** For each point of the last plan that was seen. */
  private flowers: (Flower | undefined)[] = [];
  /** Where the base stood then. */
  private seenFrom?: Transform;

  constructor(
    private readonly dependencies: Pick<JobDependencies, 'parameters' | 'wallTime'>,
    private readonly base: BaseInterlock,
  ) {
    this.memory = new FlowerMemory(dependencies.parameters);
    base.on('stands', () => this.memory.resumeAt(this.pose));
    base.on('restarted', () => this.memory.clear());
  }

  /** The flowers round the reach, if any of them is to be left alone. A base that does not stand is at no station. */
  get known(): KnownFlower[] {
    const { parameters, wallTime } = this.dependencies;
    const { min, max } = wholeReachOf(parameters());
    const radius = distance(min, ORIGIN) + distance(min, max) + 1;
    const near = this.base.objection() ? [] : this.memory.around(this.pose, radius, wallTime());
    return near.some(({ reason }) => reason) ? near.map(({ at, room, reason }) => ({ at, room, reason })) : [];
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

  /** Takes in the look that a plan came from. From here on, an index counts that plan's points. */
  see({ field }: Plan): readonly (Flower | undefined)[] {
    this.seenFrom = this.base.pose;
    return (this.flowers = this.memory.see(field?.points ?? [], this.pose, this.dependencies.wallTime()));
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

  /** What the log says of a pick, or with no index of the cycle. */
  recordOf(index?: number): Partial<HarvestRecord> {
    const flower = index !== undefined && this.dependencies.parameters()['harvest.retry'] && this.flowers[index];
    return { base: this.seenFrom, ...(flower && { flower: flower.id, attempt: flower.attempts }) };
  }

  private get pose(): Transform {
    return this.base.pose ?? IDENTITY;
  }
}
