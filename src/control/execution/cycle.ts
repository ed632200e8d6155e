import { randomUUID } from 'node:crypto';
import { snappedPoint, toMetres, type Point } from '../../model/geometry.js';
import { picksOf, type Plan } from '../../model/plan.js';
import { checksPicks } from '../../parameters/declarations/row.js';
import type { Parameters } from '../../parameters/index.js';
import { isSimulated } from '../../parameters/values/port-address.js';
import type { PickEvent, Progress } from '../api.js';
import type { HarvestLog, HarvestRecord } from '../log/writer.js';
import { retriesOf } from './remainder.js';

export interface VerifiedPlan {
  readonly plan: Plan;
  readonly digest: string;
}

/** `position` is in millimetres. */
type Recorder = (event: HarvestRecord['event'], pick?: { arm: string; index: number; position: Point }) => void;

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

  /** Whether the pick counts as made. */
  note(event: PickEvent, index: number): boolean {
    if (event === 'interrupted') this.interrupted.push(index);
    const isMade = event === 'picked' || event === 'unconfirmed';
    if (isMade) this.picked.push(index);
    return isMade;
  }

  /** Gives a function that writes this cycle's events to `log`, in the oldest format that can hold what they tell. */
  recorder(
    log: HarvestLog | undefined,
    parameters: Parameters,
    wallTime: () => number,
    context: (index?: number) => Partial<HarvestRecord>,
  ): Recorder {
    const isChecked = checksPicks(parameters);
    return (event, pick) => {
      if (!isChecked && (event === 'started' || !pick)) return;
      log?.append({
        format: isChecked ? 2 : 1,
        time: new Date(1000 * wallTime()).toISOString(),
        event: isChecked || event !== 'unconfirmed' ? event : 'picked',
        plan: this.digest,
        cycle: this.id,
        ...(pick && {
          ...pick,
          position: snappedPoint(toMetres(pick.position)),
          retry: retriesOf(this.plan).includes(pick.index),
        }),
        simulated: isSimulated(parameters, pick ? [pick.arm] : parameters.arms),
        ...(isChecked && context(pick?.index)),
      });
    };
  }
}
