import { existsSync } from 'node:fs';
import type { PickEvent } from '../control/api.js';
import { readTail, timeOf, type LoggedRecord } from '../control/log/reader.js';
import { localTime, Yield, yieldOf } from '../harvest/yield.js';
import { harvestHtml } from '../report/harvest.js';
import { countPick, rateOf } from './job-watch.js';
import type { ArmCount, HarvestCount } from './status.js';

const dateOf = (seconds: number): string => localTime(seconds).split(' ')[0];

/** Today's work, from the records of the harvest log as they are written. It keeps only those of one cycle. */
export class Day {
  private date = '';
  private work = new Yield();
  private counts: ArmCount[] = [];
  private cycle: LoggedRecord[] = [];
  private recalledUpTo = -Infinity;
  /** Simulated flowers never count with real ones. */
  private isSimulated?: boolean;

  constructor(private readonly now = (): number => Date.now() / 1000) {}

  /** Loads today's records from a harvest log. `add` then ignores those records if they come again. */
  recall(path: string, isSimulated: boolean): void {
    this.isSimulated = isSimulated;
    if (!existsSync(path)) return;
    const midnight = new Date(1000 * this.now()).setHours(0, 0, 0, 0) / 1000;
    // Skip records dated in the future: `add` would otherwise ignore every new record up to that time.
    for (const record of readTail(path, midnight, () => {})) if (timeOf(record) <= this.now()) this.take(record);
    this.recalledUpTo = timeOf(this.cycle.at(-1) ?? {}) || -Infinity;
  }

  add(record: LoggedRecord): void {
    if (timeOf(record) > this.recalledUpTo) this.take(record);
  }

  tally(): HarvestCount {
    this.turnTo(dateOf(this.now()));
    return { arms: this.counts, perHour: rateOf(this.counts, this.work.seconds + yieldOf(this.cycle).seconds) };
  }

  /** Today's report as HTML, without the cycle that is under way. */
  report(isInCycle: boolean): string {
    this.turnTo(dateOf(this.now()));
    if (!isInCycle) this.endCycle();
    return harvestHtml(this.work, 'Today', undefined, 'daylight');
  }

  private take(record: LoggedRecord): void {
    if (record.simulated !== (this.isSimulated ?? record.simulated)) return;
    if (record.cycle !== this.cycle[0]?.cycle) this.endCycle();
    this.turnTo(dateOf(timeOf(record)));
    this.cycle.push(record);
    if (record.arm) countPick(this.counts, record.arm, record.event as PickEvent);
  }

  private endCycle(): void {
    if (this.cycle.length > 0) this.work.add(this.cycle.splice(0));
  }

  private turnTo(date: string): void {
    if (date > this.date) [this.date, this.work, this.counts, this.cycle] = [date, new Yield(), [], []];
  }
}
