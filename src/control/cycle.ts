import { randomUUID } from 'node:crypto';
import { toMetres, type Point } from '../geometry.js';
import { picksOf, type Plan } from '../plan.js';
import type { Progress } from './api.js';
import { LOG_FORMAT, type HarvestRecord } from './harvest-log.js';
import { retriesOf } from './remainder.js';

export interface VerifiedPlan {
  readonly plan: Plan;
  readonly digest: string;
}

/** What one run of a plan has picked. */
export class Cycle implements Progress {
  readonly plan: Plan;
  readonly pickCount: number;
  readonly picked: number[];
  readonly interrupted: number[];
  isFinished = false;
  private readonly id = randomUUID();
  private readonly digest: string;

  constructor({ plan, digest }: VerifiedPlan, earlier?: Progress) {
    const picks = new Set(plan.arms.flatMap(picksOf));
    [this.plan, this.digest, this.pickCount] = [plan, digest, picks.size];
    this.picked = earlier?.picked.filter((index) => picks.has(index)) ?? [];
    this.interrupted = earlier?.interrupted.filter((index) => picks.has(index)) ?? [];
  }

  /** Notes a pick, and gives its line for the log. `position` is in millimetres. */
  record(
    event: HarvestRecord['event'],
    arm: string,
    index: number,
    position: Point,
    simulated: boolean,
  ): HarvestRecord {
    this[event].push(index);
    const [x, y, z] = toMetres(position).map((value) => +value.toFixed(6));
    return {
      format: LOG_FORMAT,
      time: new Date().toISOString(),
      event,
      plan: this.digest,
      cycle: this.id,
      arm,
      index,
      position: [x, y, z],
      retry: retriesOf(this.plan).includes(index),
      simulated,
    };
  }
}
